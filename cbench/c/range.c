/* Our adaptive binary range coder, built to be a hard peer: inlined, with its state in
 * registers, no branch on a bin's value, and one renormalisation for each 32 bits of output. */
#include "coder.h"
#include <stdlib.h>
#include <string.h>

enum { PROB_BITS = 16, PROB_ONE = 1 << PROB_BITS, RATE = 6 };

typedef struct {
    uint64_t low, range, carry;
    uint8_t *next;
} range_encoder;

typedef struct {
    uint64_t code, range;
    const uint8_t *next;
} range_decoder;

/* a < b ? below : otherwise. Compilers would make a branch of several such choices. */
static inline uint64_t choose(uint64_t a, uint64_t b, uint64_t below, uint64_t otherwise) {
#ifdef __x86_64__
    __asm__("cmp %2, %1\n\tcmovb %3, %0" : "+r"(otherwise) : "r"(a), "re"(b), "r"(below) : "cc");
    return otherwise;
#else
    return otherwise ^ ((otherwise ^ below) & (0 - (uint64_t)(a < b)));
#endif
}

/* Probabilities are those of a zero. The shifts keep them off both ends. */
static inline uint64_t after_zero(uint64_t prob) { return prob + ((PROB_ONE - prob) >> RATE); }
static inline uint64_t after_one(uint64_t prob) { return prob - (prob >> RATE); }

static inline void shift_out(range_encoder *rc) {
    if (rc->carry)
        for (uint8_t *byte = rc->next - 1; ++*byte == 0;) byte--;
    for (int i = 0; i < 4; i++) rc->next[i] = (uint8_t)(rc->low >> (56 - 8 * i));
    rc->next += 4;
    rc->carry = 0;
    rc->low <<= 32;
    rc->range <<= 32;
}

static inline void put(range_encoder *rc, uint32_t *prob, uint32_t bit) {
    uint64_t split = (rc->range >> PROB_BITS) * *prob, step = split & (0 - (uint64_t)bit);
    *prob = (uint32_t)choose(bit, 1, after_zero(*prob), after_one(*prob));
    rc->low += step;
    rc->carry += rc->low < step;
    rc->range = choose(bit, 1, split, rc->range - split);
    if (__builtin_expect(rc->range >> 32 == 0, 0)) shift_out(rc);
}

/* Ends on the shortest value in the interval; the decoder finds zeros in the slack. */
static inline size_t finish(range_encoder *rc, const uint8_t *packet) {
    int spare = 3;
    while ((~(rc->low - 1) & (UINT64_MAX >> (32 - 8 * spare))) >= rc->range) spare--;
    uint64_t step = ~(rc->low - 1) & (UINT64_MAX >> (32 - 8 * spare));
    rc->low += step;
    rc->carry += rc->low < step;
    shift_out(rc);
    memset(rc->next, 0, 8);
    return (size_t)(rc->next - packet - spare);
}

static inline uint32_t load_word(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static inline range_decoder start(const uint8_t *packet) {
    range_decoder rc = {(uint64_t)load_word(packet) << 32 | load_word(packet + 4), UINT64_MAX, packet + 8};
    return rc;
}

static inline uint32_t get(range_decoder *rc, uint32_t *prob) {
    uint64_t split = (rc->range >> PROB_BITS) * *prob, code = rc->code;
    uint32_t bit = code >= split;
    *prob = (uint32_t)choose(code, split, after_zero(*prob), after_one(*prob));
    rc->range = choose(code, split, split, rc->range - split);
    rc->code = choose(code, split, code, code - split);
    if (__builtin_expect(rc->range >> 32 == 0, 0)) {
        rc->code = rc->code << 32 | load_word(rc->next);
        rc->range <<= 32;
        rc->next += 4;
    }
    return bit;
}

/* The encoder's probabilities, then the decoder's. They carry over until `restart`. */
typedef struct {
    uint32_t context_count;
    uint32_t probs[];
} models;

static void *open_models(int32_t setting, uint32_t context_count) {
    models *both = malloc(sizeof *both + 2 * sizeof(uint32_t) * context_count);
    (void)setting;
    if (both) both->context_count = context_count;
    return both;
}

static void restart(void *state) {
    models *both = state;
    for (uint32_t i = 0; i < 2 * both->context_count; i++) both->probs[i] = PROB_ONE / 2;
}

static size_t encode_bins(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                          uint8_t *packet, size_t capacity) {
    uint32_t *probs = ((models *)state)->probs;
    range_encoder rc = {0, UINT64_MAX, 0, packet};
    (void)capacity;
    for (size_t i = 0; i < size; i++) put(&rc, &probs[contexts[i]], data[i]);
    return finish(&rc, packet);
}

static int decode_bins(void *state, const uint16_t *contexts, const uint8_t *packet,
                       size_t packet_size, uint8_t *data, size_t size) {
    models *both = state;
    uint32_t *probs = both->probs + both->context_count;
    range_decoder rc = start(packet);
    (void)packet_size;
    for (size_t i = 0; i < size; i++) data[i] = (uint8_t)get(&rc, &probs[contexts[i]]);
    return 0;
}

static size_t encode_bits(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                          uint8_t *packet, size_t capacity) {
    uint32_t prob = PROB_ONE / 2;
    range_encoder rc = {0, UINT64_MAX, 0, packet};
    (void)state, (void)contexts, (void)capacity;
    for (size_t i = 0; i < size; i++) {
        uint32_t byte = data[i];
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; bit++) put(&rc, &prob, byte >> bit & 1);
    }
    return finish(&rc, packet);
}

static int decode_bits(void *state, const uint16_t *contexts, const uint8_t *packet,
                       size_t packet_size, uint8_t *data, size_t size) {
    uint32_t prob = PROB_ONE / 2;
    range_decoder rc = start(packet);
    (void)state, (void)contexts, (void)packet_size;
    for (size_t i = 0; i < size; i++) {
        uint32_t byte = 0;
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; bit++) byte |= get(&rc, &prob) << bit;
        data[i] = (uint8_t)byte;
    }
    return 0;
}

const coder bins = {open_models, free, restart, encode_bins, decode_bins};
const coder bit_arrays = {open_models, free, NULL, encode_bits, decode_bits};
