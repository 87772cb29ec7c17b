// The inline, plain and array calls for values, mixed at random on each side, mean the same bytes.

#include "values.h"

enum { VALUES = 1100000, CONTEXTS = 300, LONGEST_RUN = 1500, WAYS = 6 };
static uint16_t contexts[VALUES];
static int32_t values[VALUES], back[LONGEST_RUN];
static uint32_t unsigned_values[VALUES], unsigned_back[LONGEST_RUN];
static uint8_t expected[2 * VALUES], packet[2 * VALUES];
static uint64_t seed = 1;

typedef struct {
    qic_encoder *plain, *encoder;
    qic_decoder *decoder;
    // Taken once, since they stay valid.
    qic_value_writer *writer;
    qic_value_reader *reader;
} Handles;

static size_t next_run(size_t left) {
    size_t run = check_random(&seed) % LONGEST_RUN >> check_random(&seed) % 10;
    return run < left ? run : left;
}

static void put_run(const Handles *h, size_t at, size_t run) {
    uint32_t way = check_random(&seed) % WAYS;
    if (way == 0) CHECK_OK(qic_encode_signed_array(h->encoder, contexts + at, values + at, run));
    if (way == 1)
        CHECK_OK(qic_encode_value_array(h->encoder, contexts + at, unsigned_values + at, run));
    for (size_t i = at; i < at + run; i++) {
        if (way == 2) qic_put_signed(h->writer, contexts[i], values[i]);
        if (way == 3) qic_put_value(h->writer, contexts[i], unsigned_values[i]);
        if (way == 4) qic_encode_signed(h->encoder, contexts[i], values[i]);
        if (way == 5) qic_encode_value(h->encoder, contexts[i], unsigned_values[i]);
    }
}

static void check_run(const Handles *h, size_t at, size_t run) {
    uint32_t way = check_random(&seed) % WAYS;
    if (way == 0) CHECK_OK(qic_decode_signed_array(h->decoder, contexts + at, back, run));
    if (way == 1) CHECK_OK(qic_decode_value_array(h->decoder, contexts + at, unsigned_back, run));
    for (size_t i = 0; i < run; i++) {
        if (way == 2) back[i] = qic_get_signed(h->reader, contexts[at + i]);
        if (way == 3) unsigned_back[i] = qic_get_value(h->reader, contexts[at + i]);
        if (way == 4) back[i] = qic_decode_signed(h->decoder, contexts[at + i]);
        if (way == 5) unsigned_back[i] = qic_decode_value(h->decoder, contexts[at + i]);
        CHECK_EQ(way % 2 ? unsigned_back[i] : folded(back[i]), unsigned_values[at + i]);
    }
}

// A bin and bypass bits follow the values of every other packet.
static void check_packet(const Handles *h, size_t start, size_t count) {
    const size_t end = start + count;
    size_t expected_size, size;
    for (size_t i = start; i < end; i++) qic_encode_signed(h->plain, contexts[i], values[i]);
    for (size_t at = start, run; at < end; at += run) {
        if (count < VALUES / 10 && check_random(&seed) % 16 == 0) {
            CHECK_OK(qic_encoder_checkpoint(h->encoder));
            put_run(h, 0, next_run(VALUES));
            CHECK_OK(qic_encoder_rollback(h->encoder));
        }
        put_run(h, at, run = next_run(end - at));
    }
    for (int i = 0; i < 2 && count % 2; i++) {
        qic_put_bin(qic_encoder_bins(i ? h->encoder : h->plain), 7, 1);
        qic_encode_bypass(i ? h->encoder : h->plain, 21, 5);
    }
    CHECK_OK(qic_encoder_finish(h->plain, expected, sizeof expected, &expected_size));
    CHECK_OK(qic_encoder_finish(h->encoder, packet, sizeof packet, &size));
    CHECK(size == expected_size && memcmp(packet, expected, size) == 0);

    CHECK_OK(qic_decoder_start(h->decoder, packet, size));
    for (size_t at = start, run; at < end; at += run) check_run(h, at, run = next_run(end - at));
    if (count % 2)
        CHECK(qic_decode_bin(h->decoder, 7) == 1 && qic_decode_bypass(h->decoder, 5) == 21);
    CHECK_OK(qic_decoder_finish(h->decoder));
}

static void check_misuse_of_cursors(const Handles *h) {
    size_t size;
    qic_put_value(h->writer, 0, 5);
    CHECK_OK(qic_encoder_finish(h->encoder, packet, sizeof packet, &size));
    CHECK_OK(qic_decoder_start(h->decoder, packet, size));
    CHECK_EQ(qic_get_value(h->reader, 0), 5);
    qic_get_value(h->reader, CONTEXTS);
    CHECK_STATUS(qic_decoder_finish(h->decoder), QIC_ERR_ARGUMENT);

    qic_put_value(h->writer, CONTEXTS, 0);
    for (int i = 0; i < 2000; i++) qic_put_value(h->writer, 0, 0);
    CHECK_STATUS(qic_encoder_finish(h->encoder, packet, sizeof packet, &size), QIC_ERR_ARGUMENT);
    CHECK_OK(qic_encoder_reset(h->encoder));

    // A value for a packet that has ended must not get lost in silence.
    qic_put_value(h->writer, 0, 5);
    CHECK_STATUS(qic_encoder_finish(h->encoder, NULL, 0, &size), QIC_ERR_BUFFER);
    qic_put_value(h->writer, 0, 5);
    CHECK_STATUS(qic_encoder_finish(h->encoder, packet, sizeof packet, &size), QIC_ERR_STATE);
}

static void check_model(int32_t model, uint32_t carry, const qic_model *start, size_t longest) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    options.model = model;
    options.carry = carry;
    Handles h;
    CHECK_OK(qic_encoder_new(&options, &h.plain));
    CHECK_OK(qic_encoder_new(&options, &h.encoder));
    CHECK_OK(qic_decoder_new(&options, &h.decoder));
    h.writer = qic_encoder_values(h.encoder);
    h.reader = qic_decoder_values(h.decoder);
    if (start) {
        CHECK_OK(qic_encoder_set_model(h.plain, start));
        CHECK_OK(qic_encoder_set_model(h.encoder, start));
        CHECK_OK(qic_decoder_set_model(h.decoder, start));
    }
    for (int i = 0; i < 40; i++) {
        size_t count = i == 30 ? longest : check_random(&seed) % 40000 >> check_random(&seed) % 16;
        check_packet(&h, check_random(&seed) % (VALUES - count), count);
    }
    check_misuse_of_cursors(&h);
    qic_encoder_free(h.plain);
    qic_encoder_free(h.encoder);
    qic_decoder_free(h.decoder);
}

static void make_values(int are_small) {
    for (size_t i = 0; i < VALUES; i++) {
        contexts[i] = (uint16_t)(check_random(&seed) % CONTEXTS >> i / 3000 % 6);
        values[i] = draw_value(&seed, contexts[i]);
        if (are_small) values[i] %= 100;
        unsigned_values[i] = folded(values[i]);
    }
}

int main(void) {
    qic_model *histograms = make_histograms(CONTEXTS);
    // Arrays have a path of their own when no lane holds a large value.
    for (int are_small = 0; are_small < 2; are_small++) {
        make_values(are_small);
        check_model(QIC_MODEL_COUNTED, 0, NULL, (1 << 20) + 1000);
        check_model(QIC_MODEL_COUNTED, 0, histograms, are_small ? (1 << 20) + 1 : 100000);
        check_model(are_small ? QIC_MODEL_DIRECT : QIC_MODEL_ADAPTIVE, 1, NULL, (1 << 18) + 1);
    }
    check_model(QIC_MODEL_ADAPTIVE, 0, NULL, (1 << 18) + 1000);
    qic_model_free(histograms);

    qic_put_value(qic_encoder_values(NULL), 0, 1);
    CHECK_EQ(qic_get_value(qic_decoder_values(NULL), 0), 0);
    return 0;
}
