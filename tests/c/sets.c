// Sorted lists through the C ABI.

#include "check.h"

enum { COUNT = 3000, KEY_SIZE = 10 };

static uint32_t narrow[COUNT], narrow_back[COUNT];
static uint64_t wide[COUNT], wide_back[COUNT];
static uint8_t keys[COUNT][KEY_SIZE], keys_back[COUNT][KEY_SIZE], packet[COUNT * 20];

static int compare_keys(const void *a, const void *b) { return memcmp(a, b, KEY_SIZE); }

int main(void) {
    uint64_t seed = 1;
    for (size_t i = 1; i < COUNT; i++) {
        narrow[i] = narrow[i - 1] + check_random(&seed) % 4;
        wide[i] = wide[i - 1] + ((uint64_t)1 << 50);
        for (size_t j = 0; j < KEY_SIZE; j++) keys[i][j] = (uint8_t)check_random(&seed);
    }
    qsort(keys, COUNT, KEY_SIZE, compare_keys);

    qic_encoder *encoder;
    qic_decoder *decoder;
    size_t size;
    CHECK_OK(qic_encoder_new(NULL, &encoder));
    CHECK_OK(qic_decoder_new(NULL, &decoder));

    const uint32_t unsorted[] = {1, 3, 2};
    CHECK_STATUS(qic_encode_sorted32(encoder, unsorted, 3), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, &size), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encode_sorted_keys(encoder, keys[0], 2, 0), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, &size), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encode_sorted_keys(encoder, keys[0], 2, QIC_MAX_KEY_SIZE + 1), QIC_ERR_LIMIT);
    CHECK_STATUS(qic_encode_sorted_keys(encoder, keys[0], SIZE_MAX / 2 + 2, 2), QIC_ERR_LIMIT);
    CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, &size), QIC_ERR_LIMIT);

    CHECK_OK(qic_encode_sorted32(encoder, NULL, 0));
    CHECK_OK(qic_encode_sorted32(encoder, narrow, COUNT));
    CHECK_OK(qic_encode_sorted64(encoder, wide, COUNT));
    CHECK_OK(qic_encode_sorted_keys(encoder, keys[0], COUNT, KEY_SIZE));
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    // 2 bits a value, none, and 80 + log2(e / 3000) = 69.9.
    CHECK(size < COUNT * 72 / 8 + 40);

    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_OK(qic_decode_sorted32(decoder, NULL, 0));
    CHECK_OK(qic_decode_sorted32(decoder, narrow_back, COUNT));
    CHECK_OK(qic_decode_sorted64(decoder, wide_back, COUNT));
    CHECK_OK(qic_decode_sorted_keys(decoder, keys_back[0], COUNT, KEY_SIZE));
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK(memcmp(narrow, narrow_back, sizeof narrow) == 0);
    CHECK(memcmp(wide, wide_back, sizeof wide) == 0);
    CHECK(memcmp(keys, keys_back, sizeof keys) == 0);

    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
    return 0;
}
