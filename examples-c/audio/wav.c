#include "wav.h"

#include "../common/predict.h"

#include <ctype.h>

static wav_format parse_wav_format(codec *c, const uint8_t *chunk, uint32_t size) {
    require(c, size >= 16, "the fmt chunk is too short");
    unsigned coding = little_endian(chunk, 2), channels = little_endian(chunk + 2, 2);
    unsigned frame_bytes = little_endian(chunk + 12, 2), bits = little_endian(chunk + 14, 2);
    if (coding == WAV_EXTENSIBLE) {
        require(c, size >= 40, "the extensible fmt chunk is too short");
        coding = little_endian(chunk + 24, 2);
    }
    if (coding != WAV_PCM && coding != WAV_FLOAT)
        refuse(c, "the samples are in format 0x%04X, not integer or floating-point PCM", coding);
    unsigned sample_bytes = (bits + 7) / 8, is_float = coding == WAV_FLOAT;
    if (is_float && bits != 32 && bits != 64)
        refuse(c, "the floating-point samples are %u-bit, not 32 or 64-bit", bits);
    if (!is_float && (bits < 1 || bits > 32))
        refuse(c, "the samples are %u-bit, not 1 to 32-bit", bits);
    if (channels < 1 || channels > MAX_CHANNELS)
        refuse(c, "there are %u channels, not 1 to %d", channels, MAX_CHANNELS);
    /* Some writers give the bits that count, and pad each sample to more bytes. */
    if (frame_bytes % channels || frame_bytes / channels < sample_bytes ||
        frame_bytes / channels > (is_float ? sample_bytes : 4))
        refuse(c, "the block alignment is %u, not %u bytes for each of %u channels", frame_bytes,
               sample_bytes, channels);
    return (wav_format){channels, frame_bytes / channels, is_float, 0};
}

/* Returns the `size` bytes at `*at`, and moves that on. */
static const uint8_t *header_bytes(codec *c, size_t *at, size_t size) {
    span header = peek_original(c, size < SIZE_MAX - *at ? *at + size : SIZE_MAX);
    require(c, header.size - *at == size, "the file is cut short: there is no data chunk");
    *at += size;
    return header.data + *at - size;
}

wav_format parse_wav_header(codec *c, size_t *header_size) {
    span start = peek_original(c, *header_size = 12);
    const uint8_t *riff = start.data;
    require(c, start.size > 0, "the file is empty");
    require(c, start.size == 12 && !memcmp(riff + 8, "WAVE", 4),
            "not a WAV file, which has WAVE at byte 8");
    require(c, !memcmp(riff, "RIFF", 4) || !memcmp(riff, "RF64", 4) || !memcmp(riff, "BW64", 4),
            "not a little-endian WAV file, which starts with RIFF, RF64 or BW64");
    for (wav_format format = {0, 0, 0, 0};;) {
        const uint8_t *chunk = header_bytes(c, header_size, 8);
        uint32_t size = little_endian(chunk + 4, 4);
        if (memcmp(chunk, "data", 4) == 0) {
            require(c, format.channels > 0, "no fmt chunk comes before the data chunk");
            /* A writer on a pipe cannot know the size, and leaves 0 or a number near a limit. */
            format.data_bytes = size == 0 || size >= 0x7FFF0000 ? UINT64_MAX : size;
            return format;
        }
        int is_format = memcmp(chunk, "fmt ", 4) == 0;
        const uint8_t *body = header_bytes(c, header_size, size);
        if (is_format) format = parse_wav_format(c, body, size);
        header_bytes(c, header_size, size % 2);
    }
}

static int starts_with(span bytes, const char *text) {
    return bytes.size >= strlen(text) && memcmp(bytes.data, text, strlen(text)) == 0;
}

static int starts_chunk(span bytes) {
    if (bytes.size < 8) return 0;
    for (int i = 0; i < 4; i++)
        if (!isalnum(bytes.data[i]) && !(bytes.data[i] && strchr(" _", bytes.data[i]))) return 0;
    return 1;
}

void report_wav_rest(codec *c) {
    enum { MAX_STRAY_BYTES = 1024 };
    span rest = peek_original(c, MAX_VERBATIM_PIECE);
    for (;;) {
        /* A chunk of odd size is padded, by most writers. */
        if (rest.size && *rest.data == 0) rest = (span){rest.data + 1, rest.size - 1};
        if (!starts_chunk(rest) || starts_with(rest, "RIFF") || starts_with(rest, "RF64")) break;
        uint32_t size = little_endian(rest.data + 4, 4);
        if (size > rest.size - 8) return;
        rest = (span){rest.data + 8 + size, rest.size - 8 - size};
    }
    if (starts_chunk(rest))
        report_plain(c, c->now.original_size, "another WAV file follows");
    else if (rest.size > MAX_STRAY_BYTES && !starts_with(rest, "ID3"))
        report_plain(c, c->now.original_size, "more follows than the header says");
}

/* Samples of one byte are unsigned in the file. Each size has a loop of its own. */

void load_channel(const uint8_t *at, wav_format format, int32_t *samples, int step, int frames) {
    UNROLLED for (uint32_t bytes = 1; bytes <= 4; bytes++)
        for (; bytes == format.sample_bytes && frames > 0; frames--, samples += step) {
            uint32_t sample = little_endian(at, (int)bytes) ^ (bytes == 1 ? 0x80 : 0);
            *samples = (int32_t)(sample << (32 - 8 * bytes));
            at += format.channels * bytes;
        }
}

SPECIALISED void store_sample(uint8_t *restrict at, uint32_t bytes, uint32_t sample) {
    sample = sample >> (32 - 8 * bytes) ^ (bytes == 1 ? 0x80 : 0);
    UNROLLED for (uint32_t i = 0; i < bytes; i++)
        at[i] = (uint8_t)(sample >> 8 * i);
}

void store_channel(uint8_t *at, wav_format format, const int32_t *samples, int step, int frames,
                   uint32_t zeros) {
    UNROLLED for (uint32_t bytes = 1; bytes <= 4; bytes++)
        for (; bytes == format.sample_bytes && frames > 0; frames--, samples += step) {
            store_sample(at, bytes, (uint32_t)*samples << zeros);
            at += format.channels * bytes;
        }
}
