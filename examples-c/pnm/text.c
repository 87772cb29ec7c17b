#include "text.h"

#include "../common/predict.h"

#include <ctype.h>

void skip_comment(text_cursor *text) {
    if (text->at < text->end && *text->at == '#')
        while (text->at < text->end && *text->at != '\n' && *text->at != '\r') text->at++;
}

void skip_blanks(text_cursor *text) {
    for (skip_comment(text); text->at < text->end && isspace(*text->at); skip_comment(text))
        text->at++;
}

uint32_t read_decimal(codec *c, text_cursor *text, const char *what, uint32_t max, int one_digit) {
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

static int decimal_digits(uint32_t sample) {
    return 1 + (sample > 9) + (sample > 99) + (sample > 999) + (sample > 9999);
}

static uint32_t gap_context(const text_layout *layout, int starts_row, int digits, int place) {
    int line_place = starts_row ? 0 : 1 + min_int(layout->samples_in_line, LINE_PLACES - 2);
    int index =
        (line_place * DIGIT_COUNTS + digits - 1) * GAP_PLACES + min_int(place, GAP_PLACES - 1);
    return GAP_TOKEN_CONTEXT + ((uint32_t)index << GAP_TOKEN_BITS);
}

static void note_gap_byte(codec *c, text_layout *layout, uint8_t byte) {
    if (byte == '\n') layout->samples_in_line = 0;
    require(c, ++layout->gap_bytes <= MAX_STRIP_GAPS,
            "over 64 MiB of blanks and comments in one strip of rows");
}

void encode_gap(codec *c, text_layout *layout, int starts_row, uint32_t sample, text_cursor gap) {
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

void decode_gap(codec *c, text_layout *layout, int starts_row, uint32_t sample, buffer *text) {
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
