/* Linear prediction of one channel, or of an interleaved pair, so that each of the two is predicted
 * from both. No entropy coding happens here. Only the encoder's fit uses floating point. */
#ifndef EXAMPLES_LPC_H
#define EXAMPLES_LPC_H

#include "predict.h"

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

static inline correlation correlate(const int32_t *samples, int frames, int channels) {
    static double windowed[TAPS + 2 * MAX_BLOCK_FRAMES];
    correlation sums = {{{0}}};
    for (int i = 0; i < frames * channels; i++) {
        /* The window is flat, and falls smoothly over a quarter of the block at each end. */
        int frame = i >> (channels - 1);
        double t = min_int(4 * min_int(frame + 1, frames - frame), frames) / (double)frames;
        windowed[TAPS + i] = samples[i] * t * t * (3 - 2 * t);
    }
    for (int i = 0; i < frames * channels; i++) {
        double *products = sums.products[i & (channels - 1)], sample = windowed[TAPS + i];
        UNROLLED for (int j = 0; j < TAPS; j++)
            products[j] += sample * windowed[i + j];
        products[TAPS] += sample * sample;
    }
    return sums;
}

/* Of the samples `near` and `far` places before one of `channel`. */
static inline double covariance(const correlation *sums, int channels, int channel, int near,
                                int far) {
    return sums->products[(channel + near) & (channels - 1)][TAPS - (far - near)];
}

/* Rounds each weight as it is solved, so that the later ones make up for the rounding. Returns
 * whether they all fit. */
static inline int solve(predictor *p, int order, double lower[TAPS][TAPS],
                        const double gain[TAPS]) {
    for (int i = order - 1; i >= 0; i--) {
        double weight = gain[i] * (1 << p->precision);
        for (int k = i + 1; k < order; k++) weight -= lower[k][i] * p->weights[TAPS - 1 - k];
        if (!(-INT16_MAX < weight && weight < INT16_MAX)) return 0;
        p->weights[TAPS - 1 - i] = (int16_t)(weight + (weight < 0 ? -0.5 : 0.5));
    }
    return 1;
}

/* Least squares, by factoring the covariances as L D L', which gives the error at every order. */
static inline predictor fit_predictor(const correlation *sums, int frames, int channels,
                                      int channel) {
    double lower[TAPS][TAPS], diagonal[TAPS], gain[TAPS];
    double error = covariance(sums, channels, channel, 0, 0);
    /* Of the samples; and of the sums here, which counts at 24 bits and more. */
    double rounding = frames / 100.0 + (sums->products[0][TAPS] + sums->products[1][TAPS]) / 1e14;
    double best_score = error + rounding, penalty = 1;
    int order = 0;
    for (int i = 0; i < TAPS; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = covariance(sums, channels, channel, j + 1, i + 1);
            for (int k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k] * diagonal[k];
            if (j < i)
                lower[i][j] = rest / diagonal[j];
            else
                diagonal[i] = (rest > 0 ? rest : 0) + rounding;
        }
        double rest = covariance(sums, channels, channel, 0, i + 1);
        for (int k = 0; k < i; k++) rest -= lower[i][k] * gain[k] * diagonal[k];
        gain[i] = rest / diagonal[i];
        error -= gain[i] * rest;
        /* A weight takes about 10 bits, which is worth 2 ln 2 * 10 / frames of the error. */
        penalty *= 1 + 14.0 / frames;
        if ((error + rounding) * penalty < best_score) {
            best_score = (error + rounding) * penalty;
            order = i + 1;
        }
    }

    /* The better the prediction, the more it loses by rounded weights. */
    predictor p = {{0}, MIN_PRECISION};
    while (p.precision < MAX_PRECISION &&
           diagonal[0] * frames > 200 * best_score * (1 << 2 * p.precision))
        p.precision++;
    while (!solve(&p, order, lower, gain) && p.precision > 0) p.precision--;
    return p;
}

#endif
