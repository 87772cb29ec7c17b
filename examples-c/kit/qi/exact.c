/* The exact counts that quantized ones are compared with. */
#include "program.h"

#include <math.h>

product times(product value, long double factor) {
    int shift;
    value.fraction = frexpl(value.fraction * factor, &shift);
    value.exponent += shift;
    return value;
}

product exact_binomial(int n, int k) {
    product value = EMPTY_PRODUCT;
    /* Dividing last keeps small binomials whole. */
    for (int i = 1; i <= smaller(k, n - k); i++) {
        value.fraction = value.fraction * (n + 1 - i) / i;
        value = times(value, 1);
    }
    return value;
}

double log2_of(product value) { return (double)(log2l(value.fraction) + value.exponent); }

double excess_bits(SWI quantized, product exact) {
    return (double)log2l(ldexpl(quantized.m, quantized.e - exact.exponent) / exact.fraction);
}

void need_binomials(int max_n, int max_k) {
    if (!bc_start(max_n, max_k)) fail("out of memory for a table of n = %d", max_n);
}
