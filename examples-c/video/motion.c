#include "motion.h"

plane new_plane(int width, int height) {
    plane p = {width, height, width + 2 * MARGIN, NULL};
    p.memory = allocate((size_t)(height + 2 * MARGIN), (size_t)p.stride * sizeof(sample));
    return p;
}

void copy_with_edges(const plane *from, plane *to) {
    for (int y = -MARGIN; y < from->height + MARGIN; y++) {
        const sample *row = pixel_at(from, 0, clamp(y, 0, from->height - 1));
        sample first = row[0], last = row[from->width - 1], *copy = pixel_at(to, 0, y);
        memcpy(copy, row, (size_t)from->width * sizeof *row);
        for (int x = -MARGIN; x < 0; x++) copy[x] = first;
        copy += from->width;
        for (int x = 0; x < MARGIN; x++) copy[x] = last;
    }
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

vector find_motion(const plane *current, const plane *previous, int x, int y, vector expected,
                   vector other_guess) {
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
