/* Reads the header of a WAV file with integer or floating-point samples, and moves integers. */
#ifndef AUDIO_WAV_H
#define AUDIO_WAV_H

#include "../common/codec.h"

enum { MAX_CHANNELS = 256, WAV_PCM = 1, WAV_FLOAT = 3, WAV_EXTENSIBLE = 0xFFFE };

typedef struct {
    uint32_t channels, sample_bytes, is_float;
    uint64_t data_bytes; /* The file may end sooner. */
} wav_format;

/* Peeks at everything before the first sample, and gives its size. */
wav_format parse_wav_header(codec *c, size_t *header_size);

/* Gives a line if what is left of the input is more than chunks and tags. */
void report_wav_rest(codec *c);

/* Loads a channel into every `step`-th sample, at the top bits of the number. */
void load_channel(const uint8_t *at, wav_format format, int32_t *samples, int step, int frames);

/* Stores every `step`-th sample, with zeros shifted in. */
void store_channel(uint8_t *at, wav_format format, const int32_t *samples, int step, int frames,
                   uint32_t zeros);

#endif
