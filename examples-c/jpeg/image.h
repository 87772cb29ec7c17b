/* A JPEG image as blocks of quantised DCT coefficients. */
#ifndef JPEG_IMAGE_H
#define JPEG_IMAGE_H

#include "../common/fail.h"
#include "../common/predict.h"

enum { MAX_PLANES = 4 }; /* of components; libjpeg has a macro by their name */

/* Row by row: coefficient 8 v + u has the vertical frequency v and the horizontal frequency u. */
typedef int16_t block[64];

/* A minimum coded unit (MCU) has `across` by `down` blocks of each component. */
typedef struct {
    int id, across, down;
    int quantiser;     /* which of the image's */
    int width, height; /* in blocks, padded to whole MCUs */
    block **rows;
} component;

typedef struct {
    int width, height; /* in pixels */
    int progressive, scans;
    int count, max_across, max_down;
    int mcu_columns, mcu_rows;
    component components[MAX_PLANES];
    uint16_t quantisers[4][64];
} image;

/* The coefficients in the order in which JPEG sends them, and each one's place in that order. */
static const uint8_t zigzag[64] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63};
static const int16_t zigzag_places[64] = {
    0,  1,  5,  6,  14, 15, 27, 28, 2,  4,  7,  13, 16, 26, 29, 42, 3,  8,  12, 17, 25, 30,
    41, 43, 9,  11, 18, 24, 31, 40, 44, 53, 10, 19, 23, 32, 39, 45, 52, 54, 20, 22, 33, 38,
    46, 51, 55, 60, 21, 34, 37, 47, 50, 56, 59, 61, 35, 36, 48, 49, 57, 58, 62, 63};

static inline int divide_up(int a, int b) { return (a + b - 1) / b; }

/* An image of one scan passes through once, so its rows of MCUs take turns in the same memory. */
void allocate_rows(image *im);

void free_rows(image *im);

#endif
