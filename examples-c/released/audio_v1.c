/* Decodes version 1 of qic-audio's files: 16-bit samples, with the top bits of each error in an
 * array of symbols and the rest as bypass bits. */
#include "released.h"

#include "../audio/lpc.h"
#include "../audio/wav.h"

enum { V1_TAPS = 32, V1_BLOCKS_PER_PACKET = 32, V1_ERROR_BITS = 17, V1_ESCAPE = 255 };
enum {
    V1_ZEROS_CONTEXT = SHARED_CONTEXTS,
    V1_WEIGHT_CONTEXT = V1_ZEROS_CONTEXT + 16,
    V1_CONTEXTS = V1_WEIGHT_CONTEXT + V1_TAPS / 4 * QIC_INT_CONTEXTS
};

typedef struct {
    uint32_t scales[2]; /* 16 times the running mean of each channel's folded errors */
    int16_t samples[TAPS + 2 * MAX_BLOCK_FRAMES];
} v1_pair;

static predictor decode_v1_predictor(qic_decoder *decoder) {
    predictor p = {{0}, (int)qic_decode_uniform(decoder, MAX_PRECISION + 1)};
    for (uint32_t tap = qic_decode_uniform(decoder, V1_TAPS + 1); tap < V1_TAPS; tap++)
        p.weights[TAPS - V1_TAPS + tap] =
            (int16_t)qic_decode_sint(decoder, V1_WEIGHT_CONTEXT + tap / 4 * QIC_INT_CONTEXTS);
    return p;
}

static inline int decode_v1_error(qic_decoder *decoder, uint32_t top, uint32_t *scale) {
    uint32_t noise = (uint32_t)max_int(25 - __builtin_clz(*scale | 1), 0);
    uint32_t folded = top == V1_ESCAPE ? qic_decode_bypass(decoder, V1_ERROR_BITS)
                                       : top << noise | qic_decode_bypass(decoder, noise);
    folded &= (1u << V1_ERROR_BITS) - 1; /* Or a forged packet could overflow the scale. */
    *scale += folded - (*scale + 15) / 16;
    return (int)(folded >> 1) ^ -(int)(folded & 1);
}

static void decode_v1_pair(codec *c, v1_pair *p, int channels, int frames, uint8_t *to,
                           size_t frame_bytes) {
    uint32_t zeros = qic_decode_symbol(c->decoder, V1_ZEROS_CONTEXT, 4);
    predictor predictors[2];
    uint8_t tops[2][MAX_BLOCK_FRAMES];
    for (int k = 0; k < channels; k++) predictors[k] = decode_v1_predictor(c->decoder);
    for (int k = 0; k < channels; k++)
        require_ok(c, qic_decode_symbols8(c->decoder, tops[k], (size_t)frames));
    int16_t *sample = p->samples + TAPS;
    for (int frame = 0; frame < frames; frame++, to += frame_bytes)
        for (int k = 0; k < channels; k++, sample++) {
            int precision = predictors[k].precision;
            uint32_t sum = (uint32_t)weigh(&predictors[k], sample) + (1u << precision >> 1);
            *sample = (int16_t)(clamp((int32_t)sum >> precision, INT16_MIN, INT16_MAX) +
                                decode_v1_error(c->decoder, tops[k][frame], &p->scales[k]));
            uint32_t stored = (uint32_t)*sample << zeros;
            to[2 * k] = (uint8_t)stored;
            to[2 * k + 1] = (uint8_t)(stored >> 8);
        }
    memmove(p->samples, sample - TAPS, TAPS * sizeof *sample);
}

static void decode_v1(codec *c) {
    decode_verbatim(c);
    uint32_t channels = decode_number(c, 1, MAX_CHANNELS);
    v1_pair *pairs = allocate((channels + 1) / 2, sizeof *pairs);
    uint8_t *bytes = allocate(MAX_BLOCK_FRAMES, 2 * channels);
    int frames = MAX_BLOCK_FRAMES;
    for (uint64_t blocks = 1; frames == MAX_BLOCK_FRAMES; blocks++) {
        frames = MAX_BLOCK_FRAMES - (int)decode_number(c, 0, MAX_BLOCK_FRAMES);
        for (uint32_t first = 0; frames > 0 && first < channels; first += 2)
            decode_v1_pair(c, &pairs[first / 2], first + 1 < channels ? 2 : 1, frames,
                           bytes + 2 * first, 2 * channels);
        write_original(c, bytes, (size_t)frames * 2 * channels);
        if (blocks % V1_BLOCKS_PER_PACKET == 0) next_packet(c);
    }
    decode_verbatim(c);
    free(bytes);
    free(pairs);
}

const codec_version audio_v1 = {V1_CONTEXTS, QIC_MODEL_ADAPTIVE, decode_v1};
