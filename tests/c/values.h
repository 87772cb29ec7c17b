// Test data for values.

#ifndef VALUES_H
#define VALUES_H

#include "check.h"

// Its size follows from the context. One in a hundred is far larger, up to the ends of 32 bits.
static inline int32_t draw_value(uint64_t *seed, uint32_t context) {
    uint32_t choice = check_random(seed), size = check_random(seed);
    if (choice % 100 == 0)
        return (int32_t)((1u << (choice >> 8) % 32) + size % 3 - 1) ^ -(int32_t)(size >> 31);
    size = (size >> (31 - context % 8)) >> (choice >> 8) % 4;
    return choice >> 30 > context % 3 ? (int32_t)size : -(int32_t)size;
}

static inline uint32_t folded(int32_t value) {
    return (uint32_t)value << 1 ^ (0 - (uint32_t)(value < 0));
}

// Histograms that suit draw_value, and rule out its large values.
static inline qic_model *make_histograms(uint32_t contexts) {
    enum { WIDTH = 200 };
    uint32_t *counts = calloc(contexts * WIDTH, sizeof *counts);
    uint64_t seed = 9;
    qic_model *model;
    CHECK(counts);
    for (uint32_t i = 0; i < 100 * contexts; i++) {
        uint32_t value = folded(draw_value(&seed, i % contexts));
        if (value < WIDTH) counts[i % contexts * WIDTH + value]++;
    }
    CHECK_OK(qic_model_from_histograms(counts, contexts, WIDTH, &model));
    free(counts);
    return model;
}

#endif
