/* What a learned codec knows of its values: each is a rounded Gaussian of one of 64 scales. */
#ifndef CBENCH_GAUSSIANS_H
#define CBENCH_GAUSSIANS_H

#include <math.h>
#include <stdlib.h>

/* Value v is symbol v + CENTRE. */
enum { SCALES = 64, CENTRE = 127, SYMBOLS = 2 * CENTRE + 1 };

static inline double scale_of(int context) { return 0.11 * pow(16 / 0.11, context / (SCALES - 1.0)); }

static inline double probability_of(int context, int symbol) {
    double size = abs(symbol - CENTRE), unit = scale_of(context) * sqrt(2);
    return (erfc((size - 0.5) / unit) - erfc((size + 0.5) / unit)) / 2;
}

#endif
