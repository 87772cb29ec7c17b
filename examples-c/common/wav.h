/* Reads the header of a WAV file with 16-bit PCM samples. */
#ifndef EXAMPLES_WAV_H
#define EXAMPLES_WAV_H

#include "codec.h"

enum { MAX_CHANNELS = 256, WAV_PCM = 1, WAV_FLOAT = 3, WAV_EXTENSIBLE = 0xFFFE };

typedef struct {
    uint32_t channels;
    uint64_t sample_bytes; /* The file may end sooner. */
} wav_format;

/* Returns the number of channels in a "fmt " chunk. */
static inline uint32_t parse_wav_format(codec *c, const uint8_t *chunk, uint32_t size) {
    require(c, size >= 16, "the fmt chunk is too short");
    unsigned coding = little_endian(chunk, 2), channels = little_endian(chunk + 2, 2);
    unsigned frame_bytes = little_endian(chunk + 12, 2), bits = little_endian(chunk + 14, 2);
    if (coding == WAV_EXTENSIBLE) {
        require(c, size >= 40, "the extensible fmt chunk is too short");
        coding = little_endian(chunk + 24, 2);
    }
    require(c, coding != WAV_FLOAT,
            "the samples are floating-point, but only 16-bit PCM is supported");
    if (coding != WAV_PCM)
        refuse(c, "the samples are in format 0x%04X, but only 16-bit PCM is supported", coding);
    if ((bits + 7) / 8 != 2)
        refuse(c, "the samples are %u-bit, but only 16-bit PCM is supported", bits);
    if (channels < 1 || channels > MAX_CHANNELS)
        refuse(c, "there are %u channels, not 1 to %d", channels, MAX_CHANNELS);
    if (frame_bytes != 2 * channels)
        refuse(c, "the block alignment is %u, not 2 bytes for each of %u channels", frame_bytes,
               channels);
    return channels;
}

static inline const uint8_t *read_wav_bytes(codec *c, buffer *header, size_t size) {
    require(c, read_original(c, header, size) == size,
            "the file is cut short: there is no data chunk");
    return header->data + header->size - size;
}

/* Reads everything before the first sample into `header`. */
static inline wav_format read_wav_header(codec *c, buffer *header) {
    require(c, read_original(c, header, 12) > 0, "the file is empty");
    const uint8_t *riff = header->data;
    require(c, header->size == 12 && !memcmp(riff + 8, "WAVE", 4),
            "not a WAV file, which has WAVE at byte 8");
    require(c, !memcmp(riff, "RIFF", 4) || !memcmp(riff, "RF64", 4) || !memcmp(riff, "BW64", 4),
            "not a little-endian WAV file, which starts with RIFF, RF64 or BW64");
    for (uint32_t channels = 0;;) {
        const uint8_t *chunk = read_wav_bytes(c, header, 8);
        uint32_t size = little_endian(chunk + 4, 4);
        if (memcmp(chunk, "data", 4) == 0) {
            require(c, channels > 0, "no fmt chunk comes before the data chunk");
            /* A writer on a pipe cannot know the size, and leaves 0 or a number near a limit. */
            return (wav_format){channels, size == 0 || size >= 0x7FFF0000 ? UINT64_MAX : size};
        }
        int is_format = memcmp(chunk, "fmt ", 4) == 0;
        const uint8_t *body = read_wav_bytes(c, header, size);
        if (is_format) channels = parse_wav_format(c, body, size);
        read_wav_bytes(c, header, size % 2);
    }
}

#endif
