/* The surface of the QIC research kit, over libqic. Build swi.c and coders.c with your program.
 *
 * The kit's source could not be found. What is marked "attested" has the name, and where stated the
 * signature, that its author published. All else is a reconstruction, and no output could be
 * compared with the kit's streams.
 *
 * As in the kit, tables are global: the _start calls, qi_stop and the sparse coder are for one
 * thread at a time. */
#ifndef QI_H
#define QI_H

#include <qic.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Attested. A sliding window integer is m * 2^e; m is at least 2^31 unless e is 0. */
typedef unsigned int dword;
typedef struct _swi {
    dword m;
    int e;
} SWI;

/* Attested, with its signature. Round is 0 for down, 0.5 for nearest and 0.99 for up.
 * An x that is negative or not finite gives 0. */
SWI fp2swi(double x, double Round);

/* The name is attested. Tabulates log2(i!) up to n + 1, for n up to QI_MAX_LOGS.
 * Like every _start call, it returns 1, or 0 for a bad argument or too little memory. */
int lg_start(int n);
#define QI_MAX_LOGS (1 << 24)

/* log2(i!), or -1 outside lg_start's table. */
double lg_factorial(int i);

/* Attested, with its signature. Fills the n + 2 entries of expTbl with log2(i!) in fixed point.
 * lg_start must have been given at least this n. */
int bcexp_start(int n, dword *expTbl);

/* Attested, with their arguments. t is from bcexp_start, and l is n - k.
 * BCLOG is log2 C(n, k) with XP32 fractional bits, high by about 1/256 bit.
 * EXP32 sets b.e, given that b.m is the mantissa of Q(n, k). */
#define XP32 12
#define BCLOG(t, n, k, l) ((t)[n] - (t)[k] - (t)[l])
#define EXP32(t, n, k, l, b) { (b).e = qiExponent(BCLOG(t, n, k, l), (b).m); }

/* The exponent is the logarithm less that of the mantissa, to the nearest integer.
 * So a straight line, which is within 0.09 of the mantissa's logarithm, is near enough. */
static inline int qiExponent(dword fixed_log, dword mantissa) {
    if (mantissa < 0x80000000u) return 0;
    dword mantissa_log = (30u << XP32) + (mantissa >> (31 - XP32));
    return (int)((fixed_log + (1u << (XP32 - 1)) - mantissa_log) >> XP32);
}

/* Each encoder below writes a little-endian index into `size` bytes at most, and returns its
 * length in bits, or a negative qic_status. Each decoder takes the index and at least its bytes,
 * and returns a qic_status. Before its _start call a coder gives QIC_ERR_STATE, and a volume is 0.
 * Bit i of a bit array is bit i % 8 of byte i / 8. */

/* The binary coder, for blocks of up to max_n bits in which the rarer symbol occurs at most
 * max_k times. Its table takes about 8 * max_n * max_k bytes, and at most 2 * max_n^2. */
#define QI_MAX_BLOCK 16384
int bc_start(int max_n, int max_k);
SWI qiBinomial(int n, int k);
/* The name is attested. It ranks the places of the rarer symbol, and sets *k to the number of ones. */
int qiEnc(const void *bits, int n, void *index, size_t size, int *k);
qic_status qiDec(const void *index, size_t size, int n, int k, void *bits);

/* The sparse coder takes any n and needs no table. Its output is a libqic packet: whole bytes
 * that include the number of ones. The decoder needs the exact size. */
int qiSparseEnc(const void *bits, int n, void *packet, size_t size);
qic_status qiSparseDec(const void *packet, size_t size, int n, void *bits);

/* Digits below one radix. */
int radix_start(int max_n, dword radix);
SWI qiRadixVolume(int n);
int qiRadixEnc(const dword *digits, int n, void *index, size_t size);
qic_status qiRadixDec(const void *index, size_t size, int n, dword *digits);

/* Digit i below radices[i]. NULL means the factorial radix: 1, 2, 3 and so on. */
int mixed_start(int max_n, const dword *radices);
SWI qiMixedVolume(int n);
int qiMixedEnc(const dword *digits, int n, void *index, size_t size);
qic_status qiMixedDec(const void *index, size_t size, int n, dword *digits);

/* Permutations of 0 to n - 1. */
int perm_start(int max_n);
SWI qiPermVolume(int n);
int qiPermEnc(const dword *elements, int n, void *index, size_t size);
qic_status qiPermDec(const void *index, size_t size, int n, dword *elements);

/* The bits in an index below this volume, and the volume's logarithm. */
int qiIndexBits(SWI volume);
double qiLog2(SWI volume);

/* Frees the coders' tables, and the table of logarithms. */
void qi_stop(void);
void lg_stop(void);

#ifdef __cplusplus
}
#endif

#endif
