/* The values that a strip of a PGM image uses. */
#ifndef GRAY_PALETTE_H
#define GRAY_PALETTE_H

#include "../pnm/pnm.h"

/* An image that was scaled up in depth or contrast uses only some values. So the strip's values are
 * sent as a sorted set, and pixels are coded as their ranks in it. */
typedef struct {
    uint32_t count, values[1 << 16];
    uint16_t ranks[1 << 16];
} palette;

palette *encode_palette(codec *c, const pnm_image *image);

palette *decode_palette(codec *c, const pnm_image *image);

#endif
