/* Our adaptive binary range coder, built to be a hard peer: inlined, with its state in registers
 * and one renormalisation for each 32 bits of output. Each bin is coded either with a plain `if`,
 * which wins where it is predictable, or without a branch. The bytes are the same. */
#ifndef CBENCH_RANGE_H
#define CBENCH_RANGE_H

#include "coder.h"
#include <string.h>

/* How slowly probabilities adapt. */
#ifndef RANGE_SHIFT
#define RANGE_SHIFT 5
#endif

enum { PROB_BITS = 16, PROB_ONE = 1 << PROB_BITS };
enum { WITH_IF, BRANCHLESS };

typedef struct {
    uint64_t low, range, carry;
    uint8_t *next;
} range_encoder;

typedef struct {
    uint64_t code, range;
    const uint8_t *next;
} range_decoder;

/* a < b ? below : otherwise. Compilers would make a branch of several such choices. */
INLINE uint64_t choose(uint64_t a, uint64_t b, uint64_t below, uint64_t otherwise) {
#ifdef __x86_64__
    __asm__("cmp %2, %1\n\tcmovb %3, %0" : "+r"(otherwise) : "r"(a), "re"(b), "r"(below) : "cc");
    return otherwise;
#else
    return otherwise ^ ((otherwise ^ below) & (0 - (uint64_t)(a < b)));
#endif
}

/* Probabilities are those of a zero. The shifts keep them off both ends. */
INLINE uint64_t after_zero(uint64_t prob) { return prob + ((PROB_ONE - prob) >> RANGE_SHIFT); }
INLINE uint64_t after_one(uint64_t prob) { return prob - (prob >> RANGE_SHIFT); }

INLINE uint32_t big_endian(uint32_t word) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? word : __builtin_bswap32(word);
}

INLINE range_encoder range_start_encoder(uint8_t *packet) {
    return (range_encoder){0, UINT64_MAX, 0, packet};
}

INLINE void add_to_low(range_encoder *rc, uint64_t step) {
    rc->low += step;
    rc->carry += rc->low < step;
}

INLINE void shift_out(range_encoder *rc) {
    uint32_t word = big_endian((uint32_t)(rc->low >> 32));
    if (rc->carry)
        for (uint8_t *byte = rc->next - 1; ++*byte == 0;) byte--;
    memcpy(rc->next, &word, 4);
    rc->next += 4;
    rc->carry = 0;
    rc->low <<= 32;
    rc->range <<= 32;
}

INLINE void range_put(range_encoder *rc, int form, uint16_t *prob, uint32_t bin) {
    uint64_t zero = *prob, split = (rc->range >> PROB_BITS) * zero;
    if (form == BRANCHLESS) {
        *prob = (uint16_t)choose(bin, 1, after_zero(zero), after_one(zero));
        add_to_low(rc, split & (0 - (uint64_t)bin));
        rc->range = choose(bin, 1, split, rc->range - split);
    } else if (bin) {
        *prob = (uint16_t)after_one(zero);
        add_to_low(rc, split);
        rc->range -= split;
    } else {
        *prob = (uint16_t)after_zero(zero);
        rc->range = split;
    }
    if (__builtin_expect(rc->range >> 32 == 0, 0)) shift_out(rc);
}

/* Ends on the shortest value in the interval; the decoder finds zeros in the slack. */
INLINE size_t range_finish(range_encoder *rc, const uint8_t *packet) {
    int spare = 3;
    while ((~(rc->low - 1) & (UINT64_MAX >> (32 - 8 * spare))) >= rc->range) spare--;
    add_to_low(rc, ~(rc->low - 1) & (UINT64_MAX >> (32 - 8 * spare)));
    shift_out(rc);
    memset(rc->next, 0, 8);
    return (size_t)(rc->next - packet - spare);
}

INLINE uint64_t load_word(const uint8_t *bytes) {
    uint32_t word;
    memcpy(&word, bytes, 4);
    return big_endian(word);
}

INLINE range_decoder range_start_decoder(const uint8_t *packet) {
    return (range_decoder){load_word(packet) << 32 | load_word(packet + 4), UINT64_MAX, packet + 8};
}

INLINE void shift_in(range_decoder *rc) {
    rc->code = rc->code << 32 | load_word(rc->next);
    rc->range <<= 32;
    rc->next += 4;
}

INLINE uint32_t range_get(range_decoder *rc, int form, uint16_t *prob) {
    uint64_t zero = *prob, split = (rc->range >> PROB_BITS) * zero, code = rc->code;
    uint32_t bin;
    if (form == BRANCHLESS) {
        bin = code >= split;
        *prob = (uint16_t)choose(code, split, after_zero(zero), after_one(zero));
        rc->range = choose(code, split, split, rc->range - split);
        rc->code = choose(code, split, code, code - split);
    } else if (code >= split) {
        bin = 1;
        *prob = (uint16_t)after_one(zero);
        rc->range -= split;
        rc->code -= split;
    } else {
        bin = 0;
        *prob = (uint16_t)after_zero(zero);
        rc->range = split;
    }
    if (__builtin_expect(rc->range >> 32 == 0, 0)) shift_in(rc);
    return bin;
}

#endif
