// What each rule of the division-free coder costs on rare symbols, as docs/study/arithmetic.md states it.

#include "../../c/check.h"

#include <math.h>

enum { COUNT = 1 << 22 };

static uint8_t symbols[COUNT], stream[COUNT / 8];

// Fills `symbols` with zeros, and ones of probability 1 / rarity. Returns their entropy in bits.
static double generate(uint32_t rarity) {
    uint64_t seed = 1;
    double ones = 0;
    for (int i = 0; i < COUNT; i++) ones += symbols[i] = check_random(&seed) < UINT32_MAX / rarity;
    return -ones * log2(ones / COUNT) - (COUNT - ones) * log2(1 - ones / COUNT);
}

// The bits that `symbols` take, once they have made the round trip. An alphabet of 256 means bytes.
static double cost(int32_t rule, uint32_t rate, uint32_t alphabet) {
    static uint8_t back[COUNT];
    qic_arith_encoder *encoder;
    qic_arith_decoder *decoder;
    size_t size, decoded;
    CHECK_OK(qic_arith_encoder_new(QIC_ARITH_BYTE_CONTEXTS, rule, rate, &encoder));
    CHECK_OK(qic_arith_decoder_new(QIC_ARITH_BYTE_CONTEXTS, rule, rate, &decoder));
    if (alphabet == 256) {
        qic_arith_encode_bytes(encoder, 0, symbols, COUNT);
    } else {
        for (int i = 0; i < COUNT; i++) qic_arith_encode_symbol(encoder, 0, symbols[i], alphabet);
    }
    CHECK_OK(qic_arith_encoder_flush(encoder));
    CHECK_OK(qic_arith_encoder_take(encoder, stream, sizeof stream, &size));
    CHECK_OK(qic_arith_decoder_feed(decoder, stream, size));
    if (alphabet == 256) {
        CHECK_OK(qic_arith_decode_bytes(decoder, 0, back, COUNT, &decoded));
    } else {
        for (int i = 0; i < COUNT; i++) {
            uint32_t symbol;
            CHECK_OK(qic_arith_decode_symbol(decoder, 0, alphabet, &symbol));
            back[i] = (uint8_t)symbol;
        }
    }
    CHECK_OK(qic_arith_decoder_flush(decoder, NULL));
    CHECK(memcmp(back, symbols, COUNT) == 0);
    qic_arith_encoder_free(encoder);
    qic_arith_decoder_free(decoder);
    return 8.0 * (double)size;
}

// The table in the documentation.
static const struct {
    int32_t rule;
    uint32_t rate;
    double percent_over[3], percent_over_as_bytes, floors[3];
} claims[] = {
    {QIC_ARITH_RULE_MIXING, 8, {4.3, 24, 8.1}, 39, {0.00008, 0.0007, 0.0014}},
    {QIC_ARITH_RULE_MIXING, 10, {47, 30, 4.7}, 43, {0.00008, 0.0007, 0.0014}},
    {QIC_ARITH_RULE_PROPORTIONAL, 8, {4.3, 24, 8.1}, 39, {0.00008, 0.0007, 0.0014}},
    {QIC_ARITH_RULE_WINDOW, 8, {4.8, 73, 720}, 370, {0.012, 0.022, 0.043}},
    {QIC_ARITH_RULE_PRECISE, 8, {2.1, 15, 12}, 28, {0.00008, 0.0007, 0.0014}},
    {QIC_ARITH_RULE_PRECISE, 12, {0.2, 0.9, 4.2}, 13, {0.00008, 0.0007, 0.0014}},
    {QIC_ARITH_RULE_PRECISE, 15, {0.1, 0.3, 2.0}, 12, {0.00008, 0.0007, 0.0014}},
};

static void check_at_most(double found, double most) {
    printf(" %.3g", found);
    CHECK(found <= most);
}

int main(void) {
    static const uint32_t rarities[] = {100, 1000, 10000}, alphabets[] = {2, 16, 256};
    for (size_t row = 0; row < sizeof claims / sizeof *claims; row++) {
        int32_t rule = claims[row].rule;
        uint32_t rate = claims[row].rate;
        printf("rule %d, rate %d:", (int)rule, (int)rate);
        for (int i = 0; i < 3; i++) {
            double entropy = generate(rarities[i]);
            check_at_most(100 * cost(rule, rate, 2) / entropy - 100, claims[row].percent_over[i]);
        }
        double entropy = generate(1000);
        check_at_most(100 * cost(rule, rate, 256) / entropy - 100, claims[row].percent_over_as_bytes);
        memset(symbols, 0, COUNT);
        for (int i = 0; i < 3; i++)
            check_at_most(cost(rule, rate, alphabets[i]) / COUNT, claims[row].floors[i]);
        putchar('\n');
    }
    return 0;
}
