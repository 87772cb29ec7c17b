// The inline path of values. Include qic.h, not this file.
//
// Only qic_put_value, qic_put_signed, qic_get_value and qic_get_signed are for callers. This code
// is compiled into programs, so it takes the model's constants from tables that the library fills.

#ifndef QIC_INLINE_VALUES_H
#define QIC_INLINE_VALUES_H

// What a writer's cursor points to. Room for `capacity` pairs follows it.
typedef struct qic_private_queue {
    uint32_t contexts, unused; // how many contexts may take this path
    union {
        qic_encoder *encoder;
        uint64_t cell;
    } owner;
    uint32_t length, capacity;
} qic_private_queue;

typedef struct qic_private_pair {
    uint32_t context;
    int32_t value;
} qic_private_pair;

// A decoded value, with what it teaches: its sign, scaled, and about the logarithm of its size.
// A negative weight means that the lane has no value ready.
typedef struct qic_private_entry {
    int32_t value;
    int16_t lean, weight;
} qic_private_entry;

// What a context has learnt.
typedef struct qic_private_context {
    uint32_t history; // the mean of its weights, above eight bits of age
    int16_t lean;     // the mean of its signs; while negative, lanes hold its values negated
    uint16_t place;   // its lane, or its share of the lane's number in quarters
} qic_private_context;

typedef struct qic_private_lane {
    qic_private_entry ready;
    uint64_t next; // where the entry after that is, in entries from the cursor
} qic_private_lane;

// What a reader's cursor points to. A qic_private_context for each context follows it.
typedef struct qic_private_lanes {
    uint32_t fixed, running; // how many contexts may take each path
    union {
        qic_decoder *decoder;
        uint64_t cell;
    } owner;
    uint32_t recent, recent_place; // the last few weights, and their share of the lane's number
    uint32_t keep, unused;
    uint8_t rates[256], oldest[256];
    uint16_t lean_places[256];
    uint8_t recent_places[1024], level_places[4096];
    qic_private_lane lanes[320];
} qic_private_lanes;

// Adds one value, exactly as qic_encode_signed does. The library models them in batches.
QIC_PRIVATE_INLINE void qic_put_signed(qic_value_writer *writer, uint32_t context, int32_t value) {
    qic_private_queue *queue = (qic_private_queue *)(void *)writer;
    if (!queue) return;
    if (QIC_PRIVATE_USUAL(context < queue->contexts && queue->length < queue->capacity)) {
        qic_private_pair *pair = (qic_private_pair *)(void *)(queue + 1) + queue->length++;
        pair->context = context;
        pair->value = value;
    } else {
        qic_encode_signed(queue->owner.encoder, context, value);
    }
}

QIC_PRIVATE_INLINE void qic_put_value(qic_value_writer *writer, uint32_t context, uint32_t value) {
    qic_put_signed(writer, context, (int32_t)(value >> 1) ^ -(int32_t)(value & 1));
}

QIC_PRIVATE_INLINE void qic_private_advance(qic_private_lanes *all, qic_private_lane *lane) {
    lane->ready = ((qic_private_entry *)(void *)all)[lane->next++];
}

// Reads one value, exactly as qic_decode_signed does.
QIC_PRIVATE_INLINE int32_t qic_get_signed(qic_value_reader *reader, uint32_t context) {
    qic_private_lanes *all = (qic_private_lanes *)(void *)reader;
    if (!all) return 0;
    if (context < all->fixed) {
        qic_private_lane *lane = all->lanes + ((qic_private_context *)(void *)(all + 1))[context].place / 4;
        if (QIC_PRIVATE_USUAL(lane->ready.weight >= 0)) {
            int32_t value = lane->ready.value;
            qic_private_advance(all, lane);
            return value;
        }
    } else if (context < all->running) {
        qic_private_context *state = (qic_private_context *)(void *)(all + 1) + context;
        uint32_t number = (state->place + all->recent_place) >> 2;
        qic_private_lane *lane = all->lanes + number;
        int32_t weight = lane->ready.weight;
        if (QIC_PRIVATE_USUAL(weight >= 0)) {
            int32_t lean = state->lean, flip = lean >> 15, sign = (lane->ready.lean ^ flip) - flip;
            uint32_t value = (uint32_t)(lane->ready.value ^ flip) - (uint32_t)flip;
            uint32_t age = state->history & 255, oldest = all->oldest[number];
            uint32_t recent = (uint32_t)weight + (all->recent * all->keep >> 8);
            int32_t level = (int32_t)(state->history >> 8), rate = all->rates[age];
            qic_private_advance(all, lane);
            all->recent = recent;
            all->recent_place = all->recent_places[recent >> 4];
            state->place = (uint16_t)(all->level_places[level >> 10] + all->lean_places[(uint8_t)(lean >> 8)]);
            state->lean = (int16_t)(lean + ((sign - lean) * rate >> 9));
            level += ((weight << 10) - level) * rate >> 9;
            state->history = (uint32_t)level << 8 | (age < oldest ? age + 1 : oldest);
            return (int32_t)value;
        }
    }
    return qic_decode_signed(all->owner.decoder, context);
}

QIC_PRIVATE_INLINE uint32_t qic_get_value(qic_value_reader *reader, uint32_t context) {
    int32_t value = qic_get_signed(reader, context);
    return (uint32_t)value << 1 ^ (uint32_t)(value >> 31);
}

#endif
