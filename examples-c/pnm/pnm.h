/* Walks a PBM or PGM file for a codec that only codes pixels. The codec gets strips of rows in the
 * raw form, a packet for each; everything else in the file is kept as it is. */
#ifndef PNM_PNM_H
#define PNM_PNM_H

#include "text.h"

enum { MAX_PNM_WIDTH = 1 << 20, MAX_PNM_HEIGHT = INT32_MAX, STRIP_BYTES = 1 << 20, ROWS_ABOVE = 2 };

/* The last digit of the plain form's magic number. The raw form's is 3 more. */
typedef enum { PBM = '1', PGM = '2' } pnm_type;

typedef struct {
    pnm_type type;
    uint32_t plain, width, height, maxval;
    /* The present strip. Each row is followed by a zero byte, and the image's ROWS_ABOVE rows
     * before the strip (zeros at the top) lie before `pixels`. */
    uint8_t *pixels;
    size_t rows, row_bytes, stride;
} pnm_image;

typedef void strip_coder(codec *, pnm_image *);

static inline uint32_t get_sample(const pnm_image *image, const uint8_t *row, size_t x) {
    if (image->type == PBM) return row[x / 8] >> (7 - x % 8) & 1;
    return image->maxval > 255 ? (uint32_t)row[2 * x] << 8 | row[2 * x + 1] : row[x];
}

static inline void set_sample(const pnm_image *image, uint8_t *row, size_t x, uint32_t sample) {
    if (image->type == PBM) {
        row[x / 8] = (uint8_t)((x % 8 ? row[x / 8] : 0) | sample << (7 - x % 8));
    } else if (image->maxval > 255) {
        row[2 * x] = (uint8_t)(sample >> 8);
        row[2 * x + 1] = (uint8_t)sample;
    } else {
        row[x] = (uint8_t)sample;
    }
}

void encode_pnm(codec *c, pnm_type type, strip_coder *encode_strip);

void encode_pnm_end(codec *c, int at_start);

void decode_pnm(codec *c, pnm_type type, strip_coder *decode_strip);

#endif
