/* Writes a scan's data again from the coefficients, under the file's own Huffman tables, as in
 * annexes F and G of ITU-T T.81. libjpeg could not: it makes up the blocks that pad the image's
 * edges, and a progressive file's tables.
 *
 * The coefficients leave some things open: the padding bits, bytes before a restart marker,
 * needless runs of zeros, and where a run of empty blocks ends. Nearly all files do as libjpeg
 * does. For the others these are *choices*: the encoder finds each in the original, and the decoder
 * reads it from the packet. */
#ifndef JPEG_SCANS_H
#define JPEG_SCANS_H

#include "markers.h"

#include <qic.h>

enum { CHOICE_CONTEXTS = 37, MAX_BLOCK_BYTES = 64 * 4 };

/* Small values are spelt out beforehand. */
enum { MAX_SMALL = 31, SMALL_VALUES = 64 };

typedef struct {
    uint32_t bits, length;
} bit_string;

typedef struct {
    uint32_t context, value;
} choice;

/* Where a scan stands. Between rows, and outside a run, a copy of it can be put back. */
typedef struct {
    int until_restart, restarts;
    int last_dc[MAX_PLANES];
    int run;       /* of blocks whose end is not written yet */
    size_t held;   /* correction bits that wait for that end */
    uint64_t bits; /* the latest lowest */
    unsigned count; /* of those that do not fill a byte yet */
} scan_state;

typedef struct {
    const scan *scan;
    int columns, rows; /* of MCUs; in a scan of one component, each block is one */
    buffer bytes;      /* the row that was written last */
    scan_state state;

    int has_choices;
    const uint8_t *original, *original_end; /* the encoder's: what the row should be */
    buffer choices;                         /* the encoder's: the row's */
    qic_decoder *decoder;

    int longest_run, original_run;
    buffer held_bits;
    bit_string small[MAX_PLANES][16 * SMALL_VALUES]; /* by the zeros before a value */
    /* Bytes before a zero is stuffed in after each 0xFF. The room outlasts any MCU. */
    uint8_t *at, unstuffed[(2 * 16 + 16 * MAX_PLANES) * MAX_BLOCK_BYTES];
} scan_writer;

/* Goes to the next scan of a skeleton, whose components have the rows of `im`; or returns NULL. */
scan_writer *next_scan_writer(walk *w, const image *im);

/* Writes row `y` of the scan's MCUs to w->bytes. */
void write_scan_row(scan_writer *w, int y);

void free_scan_writer(scan_writer *w);

#endif
