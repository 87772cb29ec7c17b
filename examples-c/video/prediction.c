#include "prediction.h"

video new_video(frame_format format) {
    video v = {.format = format,
               .columns = (format.width + BLOCK - 1) / BLOCK,
               .rows = (format.height + BLOCK - 1) / BLOCK};
    v.vectors = allocate((size_t)(v.columns * v.rows), sizeof *v.vectors);
    v.modes = allocate((size_t)v.columns, 1);
    for (int i = 0; i < format.planes; i++) {
        int is_chroma = i == 1 || i == 2;
        int across = is_chroma * format.halved_across, down = is_chroma * format.halved_down;
        int w = ((format.width - 1) >> across) + 1, h = ((format.height - 1) >> down) + 1;
        v.components[i] = (component){i, across, down, MAX_ZEROS, new_plane(w, h),
                                      new_plane(w, h), new_plane(w, h), new_plane(w, h)};
    }
    return v;
}

void free_video(video *v) {
    for (component *p = v->components; p < v->components + v->format.planes; p++) {
        free(p->current.memory);
        free(p->previous.memory);
        free(p->moved.memory);
        free(p->errors.memory);
    }
    free(v->vectors);
    free(v->modes);
}

vector expected_vector(const video *v, int i) {
    return i % v->columns ? v->vectors[i - 1] : i ? v->vectors[i - v->columns] : (vector){0, 0};
}

void set_vector(const codec *c, video *v, int i, int64_t dx, int64_t dy) {
    vector expected = expected_vector(v, i);
    require_ok(c, qic_decoder_status(c->decoder));
    require(c, llabs(expected.x + dx) <= MAX_VECTOR && llabs(expected.y + dy) <= MAX_VECTOR,
            "the file is damaged: a vector is too long");
    v->vectors[i] = (vector){(int)(expected.x + dx), (int)(expected.y + dy)};
}

void compensate(const video *v, component *p) {
    int width = BLOCK >> p->halved_across, height = BLOCK >> p->halved_down;
    for (int i = 0; i < v->columns * v->rows; i++) {
        /* A narrow block spills to its right, where the next block then overwrites it. */
        int x = i % v->columns * width, y = i / v->columns * height;
        move_block(&p->previous, x, y, 2 * v->vectors[i].x >> p->halved_across,
                   2 * v->vectors[i].y >> p->halved_down, height, pixel_at(&p->moved, x, y),
                   p->moved.stride);
    }
}

void subtract_prediction(const video *v, const component *p, int y, int32_t *restrict errors) {
    const sample *row = pixel_at(&p->current, 0, y), *moved = pixel_at(&p->moved, 0, y);
    for (int column = 0; column < v->columns; column++) {
        mix m = mixes[v->modes[column]];
        for (ptrdiff_t i = 0, x = column * BLOCK >> p->halved_across; i < BLOCK; i++, x++)
            errors[x] = (int16_t)(row[x] - predict(m, row + x, moved + x, p->current.stride));
    }
}

SPECIALISED void add_to_block(mix m, sample *row, const sample *moved, ptrdiff_t stride,
                              const int32_t *errors, int count) {
    for (int x = 0, w = row[-1]; x < count; x++)
        w = row[x] = (sample)((sample)errors[x] + predict_after(w, m, row + x, moved + x, stride));
}

void add_prediction(const video *v, component *p, int y, const int32_t *errors) {
    sample *row = pixel_at(&p->current, 0, y), *moved = pixel_at(&p->moved, 0, y);
    for (int column = 0, width = BLOCK >> p->halved_across; column < v->columns; column++) {
        int x = column * width, count = min_int(width, p->current.width - x);
        /* Each mix gets a loop of its own, without multiplications. */
        UNROLLED for (int mode = 0; mode < MODES; mode++)
            if (mode == v->modes[column])
                add_to_block(mixes[mode], row + x, moved + x, p->current.stride, errors + x, count);
    }
}

uint8_t best_mode(const component *p, int left, int top) {
    int width = min_int(BLOCK >> p->halved_across, p->current.width - left);
    int bottom = min_int(top + (BLOCK >> p->halved_down), p->current.height);
    int best = 0, best_cost = INT32_MAX;
    UNROLLED for (int mode = 0; mode < MODES; mode++) {
        /* It works on BLOCK columns even where fewer count, so that the compiler uses vectors. */
        uint16_t costs[BLOCK] = {0};
        for (int y = top; y < bottom; y++) {
            const sample *row = pixel_at(&p->current, left, y);
            const sample *moved = pixel_at(&p->moved, left, y);
            for (int x = 0; x < BLOCK; x++)
                costs[x] +=
                    distance(row[x], predict(mixes[mode], row + x, moved + x, p->current.stride));
        }
        int cost = 0;
        for (int x = 0; x < width; x++) cost += costs[x];
        if (cost < best_cost) {
            best = mode;
            best_cost = cost;
        }
    }
    return (uint8_t)best;
}
