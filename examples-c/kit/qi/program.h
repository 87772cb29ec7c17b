/* What the parts of the program qi share. */
#ifndef QI_PROGRAM_H
#define QI_PROGRAM_H

#include "../../common/fail.h"
#include "../qi.h"

typedef struct {
    int n;
    /* Negative unless given. */
    int k;
    dword radix;
    uint64_t seed;
} settings;

/* Each of these does one command, or fails with the cause. */
void run_coder(char coder, const settings *given, int iterations);
void show_table(int n, int first_k, int last_k);
void explain_string(const char *typed, int hexadecimal);
void explain_permutation(const char *typed);

#define CODER_LETTERS "isrmfp"

/* A product too large for a double, as fraction * 2^exponent. It keeps about 15 digits. */
typedef struct {
    long double fraction;
    int exponent;
} product;

#define EMPTY_PRODUCT ((product){1, 0})
product times(product value, long double factor);
product exact_binomial(int n, int k);
double log2_of(product value);
/* log2(quantized / exact), without the cancellation of subtracting two large logarithms. */
double excess_bits(SWI quantized, product exact);

/* bc_start, or a failure. */
void need_binomials(int max_n, int max_k);

static inline int smaller(int a, int b) { return a < b ? a : b; }

#endif
