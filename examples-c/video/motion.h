/* Planes of video, and motion search and compensation on them. No entropy coding happens here. */
#ifndef VIDEO_MOTION_H
#define VIDEO_MOTION_H

#include "../common/fail.h"
#include "../common/predict.h"

#include <stddef.h>

/* Vectors are in quarters of a luma pixel. The margin lets any block move by any vector. */
enum { BLOCK = 16, MAX_VECTOR = 4 * 64, MARGIN = MAX_VECTOR / 4 + 2 * BLOCK };

typedef uint16_t sample;

typedef struct {
    int x, y;
} vector;

typedef struct {
    int width, height;
    ptrdiff_t stride;
    sample *memory;
} plane;

plane new_plane(int width, int height);

static inline sample *pixel_at(const plane *p, int x, int y) {
    return p->memory + (MARGIN + y) * p->stride + MARGIN + x;
}

/* GCC at -O2 turns a loop into vectors only if it sees that no odd pixels are left over. */
static inline ptrdiff_t whole_blocks(int width) { return (width + BLOCK - 1) & -BLOCK; }

/* Copies a picture, and repeats its edges through the margin. */
void copy_with_edges(const plane *from, plane *to);

/* Interpolates `rows` rows of BLOCK pixels of `from`, at (x, y) moved by (dx, dy) eighths. */
static inline void move_block(const plane *from, int x, int y, int dx, int dy, int rows,
                              sample *restrict to, ptrdiff_t to_stride) {
    const sample *upper = pixel_at(from, x + (dx >> 3), y + (dy >> 3));
    uint16_t right = dx & 7, down = dy & 7, left = 8 - right, up = 8 - down;
    uint16_t a = up * left, b = up * right, c = down * left, d = down * right;
    for (; rows--; upper += from->stride, to += to_stride) {
        const sample *lower = upper + from->stride;
        for (int i = 0; i < BLOCK; i++) {
            /* The high and the low bytes go apart, so that all sums fit in 16 bits. */
            uint16_t high = (uint16_t)(a * (upper[i] >> 8) + b * (upper[i + 1] >> 8) +
                                       c * (lower[i] >> 8) + d * (lower[i + 1] >> 8));
            uint16_t low = (uint16_t)(a * upper[i] + b * upper[i + 1] + c * lower[i] +
                                      d * lower[i + 1] + 32 - (high << 8));
            to[i] = (sample)((high << 2) + (low >> 6));
        }
    }
}

/* In 16 bits, which the compiler turns into vectors; and capped, so that BLOCK of them add up. */
static inline uint16_t distance(sample a, sample b) {
    int16_t up = (int16_t)(a - b), down = (int16_t)(b - a), larger = up > down ? up : down;
    return (uint16_t)(larger < 4095 ? larger : 4095);
}

/* Starts from the best of a few guesses, and walks downhill in ever smaller steps. */
vector find_motion(const plane *current, const plane *previous, int x, int y, vector expected,
                   vector other_guess);

#endif
