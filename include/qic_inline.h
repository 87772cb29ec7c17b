// The inline path of libqic. Include qic.h, not this file.
//
// Only qic_put_bin and qic_get_bin are for callers. Whatever needs more than a few instructions
// goes, with nothing changed yet, to qic_encode_bin or qic_decode_bin. This code is compiled into
// programs, so it and the data that it reads never change.

#ifndef QIC_INLINE_H
#define QIC_INLINE_H

#if defined(__GNUC__)
#define QIC_PRIVATE_INLINE static inline __attribute__((always_inline))
#define QIC_PRIVATE_USUAL(condition) __builtin_expect(!!(condition), 1)
#else
#define QIC_PRIVATE_INLINE static inline
#define QIC_PRIVATE_USUAL(condition) (condition)
#endif

// Probabilities are of 2^28. Within 2^20 of either end a context is sure: its bins go to lane 0,
// and the likelier value teaches it nothing. An unused context's is past the end.
#define QIC_PRIVATE_ONE 0x10000000u
#define QIC_PRIVATE_SURE 0x100000u

// A state is the probability, a slow estimate of it, and the bins seen up to 510.
QIC_PRIVATE_INLINE void qic_private_learn(uint32_t *state, uint32_t bit) {
    uint32_t target = bit << 28, slow = state[1], age = state[2];
    state[0] += ((target + slow) >> 5) - (state[0] >> 4);
    if (QIC_PRIVATE_USUAL(age >= 510)) {
        slow += (target >> 9) - (slow >> 9);
    } else {
        slow += (uint32_t)(((int32_t)target - (int32_t)slow) / (int32_t)(age + 2));
        state[2] = age + 1;
        if (age < 15) state[0] = slow;
    }
    state[1] = slow;
}

// Adds one bin, exactly as qic_encode_bin does. A lane's word takes bins below a marker bit until
// that reaches the top.
QIC_PRIVATE_INLINE void qic_put_bin(qic_bin_writer *writer, uint32_t context, uint32_t bit) {
    if (!writer) return;
    const qic_bin_path *path = &writer->path;
    bit = bit != 0;
    if (QIC_PRIVATE_USUAL(context < path->counted)) {
        uint64_t *word = path->words + context;
        if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
            *word = 2 * *word + bit;
            return;
        }
    } else if (QIC_PRIVATE_USUAL(context < path->adaptive)) {
        uint32_t *state = path->states + 3 * (size_t)context;
        uint64_t *word = path->words;
        if (state[0] - QIC_PRIVATE_SURE < QIC_PRIVATE_ONE - 2 * QIC_PRIVATE_SURE) {
            uint32_t entry = path->classes[state[0] >> 18];
            word += entry >> 1;
            if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
                *word = 2 * *word + (bit ^ (entry & 1));
                qic_private_learn(state, bit);
                return;
            }
        } else if (QIC_PRIVATE_USUAL(state[0] >> 27 == bit && !(*word >> 63))) {
            *word *= 2;
            return;
        }
    }
    qic_encode_bin(writer->encoder, context, bit);
}

// Reads one bin, exactly as qic_decode_bin does. A lane's word gives bins from the top until only
// its marker bit is left.
QIC_PRIVATE_INLINE uint32_t qic_get_bin(qic_bin_reader *reader, uint32_t context) {
    if (!reader) return 0;
    const qic_bin_path *path = &reader->path;
    if (QIC_PRIVATE_USUAL(context < path->counted)) {
        uint64_t *word = path->words + context, bins = *word;
        if (QIC_PRIVATE_USUAL(bins << 1)) {
            *word = bins << 1;
            return (uint32_t)(bins >> 63);
        }
    } else if (QIC_PRIVATE_USUAL(context < path->adaptive)) {
        uint32_t *state = path->states + 3 * (size_t)context;
        uint64_t *word = path->words;
        if (state[0] - QIC_PRIVATE_SURE < QIC_PRIVATE_ONE - 2 * QIC_PRIVATE_SURE) {
            uint32_t entry = path->classes[state[0] >> 18];
            uint64_t bins = *(word += entry >> 1);
            if (QIC_PRIVATE_USUAL(bins << 1)) {
                uint32_t bit = (uint32_t)(bins >> 63) ^ (entry & 1);
                *word = bins << 1;
                qic_private_learn(state, bit);
                return bit;
            }
        } else if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
            // Constants, so that the caller's next context need not wait for a load.
            if (state[0] < QIC_PRIVATE_SURE) {
                *word *= 2;
                return 0;
            }
            if (state[0] < QIC_PRIVATE_ONE) {
                *word *= 2;
                return 1;
            }
        }
    }
    return qic_decode_bin(reader->decoder, context);
}

#undef QIC_PRIVATE_INLINE
#undef QIC_PRIVATE_USUAL
#undef QIC_PRIVATE_ONE
#undef QIC_PRIVATE_SURE

#endif
