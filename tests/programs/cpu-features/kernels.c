// Round trips through every family of kernels. Prints the CPU level, then a hash of what was written.

#include "../../c/check.h"

enum { SIZE = 40000 };

static uint8_t content[SIZE], coded[2 * SIZE], back[SIZE];
static uint32_t hash;

static void note(size_t size) {
    for (size_t i = 0; i < size; i++) hash = hash * 31 + coded[i];
}

// The best level tries bits, symbols and contexts; a frame adds the checksum.
static void use_frames(void) {
    qic_options options = QIC_OPTIONS_INIT;
    const int32_t levels[] = {QIC_LEVEL_FAST, QIC_LEVEL_DEFAULT, QIC_LEVEL_BEST};
    for (int i = 0; i < 3; i++) {
        size_t size;
        options.level = levels[i];
        CHECK_OK(qic_compress(&options, content, SIZE, coded, sizeof coded, &size));
        note(size);
        CHECK_OK(qic_decompress(NULL, coded, size, back, SIZE, &size));
        CHECK(memcmp(back, content, SIZE) == 0);
    }
}

static void use_arithmetic(int32_t rule) {
    qic_arith_encoder *encoder;
    qic_arith_decoder *decoder;
    size_t size;
    CHECK_OK(qic_arith_encoder_new(QIC_ARITH_BYTE_CONTEXTS, rule, 8, &encoder));
    CHECK_OK(qic_arith_decoder_new(QIC_ARITH_BYTE_CONTEXTS, rule, 8, &decoder));
    CHECK_OK(qic_arith_encode_bytes(encoder, 0, content, SIZE / 10));
    CHECK_OK(qic_arith_encoder_flush(encoder));
    CHECK_OK(qic_arith_encoder_take(encoder, coded, sizeof coded, &size));
    note(size);
    CHECK_OK(qic_arith_decoder_feed(decoder, coded, size));
    CHECK_OK(qic_arith_decode_bytes(decoder, 0, back, SIZE / 10, &size));
    CHECK(memcmp(back, content, SIZE / 10) == 0);
    qic_arith_encoder_free(encoder);
    qic_arith_decoder_free(decoder);
}

// A short packet is coded in order, and a long one in batches. Some magnitudes have raw bits.
static void use_blocks(uint32_t side, uint32_t count) {
    static int16_t levels[SIZE], block[SIZE];
    qic_encoder *encoder;
    qic_decoder *decoder;
    size_t size, area = side * side;
    for (size_t i = 0; i < SIZE; i++) levels[i] = (int16_t)((content[i] - 64) / (1 + (int)(i % area)));
    CHECK_OK(qic_encoder_new(NULL, &encoder));
    CHECK_OK(qic_decoder_new(NULL, &decoder));
    for (size_t i = 0; i < count; i++) {
        hash += (uint32_t)qic_encoder_block16_cost(encoder, 0, levels + i * area, side, side, side, NULL);
        qic_encode_block16(encoder, 0, levels + i * area, side, side, side);
    }
    CHECK_OK(qic_encoder_finish(encoder, coded, sizeof coded, &size));
    note(size);
    CHECK_OK(qic_decoder_start(decoder, coded, size));
    for (size_t i = 0; i < count; i++) qic_decode_block16(decoder, 0, block + i * area, side, side, side);
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK(memcmp(block, levels, count * area * sizeof *block) == 0);
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
}

int main(void) {
    uint64_t seed = 1;
    for (int is_text = 0; is_text < 2; is_text++) {
        for (int i = 0; i < SIZE; i++) {
            uint32_t random = check_random(&seed);
            content[i] = (uint8_t)(is_text ? 'a' + random % (1 + (random >> 27))
                                           : random & random >> 8 & random >> 16);
        }
        use_frames();
        use_blocks(8, 20);
        for (uint32_t side = 4; side <= 8; side++) use_blocks(side, SIZE / side / side);
        for (int32_t rule = 0; rule <= QIC_ARITH_RULE_PRECISE; rule++) use_arithmetic(rule);
    }
    printf("%s %08lx\n", qic_cpu_level(), (unsigned long)hash);
    return 0;
}
