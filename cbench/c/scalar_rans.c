/* Our scalar rANS with the true tables of gaussians.h: 64-bit states, 16-bit frequencies and no
 * division. The decoder looks its symbol up by the slot's top bits, in a table small enough to
 * stay in the cache, and seldom has to search on. The setting is the number of states, 1 or 4.
   link: -lm
*/
#include "coder.h"
#include "gaussians.h"
#include <string.h>

enum { SLOT_BITS = 16, SLOTS = 1 << SLOT_BITS, GUESS_BITS = 6, MAX_STATES = 4 };

#define LEAST_STATE ((uint64_t)1 << 31)

typedef struct {
    uint64_t reciprocal;
    uint32_t bias;
    uint16_t frequency;
    uint8_t shift;
} divider;

typedef struct {
    uint16_t start, frequency;
} interval;

typedef struct {
    divider dividers[SYMBOLS][SCALES]; /* this way round, the common ones lie together */
    interval intervals[SCALES][SYMBOLS];
    uint8_t guesses[SCALES][1 << GUESS_BITS];
    interval guessed[SCALES][1 << GUESS_BITS];
    int states;
} tables;

static divider divider_for(interval span) {
    uint32_t frequency = span.frequency;
    /* A reciprocal of one does not fit. This one gives a quotient that is one too small. */
    if (frequency < 2) return (divider){UINT64_MAX, span.start + SLOTS - 1u, span.frequency, 0};
    int bits = 32 - __builtin_clz(frequency - 1);
    uint64_t reciprocal = (uint64_t)((((__uint128_t)1 << (bits + 63)) + frequency - 1) / frequency);
    return (divider){reciprocal, span.start, span.frequency, (uint8_t)(bits - 1)};
}

/* Values beyond six standard deviations cannot be coded. */
static void fill_tables(tables *all, int context) {
    interval *intervals = all->intervals[context];
    uint32_t start = 0, others = 0;
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        if (symbol == CENTRE || abs(symbol - CENTRE) > 6 * scale_of(context) + 1) continue;
        others += intervals[symbol].frequency = (uint16_t)fmax(1, round(SLOTS * probability_of(context, symbol)));
    }
    intervals[CENTRE].frequency = (uint16_t)(SLOTS - others);
    for (int symbol = 0, guess = 0; symbol < SYMBOLS; symbol++) {
        intervals[symbol].start = (uint16_t)start;
        all->dividers[symbol][context] = divider_for(intervals[symbol]);
        start += intervals[symbol].frequency;
        /* The symbol in the middle of each run of slots is the likeliest there. */
        for (; (uint32_t)(2 * guess + 1) << (SLOT_BITS - GUESS_BITS - 1) < start; guess++) {
            all->guesses[context][guess] = (uint8_t)symbol;
            all->guessed[context][guess] = intervals[symbol];
        }
    }
}

static void *open_tables(int32_t states) {
    tables *all = calloc(1, sizeof *all);
    for (int context = 0; all && context < SCALES; context++) fill_tables(all, context);
    if (all) all->states = states;
    return all;
}

INLINE uint64_t put(const tables *all, size_t context, uint64_t state, uint8_t **next, ptrdiff_t value) {
    divider by = all->dividers[value + CENTRE][context];
    if (__builtin_expect(state >> (63 - SLOT_BITS) >= by.frequency, 0)) {
        uint32_t word = (uint32_t)state;
        memcpy(*next -= 4, &word, 4);
        state >>= 32;
    }
    uint64_t quotient = (uint64_t)((__uint128_t)state * by.reciprocal >> 64) >> by.shift;
    return state + by.bias + quotient * (SLOTS - (uint64_t)by.frequency);
}

INLINE uint64_t get(const tables *all, size_t context, uint64_t state, const uint8_t **next,
                    int32_t *value) {
    uint32_t slot = state % SLOTS, guess = slot >> (SLOT_BITS - GUESS_BITS);
    int symbol = all->guesses[context][guess];
    interval span = all->guessed[context][guess];
    while (__builtin_expect(slot - span.start >= span.frequency, 0)) {
        symbol += slot < span.start ? -1 : 1;
        span = all->intervals[context][symbol];
    }
    *value = symbol - CENTRE;
    state = span.frequency * (state >> SLOT_BITS) + (slot - span.start);
    if (__builtin_expect(state >= LEAST_STATE, 1)) return state;
    uint32_t word;
    memcpy(&word, *next, 4);
    *next += 4;
    return state << 32 | word;
}

/* It writes backwards, and then moves the packet into place. */
INLINE size_t encode_with(int ways, const tables *all, const uint16_t *contexts,
                          const int32_t *values, size_t count, uint8_t *packet, size_t capacity) {
    uint64_t a = LEAST_STATE, b = a, c = a, d = a;
    uint8_t *end = packet + capacity, *next = end;
    for (size_t i = count; i > 0;) {
        i -= (size_t)ways;
        if (ways > 1) {
            d = put(all, contexts[i + 3], d, &next, values[i + 3]);
            c = put(all, contexts[i + 2], c, &next, values[i + 2]);
            b = put(all, contexts[i + 1], b, &next, values[i + 1]);
        }
        a = put(all, contexts[i], a, &next, values[i]);
    }
    next -= 8 * ways;
    memcpy(next, (uint64_t[]){a, b, c, d}, 8 * (size_t)ways);
    memmove(packet, next, (size_t)(end - next));
    return (size_t)(end - next);
}

INLINE void decode_with(int ways, const tables *all, const uint16_t *contexts, const uint8_t *next,
                        int32_t *values, size_t count) {
    uint64_t states[MAX_STATES] = {0};
    memcpy(states, next, 8 * (size_t)ways);
    next += 8 * ways;
    uint64_t a = states[0], b = states[1], c = states[2], d = states[3];
    for (size_t i = 0; i < count; i += (size_t)ways) {
        a = get(all, contexts[i], a, &next, values + i);
        if (ways > 1) {
            b = get(all, contexts[i + 1], b, &next, values + i + 1);
            c = get(all, contexts[i + 2], c, &next, values + i + 2);
            d = get(all, contexts[i + 3], d, &next, values + i + 3);
        }
    }
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    const tables *all = state;
    const int32_t *values = (const void *)data;
    if (size / 4 % MAX_STATES) return CODER_FAILED;
    if (all->states == 1) return encode_with(1, all, where->contexts, values, size / 4, packet, capacity);
    return encode_with(MAX_STATES, all, where->contexts, values, size / 4, packet, capacity);
}

static int decode(void *state, const layout *where, const uint8_t *packet, size_t packet_size,
                  uint8_t *data, size_t size) {
    const tables *all = state;
    (void)packet_size;
    if (all->states == 1) decode_with(1, all, where->contexts, packet, (void *)data, size / 4);
    else decode_with(MAX_STATES, all, where->contexts, packet, (void *)data, size / 4);
    return 0;
}

const coder arrays = {open_tables, free, NULL, encode, decode};
