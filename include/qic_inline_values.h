// The inline path of values. Include qic.h, not this file.
//
// Only qic_put_value, qic_put_signed, qic_get_value and qic_get_signed are for callers. This code
// is compiled into programs, so it takes the model's constants from tables that the library fills.

#ifndef QIC_INLINE_VALUES_H
#define QIC_INLINE_VALUES_H

// What a writer's cursor points to.
typedef struct qic_private_queue {
    uint32_t admitted; // how many contexts may take this path
    uint32_t length;
    union {
        qic_encoder *encoder;
        uint64_t cell;
    } owner;
    uint32_t contexts[512];
    int32_t values[512];
} qic_private_queue;

typedef struct qic_private_lane {
    int32_t ready; // its next value; INT32_MIN is left to the library
    uint32_t next; // where the one after that is, in values from the cursor
} qic_private_lane;

// What a reader's cursor points to. A place of 16 bits for each context follows it: four times its
// lane, or its share of that. Each context also has three running means in 64 bits. From the top,
// these are 16 bits of sign, 32 of weight (about the logarithm of size) and 16 of their own rate.
typedef struct qic_private_lanes {
    uint32_t fixed, running; // how many contexts may take each path
    union {
        qic_decoder *decoder;
        uint64_t cell;
    } owner;
    uint32_t recent, recent_place; // the last few weights, and their share of the lane
    uint64_t means_at;             // in words from the cursor
    uint16_t lean_places[256];
    uint8_t recent_places[2048], level_places[8192];
    uint64_t near_targets[256], far_targets[1024]; // what a value pulls the means towards
    qic_private_lane lanes[320];
} qic_private_lanes;

// Adds one value, exactly as qic_encode_signed does. The library models them in batches.
QIC_PRIVATE_INLINE void qic_put_signed(qic_value_writer *writer, uint32_t context, int32_t value) {
    qic_private_queue *queue = (qic_private_queue *)(void *)writer;
    if (!queue) return;
    if (QIC_PRIVATE_USUAL(context < queue->admitted && queue->length < 512)) {
        uint32_t length = queue->length++;
        queue->contexts[length] = context;
        queue->values[length] = value;
    } else {
        qic_encode_signed(queue->owner.encoder, context, value);
    }
}

QIC_PRIVATE_INLINE void qic_put_value(qic_value_writer *writer, uint32_t context, uint32_t value) {
    qic_put_signed(writer, context, (int32_t)(value >> 1) ^ -(int32_t)(value & 1));
}

// The lane whose number is a quarter of `place`, a multiple of 4. So written, it needs no shift.
QIC_PRIVATE_INLINE qic_private_lane *qic_private_lane_at(qic_private_lanes *all, size_t place) {
    return (qic_private_lane *)(void *)((char *)all->lanes + place * (sizeof *all->lanes / 4));
}

QIC_PRIVATE_INLINE void qic_private_advance(qic_private_lanes *all, qic_private_lane *lane) {
    lane->ready = ((int32_t *)(void *)all)[lane->next++];
}

// Reads one value, exactly as qic_decode_signed does.
QIC_PRIVATE_INLINE int32_t qic_get_signed(qic_value_reader *reader, uint32_t context) {
    qic_private_lanes *all = (qic_private_lanes *)(void *)reader;
    uint16_t *places;
    if (!all) return 0;
    places = (uint16_t *)(void *)(all + 1);
    if (context < all->running) {
        qic_private_lane *lane = qic_private_lane_at(all, (places[context] + all->recent_place) & ~3u);
        uint64_t *cell = (uint64_t *)(void *)all + all->means_at + context, means = *cell;
        // Lanes hold the values of a context that leans to the negative negated.
        uint32_t flip = 0 - (uint32_t)(means >> 63), value = ((uint32_t)lane->ready ^ flip) - flip;
        uint64_t target, coarse = means >> 8 & 0x00FF00FFFFFF00FFu;
        uint32_t recent = all->recent;
        if (QIC_PRIVATE_USUAL(value + 128 < 256)) {
            target = all->near_targets[value + 128];
        } else if (value + 32768 < 65536) {
            target = all->far_targets[(value + 32768) >> 6];
        } else {
            return qic_decode_signed(all->owner.decoder, context);
        }
        all->recent = recent = recent - (recent >> 2) + (uint16_t)(target >> 24);
        all->recent_place = all->recent_places[recent >> 4];
        qic_private_advance(all, lane);
        *cell = means += (target - coarse) * (coarse & 255);
        places[context] = (uint16_t)(all->level_places[(uint16_t)(means >> 32)] + all->lean_places[means >> 56]);
        return (int32_t)value;
    }
    if (context < all->fixed) {
        qic_private_lane *lane = qic_private_lane_at(all, places[context]);
        int32_t value = lane->ready;
        if (QIC_PRIVATE_USUAL(value != INT32_MIN)) {
            qic_private_advance(all, lane);
            return value;
        }
    }
    return qic_decode_signed(all->owner.decoder, context);
}

QIC_PRIVATE_INLINE uint32_t qic_get_value(qic_value_reader *reader, uint32_t context) {
    int32_t value = qic_get_signed(reader, context);
    return (uint32_t)value << 1 ^ (uint32_t)(value >> 31);
}

#endif
