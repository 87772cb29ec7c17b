#include "lpc.h"

correlation correlate(const int32_t *samples, int frames, int channels) {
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
static int solve(predictor *p, int order, double lower[TAPS][TAPS], const double gain[TAPS]) {
    for (int i = order - 1; i >= 0; i--) {
        double weight = gain[i] * (1 << p->precision);
        for (int k = i + 1; k < order; k++) weight -= lower[k][i] * p->weights[TAPS - 1 - k];
        if (!(-INT16_MAX < weight && weight < INT16_MAX)) return 0;
        p->weights[TAPS - 1 - i] = (int16_t)(weight + (weight < 0 ? -0.5 : 0.5));
    }
    return 1;
}

predictor fit_predictor(const correlation *sums, int frames, int channels, int channel) {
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
