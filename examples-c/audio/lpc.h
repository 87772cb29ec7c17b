/* Linear prediction of one channel, or of an interleaved pair, so that each of the two is predicted
 * from both. No entropy coding happens here. Only the encoder's fit uses floating point. */
#ifndef AUDIO_LPC_H
#define AUDIO_LPC_H

#include "../common/predict.h"

#include <stddef.h>

enum { TAPS = 36, NEAR_TAPS = 4, MIN_PRECISION = 4, MAX_PRECISION = 15, MAX_BLOCK_FRAMES = 4096 };

typedef struct {
    int16_t weights[TAPS]; /* of the samples before the predicted one, the latest last */
    int precision; /* the weights' bits after the point */
} predictor;

/* Wraps around, since any weights may come from a file. The nearest samples are taken one by one:
 * a vector load would stall on what has only just been stored. */
static inline int32_t weigh(const predictor *p, const int16_t *sample) {
    uint32_t sum = 0;
    UNROLLED for (int i = 0; i < TAPS - NEAR_TAPS; i++)
        sum += (uint32_t)(p->weights[i] * sample[i - TAPS]);
    UNROLLED for (int i = TAPS - NEAR_TAPS; i < TAPS; i++)
        sum += (uint32_t)(p->weights[i] * sample[i - TAPS]);
    return (int32_t)sum;
}

/* Vector units multiply 16-bit numbers best. So a sample that is `excess` bits wider than that is
 * weighed as its top 16 bits and the 8 below them. Both arrays start with TAPS earlier samples. */
typedef struct {
    int16_t high[TAPS + 2 * MAX_BLOCK_FRAMES], low[TAPS + 2 * MAX_BLOCK_FRAMES];
} split_samples;

SPECIALISED void split_sample(split_samples *s, ptrdiff_t i, int32_t sample, int excess) {
    s->high[TAPS + i] = (int16_t)(sample >> excess);
    if (excess) s->low[TAPS + i] = (int16_t)((int64_t)sample * 256 >> excess & 255);
}

SPECIALISED uint32_t predict_sample(const predictor *p, const split_samples *s, ptrdiff_t i,
                                    int excess) {
    int64_t sum = weigh(p, s->high + TAPS + i);
    if (excess) sum = (sum * 256 + weigh(p, s->low + TAPS + i)) * (1 << excess) >> 8;
    return (uint32_t)((sum + (1 << p->precision >> 1)) >> p->precision);
}

/* products[k][j]: the sum over channel k's samples of the sample times the one TAPS - j before. */
typedef struct {
    double products[2][TAPS + 1];
} correlation;

correlation correlate(const int32_t *samples, int frames, int channels);

/* Least squares, by factoring the covariances as L D L', which gives the error at every order. */
predictor fit_predictor(const correlation *sums, int frames, int channels, int channel);

#endif
