// The values that Tomic's papers and his kit published, but for the pumps' tables.

#include "qi.h"
#include "reference.h"

#include <math.h>

static void table_c1_from_mantissas_and_logarithms(void) {
    static dword logs[1024 + 2];
    FILE *file = open_reference("kit-binomials");
    int n, k, exponent, rows = 0;
    dword mantissa, exact;
    CHECK(bc_start(1024, 512) && lg_start(1024) && bcexp_start(1024, logs));
    for (; fscanf(file, "%d %d %x %d %*d %x", &n, &k, &mantissa, &exponent, &exact) == 5; rows++) {
        SWI stored = qiBinomial(n, k), computed = {mantissa, -1};
        EXP32(logs, n, k, n - k, computed);
        CHECK(stored.m == mantissa && stored.e == exponent && computed.e == exponent);

        long double binomial = 1;
        for (int i = 1; i <= k; i++) binomial = binomial * (n + 1 - i) / i;
        SWI truncated = fp2swi(binomial, 0);
        CHECK(truncated.m == exact && truncated.e == exponent);
        CHECK(fabs(ldexp(BCLOG(logs, n, k, n - k), -XP32) - log2(binomial)) < 0.005);
    }
    CHECK_EQ(rows, 53);
    fclose(file);
}

static void figure_1(void) {
    uint8_t bits = 0x94, index, back;
    int k;
    CHECK(bc_start(8, 4));
    CHECK_EQ(qiEnc(&bits, 8, &index, 1, &k), 6);
    CHECK(index == 43 && k == 3 && qiBinomial(8, 3).m == 56);
    CHECK_OK(qiDec(&index, 1, 8, 3, &back));
    CHECK_EQ(back, bits);
}

// "-" has no bytes.
static size_t from_hex(const char *hex, uint8_t *bytes) {
    size_t size = strlen(hex) / 2;
    for (size_t i = 0; i < size; i++) CHECK(sscanf(hex + 2 * i, "%2hhx", &bytes[i]) == 1);
    return size;
}

static void index_vectors(void) {
    static char bits_hex[4097], index_hex[4097];
    static uint8_t bits[2048], expected[2048], index[2048], back[2048];
    FILE *file = open_reference("index-vectors");
    unsigned precision, n, k, nbits, rows = 0, through_the_kit = 0;
    while (fscanf(file, "%u %u %u %u %4096s %4096s", &precision, &n, &k, &nbits, bits_hex,
                  index_hex) == 6) {
        size_t bits_size = from_hex(bits_hex, bits), size = from_hex(index_hex, expected);
        qic_table *table;
        uint32_t ones, length;
        CHECK_OK(qic_table_new(n, precision, &table));
        CHECK_OK(qic_rank(table, bits, n, index, size, &ones, &length));
        CHECK(ones == k && length == nbits && memcmp(index, expected, size) == 0);
        CHECK_OK(qic_unrank(table, expected, size, n, k, back));
        CHECK(memcmp(back, bits, bits_size) == 0);
        qic_table_free(table);
        rows++;

        // The kit has one precision, and ranks the zeros where they are the rarer symbol.
        if (precision != 32 || k > n - k) continue;
        int counted;
        memset(index, 0xAA, sizeof index);
        CHECK(bc_start(n, k));
        CHECK_EQ(qiEnc(bits, n, index, sizeof index, &counted), nbits);
        CHECK(counted == (int)k && memcmp(index, expected, size) == 0);
        through_the_kit++;
    }
    CHECK(rows == 399 && through_the_kit > 20);
    fclose(file);
}

// The paper's footnote: at precision ceil(log2 n) + 1 a block's excess is under 0.7 bits.
// The longest n of each precision has the most.
static void excess_at_the_least_precision(void) {
    CHECK(lg_start(1 << 14));
    for (int precision = 8; precision <= 15; precision++) {
        int n = 1 << (precision - 1);
        double most = 0;
        qic_table *table;
        CHECK_OK(qic_table_new_compact(n, precision, n, 32, 0, &table));
        for (int k = 0; k <= n; k++) {
            qic_swi q;
            CHECK_OK(qic_table_binomial(table, n, k, &q));
            double exact = lg_factorial(n) - lg_factorial(k) - lg_factorial(n - k);
            double excess = log2(q.mantissa) + q.exponent - exact;
            CHECK(excess > -1e-9);
            most = fmax(most, excess);
        }
        printf("n = %d at precision %d: an excess of at most %.3f bits\n", n, precision, most);
        CHECK(most > 0.1 && most < 0.7);
        qic_table_free(table);
    }
}

static void radix_6(void) {
    static const dword digits[] = {0, 1, 2, 3, 4, 5};
    uint8_t code[2];
    uint64_t nbits;
    CHECK_OK(qic_tapered_encode(digits, 6, 6, code, 2, &nbits));
    CHECK_EQ(nbits, 16);
    // The report prints 110 for the digit 2. It is 100, and its first bit is the byte's lowest.
    CHECK_OK(qic_tapered_encode(digits + 2, 1, 6, code, 1, &nbits));
    CHECK(nbits == 3 && code[0] == 1);

    CHECK(radix_start(306, 6));
    CHECK_EQ(qiIndexBits(qiRadixVolume(5)), 13);
    CHECK_EQ(qiIndexBits(qiRadixVolume(41)), 106);
    CHECK_EQ(qiIndexBits(qiRadixVolume(306)), 791);
}

static const uint32_t zakharovs_counts[] = {4, 2, 1, 2};

// Codes a text of the letters a to d, and checks that it comes back. The code is left in the high
// bytes of the result.
static uint32_t zakharov_code(const uint32_t *counts, const char *text, size_t *size) {
    uint8_t symbols[9], code[4] = {0}, back[9];
    size_t count = strlen(text);
    for (size_t at = 0; at < count; at++) symbols[at] = (uint8_t)(text[at] - 'a');
    CHECK_OK(qic_zakharov_encode(counts, 4, symbols, count, code, sizeof code, size));
    CHECK_OK(qic_zakharov_decode(counts, 4, code, *size, back, count));
    CHECK(memcmp(back, symbols, count) == 0);
    return (uint32_t)code[0] << 24 | code[1] << 16 | code[2] << 8 | code[3];
}

// The number that the example's text makes, given the shift after each letter.
static uint32_t example_number(const int *shifts) {
    static const uint32_t starts[] = {0, 4, 6, 7};
    uint32_t number = 0;
    for (const char *letter = "abbadacad"; *letter; letter++) {
        number += starts[*letter - 'a'];
        if (letter[1]) number <<= shifts[*letter - 'a'];
    }
    return number;
}

static void zakharovs_example(void) {
    static const int published_shifts[] = {1, 2, 3, 2}, corrected_shifts[] = {2, 3, 4, 3};
    const uint32_t published = 0x53E7; // 0101001111100111
    size_t size;
    CHECK_EQ(example_number(published_shifts), published);

    // The library has only the corrected rule, which takes 25 bits.
    CHECK_EQ(zakharov_code(zakharovs_counts, "abbadacad", &size), example_number(corrected_shifts) << 7);
    CHECK_EQ(size, 4);

    // The published rule makes room as if d had the count 1. Given that count, the library shifts
    // as published after a, b and c, and by 3 after d. That is the published step for "da", since
    // an a adds nothing. So with that a left out, it writes and reads the published 16 bits.
    static const uint32_t counts_with_room[] = {4, 2, 1, 1};
    CHECK_EQ(zakharov_code(counts_with_room, "abbadcad", &size), published << 16);
    CHECK_EQ(size, 2);
}

static void the_texts_that_zakharovs_rule_loses(void) {
    static const char *const texts[] = {"adb", "adc", "add", "bdb", "bdc", "bdd", "cdb", "cdc", "cdd"};
    size_t size;
    for (int i = 0; i < 9; i++) zakharov_code(zakharovs_counts, texts[i], &size);
}

int main(void) {
    table_c1_from_mantissas_and_logarithms();
    figure_1();
    index_vectors();
    excess_at_the_least_precision();
    radix_6();
    zakharovs_example();
    the_texts_that_zakharovs_rule_loses();
    qi_stop();
    lg_stop();
    return 0;
}
