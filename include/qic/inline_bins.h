// The inline path of bins, a part of inline.h.
//
// Whatever needs more than a few instructions goes, with nothing changed yet, to qic_encode_bin or
// qic_decode_bin.

// What a cursor points to. A cell of 64 bits for each context follows it: under the counted model
// the word of the context's lane, and under the adaptive model two 32-bit numbers. Those are a
// probability of 2^22, or else 0 or 1 for being sure of that value; and a slow estimate of it, less
// 2^22 for each bin that the context lacks of 510. Under the direct model it holds, from the top, a
// fast and a slow probability of 23 bits each and 18 bits of their rate, or is 0 before its first use.
typedef struct qic_private_bins {
    uint32_t counted, adaptive; // how many contexts may take each path
    union {
        qic_encoder *encoder;
        qic_decoder *decoder;
        uint64_t cell;
    } owner;
    uint8_t lane_of[1024]; // by probability; it may name a lane whose word always refuses
    uint64_t words[64];    // by lane; lane 0 has a 1 for each bin that surprised a sure context
} qic_private_bins;

// The words that the direct model has instead of lanes: how many contexts may take its path, and its
// interval. The library moves digits to and from the packet when a one's part of that gets too short.
enum { qic_private_direct = 60, qic_private_offset, qic_private_range };

// The update needs >> to keep the sign.
typedef char qic_private_shift_keeps_sign[(-2 >> 1) == -1 ? 1 : -1];

QIC_PRIVATE_INLINE void *qic_private_cell(qic_private_bins *all, uint32_t context) {
    return (uint64_t *)(all + 1) + context;
}

// Writes or reads a 0 in lane 0, if its word allows.
QIC_PRIVATE_INLINE int qic_private_pass_sure(qic_private_bins *all) {
    if (!QIC_PRIVATE_USUAL(!(all->words[0] >> 63))) return 0;
    all->words[0] *= 2;
    return 1;
}

QIC_PRIVATE_BULKY void qic_private_learn_young(int32_t *state, int32_t probability, int32_t target) {
    int32_t slow = state[1], window = 512 + (slow >> 22), mean = slow & 0x3FFFFF;
    int32_t step = (target - mean) / window;
    state[0] = window < 17 ? mean + step : probability + ((target + mean - 2 * probability) >> 5);
    state[1] = slow + 0x400000 + step;
}

QIC_PRIVATE_INLINE void qic_private_learn(int32_t *state, int32_t probability, uint32_t bit) {
    int32_t target = (int32_t)(bit << 22), slow = state[1];
    if (QIC_PRIVATE_USUAL(slow >= 0)) {
        state[0] = probability + ((target + slow - 2 * probability) >> 5);
        state[1] = slow + ((target - slow) >> 9);
    } else {
        qic_private_learn_young(state, probability, target);
    }
}

QIC_PRIVATE_INLINE uint64_t qic_private_coarse(uint64_t means) { return (means >> 9) & 0x007FFE00FFFC01FFu; }

// The part of the interval that a one owns.
QIC_PRIVATE_INLINE uint64_t qic_private_split(const qic_private_bins *all, uint64_t means) {
    return (all->words[qic_private_range] >> 15) * ((means >> 50) + ((uint32_t)qic_private_coarse(means) >> 18));
}

// Narrows the interval and learns, for a one if `left` is below `right` and else for a zero.
QIC_PRIVATE_INLINE void qic_private_settle(qic_private_bins *all, uint64_t *cell, uint64_t split,
                                           uint64_t left, uint64_t right, uint64_t zero_offset) {
    const uint64_t one_target = 0x007FFE00FFFC0001u, one_offset = all->words[qic_private_offset];
    uint64_t target = 0x0000020000040001u, offset = zero_offset;
    uint64_t range = all->words[qic_private_range] - split;
    uint64_t means = *cell, coarse = qic_private_coarse(means);
#if defined(__GNUC__) && defined(__x86_64__)
    // Compilers would make a branch, which is often mispredicted; masks are slower than moves.
    if (!__builtin_constant_p(left < right))
        __asm__("{cmp %4, %3|cmp %3, %4}\n\t{cmovb %5, %0|cmovb %0, %5}\n\t"
                "{cmovb %6, %1|cmovb %1, %6}\n\t{cmovb %7, %2|cmovb %2, %7}"
                : "+&r"(offset), "+&r"(range), "+&r"(target)
                : "r"(left), "r"(right), "r"(one_offset), "r"(split), "r"(one_target)
                : "cc");
    else
#endif
    if (left < right) {
        offset = one_offset;
        range = split;
        target = one_target;
    }
    all->words[qic_private_offset] = offset;
    all->words[qic_private_range] = range;
    *cell = means + (target - coarse) * (coarse & 511) + ((target - coarse) >> 41 << 46);
}

QIC_PRIVATE_BULKY void qic_private_put_direct(qic_private_bins *all, uint32_t context, uint32_t bit) {
    if (context < (uint32_t)all->words[qic_private_direct]) {
        uint64_t *cell = (uint64_t *)qic_private_cell(all, context), split = qic_private_split(all, *cell);
        if (QIC_PRIVATE_USUAL(split >= 1 << 24)) {
            qic_private_settle(all, cell, split, 0, bit, all->words[qic_private_offset] + split);
            return;
        }
    }
    qic_encode_bin(all->owner.encoder, context, bit);
}

QIC_PRIVATE_BULKY uint32_t qic_private_get_direct(qic_private_bins *all, uint32_t context) {
    if (context < (uint32_t)all->words[qic_private_direct]) {
        uint64_t *cell = (uint64_t *)qic_private_cell(all, context), split = qic_private_split(all, *cell);
        uint64_t offset = all->words[qic_private_offset];
        if (QIC_PRIVATE_USUAL(split >= 1 << 24)) {
            qic_private_settle(all, cell, split, offset, split, offset - split);
            return offset < split;
        }
    }
    return qic_decode_bin(all->owner.decoder, context);
}

// A lane's word takes bins below a marker bit until that reaches the top.
QIC_PRIVATE_INLINE void qic_put_bin(qic_bin_writer *writer, uint32_t context, uint32_t bit) {
    qic_private_bins *all = (qic_private_bins *)(void *)writer;
    if (!all) return;
    // No hint on this branch: one would move the adaptive path out of the caller's loop.
    if (context < all->counted) {
        uint64_t *word = (uint64_t *)qic_private_cell(all, context);
        if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
            *word = 2 * *word + 1 - (bit == 0);
            return;
        }
    } else if (context < all->adaptive) {
        int32_t *state = (int32_t *)qic_private_cell(all, context);
        uint32_t probability = (uint32_t)state[0], one = bit != 0;
        if (QIC_PRIVATE_USUAL(probability == one)) {
            if (qic_private_pass_sure(all)) return;
        } else {
            uint32_t step = probability >> 12;
            uint64_t *word = all->words + all->lane_of[step];
            if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
                *word = 2 * *word + (one ^ (step >> 9));
                qic_private_learn(state, (int32_t)probability, one);
                return;
            }
        }
    }
    qic_private_put_direct(all, context, bit);
}

// A lane's word gives bins from the top until only its marker bit is left.
QIC_PRIVATE_INLINE uint32_t qic_get_bin(qic_bin_reader *reader, uint32_t context) {
    qic_private_bins *all = (qic_private_bins *)(void *)reader;
    if (!all) return 0;
    if (context < all->counted) {
        uint64_t *word = (uint64_t *)qic_private_cell(all, context), bins = *word;
        if (QIC_PRIVATE_USUAL(bins << 1)) {
            *word = bins << 1;
            return (uint32_t)(bins >> 63);
        }
    } else if (context < all->adaptive) {
        int32_t *state = (int32_t *)qic_private_cell(all, context);
        uint32_t probability = (uint32_t)state[0];
        // Constants, so that the caller's next context need not wait for a load.
        if (QIC_PRIVATE_USUAL(probability == 0)) {
            if (qic_private_pass_sure(all)) return 0;
        } else if (probability == 1) {
            if (qic_private_pass_sure(all)) return 1;
        } else {
            uint32_t step = probability >> 12;
            uint64_t *word = all->words + all->lane_of[step], bins = *word;
            if (QIC_PRIVATE_USUAL(bins << 1)) {
                uint32_t bit = (uint32_t)(bins >> 63) ^ (step >> 9);
                *word = bins << 1;
                qic_private_learn(state, (int32_t)probability, bit);
                return bit;
            }
        }
    }
    return qic_private_get_direct(all, context);
}
