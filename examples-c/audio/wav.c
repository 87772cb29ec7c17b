#include "wav.h"

#include "../common/predict.h"

static wav_format parse_wav_format(codec *c, const uint8_t *chunk, uint32_t size) {
    require(c, size >= 16, "the fmt chunk is too short");
    unsigned coding = little_endian(chunk, 2), channels = little_endian(chunk + 2, 2);
    unsigned frame_bytes = little_endian(chunk + 12, 2), bits = little_endian(chunk + 14, 2);
    if (coding == WAV_EXTENSIBLE) {
        require(c, size >= 40, "the extensible fmt chunk is too short");
        coding = little_endian(chunk + 24, 2);
    }
    require(c, coding != WAV_FLOAT,
            "the samples are floating-point, but only integer PCM is supported");
    if (coding != WAV_PCM)
        refuse(c, "the samples are in format 0x%04X, but only integer PCM is supported", coding);
    unsigned sample_bytes = (bits + 7) / 8;
    if (bits < 1 || bits > 32) refuse(c, "the samples are %u-bit, not 1 to 32-bit", bits);
    if (channels < 1 || channels > MAX_CHANNELS)
        refuse(c, "there are %u channels, not 1 to %d", channels, MAX_CHANNELS);
    /* Some writers give the bits that count, and pad each sample to more bytes. */
    if (frame_bytes % channels || frame_bytes / channels < sample_bytes ||
        frame_bytes / channels > 4)
        refuse(c, "the block alignment is %u, not %u bytes for each of %u channels", frame_bytes,
               sample_bytes, channels);
    return (wav_format){channels, frame_bytes / channels, 0};
}

static const uint8_t *read_wav_bytes(codec *c, buffer *header, size_t size) {
    require(c, read_original(c, header, size) == size,
            "the file is cut short: there is no data chunk");
    return header->data + header->size - size;
}

wav_format read_wav_header(codec *c, buffer *header) {
    require(c, read_original(c, header, 12) > 0, "the file is empty");
    const uint8_t *riff = header->data;
    require(c, header->size == 12 && !memcmp(riff + 8, "WAVE", 4),
            "not a WAV file, which has WAVE at byte 8");
    require(c, !memcmp(riff, "RIFF", 4) || !memcmp(riff, "RF64", 4) || !memcmp(riff, "BW64", 4),
            "not a little-endian WAV file, which starts with RIFF, RF64 or BW64");
    for (wav_format format = {0, 0, 0};;) {
        const uint8_t *chunk = read_wav_bytes(c, header, 8);
        uint32_t size = little_endian(chunk + 4, 4);
        if (memcmp(chunk, "data", 4) == 0) {
            require(c, format.channels > 0, "no fmt chunk comes before the data chunk");
            /* A writer on a pipe cannot know the size, and leaves 0 or a number near a limit. */
            format.data_bytes = size == 0 || size >= 0x7FFF0000 ? UINT64_MAX : size;
            return format;
        }
        int is_format = memcmp(chunk, "fmt ", 4) == 0;
        const uint8_t *body = read_wav_bytes(c, header, size);
        if (is_format) format = parse_wav_format(c, body, size);
        read_wav_bytes(c, header, size % 2);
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
