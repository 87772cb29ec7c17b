/* Predicts a gray pixel from its neighbours, and classes it by how busy they are. No entropy
 * coding happens here. */
#ifndef GRAY_PREDICTOR_H
#define GRAY_PREDICTOR_H

#include "palette.h"

#include "../common/predict.h"

enum { CLASSES = 40, TAPS = 4, WEIGHT_BITS = 16, LEARNING_RATE = 256 };

/* The rows have a margin of one at each end. */
typedef struct {
    int *above, *here;
    int *errors; /* magnitudes: of this row up to the pixel, of the row above from there on */
    int *memory;
    int learning_rate;
    int64_t weights[CLASSES][TAPS];
} model;

typedef struct {
    int value;
    uint32_t class;
    int offsets[TAPS]; /* of the neighbours from their median prediction */
} prediction;

void load_row(const pnm_image *image, const palette *p, const uint8_t *row, int *ranks);

void store_row(pnm_image *image, const palette *p, const int *ranks, size_t y);

static inline model start_strip(const pnm_image *image, const palette *p, uint32_t drawn) {
    size_t length = image->width + 2;
    int *memory = allocate(3 * length, sizeof *memory), *rows = memory + 1;
    model m = {rows, rows + length, rows + 2 * length, memory, drawn ? 0 : LEARNING_RATE, {{0}}};
    load_row(image, p, image->pixels - image->stride, m.here);
    return m;
}

static inline void start_row(model *m, size_t width) {
    int *above = m->here;
    m->here = m->above;
    m->above = above;
    m->here[-1] = above[-1] = above[0];
    above[width] = above[width - 1];
}

/* The median prediction, corrected by weights that each class learns. */
static inline prediction predict(const model *m, ptrdiff_t x) {
    int w = m->here[x - 1], nw = m->above[x - 1], n = m->above[x], ne = m->above[x + 1];
    int activity = abs(w - nw) + abs(n - nw) + abs(n - ne) + 2 * m->errors[x - 1] + m->errors[x] +
                   m->errors[x + 1];
    int median = median_prediction(w, n, nw);
    prediction p = {median,
                    half_octave((uint32_t)activity),
                    {w - median, nw - median, n - median, ne - median}};
    int64_t sum = 1 << (WEIGHT_BITS - 1);
    UNROLLED for (int i = 0; i < TAPS; i++)
        sum += m->weights[p.class][i] * p.offsets[i];
    p.value += (int)(sum >> WEIGHT_BITS);
    return p;
}

static inline void learn(model *m, ptrdiff_t x, const prediction *p, int error) {
    int step = ((error > 0) - (error < 0)) * m->learning_rate;
    UNROLLED for (int i = 0; i < TAPS; i++)
        m->weights[p->class][i] += step * p->offsets[i] >> p->class / 2;
    m->errors[x] = abs(error);
}

#endif
