/* Writes a scan's data again from the coefficients, under the file's own Huffman tables, as in
 * annexes F and G of ITU-T T.81. libjpeg could not: it makes up the blocks that pad the image's
 * edges, and a progressive file's tables. */
#ifndef JPEG_SCANS_H
#define JPEG_SCANS_H

#include "markers.h"

enum { MAX_BLOCK_BYTES = 64 * 4, SIXTEEN_ZEROS = 0xF0 };

/* The standard leaves it open when a run of empty blocks is ended. libjpeg, whose way most
 * encoders share, ends it once it holds back more than this many correction bits. */
enum { MAX_HELD_BITS = 937 };

/* Small values are spelt out beforehand. */
enum { MAX_SMALL = 31, SMALL_VALUES = 64 };

/* Bits, before a zero is stuffed in after each 0xFF. */
typedef struct {
    uint8_t *at;
    uint64_t bits;
    unsigned count; /* below 32 */
} bit_writer;

typedef struct {
    uint32_t bits, length;
} bit_string;

typedef struct {
    const scan *scan;
    int columns, rows; /* of MCUs; in a scan of one component, each block is one */
    int until_restart, restarts;
    int last_dc[MAX_PLANES];
    int run, longest_run; /* of blocks whose end is not written yet */
    int held;
    uint8_t held_bits[MAX_HELD_BITS + 64];
    bit_writer bits;
    buffer bytes; /* the result, for the caller to take and empty */
    bit_string small[MAX_PLANES][16 * SMALL_VALUES]; /* by the zeros before a value */
    uint8_t unstuffed[(2 * 16 + 16 * MAX_PLANES) * MAX_BLOCK_BYTES]; /* outlasts any MCU */
} scan_writer;

/* Adds row `y` of the scan's MCUs to w->bytes. */
void write_scan_row(scan_writer *w, int y);

scan_writer *new_scan_writer(const image *im, const scan *s);

void free_scan_writer(scan_writer *w);

#endif
