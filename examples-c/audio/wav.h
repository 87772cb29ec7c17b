/* Reads the header of a WAV file with PCM samples of 1 to 4 bytes, and moves its samples. */
#ifndef AUDIO_WAV_H
#define AUDIO_WAV_H

#include "../common/codec.h"

enum { MAX_CHANNELS = 256, WAV_PCM = 1, WAV_FLOAT = 3, WAV_EXTENSIBLE = 0xFFFE };

typedef struct {
    uint32_t channels, sample_bytes;
    uint64_t data_bytes; /* The file may end sooner. */
} wav_format;

/* Reads everything before the first sample into `header`. */
wav_format read_wav_header(codec *c, buffer *header);

/* A sample, in the top bits of the number. Those of one byte are unsigned in the file. */
static inline int32_t load_sample(const uint8_t *at, uint32_t bytes) {
    return (int32_t)((little_endian(at, (int)bytes) ^ (bytes == 1 ? 0x80 : 0)) << (32 - 8 * bytes));
}

/* Stores every `step`-th sample, with zeros shifted in. Each size has a loop of its own. */
void store_channel(uint8_t *at, wav_format format, const int32_t *samples, int step, int frames,
                   uint32_t zeros);

#endif
