/* The kit's coders, as calls to libqic at the kit's precision. */
#include "qi.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define PRECISION 32

static qic_table *binomials;
static qic_radix_table *powers, *products;
static qic_permutation_table *factorials;
static qic_encoder *sparse_encoder;
static qic_decoder *sparse_decoder;

void qi_stop(void) {
    qic_table_free(binomials);
    qic_radix_table_free(powers);
    qic_radix_table_free(products);
    qic_permutation_table_free(factorials);
    qic_encoder_free(sparse_encoder);
    qic_decoder_free(sparse_decoder);
    binomials = NULL;
    powers = products = NULL;
    factorials = NULL;
    sparse_encoder = NULL;
    sparse_decoder = NULL;
}

static SWI to_swi(qic_swi value) {
    SWI result = {value.mantissa, (int)value.exponent};
    return result;
}

/* libqic takes all the bytes that it is given as the index; the kit's buffers may be longer. */
static size_t index_bytes(SWI volume, size_t size) {
    size_t needed = ((size_t)qiIndexBits(volume) + 7) / 8;
    return needed < size ? needed : size;
}

static int bits_or_error(qic_status status, uint64_t nbits) {
    if (status != QIC_OK) return status;
    return nbits <= INT_MAX ? (int)nbits : QIC_ERR_LIMIT;
}

/* Binary */

int bc_start(int max_n, int max_k) {
    qic_table_free(binomials);
    binomials = NULL;
    if (max_n < 0 || max_n > QI_MAX_BLOCK || max_k < 0) return 0;
    return qic_table_new_compact(max_n, PRECISION, max_k, 1, 0, &binomials) == QIC_OK;
}

SWI qiBinomial(int n, int k) {
    qic_swi value;
    qic_table_binomial(binomials, n, k, &value);
    return to_swi(value);
}

static int count_ones(const uint8_t *bits, int n) {
    int ones = 0, i = 0;
    for (uint64_t word; i + 8 <= n / 8; i += 8) {
        memcpy(&word, bits + i, 8);
        ones += __builtin_popcountll(word);
    }
    for (; i < n / 8; i++) ones += __builtin_popcount(bits[i]);
    return n % 8 ? ones + __builtin_popcount(bits[n / 8] & ((1 << n % 8) - 1)) : ones;
}

static void invert(const uint8_t *bits, int n, uint8_t *inverted) {
    for (int i = 0; i < (n + 7) / 8; i++) inverted[i] = (uint8_t)~bits[i];
    if (n % 8) inverted[n / 8] &= (1 << n % 8) - 1;
}

int qiEnc(const void *bits, int n, void *index, size_t size, int *k) {
    uint8_t inverted[QI_MAX_BLOCK / 8];
    uint32_t ranked, nbits;
    if (!binomials) return QIC_ERR_STATE;
    if (n < 0 || n > QI_MAX_BLOCK || (!bits && n) || !k) return QIC_ERR_ARGUMENT;
    *k = count_ones(bits, n);
    if (*k > n - *k) {
        invert(bits, n, inverted);
        bits = inverted;
    }
    size = index_bytes(qiBinomial(n, *k), size);
    qic_status status = qic_rank(binomials, bits, n, index, size, &ranked, &nbits);
    return bits_or_error(status, nbits);
}

qic_status qiDec(const void *index, size_t size, int n, int k, void *bits) {
    if (!binomials) return QIC_ERR_STATE;
    if (k < 0 || k > n) return QIC_ERR_ARGUMENT;
    int rarer = k > n - k ? n - k : k;
    size = index_bytes(qiBinomial(n, k), size);
    qic_status status = qic_unrank(binomials, index, size, n, rarer, bits);
    if (status == QIC_OK && rarer != k) invert(bits, n, bits);
    return status;
}

/* Sparse */

int qiSparseEnc(const void *bits, int n, void *packet, size_t size) {
    if (n < 0) return QIC_ERR_ARGUMENT;
    qic_status status = sparse_encoder ? QIC_OK : qic_encoder_new(NULL, &sparse_encoder);
    if (status != QIC_OK) return status;
    /* This drops a packet that did not fit last time. */
    qic_encoder_reset(sparse_encoder);
    qic_encode_bits(sparse_encoder, bits, n);
    status = qic_encoder_finish(sparse_encoder, packet, size, &size);
    return bits_or_error(status, 8 * (uint64_t)size);
}

qic_status qiSparseDec(const void *packet, size_t size, int n, void *bits) {
    if (n < 0) return QIC_ERR_ARGUMENT;
    qic_status status = sparse_decoder ? QIC_OK : qic_decoder_new(NULL, &sparse_decoder);
    if (status != QIC_OK) return status;
    qic_decoder_start(sparse_decoder, packet, size);
    qic_decode_bits(sparse_decoder, bits, n);
    return qic_decoder_finish(sparse_decoder);
}

/* Fixed and mixed radix */

int radix_start(int max_n, dword radix) {
    qic_radix_table_free(powers);
    return qic_radix_table_new(max_n, radix, 1, PRECISION, &powers) == QIC_OK;
}

int mixed_start(int max_n, const dword *radices) {
    dword *factorial = NULL;
    qic_radix_table_free(products);
    products = NULL;
    if (max_n < 0) return 0;
    if (!radices) {
        radices = factorial = calloc((size_t)max_n + 1, sizeof *factorial);
        if (!factorial) return 0;
        for (int i = 0; i < max_n; i++) factorial[i] = i + 1;
    }
    qic_status status = qic_radix_table_new_mixed(radices, max_n, PRECISION, &products);
    free(factorial);
    return status == QIC_OK;
}

static SWI digits_volume(const qic_radix_table *table, int n) {
    qic_swi volume;
    qic_radix_table_volume(table, n, &volume);
    return to_swi(volume);
}

static int rank_digits(const qic_radix_table *table, const dword *digits, int n, void *index,
                       size_t size) {
    uint32_t nbits;
    if (!table) return QIC_ERR_STATE;
    size = index_bytes(digits_volume(table, n), size);
    qic_status status = qic_radix_rank(table, digits, n, index, size, &nbits);
    return bits_or_error(status, nbits);
}

static qic_status unrank_digits(const qic_radix_table *table, const void *index, size_t size, int n,
                                dword *digits) {
    if (!table) return QIC_ERR_STATE;
    SWI volume = digits_volume(table, n);
    if (!volume.m) return QIC_ERR_ARGUMENT;
    return qic_radix_unrank(table, index, index_bytes(volume, size), n, digits);
}

SWI qiRadixVolume(int n) { return digits_volume(powers, n); }

int qiRadixEnc(const dword *digits, int n, void *index, size_t size) {
    return n < 0 ? QIC_ERR_ARGUMENT : rank_digits(powers, digits, n, index, size);
}

qic_status qiRadixDec(const void *index, size_t size, int n, dword *digits) {
    return unrank_digits(powers, index, size, n, digits);
}

SWI qiMixedVolume(int n) { return digits_volume(products, n); }

int qiMixedEnc(const dword *digits, int n, void *index, size_t size) {
    return n < 0 ? QIC_ERR_ARGUMENT : rank_digits(products, digits, n, index, size);
}

qic_status qiMixedDec(const void *index, size_t size, int n, dword *digits) {
    return unrank_digits(products, index, size, n, digits);
}

/* Permutations */

int perm_start(int max_n) {
    qic_permutation_table_free(factorials);
    return qic_permutation_table_new(max_n, PRECISION, &factorials) == QIC_OK;
}

SWI qiPermVolume(int n) {
    qic_swi volume;
    qic_permutation_table_volume(factorials, n, &volume);
    return to_swi(volume);
}

int qiPermEnc(const dword *elements, int n, void *index, size_t size) {
    uint32_t nbits;
    if (!factorials) return QIC_ERR_STATE;
    if (n < 0) return QIC_ERR_ARGUMENT;
    size = index_bytes(qiPermVolume(n), size);
    qic_status status = qic_permutation_rank(factorials, elements, n, index, size, &nbits);
    return bits_or_error(status, nbits);
}

qic_status qiPermDec(const void *index, size_t size, int n, dword *elements) {
    if (!factorials) return QIC_ERR_STATE;
    SWI volume = qiPermVolume(n);
    if (!volume.m) return QIC_ERR_ARGUMENT;
    return qic_permutation_unrank(factorials, index, index_bytes(volume, size), n, elements);
}
