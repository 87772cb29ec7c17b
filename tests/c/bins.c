// The inline path gives the bytes of the calls, and errors come out of finish.

#include "check.h"

enum { BINS = 300000, CONTEXTS = 24 };
static uint8_t contexts[BINS], bits[BINS], by_call[BINS], by_cursor[BINS];

// Probabilities from 1/2 to 1/4096, of both values, that change now and then.
static void make_bins(void) {
    uint64_t seed = 1;
    for (int i = 0; i < BINS; i++) {
        uint32_t context = check_random(&seed) % CONTEXTS, phase = context + (uint32_t)i / 70000 * 5;
        contexts[i] = (uint8_t)context;
        bits[i] = (uint8_t)((check_random(&seed) >> (31 - phase % 12) == 0) ^ (phase / 12 % 2));
    }
}

static void check_model(int32_t model, uint32_t carry) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    options.model = model;
    options.carry = carry;
    qic_encoder *calls, *cursor;
    qic_decoder *decoder;
    CHECK_OK(qic_encoder_new(&options, &calls));
    CHECK_OK(qic_encoder_new(&options, &cursor));
    CHECK_OK(qic_decoder_new(&options, &decoder));

    // Taken once, since they stay valid.
    qic_bin_writer *writer = qic_encoder_bins(cursor);
    qic_bin_reader *reader = qic_decoder_bins(decoder);
    for (int count = BINS; count > 0; count /= 7) {
        for (int i = 0; i < count; i++) {
            if (i == count - count / 4) {
                CHECK_OK(qic_encoder_checkpoint(cursor));
                for (int j = 0; j < 500; j++) qic_put_bin(writer, contexts[j], !bits[j]);
                CHECK_OK(qic_encoder_rollback(cursor));
            }
            qic_encode_bin(calls, contexts[i], bits[i]);
            qic_put_bin(writer, contexts[i], bits[i] * 128u);
        }
        size_t size, cursor_size;
        CHECK_OK(qic_encoder_finish(calls, by_call, sizeof by_call, &size));
        CHECK_STATUS(qic_encoder_finish(cursor, NULL, 0, &cursor_size), QIC_ERR_BUFFER);
        CHECK_EQ(cursor_size, size);
        CHECK_STATUS(qic_encode_bits(cursor, bits, 8), QIC_ERR_STATE);
        CHECK_OK(qic_encoder_finish(cursor, by_cursor, size, &cursor_size));
        CHECK(memcmp(by_call, by_cursor, size) == 0);

        CHECK_OK(qic_decoder_start(decoder, by_call, size));
        for (int i = 0; i < count; i++) {
            CHECK_EQ(i % 97 ? qic_get_bin(reader, contexts[i]) : qic_decode_bin(decoder, contexts[i]), bits[i]);
        }
        CHECK_OK(qic_decoder_finish(decoder));
    }

    size_t size;
    qic_put_bin(qic_encoder_bins(cursor), CONTEXTS, 1);
    CHECK_STATUS(qic_encoder_finish(cursor, by_cursor, sizeof by_cursor, &size), QIC_ERR_ARGUMENT);
    CHECK_OK(qic_encoder_reset(cursor));
    qic_put_bin(qic_encoder_bins(cursor), 0, 1);
    CHECK_OK(qic_encoder_finish(cursor, by_cursor, sizeof by_cursor, &size));
    CHECK_OK(qic_decoder_start(decoder, by_cursor, size));
    qic_get_bin(qic_decoder_bins(decoder), UINT32_MAX);
    CHECK_STATUS(qic_decoder_status(decoder), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_decoder_finish(decoder), QIC_ERR_ARGUMENT);
    CHECK_OK(qic_decoder_reset(decoder));
    CHECK_OK(qic_decoder_start(decoder, by_cursor, size));
    CHECK_EQ(qic_get_bin(qic_decoder_bins(decoder), 0), 1);
    CHECK_OK(qic_decoder_finish(decoder));

    qic_encoder_free(calls);
    qic_encoder_free(cursor);
    qic_decoder_free(decoder);
}

int main(void) {
    make_bins();
    check_model(QIC_MODEL_COUNTED, 0);
    check_model(QIC_MODEL_ADAPTIVE, 0);
    check_model(QIC_MODEL_ADAPTIVE, 1);
    check_model(QIC_MODEL_DIRECT, 0);
    check_model(QIC_MODEL_DIRECT, 1);
    qic_put_bin(qic_encoder_bins(NULL), 0, 1);
    CHECK_EQ(qic_get_bin(qic_decoder_bins(NULL), 0), 0);
    return 0;
}
