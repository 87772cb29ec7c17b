/* JPEG 2000's reversible 5/3 wavelet in five levels, and its code-blocks. A level leaves its low
 * band in the top left corner of the plane, and its high bands beside and below that. */
#ifndef CBENCH_WAVELET_H
#define CBENCH_WAVELET_H

#include "coder.h"
#include <string.h>

#if COEFFICIENT_BITS == 32
typedef int32_t wavelet_sample;
#else
typedef int16_t wavelet_sample;
#endif

enum { WAVELET_LEVELS = 5, WAVELET_BANDS = 1 + 3 * WAVELET_LEVELS, CODE_BLOCK_SIDE = 64 };

typedef struct {
    size_t x, y, width, height;
} region;

static inline size_t after_levels(size_t length, int levels) { return (length + (1u << levels) - 1) >> levels; }

/* Band 0 is the lowest; then come HL, LH and HH of each level, from coarse to fine. */
static inline region band_of(size_t width, size_t height, int band) {
    int level = band ? WAVELET_LEVELS - (band - 1) / 3 : WAVELET_LEVELS, kind = band ? 1 + (band - 1) % 3 : 0;
    region area = {0, 0, after_levels(width, level), after_levels(height, level)};
    if (kind & 1) area.x = area.width, area.width = after_levels(width, level - 1) - area.x;
    if (kind & 2) area.y = area.height, area.height = after_levels(height, level - 1) - area.y;
    return area;
}

typedef void code_block_visitor(void *state, uint32_t band, wavelet_sample *corner, uint32_t width,
                                uint32_t height, size_t stride);

static inline void visit_code_blocks(wavelet_sample *samples, size_t width, size_t height,
                                     code_block_visitor *visit, void *state) {
    for (int band = 0; band < WAVELET_BANDS; band++) {
        region area = band_of(width, height, band);
        for (size_t y = 0; y < area.height; y += CODE_BLOCK_SIDE) {
            for (size_t x = 0; x < area.width; x += CODE_BLOCK_SIDE) {
                size_t across = area.width - x, down = area.height - y;
                visit(state, (uint32_t)band, samples + (area.y + y) * width + area.x + x,
                      across < CODE_BLOCK_SIDE ? (uint32_t)across : CODE_BLOCK_SIDE,
                      down < CODE_BLOCK_SIDE ? (uint32_t)down : CODE_BLOCK_SIDE, width);
            }
        }
    }
}

/* The two lifting steps, on `count` samples and their neighbours. `sign` is -1 to undo them. */
INLINE void predict_high(wavelet_sample *restrict high, const wavelet_sample *before,
                         const wavelet_sample *after, size_t count, int sign) {
    for (size_t i = 0; i < count; i++) high[i] -= sign * ((wavelet_sample)(before[i] + after[i]) >> 1);
}

INLINE void update_low(wavelet_sample *restrict low, const wavelet_sample *before,
                       const wavelet_sample *after, size_t count, int sign) {
    for (size_t i = 0; i < count; i++) low[i] += sign * ((wavelet_sample)(before[i] + after[i] + 2) >> 2);
}

/* Lifts `length` items of `size` samples, whose even ones come first. The ends are mirrored. */
INLINE void lift(wavelet_sample *low, size_t length, size_t size, int sign) {
    size_t lows = (length + 1) / 2, highs = length / 2;
    if (highs == 0) return;
    wavelet_sample *high = low + lows * size, *last_low = high - size, *last_high = high + (highs - 1) * size;
    for (int step = 0; step < 2; step++) {
        if (step == (sign < 0)) {
            predict_high(high, low, low + size, (lows - 1) * size, sign);
            if (lows == highs) predict_high(last_high, last_low, last_low, size, sign);
        } else {
            update_low(low, high, high, size, sign);
            update_low(low + size, high, high + size, (highs - 1) * size, sign);
            if (lows > highs) update_low(last_low, last_high, last_high, size, sign);
        }
    }
}

/* Where item `index` of `length` lies when the even ones come first. */
static inline size_t parted(size_t index, size_t length) { return index / 2 + index % 2 * ((length + 1) / 2); }

/* `scratch` is as large as the plane. */
static inline void forward_wavelet(wavelet_sample *samples, wavelet_sample *restrict scratch, size_t width, size_t height) {
    for (int level = 0; level < WAVELET_LEVELS; level++) {
        size_t across = after_levels(width, level), down = after_levels(height, level), lows = (across + 1) / 2;
        for (size_t y = 0; y < down; y++)
            memcpy(scratch + parted(y, down) * across, samples + y * width, across * sizeof *samples);
        lift(scratch, down, across, 1);
        for (size_t y = 0; y < down; y++) {
            wavelet_sample *from = scratch + y * across, *row = samples + y * width;
            for (size_t x = 0; x < across / 2; x++) row[x] = from[2 * x], row[lows + x] = from[2 * x + 1];
            if (across % 2) row[lows - 1] = from[across - 1];
            lift(row, across, 1, 1);
        }
    }
}

static inline void inverse_wavelet(wavelet_sample *samples, wavelet_sample *restrict scratch, size_t width, size_t height) {
    for (int level = WAVELET_LEVELS; level-- > 0;) {
        size_t across = after_levels(width, level), down = after_levels(height, level), lows = (across + 1) / 2;
        for (size_t y = 0; y < down; y++) {
            wavelet_sample *to = scratch + y * across, *row = samples + y * width;
            lift(row, across, 1, -1);
            for (size_t x = 0; x < across / 2; x++) to[2 * x] = row[x], to[2 * x + 1] = row[lows + x];
            if (across % 2) to[across - 1] = row[lows - 1];
        }
        lift(scratch, down, across, -1);
        for (size_t y = 0; y < down; y++)
            memcpy(samples + y * width, scratch + parted(y, down) * across, across * sizeof *samples);
    }
}

#endif
