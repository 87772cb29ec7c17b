/* Predicts the pixels of a video. No entropy coding happens here.
 *
 * Each block of 16 by 16 pixels has a motion vector into the frame before. In each plane it also
 * has a mode, which says how to mix the moved pixels and a pixel's neighbours into a prediction. */
#ifndef VIDEO_PREDICTION_H
#define VIDEO_PREDICTION_H

#include "y4m.h"

enum { MODES = 4, MAX_ZEROS = 15 };

typedef struct {
    int index, halved_across, halved_down;
    int zeros; /* low bits that no sample has used yet, and that the planes leave out */
    plane current, previous, moved;
    plane errors; /* magnitudes: of this frame up to the pixel, of the frame before from there on */
} component;

typedef struct {
    frame_format format;
    component components[MAX_PLANES];
    int columns, rows;
    vector *vectors;
    uint8_t *modes; /* of the present row of blocks */
} video;

video new_video(frame_format format);

void free_video(video *v);

vector expected_vector(const video *v, int i);

/* From how far it is off the expected one, which a forged file may put at anything. */
void set_vector(const codec *c, video *v, int i, int64_t dx, int64_t dy);

void compensate(const video *v, component *p);

/* A mode's weights, in quarters: of the neighbours' median, of the moved pixel, and of how far the
 * moved picture is off at the two nearest neighbours and at the one between them. */
typedef struct {
    int16_t median, moved, near_offsets, corner_offset;
} mix;

static const mix mixes[MODES] = {{4, 0, 0, 0}, {0, 4, 1, 0}, {0, 4, 3, -2}, {2, 2, 1, 0}};

SPECIALISED sample predict_after(int w, mix m, const sample *pixel, const sample *moved,
                                 ptrdiff_t stride) {
    int n = pixel[-stride], nw = pixel[-stride - 1];
    int known = m.moved * *moved + m.near_offsets * (n - moved[-1] - moved[-stride]) +
                m.corner_offset * (nw - moved[-stride - 1]) + 2;
    return (sample)((known + m.near_offsets * w + m.median * median_prediction(w, n, nw)) >> 2);
}

SPECIALISED sample predict(mix m, const sample *pixel, const sample *moved, ptrdiff_t stride) {
    return predict_after(pixel[-1], m, pixel, moved, stride);
}

/* Errors wrap around at 16 bits. Up to BLOCK more than the row has are written. */
void subtract_prediction(const video *v, const component *p, int y, int32_t *restrict errors);

void add_prediction(const video *v, component *p, int y, const int32_t *errors);

uint8_t best_mode(const component *p, int left, int top);

#endif
