/* The table of gaps and excess, in the columns of Table C.1 of Tomic's report. */
#include "program.h"

#include <math.h>

/* Whether Q(n, k) had to be rounded up from the sum of its two predecessors. */
static int has_gap(int n, int k) {
    if (k == 0 || k == n) return 0;
    SWI sum = qiBinomial(n, k), left = qiBinomial(n - 1, k), above = qiBinomial(n - 1, k - 1);
    /* Neighbours differ by a factor of n at most, so all three fit 64 bits at the lower exponent. */
    int base = smaller(left.e, above.e);
    return (uint64_t)sum.m << (sum.e - base) !=
           ((uint64_t)left.m << (left.e - base)) + ((uint64_t)above.m << (above.e - base));
}

/* The exact binomial's mantissa at the quantized one's exponent, rounded down as in the report. */
static dword exact_mantissa(product exact, SWI quantized) {
    return (dword)floorl(ldexpl(exact.fraction, exact.exponent - quantized.e));
}

static long mantissa_excess(int n, int k) {
    SWI quantized = qiBinomial(n, k);
    return (long)(quantized.m - exact_mantissa(exact_binomial(n, k), quantized));
}

void show_table(int n, int first_k, int last_k) {
    need_binomials(n, last_k);
    printf("Gaps and mantissa excess in the table of quantized binomials (n = %d)\n", n);
    printf("     k Gap QBC.mant:  exp - XBC.mant:  exp =  dm16  dm10    ddm   Extra Bits\n");
    long previous = first_k > 0 ? mantissa_excess(n, first_k - 1) : 0;
    for (int k = first_k; k <= last_k; k++) {
        SWI quantized = qiBinomial(n, k);
        dword mantissa = exact_mantissa(exact_binomial(n, k), quantized);
        long excess = (long)(quantized.m - mantissa);
        /* As in the report, this is the ratio of the two mantissas as they are printed. */
        double extra_bits = log1p((double)excess / mantissa) / log(2);
        printf("%5d.  %c  %08X: %4d - %08X: %4d = %5lx %5ld %+6ld  %.5e\n", k,
               has_gap(n, k) ? '*' : ' ', quantized.m, quantized.e, mantissa, quantized.e,
               (unsigned long)excess, excess, excess - previous, extra_bits);
        previous = excess;
    }
}
