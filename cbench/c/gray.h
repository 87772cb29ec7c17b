/* The test codec: median prediction, under the three gradients around the pixel, each quantised to
 * 11 steps and folded by sign. Define SAMPLE_BITS as 16 first for samples of two bytes. */
#ifndef CBENCH_GRAY_H
#define CBENCH_GRAY_H

#include "signed.h"

#if SAMPLE_BITS == 16
typedef uint16_t sample;
typedef int16_t residual;
#else
typedef uint8_t sample;
typedef int8_t residual;
#endif

enum { STEPS = 11, GRADIENT_CONTEXTS = (STEPS * STEPS * STEPS + 1) / 2 };

/* A setting: planes after the first have contexts of their own. */
enum { WITH_CHROMA = CODECS_OWN };

/* Each gradient's share of the context. */
static int16_t shares[3][256];

__attribute__((constructor)) static void fill_shares(void) {
    for (int gradient = -128; gradient < 128; gradient++) {
        int size = abs(gradient);
        int step = (size >= 1) + (size >= 2) + (size >= 5) + (size >= 12) + (size >= 35);
        for (int i = 0; i < 3; i++, step *= STEPS)
            shares[i][(uint8_t)gradient] = (int16_t)(gradient < 0 ? -step : step);
    }
}

INLINE int share(int which, int gradient) {
    return shares[which][(uint8_t)(sizeof(sample) == 1 ? gradient : gradient / 256)];
}

INLINE uint32_t gray_contexts(backend kind, int32_t setting) {
    return signed_contexts(kind, GRADIENT_CONTEXTS * (setting & WITH_CHROMA ? 2 : 1));
}

/* North-east of a row's last pixel lies its first, so a plane is at least two pixels wide. */
INLINE void code_pixels(channel *coding, uint32_t first_context, const sample *above, sample *row,
                        size_t x, size_t end) {
    int west = x ? row[x - 1] : above[0], north_west = above[x ? x - 1 : 0];
    for (; x < end; x++) {
        int north = above[x];
        int shape = share(0, west - north_west) + share(1, north_west - north) + share(2, north - above[x + 1]);
        int mirror = shape >> 31;
        int predicted = most(least(west, north), least(most(west, north), west + north - north_west));
        uint32_t context = first_context + (uint32_t)flip(shape, mirror);
        if (coding->decoding) {
            west = row[x] = (sample)(predicted + flip(get_signed(coding, context), mirror));
        } else {
            west = row[x];
            put_signed(coding, context, (residual)flip(west - predicted, mirror));
        }
        north_west = north;
    }
}

INLINE void code_gray(channel *coding, const layout *where, uint8_t *data, size_t size) {
    static sample black[MAX_WIDTH + 1];
    const plane *shape = where->planes;
    size_t start = where->start / sizeof(sample), x = start % shape->width, y = start / shape->width;
    sample *row = (sample *)(void *)data - x;
    for (size_t left = size / sizeof(sample); left > 0; x = 0) {
        size_t width = shape->width, count = left < width - x ? left : width - x;
        uint32_t first_context = shape == where->planes ? 0 : GRADIENT_CONTEXTS;
        code_pixels(coding, first_context, y ? row - width : black, row, x, x + count);
        left -= count;
        row += width;
        if (++y == shape->height) y = 0, shape++;
    }
}

#endif
