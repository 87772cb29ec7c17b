// The inline path of libqic. Include qic.h, not this file.
//
// Only qic_put_bin and qic_get_bin are for callers. Whatever needs more than a few instructions
// goes, with nothing changed yet, to qic_encode_bin or qic_decode_bin. This code is compiled into
// programs, so the library keeps serving the code of every earlier release.

#ifndef QIC_INLINE_H
#define QIC_INLINE_H

// GCC rejects a call to an always_inline function from one whose target attribute names another
// CPU, so it is forced to inline only if the program defines QIC_FORCE_INLINE.
#if defined(__clang__) || (defined(__GNUC__) && defined(QIC_FORCE_INLINE))
#define QIC_PRIVATE_INLINE static inline __attribute__((always_inline))
#else
#define QIC_PRIVATE_INLINE static inline
#endif

#if defined(__GNUC__)
#define QIC_PRIVATE_USUAL(condition) __builtin_expect(!!(condition), 1)
#define QIC_PRIVATE_APART static __attribute__((noinline, unused))
#else
#define QIC_PRIVATE_APART static inline
#define QIC_PRIVATE_USUAL(condition) (condition)
#endif

// What a cursor points to. A cell of 64 bits for each context follows it: under the counted model
// the word of the context's lane, and under the adaptive model two 32-bit numbers. Those are a
// probability of 2^22, or else 0 or 1 for being sure of that value; and a slow estimate of it, less
// 2^22 for each bin that the context lacks of 510. Under the direct model it holds, from the top, a
// fast and a slow probability of 23 bits each and 18 bits of their rate, or is 0 before its first use.
typedef struct qic_private_board {
    uint32_t counted, adaptive; // how many contexts may take each path
    union {
        qic_encoder *encoder;
        qic_decoder *decoder;
        uint64_t cell;
    } owner;
    uint8_t lane_of[1024]; // by probability; it may name a lane whose word always refuses
    uint64_t words[64];    // by lane; lane 0 has a 1 for each bin that surprised a sure context
} qic_private_board;

// The words that the direct model has instead of lanes: how many contexts may take its path, and its
// interval. The library moves digits to and from the packet when a one's part of that gets too short.
enum { qic_private_direct = 60, qic_private_offset, qic_private_range };

// The update needs >> to keep the sign.
typedef char qic_private_shift_keeps_sign[(-2 >> 1) == -1 ? 1 : -1];

QIC_PRIVATE_INLINE void *qic_private_cell(qic_private_board *board, uint32_t context) {
    return (uint64_t *)(board + 1) + context;
}

// Writes or reads a 0 in lane 0, if its word allows.
QIC_PRIVATE_INLINE int qic_private_pass_sure(qic_private_board *board) {
    if (!QIC_PRIVATE_USUAL(!(board->words[0] >> 63))) return 0;
    board->words[0] *= 2;
    return 1;
}

QIC_PRIVATE_INLINE void qic_private_learn(int32_t *state, int32_t probability, uint32_t bit) {
    int32_t target = (int32_t)(bit << 22), slow = state[1];
    if (QIC_PRIVATE_USUAL(slow >= 0)) {
        state[0] = probability + ((target + slow - 2 * probability) >> 5);
        state[1] = slow + ((target - slow) >> 9);
    } else {
        int32_t window = 512 + (slow >> 22), mean = slow & 0x3FFFFF, step = (target - mean) / window;
        state[0] = window < 17 ? mean + step : probability + ((target + mean - 2 * probability) >> 5);
        state[1] = slow + 0x400000 + step;
    }
}

QIC_PRIVATE_INLINE uint64_t qic_private_coarse(uint64_t means) { return means >> 9 & 0x007FFE00FFFC01FFu; }

// The part of the interval that a one owns.
QIC_PRIVATE_INLINE uint64_t qic_private_split(const qic_private_board *board, uint64_t means) {
    return (board->words[qic_private_range] >> 15) * ((means >> 50) + ((uint32_t)qic_private_coarse(means) >> 18));
}

// Narrows the range, and learns. `zero` has all bits set for a bin of 0, and none for a 1.
QIC_PRIVATE_INLINE void qic_private_blend(qic_private_board *board, uint64_t *cell, uint64_t means, uint64_t split, uint64_t zero) {
    uint64_t coarse = qic_private_coarse(means), step = (0x007FFE00FFFC0001u ^ (zero & 0x007FFC00FFF80000u)) - coarse;
    board->words[qic_private_range] = split + (zero & (board->words[qic_private_range] - 2 * split));
    *cell = means + step * (coarse & 511) + (step >> 41 << 46);
}

// Adds one bin, exactly as qic_encode_bin does. A lane's word takes bins below a marker bit until
// that reaches the top.
QIC_PRIVATE_INLINE void qic_put_bin(qic_bin_writer *writer, uint32_t context, uint32_t bit) {
    qic_private_board *board = (qic_private_board *)(void *)writer;
    if (!board) return;
    // No hint on this branch: one would move the adaptive path out of the caller's loop.
    if (context < board->counted) {
        uint64_t *word = (uint64_t *)qic_private_cell(board, context);
        if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
            *word = 2 * *word + 1 - (bit == 0);
            return;
        }
    } else if (context < board->adaptive) {
        int32_t *state = (int32_t *)qic_private_cell(board, context);
        uint32_t probability = (uint32_t)state[0], one = bit != 0;
        if (QIC_PRIVATE_USUAL(probability == one)) {
            if (qic_private_pass_sure(board)) return;
        } else {
            uint32_t step = probability >> 12;
            uint64_t *word = board->words + board->lane_of[step];
            if (QIC_PRIVATE_USUAL(!(*word >> 63))) {
                *word = 2 * *word + (one ^ step >> 9);
                qic_private_learn(state, (int32_t)probability, one);
                return;
            }
        }
    } else if (context < (uint32_t)board->words[qic_private_direct]) {
        uint64_t *cell = (uint64_t *)qic_private_cell(board, context), means = *cell;
        uint64_t split = qic_private_split(board, means), zero = 0 - (uint64_t)(bit == 0);
        if (QIC_PRIVATE_USUAL(split >> 24)) {
            board->words[qic_private_offset] += split & zero;
            qic_private_blend(board, cell, means, split, zero);
            return;
        }
    }
    qic_encode_bin(board->owner.encoder, context, bit);
}

// Reads one bin, exactly as qic_decode_bin does. A lane's word gives bins from the top until only
// its marker bit is left.
QIC_PRIVATE_INLINE uint32_t qic_get_bin(qic_bin_reader *reader, uint32_t context) {
    qic_private_board *board = (qic_private_board *)(void *)reader;
    if (!board) return 0;
    if (context < board->counted) {
        uint64_t *word = (uint64_t *)qic_private_cell(board, context), bins = *word;
        if (QIC_PRIVATE_USUAL(bins << 1)) {
            *word = bins << 1;
            return (uint32_t)(bins >> 63);
        }
    } else if (context < board->adaptive) {
        int32_t *state = (int32_t *)qic_private_cell(board, context);
        uint32_t probability = (uint32_t)state[0];
        // Constants, so that the caller's next context need not wait for a load.
        if (QIC_PRIVATE_USUAL(probability == 0)) {
            if (qic_private_pass_sure(board)) return 0;
        } else if (probability == 1) {
            if (qic_private_pass_sure(board)) return 1;
        } else {
            uint32_t step = probability >> 12;
            uint64_t *word = board->words + board->lane_of[step], bins = *word;
            if (QIC_PRIVATE_USUAL(bins << 1)) {
                uint32_t bit = (uint32_t)(bins >> 63) ^ step >> 9;
                *word = bins << 1;
                qic_private_learn(state, (int32_t)probability, bit);
                return bit;
            }
        }
    } else if (context < (uint32_t)board->words[qic_private_direct]) {
        uint64_t *cell = (uint64_t *)qic_private_cell(board, context), means = *cell;
        uint64_t split = qic_private_split(board, means);
        if (QIC_PRIVATE_USUAL(split >> 24)) {
            uint32_t bit = board->words[qic_private_offset] < split;
            board->words[qic_private_offset] -= split & ((uint64_t)bit - 1);
            qic_private_blend(board, cell, means, split, (uint64_t)bit - 1);
            return bit;
        }
    }
    return qic_decode_bin(board->owner.decoder, context);
}

#include "qic_inline_values.h"

#undef QIC_PRIVATE_INLINE
#undef QIC_PRIVATE_USUAL
#undef QIC_PRIVATE_APART

#endif
