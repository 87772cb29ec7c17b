// Digits, permutations, trees and paths, as packet items and as indices.

#include "check.h"

static const uint32_t DIGITS[5] = {5, 0, 3, 1, 2}, RADICES[5] = {6, 1, 4, 1000000, 3};
static const uint32_t ELEMENTS[5] = {4, 3, 2, 1, 0};
static const uint8_t TREE[1] = {0x15}; // three nodes, each the right child of the one before
static const uint8_t RUNS[8] = {0, 1, 0, 0, 0, 1, 0, 1};

// No symbol may follow itself: the state is the last symbol plus one.
static uint32_t no_repeats(void *calls, uint32_t offset, uint32_t state, uint32_t symbol) {
    CHECK(offset < 5);
    ++*(int *)calls;
    return symbol + 1 == state ? QIC_PATH_FORBIDDEN : symbol + 1;
}

static void check_packets(const qic_path_table *runs) {
    qic_encoder *encoder;
    qic_decoder *decoder;
    uint8_t packet[32], tree[1], steps[8];
    uint32_t values[5];
    size_t size;
    CHECK_OK(qic_encoder_new(NULL, &encoder));
    CHECK_OK(qic_decoder_new(NULL, &decoder));
    CHECK_OK(qic_encode_digits(encoder, DIGITS, 5, 6));
    CHECK_OK(qic_encode_digits(encoder, NULL, 0, 6));
    CHECK_OK(qic_encode_mixed_digits(encoder, DIGITS, 5, RADICES));
    CHECK_OK(qic_encode_permutation(encoder, ELEMENTS, 5));
    CHECK_OK(qic_encode_tree(encoder, TREE, 3));
    CHECK_OK(qic_encode_path(encoder, runs, RUNS, 8, QIC_PATH_ANY_END));
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    CHECK_EQ(size, 7); // for 53 bits of information

    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_OK(qic_decode_digits(decoder, values, 5, 6));
    CHECK(memcmp(values, DIGITS, sizeof values) == 0);
    CHECK_OK(qic_decode_digits(decoder, NULL, 0, 6));
    CHECK_OK(qic_decode_mixed_digits(decoder, values, 5, RADICES));
    CHECK(memcmp(values, DIGITS, sizeof values) == 0);
    CHECK_OK(qic_decode_permutation(decoder, values, 5));
    CHECK(memcmp(values, ELEMENTS, sizeof values) == 0);
    CHECK_OK(qic_decode_tree(decoder, tree, 3));
    CHECK_EQ(tree[0], TREE[0]);
    CHECK_OK(qic_decode_path(decoder, runs, steps, 8, QIC_PATH_ANY_END));
    CHECK(memcmp(steps, RUNS, sizeof steps) == 0);
    CHECK_OK(qic_decoder_finish(decoder));

    static const uint32_t repeated[2] = {1, 1};
    for (int fault = 0; fault < 7; fault++) {
        if (fault == 0) qic_encode_digits(encoder, DIGITS, 5, 5);
        if (fault == 1) qic_encode_digits(encoder, NULL, 0, 0);
        if (fault == 2) qic_encode_mixed_digits(encoder, ELEMENTS, 5, RADICES);
        if (fault == 3) qic_encode_permutation(encoder, ELEMENTS, 4);
        if (fault == 4) qic_encode_permutation(encoder, repeated, 2);
        if (fault == 5) qic_encode_tree(encoder, RUNS, 1);
        if (fault == 6) qic_encode_path(encoder, runs, RUNS, 8, 1);
        CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, &size), QIC_ERR_ARGUMENT);
    }
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
}

static void check_radix(void) {
    qic_radix_table *table;
    qic_swi volume;
    uint8_t index[4];
    uint32_t nbits, digits[5];
    CHECK_OK(qic_radix_table_new(306, 6, 1, 32, &table));
    CHECK_OK(qic_radix_table_volume(table, 5, &volume));
    CHECK_EQ(volume.mantissa, 7776);
    CHECK(qic_radix_table_bytes(table) > 8 * 306);
    CHECK_STATUS(qic_radix_rank(table, DIGITS, 5, index, 1, &nbits), QIC_ERR_BUFFER);
    CHECK_EQ(nbits, 13);
    CHECK_OK(qic_radix_rank(table, DIGITS, 5, index, sizeof index, &nbits));
    CHECK_EQ(index[0] | index[1] << 8, 5 + 3 * 36 + 216 + 2 * 1296);
    CHECK_STATUS(qic_radix_rank(table, RADICES, 5, index, 4, &nbits), QIC_ERR_ARGUMENT);
    qic_radix_table_free(table);

    CHECK_STATUS(qic_radix_table_new(0xFFFFFFFF, 6, 2, 32, &table), QIC_ERR_LIMIT);
    CHECK_OK(qic_radix_table_new_mixed(RADICES, 5, 32, &table));
    CHECK_OK(qic_radix_rank(table, DIGITS, 5, index, sizeof index, &nbits));
    CHECK_OK(qic_radix_unrank(table, index, sizeof index, 5, digits));
    CHECK(memcmp(digits, DIGITS, sizeof digits) == 0);
    index[3] = 0xFF;
    CHECK_STATUS(qic_radix_unrank(table, index, sizeof index, 5, digits), QIC_ERR_CORRUPT);
    qic_radix_table_free(table);

    uint64_t length;
    CHECK_STATUS(qic_tapered_encode(DIGITS, 5, 6, NULL, 0, &length), QIC_ERR_BUFFER);
    CHECK_EQ(length, 13);
    CHECK_OK(qic_tapered_encode(DIGITS, 5, 6, index, sizeof index, &length));
    memset(digits, 0, sizeof digits);
    CHECK_OK(qic_tapered_decode(index, 2, 5, 6, digits, &length));
    CHECK(length == 13 && memcmp(digits, DIGITS, sizeof digits) == 0);
}

static void check_permutation(void) {
    qic_permutation_table *table;
    qic_swi volume;
    uint8_t index;
    uint32_t nbits, elements[5];
    CHECK_OK(qic_permutation_table_new(5, 32, &table));
    CHECK_OK(qic_permutation_table_volume(table, 5, &volume));
    CHECK(qic_permutation_table_bytes(table) > 8 * 5);
    CHECK_OK(qic_permutation_rank(table, ELEMENTS, 5, &index, 1, &nbits));
    CHECK(volume.mantissa == 120 && index == 119 && nbits == 7);
    CHECK_OK(qic_permutation_unrank(table, &index, 1, 5, elements));
    CHECK(memcmp(elements, ELEMENTS, sizeof elements) == 0);
    index++;
    CHECK_STATUS(qic_permutation_unrank(table, &index, 1, 5, elements), QIC_ERR_CORRUPT);
    qic_permutation_table_free(table);
}

static void check_tree(void) {
    qic_tree_table *table;
    qic_swi volume;
    uint8_t index, tree;
    uint32_t nbits;
    CHECK_STATUS(qic_tree_table_new(4097, 32, &table), QIC_ERR_LIMIT);
    CHECK_OK(qic_tree_table_new(3, 32, &table));
    CHECK_OK(qic_tree_table_volume(table, 3, &volume));
    CHECK(qic_tree_table_bytes(table) > 8 * 10);
    CHECK_OK(qic_tree_rank(table, TREE, 3, &index, 1, &nbits));
    CHECK(volume.mantissa == 5 && index == 4 && nbits == 3);
    CHECK_OK(qic_tree_unrank(table, &index, 1, 3, &tree));
    CHECK_EQ(tree, TREE[0]);
    index++;
    CHECK_STATUS(qic_tree_unrank(table, &index, 1, 3, &tree), QIC_ERR_CORRUPT);
    qic_tree_table_free(table);
}

static void check_own_constraint(void) {
    qic_path_table *table;
    qic_swi volume;
    int calls = 0;
    CHECK_STATUS(qic_path_table_new(5, 3, 3, 32, no_repeats, &calls, &table), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_path_table_new(5, 4, 3, 32, NULL, NULL, &table), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_path_table_new(5, 0xFFFFFFFF, 3, 32, no_repeats, NULL, &table), QIC_ERR_LIMIT);
    calls = 0;
    CHECK_OK(qic_path_table_new(5, 4, 3, 32, no_repeats, &calls, &table));
    CHECK_EQ(calls, 3 + 4 * 9);
    CHECK(qic_path_table_bytes(table) > 8 * 24);
    CHECK_OK(qic_path_table_volume(table, 5, QIC_PATH_ANY_END, &volume));
    CHECK_EQ(volume.mantissa, 3 * 16);
    uint8_t index, again, steps[5];
    uint32_t nbits;
    for (index = 0; index < 16; index++) {
        CHECK_OK(qic_path_unrank(table, &index, 1, 5, 2, steps));
        CHECK_OK(qic_path_rank(table, steps, 5, 2, &again, 1, &nbits));
        CHECK(steps[4] == 1 && again == index && nbits == 4);
    }
    CHECK_STATUS(qic_path_unrank(table, &index, 1, 5, 2, steps), QIC_ERR_CORRUPT);
    qic_path_table_free(table);
}

int main(void) {
    qic_path_table *runs;
    CHECK_OK(qic_path_table_new_rll(8, 1, 3, 32, &runs));
    check_packets(runs);
    qic_path_table_free(runs);
    check_radix();
    check_permutation();
    check_tree();
    check_own_constraint();
    return 0;
}
