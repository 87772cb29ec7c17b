// Takes bins and values through every inline path and back, and prints the packets, so that builds
// with and without GNU extensions can be compared.

#include "check.h"

enum { MOST = 30000, CONTEXTS = 8 };
static uint32_t bits[MOST], values[MOST];
static uint8_t packet[16 * MOST];

// Contexts from nearly certain to even, and values from tiny to 32 bits wide.
static void draw(void) {
    uint64_t seed = 1;
    for (uint32_t i = 0; i < MOST; i++) {
        uint32_t context = i % CONTEXTS, width = i % 97 == 0 ? 1 + i % 32 : 1 + context;
        bits[i] = (check_random(&seed) >> (31 - 2 * context) == 0) ^ (context & 1);
        values[i] = check_random(&seed) >> (32 - width);
    }
}

static void round_trip(int32_t model, uint32_t count) {
    qic_options options = QIC_OPTIONS_INIT;
    options.model = model;
    qic_encoder *encoder;
    size_t size;
    CHECK_OK(qic_encoder_new(&options, &encoder));
    qic_bin_writer *bin_writer = qic_encoder_bins(encoder);
    qic_value_writer *value_writer = qic_encoder_values(encoder);
    for (uint32_t i = 0; i < count; i++) {
        qic_put_bin(bin_writer, i % CONTEXTS, bits[i]);
        qic_put_value(value_writer, i % CONTEXTS, values[i]);
        qic_put_signed(value_writer, CONTEXTS, -(int32_t)(values[i] % 5));
    }
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    qic_encoder_free(encoder);
    CHECK(fwrite(packet, 1, size, stdout) == size);

    qic_decoder *decoder;
    CHECK_OK(qic_decoder_new(&options, &decoder));
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    qic_bin_reader *bin_reader = qic_decoder_bins(decoder);
    qic_value_reader *value_reader = qic_decoder_values(decoder);
    for (uint32_t i = 0; i < count; i++) {
        CHECK_EQ(qic_get_bin(bin_reader, i % CONTEXTS), bits[i]);
        CHECK_EQ(qic_get_value(value_reader, i % CONTEXTS), values[i]);
        CHECK_EQ(qic_get_signed(value_reader, CONTEXTS), -(int32_t)(values[i] % 5));
    }
    CHECK_OK(qic_decoder_finish(decoder));
    qic_decoder_free(decoder);
}

int main(void) {
    const int32_t models[] = {QIC_MODEL_COUNTED, QIC_MODEL_ADAPTIVE, QIC_MODEL_DIRECT};
    draw();
    for (int i = 0; i < 3; i++) {
        // So few values are coded in order, which has inline code of its own.
        round_trip(models[i], 200);
        round_trip(models[i], MOST);
    }
    return 0;
}
