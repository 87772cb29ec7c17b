/* Planes of video, and motion search and compensation on them. No entropy coding happens here. */
#ifndef EXAMPLES_MOTION_H
#define EXAMPLES_MOTION_H

#include "fail.h"
#include "predict.h"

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

static inline plane new_plane(int width, int height) {
    plane p = {width, height, width + 2 * MARGIN, NULL};
    p.memory = allocate((size_t)(height + 2 * MARGIN), (size_t)p.stride * sizeof(sample));
    return p;
}

static inline sample *pixel_at(const plane *p, int x, int y) {
    return p->memory + (MARGIN + y) * p->stride + MARGIN + x;
}

/* GCC at -O2 turns a loop into vectors only if it sees that no odd pixels are left over. */
static inline ptrdiff_t whole_blocks(int width) { return (width + BLOCK - 1) & -BLOCK; }

/* Copies a picture, and repeats its edges through the margin. */
static inline void copy_with_edges(const plane *from, plane *to) {
    for (int y = -MARGIN; y < from->height + MARGIN; y++) {
        const sample *row = pixel_at(from, 0, clamp(y, 0, from->height - 1));
        sample first = row[0], last = row[from->width - 1], *copy = pixel_at(to, 0, y);
        memcpy(copy, row, (size_t)from->width * sizeof *row);
        for (int x = -MARGIN; x < 0; x++) copy[x] = first;
        copy += from->width;
        for (int x = 0; x < MARGIN; x++) copy[x] = last;
    }
}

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

typedef struct {
    const plane *current, *previous;
    int x, y;
    vector expected, best;
    int best_cost;
} motion_search;

/* Keeps `v` if it is the best so far, and says whether it was. */
static inline int try_vector(motion_search *s, vector v) {
    if (abs(v.x) > MAX_VECTOR || abs(v.y) > MAX_VECTOR) return 0;
    int rows = min_int(BLOCK, s->current->height - s->y);
    sample between[BLOCK * BLOCK];
    const sample *moved = pixel_at(s->previous, s->x + (v.x >> 2), s->y + (v.y >> 2));
    ptrdiff_t stride = s->previous->stride;
    if ((v.x | v.y) & 3) {
        move_block(s->previous, s->x, s->y, 2 * v.x, 2 * v.y, rows, between, BLOCK);
        moved = between;
        stride = BLOCK;
    }
    /* A vector that differs from the expected one takes bits too. */
    int cost = 2 * (abs(v.x - s->expected.x) + abs(v.y - s->expected.y));
    uint16_t costs[BLOCK] = {0};
    for (int y = 0; y < rows; y++, moved += stride) {
        const sample *row = pixel_at(s->current, s->x, s->y + y);
        UNROLLED for (int i = 0; i < BLOCK; i++) costs[i] += distance(row[i], moved[i]);
    }
    for (int i = 0; i < BLOCK; i++) cost += costs[i];
    if (cost >= s->best_cost) return 0;
    s->best = v;
    s->best_cost = cost;
    return 1;
}

/* Starts from the best of a few guesses, and walks downhill in ever smaller steps. */
static inline vector find_motion(const plane *current, const plane *previous, int x, int y,
                                 vector expected, vector other_guess) {
    motion_search s = {current, previous, x, y, expected, {0, 0}, INT32_MAX};
    try_vector(&s, (vector){0, 0});
    try_vector(&s, expected);
    try_vector(&s, other_guess);
    for (int step = 32; step > 0 && s.best_cost > 0; step /= 2) {
        /* Whole pixels need no interpolation, so the long steps keep to them. */
        int mask = step >= 4 ? ~3 : ~0, improved;
        do {
            vector from = {s.best.x & mask, s.best.y & mask};
            improved = try_vector(&s, (vector){from.x - step, from.y});
            improved |= try_vector(&s, (vector){from.x + step, from.y});
            improved |= try_vector(&s, (vector){from.x, from.y - step});
            improved |= try_vector(&s, (vector){from.x, from.y + step});
        } while (improved && step >= 4);
    }
    return s.best;
}

#endif
