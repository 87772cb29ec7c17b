// Binomial tables, rank and unrank against the reference data.

#include "check.h"

#define MAX_BYTES 160

static FILE *open_rows(const char *path) {
    FILE *file = fopen(path, "r");
    char header[200];
    CHECK(file && fgets(header, sizeof header, file));
    return file;
}

static size_t from_hex(const char *text, uint8_t *bytes) {
    size_t size = strlen(text) / 2;
    for (size_t i = 0; i < size; i++) {
        unsigned byte;
        CHECK_EQ(sscanf(text + 2 * i, "%2x", &byte), 1);
        bytes[i] = (uint8_t)byte;
    }
    return size;
}

// Whether Q(n, k) was rounded up from the sum of its two predecessors.
static int has_gap(const qic_table *table, uint32_t n, uint32_t k) {
    qic_swi sum, large, small;
    CHECK_OK(qic_table_binomial(table, n, k, &sum));
    CHECK_OK(qic_table_binomial(table, n - 1, k, &large));
    CHECK_OK(qic_table_binomial(table, n - 1, k - 1, &small));
    return (uint64_t)sum.mantissa << (sum.exponent - small.exponent) !=
           ((uint64_t)large.mantissa << (large.exponent - small.exponent)) + small.mantissa;
}

static void check_kit_binomials(const qic_table *table) {
    FILE *file = open_rows("tests/reference/kit-binomials.tsv");
    unsigned n, k, mantissa, exponent, gap, rows = 0;
    for (; fscanf(file, "%u %u %x %u %u %*s", &n, &k, &mantissa, &exponent, &gap) == 5; rows++) {
        qic_swi value;
        CHECK_OK(qic_table_binomial(table, n, k, &value));
        CHECK_EQ(value.mantissa, mantissa);
        CHECK_EQ(value.exponent, exponent);
        CHECK_EQ(has_gap(table, n, k), gap);
    }
    CHECK_EQ(rows, 53);
    fclose(file);
}

// Returns the number of vectors at this precision.
static unsigned check_index_vectors(const qic_table *table, unsigned table_precision) {
    FILE *file = open_rows("tests/reference/index-vectors.tsv");
    unsigned precision, n, k, nbits, rows = 0;
    char bits_hex[300], index_hex[300];
    while (fscanf(file, "%u %u %u %u %299s %299s", &precision, &n, &k, &nbits, bits_hex,
                  index_hex) == 6) {
        if (precision != table_precision) continue;
        uint8_t bits[MAX_BYTES], index[MAX_BYTES], output[MAX_BYTES];
        size_t bits_size = from_hex(bits_hex, bits), index_size = from_hex(index_hex, index);
        uint32_t ones, index_nbits;
        CHECK_OK(qic_rank(table, bits, n, output, index_size, &ones, &index_nbits));
        CHECK(ones == k && index_nbits == nbits && memcmp(output, index, index_size) == 0);
        CHECK_OK(qic_unrank(table, index, index_size, n, k, output));
        CHECK(memcmp(output, bits, bits_size) == 0);
        rows++;
    }
    CHECK(feof(file));
    fclose(file);
    return rows;
}

static void check_every_short_string(void) {
    qic_table *table;
    CHECK_OK(qic_table_new(16, 8, &table));
    for (uint32_t n = 0; n <= 16; n++) {
        for (uint32_t string = 0; string >> n == 0; string++) {
            // The bits past n must not matter.
            uint32_t padded = string | 0xFFFFu << n, k, nbits;
            uint8_t bits[2] = {(uint8_t)padded, (uint8_t)(padded >> 8)}, index[2], back[2] = {0};
            CHECK_OK(qic_rank(table, bits, n, index, sizeof index, &k, &nbits));
            CHECK_OK(qic_unrank(table, index, (nbits + 7) / 8, n, k, back));
            CHECK_EQ(back[0] | back[1] << 8, string);
        }
    }
    qic_table_free(table);
}

static void check_errors(void) {
    qic_table *table;
    qic_swi value;
    CHECK_STATUS(qic_table_new(8, 7, &table), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_table_new(16385, 32, &table), QIC_ERR_LIMIT);
    CHECK_STATUS(qic_table_new_compact(8, 32, 8, 0, 0, &table), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_table_new_compact(8, 32, 8, 1, 2, &table), QIC_ERR_ARGUMENT);
    CHECK(table == NULL && qic_table_bytes(table) == 0);
    CHECK_STATUS(qic_table_binomial(NULL, 1, 1, &value), QIC_ERR_ARGUMENT);

    // The paper's example: 00101001 is number 43 of 56.
    uint8_t bits = 0x94, index = 0;
    uint32_t k, nbits;
    CHECK_OK(qic_table_new(8, 32, &table));
    CHECK_STATUS(qic_rank(table, &bits, 8, NULL, 0, &k, &nbits), QIC_ERR_BUFFER);
    CHECK(k == 3 && nbits == 6);
    CHECK_OK(qic_rank(table, &bits, 8, &index, 1, &k, &nbits));
    CHECK_EQ(index, 43);
    CHECK_STATUS(qic_rank(table, &bits, 9, &index, 1, &k, &nbits), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_unrank(table, NULL, 0, 8, 3, &bits), QIC_ERR_CORRUPT);
    CHECK_STATUS(qic_unrank(table, &index, 1, 8, 9, &bits), QIC_ERR_ARGUMENT);
    index = 56;
    CHECK_STATUS(qic_unrank(table, &index, 1, 8, 3, &bits), QIC_ERR_CORRUPT);
    CHECK_OK(qic_rank(table, NULL, 0, NULL, 0, &k, &nbits));
    CHECK_OK(qic_unrank(table, NULL, 0, 0, 0, NULL));
    qic_table_free(table);
}

int main(void) {
    static const uint32_t precisions[] = {8, 16, 22, 32};
    unsigned vectors = 0;
    for (int i = 0; i < 4; i++) {
        qic_table *full, *compact;
        CHECK_OK(qic_table_new(1024, precisions[i], &full));
        CHECK_OK(qic_table_new_compact(1024, precisions[i], 1024, 4, QIC_TABLE_COMPUTED_EXPONENTS,
                                       &compact));
        CHECK(qic_table_bytes(compact) * 7 < qic_table_bytes(full));
        vectors += check_index_vectors(full, precisions[i]);
        check_index_vectors(compact, precisions[i]);
        if (precisions[i] == 32) {
            check_kit_binomials(full);
            check_kit_binomials(compact);
        }
        qic_table_free(full);
        qic_table_free(compact);
    }
    CHECK_EQ(vectors, 399);
    check_every_short_string();
    check_errors();
    return 0;
}
