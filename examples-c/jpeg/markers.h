/* Walks a JPEG's markers from scan to scan, and keeps what is needed to write each scan again.
 * It passes over what lies between markers, so it reads a file with or without its scans' data. */
#ifndef JPEG_MARKERS_H
#define JPEG_MARKERS_H

#include "../common/buffer.h"
#include "image.h"

enum { SOF0 = 0xC0, SOF2 = 0xC2, DHT = 0xC4, SOF15 = 0xCF, RST0 = 0xD0, SOI = 0xD8, EOI = 0xD9 };
enum { SOS = 0xDA, DQT = 0xDB, DRI = 0xDD };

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

/* Finds the next marker that is not part of a scan's data, or else `end`. */
const uint8_t *find_marker(const uint8_t *at, const uint8_t *end);

/* Goes to the data of the next scan. Returns 0 after the image's end, or with a problem. */
int next_scan(walk *w);

/* Walks to the end of the image, and appends its skeleton: all but the data of its scans. */
void strip_scans(walk *w, buffer *skeleton);

#endif
