// With carry, no way of losing a packet lets a handle go on as if the other side could follow.
// harness-one-level: no kernel is concerned

#include "check.h"

enum { COUNT = 300, CONTEXTS = 4 };
static qic_encoder *encoder;
static qic_decoder *decoder;
static uint8_t packet[4 * COUNT], noise[1 << 20];
static size_t size;
static int has_values;

static uint32_t sample(uint32_t i) { return (i * 2654435761u >> 29) < 1 + 2 * (i % CONTEXTS); }

static void put_items(void) {
    for (uint32_t i = 0; i < COUNT; i++) {
        qic_encode_bin(encoder, i % CONTEXTS, sample(i));
        if (has_values) qic_encode_value(encoder, i % CONTEXTS, 9 * sample(i));
    }
}

static qic_status finish(void) { return qic_encoder_finish(encoder, packet, sizeof packet, &size); }

static qic_status encode(void) {
    put_items();
    return finish();
}

// Returns the number of wrong ones.
static int get_items(uint32_t count) {
    int wrong = 0;
    for (uint32_t i = 0; i < count; i++) {
        wrong += qic_decode_bin(decoder, i % CONTEXTS) != sample(i);
        if (has_values) wrong += qic_decode_value(decoder, i % CONTEXTS) != 9 * sample(i);
    }
    return wrong;
}

static void check_decodes(void) {
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_EQ(get_items(COUNT), 0);
    CHECK_OK(qic_decoder_finish(decoder));
}

static void check_packets_pass(void) {
    for (int i = 0; i < 2; i++) {
        CHECK_OK(encode());
        check_decodes();
    }
}

static void check_key_frame(void) {
    CHECK_OK(qic_encoder_reset(encoder));
    CHECK_OK(qic_decoder_reset(decoder));
    check_packets_pass();
}

// Returns 0 if there is no such way.
static int lose_in_encoder(int way) {
    qic_status expected = QIC_ERR_ARGUMENT;
    put_items();
    switch (way) {
    case 0: qic_encode_bin(encoder, CONTEXTS, 0); break;
    case 1: qic_encode_bypass(encoder, 2, 1); break;
    case 2: qic_encode_bits(encoder, NULL, 8); break;
    case 3: qic_encoder_bin_cost(encoder, CONTEXTS, 0); break;
    case 4: CHECK_STATUS(qic_encoder_finish(encoder, NULL, 1, &size), expected); return 1;
    case 5:
        CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, NULL), expected);
        return 1;
    case 6:
        CHECK_STATUS(qic_encoder_finish(encoder, NULL, 0, &size), QIC_ERR_BUFFER);
        CHECK_STATUS(qic_encoder_finish(encoder, NULL, size, &size), expected);
        return 1;
    case 7:
        CHECK_STATUS(qic_encoder_finish(encoder, NULL, 0, &size), QIC_ERR_BUFFER);
        qic_encode_bin(encoder, 0, 0);
        expected = QIC_ERR_STATE;
        break;
    case 8:
        CHECK_OK(qic_encoder_checkpoint(encoder));
        qic_encode_bin_prob(encoder, QIC_PROB_ONE + 1, 0);
        qic_encoder_rollback(encoder);
        break;
    case 9: qic_encode_value(encoder, CONTEXTS, 0); break;
    case 10:
        CHECK_STATUS(qic_encode_bits(encoder, noise, 8 * sizeof noise), expected = QIC_ERR_LIMIT);
        break;
    default: return 0;
    }
    CHECK_STATUS(finish(), expected);
    return 1;
}

static int lose_in_decoder(int way) {
    CHECK_OK(encode());
    if (way < 5) CHECK_OK(qic_decoder_start(decoder, packet, size));
    switch (way) {
    case 0: return 1;
    case 1: get_items(COUNT / 2); return 1;
    case 2: get_items(COUNT / 2); break;
    case 3: get_items(COUNT), qic_decode_bin(decoder, CONTEXTS); break;
    case 4: get_items(COUNT), qic_decode_bits(decoder, NULL, 8); break;
    case 5: CHECK_STATUS(qic_decoder_start(decoder, NULL, size), QIC_ERR_ARGUMENT); return 1;
    case 6:
        CHECK_STATUS(qic_decoder_start(decoder, (const uint8_t *)"\xFF", 1), QIC_ERR_VERSION);
        return 1;
    case 7: CHECK_STATUS(qic_decoder_start(decoder, noise, sizeof noise), QIC_ERR_LIMIT); return 1;
    case 8: qic_decoder_start(decoder, packet, size / 2), get_items(COUNT); break;
    default: return 0;
    }
    CHECK(qic_decoder_finish(decoder) != QIC_OK);
    return 1;
}

static void check_encoder(const qic_options *options) {
    qic_encoder *heir;
    CHECK_OK(qic_encoder_new(options, &heir));
    for (int way = 0; check_key_frame(), lose_in_encoder(way); way++) {
        CHECK_STATUS(encode(), QIC_ERR_STATE);
        CHECK_STATUS(finish(), QIC_ERR_STATE);
        CHECK_STATUS(qic_encoder_copy_state(heir, encoder), QIC_ERR_STATE);

        // A key frame that fails has no state to lose, and may be tried again.
        CHECK_OK(qic_encoder_reset(encoder));
        CHECK_OK(qic_decoder_reset(decoder));
        lose_in_encoder(way);
        check_packets_pass();
    }
    qic_encoder_free(heir);

    // Too little room loses nothing.
    check_key_frame();
    put_items();
    CHECK_STATUS(qic_encoder_finish(encoder, packet, 1, &size), QIC_ERR_BUFFER);
    CHECK_OK(finish());
    check_decodes();
    check_packets_pass();
}

static void check_decoder(const qic_options *options) {
    qic_decoder *heir;
    CHECK_OK(qic_decoder_new(options, &heir));
    for (int way = 0; check_key_frame(), lose_in_decoder(way); way++) {
        for (int i = 0; i < 2; i++) {
            CHECK_OK(encode());
            CHECK_STATUS(qic_decoder_start(decoder, packet, size), QIC_ERR_STATE);
            get_items(COUNT);
            CHECK_STATUS(qic_decoder_finish(decoder), QIC_ERR_STATE);
        }
        CHECK_STATUS(qic_decoder_copy_state(heir, decoder), QIC_ERR_STATE);
    }
    qic_decoder_free(heir);

    // A packet that was read to its end needs no finish.
    check_key_frame();
    CHECK_OK(encode());
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_EQ(get_items(COUNT), 0);
    check_packets_pass();
}

int main(void) {
    qic_options options = QIC_OPTIONS_INIT;
    uint64_t seed = 1;
    for (size_t i = 0; i + 1 < sizeof noise; i++) noise[i] = (uint8_t)check_random(&seed);
    options.contexts = CONTEXTS;
    options.carry = 1;
    options.max_memory = sizeof noise - 1;
    for (has_values = 0; has_values < 2; has_values++) {
        for (options.model = QIC_MODEL_ADAPTIVE; options.model <= QIC_MODEL_DIRECT;
             options.model++) {
            CHECK_OK(qic_encoder_new(&options, &encoder));
            CHECK_OK(qic_decoder_new(&options, &decoder));
            check_key_frame();
            check_encoder(&options);
            check_decoder(&options);
            qic_encoder_free(encoder);
            qic_decoder_free(decoder);
        }
    }
    return 0;
}
