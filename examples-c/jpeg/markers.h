/* Walks a JPEG's markers from scan to scan, and keeps what is needed to write each scan again.
 * It passes over what lies between markers, so it reads a file with or without its scans' data. */
#ifndef JPEG_MARKERS_H
#define JPEG_MARKERS_H

#include "../common/buffer.h"
#include "image.h"

enum { SOF0 = 0xC0, SOF2 = 0xC2, DHT = 0xC4, SOF15 = 0xCF, RST0 = 0xD0, SOI = 0xD8, EOI = 0xD9 };
enum { SOS = 0xDA, DQT = 0xDB, DRI = 0xDD, APP0 = 0xE0, APP15 = 0xEF, COM = 0xFE };

/* Each scan visits every block, however short it is. Encoders write a dozen or so. */
enum { MAX_SCANS = 100 };

typedef struct {
    uint16_t bits, length;
} huffman_code;

typedef struct {
    int count;
    struct {
        const component *component;
        const huffman_code *dc, *ac;
    } parts[MAX_PLANES];
    int first, last;     /* the places in zigzag order that it covers */
    int refines, shift;  /* whether it adds one bit to what was sent; the bits that it leaves out */
    int restart_interval; /* in MCUs; 0 for none */
} scan;

typedef struct {
    const uint8_t *at, *end;
    const char *problem; /* why the walk ended before the image did */
    image image;
    scan scan;
    huffman_code codes[2][4][256]; /* for DC and for AC; a symbol without a code has length 0 */
} walk;

/* The coefficients are coded during the first scan, as its row `y` comes to need them. */
static inline int needs_mcu_row(int next_mcu_row, const scan *s, int y) {
    return next_mcu_row == (s->count > 1 ? y : y / s->parts[0].component->down);
}

/* Finds the next marker that is not part of a scan's data, or else `end`. */
const uint8_t *find_marker(const uint8_t *at, const uint8_t *end);

/* Finds the next start of an image, or else `end`. */
const uint8_t *find_image(const uint8_t *at, const uint8_t *end);

/* The end of the application data and comments with which an image starts. */
const uint8_t *skip_metadata(const uint8_t *start, const uint8_t *end);

/* It starts with the standard's Huffman tables, which a webcam's frames rely on. */
walk start_walk(const uint8_t *at, const uint8_t *end);

/* Goes to the data of the next scan. Returns 0 after the image's end, or with a problem. */
int next_scan(walk *w);

/* Walks to the end of the image's last sound scan. Appends its skeleton: all up to there but the
 * scans' data. Unless that is the whole image, it leaves a problem. */
void strip_scans(walk *w, buffer *skeleton);

/* The image that a skeleton describes, without rows. It has no scan if the skeleton is wrong. */
image image_of(const buffer *skeleton);

#endif
