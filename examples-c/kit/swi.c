/* Sliding window integers, and exponents from logarithms of factorials. */
#include "qi.h"

#include <math.h>
#include <stdlib.h>

SWI fp2swi(double x, double Round) {
    SWI result = {0, 0};
    if (!isfinite(x) || x <= 0) return result;
    if (ilogb(x) > 31) result.e = ilogb(x) - 31;
    double scaled = ldexp(x, -result.e);
    double rounded = Round > 0.5001 ? ceil(scaled) : floor(scaled + fmax(Round, 0));
    if (rounded > UINT32_MAX) {
        rounded /= 2;
        result.e++;
    }
    result.m = (dword)rounded;
    return result;
}

int qiIndexBits(SWI volume) {
    int bits = volume.e;
    for (dword largest = volume.m ? volume.m - 1 : 0; largest; largest >>= 1) bits++;
    return bits;
}

double qiLog2(SWI volume) { return log2(volume.m) + volume.e; }

static double *log_factorials;
static int log_count;

int lg_start(int n) {
    if (n < 0 || n > QI_MAX_LOGS) return 0;
    double *logs = realloc(log_factorials, ((size_t)n + 2) * sizeof *logs);
    if (!logs) return 0;
    log_factorials = logs;
    log_count = n + 2;
    for (int i = 0; i < log_count; i++) logs[i] = lgamma(i + 1.0) / log(2);
    return 1;
}

void lg_stop(void) {
    free(log_factorials);
    log_factorials = NULL;
    log_count = 0;
}

double lg_factorial(int i) { return i >= 0 && i < log_count ? log_factorials[i] : -1; }

int bcexp_start(int n, dword *expTbl) {
    /* The kit lowers its entries by this much, so that BCLOG is never below the true value. */
    const double bias = 15.99999;
    if (!expTbl || n < 0 || n > log_count - 2) return 0;
    for (int i = 0; i <= n + 1; i++) {
        /* An entry past 2^32 wraps, which does no harm to differences. */
        expTbl[i] = i < 2 ? 0 : (dword)(uint64_t)(log_factorials[i] * (1 << XP32) - bias);
    }
    return 1;
}
