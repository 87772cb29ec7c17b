/* The text of PBM and PGM files: their headers, and the rasters of the plain forms P1 and P2. */
#ifndef PNM_TEXT_H
#define PNM_TEXT_H

#include "../common/codec.h"

typedef struct {
    const uint8_t *at, *end;
} text_cursor;

void skip_comment(text_cursor *text);

void skip_blanks(text_cursor *text);

/* Reads the next decimal number, or only its next digit. */
uint32_t read_decimal(codec *c, text_cursor *text, const char *what, uint32_t max, int one_digit);

/* A plain raster comes back byte for byte, because the gap before each sample (blanks, comments,
 * leading zeros) is coded too. Writers break lines after so many samples or pad numbers to one
 * width, so the context is the sample's place in its line and its number of digits. */

enum { GAP_END, GAP_SPACE, GAP_NEWLINE, GAP_OTHER, GAP_TOKEN_BITS = 2 };
enum { LINE_PLACES = 80, DIGIT_COUNTS = 5, GAP_PLACES = 4, MAX_STRIP_GAPS = 1 << 26 };
enum {
    GAP_BYTE_CONTEXT = SHARED_CONTEXTS,
    GAP_TOKEN_CONTEXT = GAP_BYTE_CONTEXT + 256,
    PNM_CONTEXTS = GAP_TOKEN_CONTEXT + (LINE_PLACES * DIGIT_COUNTS * GAP_PLACES << GAP_TOKEN_BITS)
};

typedef struct {
    int samples_in_line;
    size_t gap_bytes;
} text_layout;

/* `gap` runs up to the end of the sample's digits. */
void encode_gap(codec *c, text_layout *layout, int starts_row, uint32_t sample, text_cursor gap);

/* Appends the gap and the sample's digits to `text`. */
void decode_gap(codec *c, text_layout *layout, int starts_row, uint32_t sample, buffer *text);

#endif
