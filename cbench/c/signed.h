/* Signed values on any backend. A binary coder gets a zero flag, a unary exponent, the mantissa
 * and a sign. */
#ifndef CBENCH_SIGNED_H
#define CBENCH_SIGNED_H

#include "backend.h"

/* Where each part's bins start among those of one context. */
enum { ZERO_BIN = 0, EXPONENT_BINS = 1, SIGN_BINS = 11, MANTISSA_BINS = 22, BINS_PER_CONTEXT = 32 };

INLINE int least(int a, int b) { return a < b ? a : b; }
INLINE int most(int a, int b) { return a > b ? a : b; }

/* Negates `value` if `mask` is -1, and leaves it if 0. */
INLINE int32_t flip(int32_t value, int32_t mask) { return (value ^ mask) - mask; }

INLINE uint32_t signed_contexts(backend kind, uint32_t contexts) {
    return takes_values(kind) ? contexts : contexts * BINS_PER_CONTEXT;
}

INLINE void put_signed(channel *out, uint32_t context, int32_t value) {
    uint32_t first = context * BINS_PER_CONTEXT;
    if (out->kind == VALUES) {
        qic_put_signed(out->cursor, context, value);
    } else if (out->kind == VALUE_CALLS) {
        qic_encode_signed(out->cursor, context, value);
        count_call(out);
    } else if (value == 0) {
        put_bin(out, WITH_IF, first + ZERO_BIN, 1);
    } else {
        uint32_t magnitude = (uint32_t)abs(value);
        int exponent = 31 - __builtin_clz(magnitude);
        put_bin(out, WITH_IF, first + ZERO_BIN, 0);
        for (int i = 0; i < exponent; i++) put_bin(out, WITH_IF, first + EXPONENT_BINS + least(i, 9), 1);
        put_bin(out, WITH_IF, first + EXPONENT_BINS + least(exponent, 9), 0);
        for (int i = exponent; i-- > 0;)
            put_bin(out, BRANCHLESS, first + MANTISSA_BINS + least(i, 9), magnitude >> i & 1);
        put_bin(out, BRANCHLESS, first + SIGN_BINS + least(exponent, 10), value < 0);
    }
}

INLINE int32_t get_signed(channel *in, uint32_t context) {
    if (in->kind == VALUES) return qic_get_signed(in->cursor, context);
    if (in->kind == VALUE_CALLS) return qic_decode_signed(in->cursor, context);
    uint32_t first = context * BINS_PER_CONTEXT, magnitude = 1;
    int exponent = 0;
    if (get_bin(in, WITH_IF, first + ZERO_BIN)) return 0;
    while (exponent < 30 && get_bin(in, WITH_IF, first + EXPONENT_BINS + least(exponent, 9))) exponent++;
    for (int i = exponent; i-- > 0;)
        magnitude = 2 * magnitude + get_bin(in, BRANCHLESS, first + MANTISSA_BINS + least(i, 9));
    uint32_t negative = get_bin(in, BRANCHLESS, first + SIGN_BINS + least(exponent, 10));
    return flip((int32_t)magnitude, -(int32_t)negative);
}

#endif
