/* Prediction and context helpers of the example codecs. */
#ifndef EXAMPLES_PREDICT_H
#define EXAMPLES_PREDICT_H

#include <stdint.h>
#include <string.h>

/* Before a short loop in a hot one. GCC at -O2 would leave it rolled. */
#define UNROLLED _Pragma("GCC unroll 8")

/* For a function whose constant arguments choose what its loops do. */
#define SPECIALISED __attribute__((always_inline)) static inline

static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }
static inline int clamp(int value, int min, int max) { return min_int(max_int(value, min), max); }

/* The plane through three neighbours, held between the two nearest, as in JPEG-LS and FFV1. */
static inline int median_prediction(int west, int north, int northwest) {
    return clamp(west + north - northwest, min_int(west, north), max_int(west, north));
}

/* About 2 log2(value + 2) - 2, for a value below 2^30: a context for each half octave. */
static inline uint32_t half_octave(uint32_t value) {
    uint32_t shift = 30 - (uint32_t)__builtin_clz(value + 2);
    return 2 * shift + ((value + 2) >> shift & 1);
}

/* The same, from the exponent and the first digit of a float, which a vector unit can make. */
static inline uint32_t half_octave_in_bulk(uint16_t value) {
    float exact = (float)(value + 2);
    uint32_t bits;
    memcpy(&bits, &exact, sizeof bits);
    return (bits >> 22) - 256;
}

#endif
