/* The update rules that libqic does not offer, in an ordinary range coder that divides.
 * As in libqic, a byte is two nibbles under 17 contexts, and each rule is set to remember about
 * 256 symbols. The setting is the rule. The decoder trusts its input. */
#include "coder.h"
#include <stdlib.h>

enum rule { HALVING, GROWING, DEFERRED };

#define SYMBOLS 16
#define MEMORY 256
#define MAX_TOTAL 65536
/* Under halving the total is 3/4 of MAX_TOTAL in the mean. */
#define STEP (MAX_TOTAL * 3 / 4 / MEMORY)
/* Deferred summation rebuilds its table after 2, 4, 8 and so on symbols, up to this. */
#define LONGEST_PERIOD 32

typedef struct {
    /* The last is the total. */
    uint32_t starts[SYMBOLS + 1];
    /* For deferred summation. */
    uint32_t counts[SYMBOLS], period, left;
} context;

static void start_contexts(context contexts[1 + SYMBOLS], enum rule rule) {
    /* Half of the first increment, or a share of the constant total. */
    const uint32_t weights[] = {STEP / 2, MAX_TOTAL / 16 / MEMORY / 2, MAX_TOTAL / SYMBOLS};
    for (context *c = contexts; c <= contexts + SYMBOLS; c++) {
        for (int i = 0; i <= SYMBOLS; i++) c->starts[i] = i * weights[rule];
        for (int i = 0; i < SYMBOLS; i++) c->counts[i] = STEP / 2;
        c->period = c->left = 2;
    }
}

/* Divides every weight by 2^shift, rounding up. */
static void scale_down(context *c, int shift) {
    uint32_t old_start = 0;
    for (int i = 1; i <= SYMBOLS; i++) {
        uint32_t weight = c->starts[i] - old_start;
        old_start = c->starts[i];
        c->starts[i] = c->starts[i - 1] + ((weight - 1) >> shift) + 1;
    }
}

/* Makes a table with a total of MAX_TOTAL from the counts, and lets them fade. */
static void sum_counts(context *c) {
    uint32_t total = 0, before = 0;
    for (int i = 0; i < SYMBOLS; i++) total += c->counts[i];
    uint64_t scale = ((uint64_t)(MAX_TOTAL - SYMBOLS) << 32) / total;
    for (int i = 0; i < SYMBOLS; i++) {
        c->starts[i] = i + (uint32_t)(before * scale >> 32);
        before += c->counts[i];
        c->counts[i] = c->counts[i] * (MEMORY - c->period) / MEMORY;
    }
    if (c->period < LONGEST_PERIOD) c->period *= 2;
    c->left = c->period;
}

INLINE void learn(context *c, int symbol, enum rule rule) {
    if (rule == DEFERRED) {
        c->counts[symbol] += STEP;
        if (--c->left == 0) sum_counts(c);
        return;
    }
    uint32_t total = c->starts[SYMBOLS], least_total = MAX_TOTAL / 16;
    uint32_t step = rule == HALVING ? STEP : (total > least_total ? total : least_total) / MEMORY;
    for (int i = 0; i < SYMBOLS; i++) c->starts[i + 1] += i >= symbol ? step : 0;
    if (total + step > MAX_TOTAL) scale_down(c, rule == HALVING ? 1 : 4);
}

/* In the encoder `number` is the interval's low end; in the decoder, the code less that. */
typedef struct {
    uint64_t number, range;
    uint8_t *next;
} range_coder;

#define WHOLE_RANGE (UINT64_C(1) << 63)
#define LEAST_RANGE (UINT64_C(1) << 31)

INLINE uint64_t unit_of(const range_coder *r, const context *c, enum rule rule) {
    return r->range / (rule == DEFERRED ? MAX_TOTAL : c->starts[SYMBOLS]);
}

/* Moves the top 32 of the number's 63 bits out. Bit 63 is a carry into the bytes before. */
INLINE void put_word(range_coder *r) {
    if (r->number >= WHOLE_RANGE)
        for (uint8_t *byte = r->next - 1; ++*byte == 0; byte--) {}
    for (int shift = 55; shift >= 31; shift -= 8) *r->next++ = (uint8_t)(r->number >> shift);
    r->number = r->number % LEAST_RANGE << 32;
    r->range <<= 32;
}

INLINE void put(range_coder *r, context *c, int symbol, enum rule rule) {
    uint64_t unit = unit_of(r, c, rule);
    r->number += unit * c->starts[symbol];
    r->range = unit * (c->starts[symbol + 1] - c->starts[symbol]);
    if (r->range < LEAST_RANGE) put_word(r);
    learn(c, symbol, rule);
}

/* The 63-bit window lags the bytes by one bit, so this reads 32 bits from that far back. */
INLINE uint32_t get_word(range_coder *r) {
    uint64_t word = r->next[-1];
    for (int i = 0; i < 4; i++) word = word << 8 | *r->next++;
    return (uint32_t)(word >> 1);
}

INLINE int get(range_coder *r, context *c, enum rule rule) {
    uint64_t unit = unit_of(r, c, rule);
    int32_t target = (int32_t)(r->number / unit), symbol = 0;
    for (int i = 0; i < SYMBOLS; i++) symbol += (int32_t)c->starts[i + 1] <= target;
    r->number -= unit * c->starts[symbol];
    r->range = unit * (c->starts[symbol + 1] - c->starts[symbol]);
    if (r->range < LEAST_RANGE) {
        r->number = r->number << 32 | get_word(r);
        r->range <<= 32;
    }
    learn(c, symbol, rule);
    return symbol;
}

INLINE size_t encode_under(enum rule rule, const uint8_t *data, size_t size, uint8_t *packet,
                           size_t capacity) {
    context contexts[1 + SYMBOLS];
    range_coder r = {0, WHOLE_RANGE, packet};
    start_contexts(contexts, rule);
    for (size_t i = 0; i < size; i++) {
        if ((size_t)(r.next - packet) + 16 > capacity) return CODER_FAILED;
        put(&r, &contexts[0], data[i] >> 4, rule);
        put(&r, &contexts[1 + (data[i] >> 4)], data[i] & 15, rule);
    }
    put_word(&r);
    put_word(&r);
    return (size_t)(r.next - packet);
}

INLINE int decode_under(enum rule rule, const uint8_t *packet, uint8_t *data, size_t size) {
    context contexts[1 + SYMBOLS];
    range_coder r = {0, WHOLE_RANGE, (uint8_t *)packet};
    start_contexts(contexts, rule);
    for (int i = 0; i < 8; i++) r.number = r.number << 8 | *r.next++;
    r.number >>= 1;
    for (size_t i = 0; i < size; i++) {
        int high = get(&r, &contexts[0], rule);
        data[i] = (uint8_t)(high << 4 | get(&r, &contexts[1 + high], rule));
    }
    return 0;
}

static void *open_rule(int32_t rule) {
    enum rule *state = malloc(sizeof *state);
    if (state) *state = (enum rule)rule;
    return state;
}

/* Each rule gets a loop of its own. */
#define UNDER_RULE(state, function, ...)                                   \
    (*(enum rule *)(state) == HALVING   ? function(HALVING, __VA_ARGS__)   \
     : *(enum rule *)(state) == GROWING ? function(GROWING, __VA_ARGS__)   \
                                        : function(DEFERRED, __VA_ARGS__))

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    (void)where;
    return UNDER_RULE(state, encode_under, data, size, packet, capacity);
}

static int decode(void *state, const layout *where, const uint8_t *packet, size_t packet_size,
                  uint8_t *data, size_t size) {
    (void)where, (void)packet_size;
    return UNDER_RULE(state, decode_under, packet, data, size);
}

const coder nibbles = {open_rule, free, NULL, encode, decode};
