/* The text of PBM and PGM files: their headers, and the rasters of the plain forms P1 and P2. */
#ifndef EXAMPLES_PNM_TEXT_H
#define EXAMPLES_PNM_TEXT_H

#include "codec.h"
#include "predict.h"

#include <ctype.h>

typedef struct {
    const uint8_t *at, *end;
} text_cursor;

static inline void skip_comment(text_cursor *text) {
    if (text->at < text->end && *text->at == '#')
        while (text->at < text->end && *text->at != '\n' && *text->at != '\r') text->at++;
}

static inline void skip_blanks(text_cursor *text) {
    for (skip_comment(text); text->at < text->end && isspace(*text->at); skip_comment(text))
        text->at++;
}

/* Reads the next decimal number, or only its next digit. */
static inline uint32_t read_decimal(codec *c, text_cursor *text, const char *what, uint32_t max,
                                    int one_digit) {
    skip_blanks(text);
    if (text->at == text->end) refuse(c, "the file is cut short: %s is missing", what);
    if (!isdigit(*text->at))
        refuse(c, "%s is not a number: it starts with byte 0x%02X", what, *text->at);
    uint64_t value = 0;
    do {
        value = value * 10 + (uint64_t)(*text->at++ - '0');
        if (value > max) refuse(c, "%s is above %lu", what, (unsigned long)max);
    } while (!one_digit && text->at < text->end && isdigit(*text->at));
    return (uint32_t)value;
}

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

static inline int decimal_digits(uint32_t sample) {
    return 1 + (sample > 9) + (sample > 99) + (sample > 999) + (sample > 9999);
}

static inline uint32_t gap_context(const text_layout *layout, int starts_row, int digits,
                                   int place) {
    int line_place = starts_row ? 0 : 1 + min_int(layout->samples_in_line, LINE_PLACES - 2);
    int index =
        (line_place * DIGIT_COUNTS + digits - 1) * GAP_PLACES + min_int(place, GAP_PLACES - 1);
    return GAP_TOKEN_CONTEXT + ((uint32_t)index << GAP_TOKEN_BITS);
}

static inline void note_gap_byte(codec *c, text_layout *layout, uint8_t byte) {
    if (byte == '\n') layout->samples_in_line = 0;
    require(c, ++layout->gap_bytes <= MAX_STRIP_GAPS,
            "over 64 MiB of blanks and comments in one strip of rows");
}

/* `gap` runs up to the end of the sample's digits. */
static inline void encode_gap(codec *c, text_layout *layout, int starts_row, uint32_t sample,
                              text_cursor gap) {
    int digits = decimal_digits(sample), place = 0;
    for (; gap.at < gap.end - digits; gap.at++, place++) {
        uint32_t token = *gap.at == ' ' ? GAP_SPACE : *gap.at == '\n' ? GAP_NEWLINE : GAP_OTHER;
        qic_encode_symbol(c->encoder, gap_context(layout, starts_row, digits, place), token,
                          GAP_TOKEN_BITS);
        if (token == GAP_OTHER) qic_encode_symbol(c->encoder, GAP_BYTE_CONTEXT, *gap.at, 8);
        note_gap_byte(c, layout, *gap.at);
    }
    qic_encode_symbol(c->encoder, gap_context(layout, starts_row, digits, place), GAP_END,
                      GAP_TOKEN_BITS);
    layout->samples_in_line++;
}

/* Appends the gap and the sample's digits to `text`. */
static inline void decode_gap(codec *c, text_layout *layout, int starts_row, uint32_t sample,
                              buffer *text) {
    int digits = decimal_digits(sample);
    for (int place = 0;; place++) {
        uint32_t token = qic_decode_symbol(
            c->decoder, gap_context(layout, starts_row, digits, place), GAP_TOKEN_BITS);
        if (token == GAP_END) break;
        uint8_t byte = token == GAP_SPACE ? ' ' : '\n';
        if (token == GAP_OTHER) byte = (uint8_t)qic_decode_symbol(c->decoder, GAP_BYTE_CONTEXT, 8);
        *buffer_extend(text, 1) = byte;
        note_gap_byte(c, layout, byte);
    }
    uint8_t *number = buffer_extend(text, (size_t)digits);
    for (; digits--; sample /= 10) number[digits] = (uint8_t)('0' + sample % 10);
    layout->samples_in_line++;
}

#endif
