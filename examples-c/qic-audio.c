/* qic-audio: a lossless codec for 16-bit WAV audio. It shows how to code large numbers: their top
 * bits as an array of symbols, and the noise below them as bypass bits.
 *
 * Channels go in pairs. Each block of each channel has its own linear predictor. */
#include "common/wav.h"

#include "common/lpc.h"

enum { BLOCKS_PER_PACKET = 32, SCALE_BITS = 4, ERROR_BITS = 17, ESCAPE = 255 };
enum {
    ZEROS_CONTEXT = SHARED_CONTEXTS,
    WEIGHT_CONTEXT = ZEROS_CONTEXT + 16,
    CONTEXTS = WEIGHT_CONTEXT + TAPS / 4 * QIC_INT_CONTEXTS
};

/* Two interleaved channels, or the odd one out. */
typedef struct {
    int channels;
    uint32_t scales[2]; /* the running mean of each channel's folded errors, times 2^SCALE_BITS */
    int16_t samples[TAPS + 2 * MAX_BLOCK_FRAMES]; /* the end of the last block, then this one */
} pair;

static pair *new_pairs(uint32_t channels) {
    pair *pairs = allocate((channels + 1) / 2, sizeof *pairs);
    for (uint32_t channel = 0; channel < channels; channel++) pairs[channel / 2].channels++;
    return pairs;
}

/* The model, which both sides share */

static uint32_t weight_context(int tap) {
    return WEIGHT_CONTEXT + (uint32_t)tap / 4 * QIC_INT_CONTEXTS;
}

/* So many bits are too noisy to model; what is left above them averages 4 to 8. */
static inline uint32_t noise_bits(uint32_t scale) {
    return (uint32_t)max_int(31 - __builtin_clz(scale | 1) - SCALE_BITS - 2, 0);
}

static inline uint32_t next_scale(uint32_t scale, uint32_t folded) {
    return scale + folded - ((scale + (1 << SCALE_BITS) - 1) >> SCALE_BITS);
}

static void keep_history(pair *p, int count) {
    memmove(p->samples, p->samples + count, TAPS * sizeof *p->samples);
}

/* Where sample `i` of a pair is in the file, counted in bytes from the pair's first. */
static inline size_t byte_offset(const pair *p, int i, uint32_t channels) {
    return p->channels == 2 ? 2 * ((size_t)(i / 2) * channels + (size_t)(i % 2))
                            : 2 * (size_t)i * channels;
}

/* Encoding */

static void encode_predictor(qic_encoder *encoder, const predictor *p) {
    int unused = 0;
    while (unused < TAPS && p->weights[unused] == 0) unused++;
    qic_encode_uniform(encoder, (uint32_t)p->precision, MAX_PRECISION + 1);
    qic_encode_uniform(encoder, (uint32_t)unused, TAPS + 1);
    for (int tap = unused; tap < TAPS; tap++)
        qic_encode_sint(encoder, weight_context(tap), p->weights[tap]);
}

/* Audio that once had fewer than 16 bits ends in zeros. Shifts them out, and returns how many. */
static uint32_t drop_zero_bits(int16_t *samples, int count) {
    uint32_t any = 0x8000;
    for (int i = 0; i < count; i++) any |= (uint16_t)samples[i];
    int zeros = __builtin_ctz(any);
    for (int i = 0; zeros > 0 && i < count; i++) samples[i] = (int16_t)(samples[i] >> zeros);
    return (uint32_t)zeros;
}

static void encode_pair(qic_encoder *encoder, pair *p, int frames) {
    int16_t *samples = p->samples + TAPS;
    int count = frames * p->channels;
    qic_encode_symbol(encoder, ZEROS_CONTEXT, drop_zero_bits(samples, count), 4);
    correlation sums = correlate(samples, frames, p->channels);
    predictor predictors[2];
    for (int channel = 0; channel < p->channels; channel++) {
        predictors[channel] = fit_predictor(&sums, frames, p->channels, channel);
        encode_predictor(encoder, &predictors[channel]);
    }
    uint8_t tops[2][MAX_BLOCK_FRAMES], widths[2 * MAX_BLOCK_FRAMES];
    uint32_t errors[2 * MAX_BLOCK_FRAMES];
    for (int i = 0; i < count; i++) {
        int channel = i & (p->channels - 1);
        int error = samples[i] - predict_sample(&predictors[channel], samples + i);
        errors[i] = (uint32_t)error << 1 ^ -(uint32_t)(error < 0); /* 0, -1, 1... to 0, 1, 2... */
        uint32_t noise = noise_bits(p->scales[channel]);
        int top = min_int((int)(errors[i] >> noise), ESCAPE);
        tops[channel][i >> (p->channels - 1)] = (uint8_t)top;
        widths[i] = (uint8_t)(top == ESCAPE ? ERROR_BITS : noise);
        p->scales[channel] = next_scale(p->scales[channel], errors[i]);
    }
    for (int channel = 0; channel < p->channels; channel++)
        qic_encode_symbols8(encoder, tops[channel], (size_t)frames);
    for (int i = 0; i < count; i++)
        qic_encode_bypass(encoder, errors[i] & ((1u << widths[i]) - 1), widths[i]);
    keep_history(p, count);
}

static void encode(codec *c) {
    buffer bytes = {0};
    wav_format format = read_wav_header(c, &bytes);
    encode_verbatim(c, bytes.data, bytes.size);
    encode_number(c, format.channels);
    pair *pairs = new_pairs(format.channels);
    size_t frame_bytes = 2 * format.channels, block_bytes = MAX_BLOCK_FRAMES * frame_bytes;
    int frames = MAX_BLOCK_FRAMES;
    /* The first block that is not full is the last. */
    for (uint64_t left = format.sample_bytes, blocks = 1; frames == MAX_BLOCK_FRAMES; blocks++) {
        bytes.size = 0;
        left -= read_original(c, &bytes, left < block_bytes ? (size_t)left : block_bytes);
        frames = (int)(bytes.size / frame_bytes);
        encode_number(c, (uint32_t)(MAX_BLOCK_FRAMES - frames));
        for (uint32_t first = 0; frames > 0 && first < format.channels; first += 2) {
            pair *p = &pairs[first / 2];
            for (int i = 0; i < frames * p->channels; i++)
                p->samples[TAPS + i] = (int16_t)little_endian(
                    bytes.data + 2 * first + byte_offset(p, i, format.channels), 2);
            encode_pair(c->encoder, p, frames);
        }
        if (blocks % BLOCKS_PER_PACKET == 0) write_packet(c);
    }
    /* Part of a frame may be left over, and more chunks may follow. */
    bytes.size %= frame_bytes;
    memmove(bytes.data, bytes.data + (size_t)frames * frame_bytes, bytes.size);
    encode_rest(c, &bytes);
    free(bytes.data);
    free(pairs);
}

/* Decoding */

static predictor decode_predictor(qic_decoder *decoder) {
    predictor p = {{0}, (int)qic_decode_uniform(decoder, MAX_PRECISION + 1)};
    for (int tap = (int)qic_decode_uniform(decoder, TAPS + 1); tap < TAPS; tap++)
        p.weights[tap] = (int16_t)qic_decode_sint(decoder, weight_context(tap));
    return p;
}

/* Returns the number of zero bits that were shifted out of the samples. */
static uint32_t decode_pair(qic_decoder *decoder, pair *p, int frames) {
    int16_t *samples = p->samples + TAPS;
    uint32_t zeros = qic_decode_symbol(decoder, ZEROS_CONTEXT, 4);
    predictor predictors[2];
    for (int channel = 0; channel < p->channels; channel++)
        predictors[channel] = decode_predictor(decoder);
    uint8_t tops[2][MAX_BLOCK_FRAMES];
    int count = frames * p->channels;
    for (int channel = 0; channel < p->channels; channel++)
        if (qic_decode_symbols8(decoder, tops[channel], (size_t)frames) != QIC_OK) return 0;
    for (int i = 0; i < count; i++) {
        int channel = i & (p->channels - 1);
        uint32_t noise = noise_bits(p->scales[channel]);
        uint32_t top = tops[channel][i >> (p->channels - 1)];
        uint32_t folded = top == ESCAPE ? qic_decode_bypass(decoder, ERROR_BITS)
                                        : top << noise | qic_decode_bypass(decoder, noise);
        folded &=
            (1u << ERROR_BITS) - 1; /* Or a forged packet could drive the scale out of range. */
        int error = (int)(folded >> 1) ^ -(int)(folded & 1);
        samples[i] = (int16_t)(predict_sample(&predictors[channel], samples + i) + error);
        p->scales[channel] = next_scale(p->scales[channel], folded);
    }
    return zeros;
}

static void decode(codec *c) {
    decode_verbatim(c);
    uint32_t channels = decode_number(c, 1, MAX_CHANNELS);
    pair *pairs = new_pairs(channels);
    uint8_t *bytes = allocate(MAX_BLOCK_FRAMES, 2 * channels);
    int frames = MAX_BLOCK_FRAMES;
    for (uint64_t blocks = 1; frames == MAX_BLOCK_FRAMES; blocks++) {
        frames = MAX_BLOCK_FRAMES - (int)decode_number(c, 0, MAX_BLOCK_FRAMES);
        for (uint32_t first = 0; frames > 0 && first < channels; first += 2) {
            pair *p = &pairs[first / 2];
            uint32_t zeros = decode_pair(c->decoder, p, frames);
            for (int i = 0; i < frames * p->channels; i++) {
                uint8_t *sample = bytes + 2 * first + byte_offset(p, i, channels);
                uint32_t value = (uint32_t)p->samples[TAPS + i] << zeros;
                sample[0] = (uint8_t)value;
                sample[1] = (uint8_t)(value >> 8);
            }
            keep_history(p, frames * p->channels);
        }
        write_original(c, bytes,
                       (size_t)frames * 2 * channels); /* It stops at the decoder's first error. */
        if (blocks % BLOCKS_PER_PACKET == 0) next_packet(c);
    }
    decode_verbatim(c);
    free(bytes);
    free(pairs);
}

int main(int argc, char **argv) {
    const codec_kind kind = {"qic-audio", "Compresses 16-bit PCM WAV audio without loss.",
                             'A',         CONTEXTS,
                             encode,      decode};
    return codec_main(argc, argv, &kind);
}
