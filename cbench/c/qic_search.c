/* What an encoder's search asks of libqic. Each step runs once for each of `count` values, of which
 * TRIAL_VALUES more must follow, and returns a sum that is 0 after an error. */
#include "handles.h"

enum { CONTEXTS = 64, TRIAL_VALUES = 16, TABLE_COSTS = 64 };

INLINE uint32_t context_of(size_t index) { return index % CONTEXTS; }

/* An encoder whose open packet holds the values. */
handles *open_search(int32_t model, const int32_t *values, size_t count) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    options.model = model;
    handles *pair = handles_open(&options, model);
    for (size_t i = 0; pair && i < count; i++) qic_encode_signed(pair->encoder, context_of(i), values[i]);
    return pair;
}

void close_search(handles *pair) { handles_close(pair); }

uint64_t one_cost(handles *pair, const int32_t *values, size_t count) {
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t cost = qic_encoder_signed_cost(pair->encoder, context_of(i), values[i]);
        if (cost == UINT32_MAX) return 0;
        sum += cost;
    }
    return sum;
}

uint64_t table_of_costs(handles *pair, const int32_t *values, size_t count) {
    uint32_t costs[TABLE_COSTS];
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (qic_encoder_signed_costs(pair->encoder, context_of(i), -TABLE_COSTS / 2, costs, TABLE_COSTS)) return 0;
        sum += costs[(uint32_t)(values[i] + TABLE_COSTS / 2) % TABLE_COSTS];
    }
    return sum;
}

uint64_t table_of_unsigned_costs(handles *pair, const int32_t *values, size_t count) {
    uint32_t costs[TABLE_COSTS];
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (qic_encoder_value_costs(pair->encoder, context_of(i), 0, costs, TABLE_COSTS)) return 0;
        sum += costs[abs(values[i]) % TABLE_COSTS];
    }
    return sum;
}

uint64_t trial(handles *pair, const int32_t *values, size_t count) {
    qic_encoder *encoder = pair->encoder;
    qic_value_writer *writer = qic_encoder_values(encoder);
    uint64_t sum = 0, before, after;
    for (size_t i = 0; i < count; i++) {
        if (qic_encoder_checkpoint(encoder) || qic_encoder_estimate(encoder, &before)) return 0;
        for (size_t at = i; at < i + TRIAL_VALUES; at++) qic_put_signed(writer, context_of(at), values[at]);
        if (qic_encoder_estimate(encoder, &after) || qic_encoder_rollback(encoder)) return 0;
        sum += after - before;
    }
    return sum;
}
