/* Our range coder on bit arrays. They are steady, so it adapts more slowly than in the codecs. */
#define RANGE_SHIFT 6
#include "range.h"
#include <stdlib.h>

static void *open_nothing(int32_t setting) {
    (void)setting;
    return malloc(1);
}

INLINE size_t encode(int form, const uint8_t *data, size_t size, uint8_t *packet) {
    uint16_t prob = PROB_ONE / 2;
    range_encoder rc = range_start_encoder(packet);
    for (size_t i = 0; i < size; i++) {
        uint32_t byte = data[i];
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; bit++) range_put(&rc, form, &prob, byte >> bit & 1);
    }
    return range_finish(&rc, packet);
}

INLINE int decode(int form, const uint8_t *packet, uint8_t *data, size_t size) {
    uint16_t prob = PROB_ONE / 2;
    range_decoder rc = range_start_decoder(packet);
    for (size_t i = 0; i < size; i++) {
        uint32_t byte = 0;
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; bit++) byte |= range_get(&rc, form, &prob) << bit;
        data[i] = (uint8_t)byte;
    }
    return 0;
}

#define BIT_ARRAYS(name, form)                                                                \
    static size_t encode_##name(void *state, const layout *where, const uint8_t *data,        \
                                size_t size, uint8_t *packet, size_t capacity) {              \
        (void)state, (void)where, (void)capacity;                                             \
        return encode(form, data, size, packet);                                              \
    }                                                                                         \
    static int decode_##name(void *state, const layout *where, const uint8_t *packet,         \
                             size_t packet_size, uint8_t *data, size_t size) {                \
        (void)state, (void)where, (void)packet_size;                                          \
        return decode(form, packet, data, size);                                              \
    }                                                                                         \
    const coder name = {open_nothing, free, NULL, encode_##name, decode_##name}

BIT_ARRAYS(with_if, WITH_IF);
BIT_ARRAYS(branchless, BRANCHLESS);
