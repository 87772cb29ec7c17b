// The inline path of values, a part of inline.h.
//
// It takes the model's constants from tables that the library fills.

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

// The distribution of a lane whose values are coded in order, for its first 46 tokens.
typedef struct qic_private_shares {
    uint16_t starts[48]; // of 65536 parts; the last is the end of these tokens
    uint8_t hints[288];  // by the top byte of a part, the first token that may own it
} qic_private_shares;

// The values of a token: the one nearest zero, xor `width` raw bits.
typedef struct qic_private_span {
    int16_t nearest;
    uint8_t mask, width;
} qic_private_span;

// What the library keeps here for reading values in order, as in docs/format.md.
typedef struct qic_private_in_order {
    uint64_t offset, range;
    uint64_t address, digit, bit; // the section, and where its number and its whole bits go on
    uint32_t count, limit;        // the tokens noted so far, and the most that there may be
    qic_private_span spans[48];   // by token
    uint16_t quotas[320];         // the values that each lane may still give
    uint16_t noted[256];          // the lane and token of each value, for the library to learn
} qic_private_in_order;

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
    uint32_t means_at, shares_at;  // in words from the cursor
    uint64_t in_order;             // how many contexts may take the third path
    uint16_t lean_places[256];
    uint8_t recent_places[2048], level_places[8192];
    uint64_t near_targets[256], far_targets[1024]; // what a value pulls the means towards
    qic_private_lane lanes[320];
    qic_private_in_order coder;
} qic_private_lanes;

// The library models values in batches.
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

QIC_PRIVATE_INLINE uint16_t *qic_private_place(qic_private_lanes *all, uint32_t context) {
    return (uint16_t *)(void *)(all + 1) + context;
}

QIC_PRIVATE_INLINE uint64_t *qic_private_means(qic_private_lanes *all, uint32_t context) {
    return (uint64_t *)(void *)all + (all->means_at + context);
}

// Lanes hold the values of a context that leans to the negative negated.
QIC_PRIVATE_INLINE uint32_t qic_private_orient(uint64_t means, uint32_t value) {
    uint32_t flip = 0 - (uint32_t)(means >> 63);
    return (value ^ flip) - flip;
}

QIC_PRIVATE_INLINE void qic_private_pull(qic_private_lanes *all, uint32_t context, uint64_t target) {
    uint64_t *means = qic_private_means(all, context), coarse = (*means >> 8) & 0x00FF00FFFFFF00FFu;
    uint64_t next = *means += (target - coarse) * (coarse & 255);
    all->recent = all->recent - (all->recent >> 2) + (uint16_t)(target >> 24);
    all->recent_place = all->recent_places[all->recent >> 4];
    *qic_private_place(all, context) = (uint16_t)(all->level_places[(uint16_t)(next >> 32)] + all->lean_places[next >> 56]);
}

// Leaves the parts from `start` on and below `end`, and moves up to two settled digits out.
QIC_PRIVATE_INLINE void qic_private_take_parts(qic_private_in_order *coder, uint64_t step, uint32_t start, uint32_t end) {
    const uint8_t *digits = (const uint8_t *)(uintptr_t)(coder->address + coder->digit) - 1;
    uint64_t range = step * (end - start), incoming = (uint32_t)(digits[0] | digits[1] << 8);
    uint32_t settled = (uint32_t)(((range >> 56) == 0) + ((range >> 48) == 0));
    coder->digit -= settled;
    coder->range = range << (8 * settled);
    coder->offset = ((coder->offset - step * start) << (8 * settled)) | (incoming << (8 * settled) >> 16);
}

// The value of a token, with its raw bits.
QIC_PRIVATE_INLINE uint32_t qic_private_take_bits(qic_private_in_order *coder, size_t token) {
    const uint8_t *bits = (const uint8_t *)(uintptr_t)(coder->address + (coder->bit >> 3));
    uint32_t raw = (uint32_t)(bits[0] | bits[1] << 8) >> (coder->bit & 7);
    const qic_private_span *span = coder->spans + token;
    coder->bit += span->width;
    return (uint32_t)span->nearest ^ (raw & span->mask);
}

// For short packets. It is a function of its own, to keep it out of the way of long ones.
QIC_PRIVATE_APART int32_t qic_private_get_in_order(qic_private_lanes *all, uint32_t context) {
    qic_private_in_order *coder = &all->coder;
    size_t lane = (*qic_private_place(all, context) + all->recent_place) >> 2;
    if (QIC_PRIVATE_USUAL(coder->quotas[lane] > 0 && coder->count < coder->limit)) {
        const uint64_t *words = (const uint64_t *)(void *)all + all->shares_at;
        const qic_private_shares *shares = (const qic_private_shares *)(const void *)words + lane;
        uint64_t step = coder->range >> 16, part = coder->offset / step;
        if (QIC_PRIVATE_USUAL(part < shares->starts[47])) {
            size_t token = shares->hints[part >> 8];
            uint32_t value;
            while (!QIC_PRIVATE_USUAL(part < shares->starts[token + 1])) token++;
            qic_private_take_parts(coder, step, shares->starts[token], shares->starts[token + 1]);
            coder->quotas[lane]--;
            coder->noted[coder->count++] = (uint16_t)(lane << 8 | token);
            value = qic_private_orient(*qic_private_means(all, context), qic_private_take_bits(coder, token));
            qic_private_pull(all, context, all->near_targets[value + 128]);
            return (int32_t)value;
        }
    }
    return qic_decode_signed(all->owner.decoder, context);
}

QIC_PRIVATE_INLINE int32_t qic_get_signed(qic_value_reader *reader, uint32_t context) {
    qic_private_lanes *all = (qic_private_lanes *)(void *)reader;
    if (!all) return 0;
    if (context < all->running) {
        qic_private_lane *lane = qic_private_lane_at(all, (*qic_private_place(all, context) + all->recent_place) & ~3u);
        uint32_t value = qic_private_orient(*qic_private_means(all, context), (uint32_t)lane->ready);
        if (QIC_PRIVATE_USUAL(value + 128 < 256)) {
            qic_private_pull(all, context, all->near_targets[value + 128]);
        } else if (value + 32768 < 65536) {
            qic_private_pull(all, context, all->far_targets[(value + 32768) >> 6]);
        } else {
            return qic_decode_signed(all->owner.decoder, context);
        }
        qic_private_advance(all, lane);
        return (int32_t)value;
    }
    if (context < all->fixed) {
        qic_private_lane *lane = qic_private_lane_at(all, *qic_private_place(all, context));
        int32_t value = lane->ready;
        if (QIC_PRIVATE_USUAL(value != INT32_MIN)) {
            qic_private_advance(all, lane);
            return value;
        }
    } else if (context < all->in_order) {
        return qic_private_get_in_order(all, context);
    }
    return qic_decode_signed(all->owner.decoder, context);
}

QIC_PRIVATE_INLINE uint32_t qic_get_value(qic_value_reader *reader, uint32_t context) {
    int32_t value = qic_get_signed(reader, context);
    return ((uint32_t)value << 1) ^ (uint32_t)(value >> 31);
}
