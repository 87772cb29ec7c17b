// The inline path on damaged packets, forged models and no packet at all. It is the only part of a
// decoder that is C, so the sanitizers watch it here.

#include "check.h"
#include "common/crc32.h"

enum { BINS = 4000, CONTEXTS = 12 };

// Returns the status of a packet that is read with the cursor and with calls, which must agree.
static qic_status read_both_ways(qic_decoder *const decoders[2], const uint8_t *packet,
                                 size_t size) {
    CHECK_EQ(qic_decoder_start(decoders[0], packet, size),
             qic_decoder_start(decoders[1], packet, size));
    qic_bin_reader *reader = qic_decoder_bins(decoders[0]);
    for (int i = 0; i < BINS; i++) {
        uint32_t by_cursor = qic_get_bin(reader, i % CONTEXTS);
        uint32_t by_call = qic_decode_bin(decoders[1], i % CONTEXTS);
        CHECK(by_cursor <= 1 && by_call <= 1);
        CHECK(by_cursor == by_call || qic_decoder_status(decoders[1]) != QIC_OK);
    }
    qic_status status = qic_decoder_finish(decoders[0]);
    CHECK_STATUS(qic_decoder_finish(decoders[1]), status);
    CHECK(qic_get_bin(qic_decoder_bins(decoders[0]), 0) <= 1);
    CHECK(qic_get_bin(qic_decoder_bins(decoders[0]), UINT32_MAX) <= 1);
    return status;
}

static void put_word(uint8_t *place, uint32_t word) {
    for (int i = 0; i < 4; i++) place[i] = (uint8_t)(word >> 8 * i);
}

// Gives both decoders a model of numbers near powers of two, and returns whether it loads.
static int forge_model(qic_decoder *const decoders[2], uint64_t *seed) {
    uint8_t saved[36] = {'Q', 'I', 'C', 'm', 1, 0, 0, 0, CONTEXTS, 0, 0, 0, 1};
    qic_model *model;
    put_word(saved + 16, check_random(seed) % CONTEXTS);
    for (int i = 0; i < 3; i++) {
        uint32_t choice = check_random(seed);
        put_word(saved + 20 + 4 * i, (1u << (choice >> 2) % (i < 2 ? 24 : 10)) - choice % 4);
    }
    put_word(saved + 32, crc32_update(0, saved, 32));
    if (qic_model_load(saved, sizeof saved, &model) == QIC_ERR_CORRUPT) return 0;
    for (int i = 0; i < 2; i++) CHECK_OK(qic_decoder_set_model(decoders[i], model));
    qic_model_free(model);
    return 1;
}

int main(void) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    for (options.model = 0; options.model <= QIC_MODEL_DIRECT; options.model++) {
        qic_encoder *encoder;
        qic_decoder *decoders[2];
        uint8_t packet[BINS / 8];
        uint64_t seed = 1;
        size_t size, refused = 0;
        CHECK_OK(qic_encoder_new(&options, &encoder));
        for (int i = 0; i < 2; i++) CHECK_OK(qic_decoder_new(&options, &decoders[i]));
        for (int i = 0; i < BINS; i++)
            qic_encode_bin(encoder, i % CONTEXTS, check_random(&seed) >> (31 - i % CONTEXTS) == 0);
        CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));

        for (size_t bit = 0; bit < 8 * size; bit++) {
            packet[bit / 8] ^= 1 << bit % 8;
            refused += read_both_ways(decoders, packet, size) != QIC_OK;
            packet[bit / 8] ^= 1 << bit % 8;
        }
        for (size_t cut = 0; cut < size; cut++)
            refused += read_both_ways(decoders, packet, cut) != QIC_OK;
        CHECK(refused > size);
        CHECK_OK(read_both_ways(decoders, packet, size));

        for (int tried = 0, loaded = 0; options.model != QIC_MODEL_COUNTED && loaded < 500;
             tried++) {
            CHECK(tried < 10000);
            loaded += forge_model(decoders, &seed);
            read_both_ways(decoders, packet, size);
        }

        qic_encoder_free(encoder);
        for (int i = 0; i < 2; i++) qic_decoder_free(decoders[i]);
    }
    return 0;
}
