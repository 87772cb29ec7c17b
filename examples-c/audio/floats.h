/* Floating-point samples, as integers that can be predicted and the bits that those leave out.
 * Floats that hold integers leave out nothing. No floating-point arithmetic is used. */
#ifndef AUDIO_FLOATS_H
#define AUDIO_FLOATS_H

#include "wav.h"

enum { FLOAT_CONTEXTS = 5 };

/* A block of one or two channels. */
typedef struct {
    wav_format format;
    int channels, frames;
    uint32_t first_context; /* of FLOAT_CONTEXTS */
} float_block;

/* Gives the interleaved integers, in the top bits as load_channel does. */
void floats_to_integers(float_block block, const uint8_t *floats, int32_t *integers);

/* Codes what the integers lack. */
void encode_floats(codec *c, float_block block, const uint8_t *floats);

void decode_floats(codec *c, float_block block, const int32_t *integers, uint8_t *floats);

#endif
