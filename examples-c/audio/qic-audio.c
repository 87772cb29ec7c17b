/* qic-audio: a lossless codec for WAV audio. It shows large numbers as values:
 * libqic models their top bits, and keeps the noise below as it is.
 *
 * Channels go in pairs. Each block of each channel has its own linear predictor. The size of
 * the errors is sent for each short run, and is their context; so a block's go in one call. */
#include "wav.h"

#include "../released/released.h"
#include "floats.h"
#include "lpc.h"

enum { SAMPLES_PER_PACKET = 1 << 18, RUN_FRAMES = 64, SCALES = 80, MAX_EXCESS = 16 };
enum {
    SHORTFALL_CONTEXT,
    TWINS_CONTEXT,
    ZEROS_CONTEXT,
    EXCESS_CONTEXT,
    SCALE_CONTEXT,
    WEIGHT_CONTEXT,
    ERROR_CONTEXT = WEIGHT_CONTEXT + TAPS / 4,
    CONTEXTS = ERROR_CONTEXT + SCALES
};

/* Version 3 is version 2 with floating-point samples, whose contexts follow the others. */
enum { FLOAT_VERSION = 3 };

/* Two interleaved channels, or the odd one out. */
typedef struct {
    int channels;
    int32_t history[TAPS]; /* the end of the last block */
} pair;

/* The pair that is being coded. */
static int32_t samples[TAPS + 2 * MAX_BLOCK_FRAMES];
static int32_t errors[2][MAX_BLOCK_FRAMES];
static split_samples parts;

static pair *new_pairs(uint32_t channels) {
    pair *pairs = allocate((channels + 1) / 2, sizeof *pairs);
    for (uint32_t channel = 0; channel < channels; channel++) pairs[channel / 2].channels++;
    return pairs;
}

/* Turns `samples` into `errors`, or back. */
SPECIALISED void filter(pair *p, const predictor *predictors, ptrdiff_t frames, int channels,
                        int excess, int decoding) {
    for (int i = 0; i < TAPS; i++) {
        samples[i] = p->history[i];
        split_sample(&parts, i - TAPS, samples[i], excess);
    }
    const predictor own[2] = {predictors[0], predictors[channels - 1]}; /* for registers */
    for (ptrdiff_t frame = 0; frame < frames; frame++)
        UNROLLED for (int k = 0; k < channels; k++) {
            ptrdiff_t i = frame * channels + k;
            uint32_t predicted = predict_sample(&own[k], &parts, i, excess);
            if (decoding)
                samples[TAPS + i] = (int32_t)(predicted + (uint32_t)errors[k][frame]);
            else
                errors[k][frame] = (int32_t)((uint32_t)samples[TAPS + i] - predicted);
            split_sample(&parts, i, samples[TAPS + i], excess);
        }
    memcpy(p->history, samples + frames * channels, sizeof p->history);
}

static void set_run(uint16_t *contexts, uint32_t scale) {
    for (int i = 0; i < RUN_FRAMES; i++)
        contexts[i] = (uint16_t)(ERROR_CONTEXT + scale % SCALES);
}

/* Encoding */

static void encode_predictor(codec *c, const predictor *p) {
    uint32_t unused = 0;
    while (unused < TAPS && p->weights[unused] == 0) unused++;
    qic_encode_uniform(c->encoder, (uint32_t)p->precision, MAX_PRECISION + 1);
    qic_encode_uniform(c->encoder, unused, TAPS + 1);
    for (uint32_t tap = unused; tap < TAPS; tap++)
        qic_encode_signed(c->encoder, WEIGHT_CONTEXT + tap / 4, p->weights[tap]);
}

static void encode_errors(codec *c, const int32_t *values, int count) {
    uint16_t contexts[MAX_BLOCK_FRAMES];
    for (int start = 0, before = 0; start < count; start += RUN_FRAMES) {
        uint64_t sum = 0;
        for (int i = start; i < min_int(start + RUN_FRAMES, count); i++)
            sum += (uint64_t)llabs(values[i]);
        int scale = (int)(sum >> 29 ? half_octave((uint32_t)(sum >> 8)) + 16
                                    : half_octave((uint32_t)sum));
        qic_encode_signed(c->encoder, SCALE_CONTEXT, scale - before);
        set_run(contexts + start, (uint32_t)(before = scale));
    }
    qic_encode_signed_array(c->encoder, contexts, values, (size_t)count);
}

/* Codes the integers that are in `samples`. */
static void encode_integers(codec *c, pair *p, int frames) {
    int count = frames * p->channels;
    int32_t *block = samples + TAPS;
    uint32_t any = 1u << 31, peak = 0;
    for (int i = 0; i < count; i++) {
        any |= (uint32_t)block[i];
        peak |= (uint32_t)(block[i] ^ block[i] >> 31);
    }
    /* Two channels that are the same are coded as one. */
    int twins = p->channels == 2;
    for (int i = 0; twins && i < count; i += 2) twins = block[i] == block[i + 1];
    qic_encode_value(c->encoder, TWINS_CONTEXT, (uint32_t)twins);
    int channels = p->channels - twins;
    /* Samples of fewer than 32 bits end in zeros, whatever room the file gives them. */
    int zeros = __builtin_ctz(any), excess = max_int(17 - __builtin_clz(peak | 1) - zeros, 0);
    for (int i = 0; i < frames * channels; i++) block[i] = block[i << twins] >> zeros;
    qic_encode_value(c->encoder, ZEROS_CONTEXT, (uint32_t)zeros);
    qic_encode_value(c->encoder, EXCESS_CONTEXT, (uint32_t)excess);

    correlation sums = correlate(block, frames, channels);
    predictor predictors[2];
    for (int k = 0; k < channels; k++) {
        predictors[k] = fit_predictor(&sums, frames, channels, k);
        encode_predictor(c, &predictors[k]);
    }
    filter(p, predictors, frames, channels, excess, 0);
    for (int k = 0; k < channels; k++) encode_errors(c, errors[k], frames);
}

static void encode_pair(codec *c, pair *p, int frames, const uint8_t *from, wav_format format) {
    float_block floats = {format, p->channels, frames, CONTEXTS};
    if (format.is_float)
        floats_to_integers(floats, from, samples + TAPS);
    else
        for (int k = 0; k < p->channels; k++)
            load_channel(from + (size_t)k * format.sample_bytes, format, samples + TAPS + k,
                         p->channels, frames);
    encode_integers(c, p, frames);
    if (format.is_float) encode_floats(c, floats, from);
}

static uint64_t blocks_per_packet(wav_format format) {
    return SAMPLES_PER_PACKET / MAX_BLOCK_FRAMES / (format.channels + 1) + 1;
}

static wav_format input_format;

static void encode_header(codec *c, span header, wav_format format) {
    encode_verbatim(c, header.data, header.size);
    encode_number(c, format.channels);
    encode_number(c, format.sample_bytes);
    input_format = format;
}

static void encode(codec *c) {
    size_t header_size;
    wav_format format = parse_wav_header(c, &header_size);
    if (format.is_float) use_version(c, FLOAT_VERSION);
    encode_header(c, read_original(c, header_size), format);
    pair *pairs = new_pairs(format.channels);
    size_t frame_bytes = format.channels * format.sample_bytes;
    size_t block_bytes = MAX_BLOCK_FRAMES * frame_bytes;
    int frames = MAX_BLOCK_FRAMES;
    /* The first block that is not full is the last. */
    for (uint64_t left = format.data_bytes, blocks = 1; frames == MAX_BLOCK_FRAMES; blocks++) {
        size_t size = peek_original(c, left < block_bytes ? (size_t)left : block_bytes).size;
        frames = (int)(size / frame_bytes);
        span block = read_original(c, (size_t)frames * frame_bytes);
        left -= block.size;
        qic_encode_value(c->encoder, SHORTFALL_CONTEXT, (uint32_t)(MAX_BLOCK_FRAMES - frames));
        for (uint32_t first = 0; frames > 0 && first < format.channels; first += 2)
            encode_pair(c, &pairs[first / 2], frames, block.data + first * format.sample_bytes,
                        format);
        if (blocks % blocks_per_packet(format)) continue;
        write_packet(c);
        if (frames == MAX_BLOCK_FRAMES && !commit_packets(c)) break;
    }
    free(pairs);
    if (c->has_grown) return;
    report_wav_rest(c);
    encode_rest(c);
}

static void encode_end(codec *c, int at_start) {
    if (at_start) encode_header(c, (span){(const uint8_t *)"", 0}, (wav_format){1, 1, 0, 0});
    qic_encode_value(c->encoder, SHORTFALL_CONTEXT, MAX_BLOCK_FRAMES);
    if (blocks_per_packet(input_format) == 1) write_packet(c);
}

/* Decoding */

static predictor decode_predictor(codec *c) {
    predictor p = {{0}, (int)qic_decode_uniform(c->decoder, MAX_PRECISION + 1)};
    for (uint32_t tap = qic_decode_uniform(c->decoder, TAPS + 1); tap < TAPS; tap++)
        p.weights[tap] = (int16_t)qic_decode_signed(c->decoder, WEIGHT_CONTEXT + tap / 4);
    return p;
}

static void decode_errors(codec *c, int32_t *values, int count) {
    uint16_t contexts[MAX_BLOCK_FRAMES];
    uint32_t scale = 0;
    for (int start = 0; start < count; start += RUN_FRAMES)
        set_run(contexts + start, scale += (uint32_t)qic_decode_signed(c->decoder, SCALE_CONTEXT));
    require_ok(c, qic_decode_signed_array(c->decoder, contexts, values, (size_t)count));
}

static void decode_pair(codec *c, pair *p, int frames, uint8_t *to, wav_format format) {
    int channels = qic_decode_value(c->decoder, TWINS_CONTEXT) ? 1 : p->channels;
    uint32_t zeros = qic_decode_value(c->decoder, ZEROS_CONTEXT) % 32;
    int excess = (int)(qic_decode_value(c->decoder, EXCESS_CONTEXT) % (MAX_EXCESS + 1));
    predictor predictors[2];
    for (int k = 0; k < channels; k++) predictors[k] = decode_predictor(c);
    for (int k = 0; k < channels; k++) decode_errors(c, errors[k], frames);
    /* Each case gets loops of its own. */
    if (channels == 1 && !excess) filter(p, predictors, frames, 1, 0, 1);
    if (channels == 2 && !excess) filter(p, predictors, frames, 2, 0, 1);
    if (channels == 1 && excess) filter(p, predictors, frames, 1, excess, 1);
    if (channels == 2 && excess) filter(p, predictors, frames, 2, excess, 1);
    if (!format.is_float) {
        for (int k = 0; k < p->channels; k++)
            store_channel(to + (size_t)k * format.sample_bytes, format,
                          samples + TAPS + k % channels, channels, frames, zeros);
        return;
    }
    int32_t *block = samples + TAPS;
    for (int i = frames * p->channels; i--;)
        block[i] = (int32_t)((uint32_t)block[i >> (p->channels - channels)] << zeros);
    decode_floats(c, (float_block){format, p->channels, frames, CONTEXTS}, block, to);
}

static void decode(codec *c) {
    decode_verbatim(c);
    wav_format format = {.channels = decode_number(c, 1, MAX_CHANNELS)};
    format.is_float = c->version == FLOAT_VERSION;
    format.sample_bytes = decode_number(c, 1, format.is_float ? 8 : 4);
    require(c, !format.is_float || format.sample_bytes % 4 == 0,
            "the file is damaged: a field is out of range");
    pair *pairs = new_pairs(format.channels);
    size_t frame_bytes = format.channels * format.sample_bytes;
    uint8_t *bytes = allocate(MAX_BLOCK_FRAMES, frame_bytes);
    int frames = MAX_BLOCK_FRAMES;
    for (uint64_t blocks = 1; frames == MAX_BLOCK_FRAMES; blocks++) {
        frames -= (int)(qic_decode_value(c->decoder, SHORTFALL_CONTEXT) % (MAX_BLOCK_FRAMES + 1));
        for (uint32_t first = 0; frames > 0 && first < format.channels; first += 2)
            decode_pair(c, &pairs[first / 2], frames, bytes + first * format.sample_bytes, format);
        write_original(c, bytes, (size_t)frames * frame_bytes); /* It stops at an error. */
        if (blocks % blocks_per_packet(format) == 0) next_packet(c);
    }
    decode_verbatim(c);
    free(bytes);
    free(pairs);
}

int main(int argc, char **argv) {
    const codec_kind kind = {.name = "qic-audio",
                             .summary = "Compresses WAV audio, integer or float, without loss.",
                             .letter = 'A',
                             .usual_version = 2,
                             .encode = encode,
                             .encode_end = encode_end,
                             .versions = {audio_v1,
                                          {CONTEXTS, QIC_MODEL_COUNTED, decode},
                                          {CONTEXTS + FLOAT_CONTEXTS, QIC_MODEL_COUNTED, decode}}};
    return codec_main(argc, argv, &kind);
}
