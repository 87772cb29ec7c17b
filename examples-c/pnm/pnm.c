#include "pnm.h"

#include <ctype.h>

static size_t rows_per_strip(const pnm_image *image, size_t rows_left) {
    size_t rows = STRIP_BYTES / image->row_bytes + 1;
    return rows < rows_left ? rows : rows_left;
}

static size_t raw_row_bytes(const pnm_image *image) {
    return image->type == PBM ? (image->width + 7) / 8 : image->width << (image->maxval > 255);
}

/* Returns the memory to free. */
static uint8_t *allocate_strip(pnm_image *image) {
    image->row_bytes = raw_row_bytes(image);
    image->stride = image->row_bytes + 1;
    uint8_t *memory = allocate(ROWS_ABOVE + rows_per_strip(image, image->height), image->stride);
    image->pixels = memory + ROWS_ABOVE * image->stride;
    return memory;
}

static void keep_rows_above(pnm_image *image) {
    size_t size = ROWS_ABOVE * image->stride;
    memmove(image->pixels - size, image->pixels + image->rows * image->stride - size, size);
}

/* Encoding */

static int starts_image(text_cursor text, pnm_type type) {
    return text.end - text.at >= 3 && text.at[0] == 'P' &&
           (text.at[1] == type || text.at[1] == type + 3) &&
           (isspace(text.at[2]) || text.at[2] == '#');
}

static pnm_image read_pnm_header(codec *c, text_cursor *text, pnm_type type) {
    pnm_image image = {.type = type, .plain = text->at[1] == type, .maxval = 1};
    text->at += 2;
    image.width = read_decimal(c, text, "the width", MAX_PNM_WIDTH, 0);
    image.height = read_decimal(c, text, "the height", MAX_PNM_HEIGHT, 0);
    if (type == PGM) image.maxval = read_decimal(c, text, "the maximum value", 65535, 0);
    require(c, image.width && image.height, "the width or the height is 0");
    require(c, image.maxval > 0, "the maximum value is 0");
    skip_comment(text);
    require(c, text->at < text->end, "the file is cut short: the pixels are missing");
    require(c, isspace(*text->at++), "no white space follows the header");
    return image;
}

static uint32_t read_plain_sample(codec *c, text_cursor *text, const pnm_image *image) {
    return read_decimal(c, text, "a pixel", image->maxval, image->type == PBM);
}

/* Fewer than the height, if the file is cut short. */
static uint32_t count_whole_rows(codec *c, text_cursor text, const pnm_image *image) {
    uint64_t rows = (size_t)(text.end - text.at) / raw_row_bytes(image);
    if (image->plain) {
        uint64_t samples = 0, all = (uint64_t)image->width * image->height;
        for (; samples < all && (skip_blanks(&text), text.at < text.end); samples++)
            read_plain_sample(c, &text, image);
        rows = samples / image->width;
    }
    return rows < image->height ? (uint32_t)rows : image->height;
}

static void read_strip(codec *c, text_cursor *text, pnm_image *image) {
    for (size_t y = 0; y < image->rows; y++) {
        uint8_t *row = image->pixels + y * image->stride;
        if (image->plain) {
            for (size_t x = 0; x < image->width; x++)
                set_sample(image, row, x, read_plain_sample(c, text, image));
        } else {
            memcpy(row, text->at, image->row_bytes);
            text->at += image->row_bytes;
        }
    }
}

static void encode_layout(codec *c, text_cursor text, const pnm_image *image) {
    text_layout layout = {0};
    for (size_t i = 0; i < image->rows * image->width; i++) {
        const uint8_t *gap = text.at;
        uint32_t sample = read_plain_sample(c, &text, image);
        encode_gap(c, &layout, i % image->width == 0, sample, (text_cursor){gap, text.at});
    }
}

static void encode_image(codec *c, text_cursor *text, pnm_image image, strip_coder *encode_strip) {
    encode_number(c, image.width);
    encode_number(c, image.height);
    encode_number(c, image.maxval);
    encode_number(c, image.plain);
    uint8_t *memory = allocate_strip(&image);
    for (size_t left = image.height; left > 0; left -= image.rows) {
        text_cursor strip_text = *text;
        image.rows = rows_per_strip(&image, left);
        read_strip(c, text, &image);
        encode_strip(c, &image);
        if (image.plain) encode_layout(c, strip_text, &image);
        write_packet(c);
        keep_rows_above(&image);
    }
    free(memory);
}

static int starts_any_netpbm(text_cursor text) {
    return text.end - text.at >= 3 && text.at[0] == 'P' && isspace(text.at[2]) &&
           (isdigit(text.at[1]) || tolower(text.at[1]) == 'f');
}

void encode_pnm(codec *c, pnm_type type, strip_coder *encode_strip) {
    span file = peek_original(c, 3);
    require(c, file.size > 0, "the file is empty");
    if (!starts_image((text_cursor){file.data, file.data + file.size}, type))
        refuse(c, "not a %s file, which starts with P%c or P%c", type == PBM ? "PBM" : "PGM", type,
               type + 3);
    file = read_original(c, SIZE_MAX);

    /* A file may hold several images. */
    text_cursor text = {file.data, file.data + file.size};
    const uint8_t *coded_to = text.at;
    const char *problem = NULL;
    for (; !problem && starts_image(text, type); skip_blanks(&text)) {
        pnm_image image = read_pnm_header(c, &text, type);
        uint32_t rows = count_whole_rows(c, text, &image);
        if (rows < image.height) problem = "it is cut short";
        if (rows == 0) break;
        image.height = rows;
        encode_number(c, 1);
        encode_verbatim(c, coded_to, (size_t)(text.at - coded_to));
        encode_image(c, &text, image, encode_strip);
        coded_to = text.at;
    }
    if (!problem && starts_any_netpbm(text)) problem = "an image of another type follows";
    if (problem) report_plain(c, (uint64_t)(coded_to - file.data), problem);
    encode_number(c, 0);
    encode_verbatim(c, coded_to, (size_t)(text.end - coded_to));
}

void encode_pnm_end(codec *c, int at_start) {
    (void)at_start;
    encode_number(c, 0);
}

/* Decoding */

static void write_strip(codec *c, const pnm_image *image) {
    text_layout layout = {0};
    buffer text = {0};
    for (size_t y = 0; y < image->rows; y++) {
        const uint8_t *row = image->pixels + y * image->stride;
        if (image->plain) {
            text.size = 0;
            for (size_t x = 0; x < image->width; x++)
                decode_gap(c, &layout, x == 0, get_sample(image, row, x), &text);
            write_original(c, text.data, text.size);
        } else {
            write_original(c, row, image->row_bytes);
        }
    }
    free(text.data);
}

static void decode_image(codec *c, pnm_type type, strip_coder *decode_strip) {
    pnm_image image = {.type = type};
    image.width = decode_number(c, 1, MAX_PNM_WIDTH);
    image.height = decode_number(c, 1, MAX_PNM_HEIGHT);
    image.maxval = decode_number(c, 1, type == PBM ? 1 : 65535);
    image.plain = decode_number(c, 0, 1);
    uint8_t *memory = allocate_strip(&image);
    for (size_t left = image.height; left > 0; left -= image.rows) {
        image.rows = rows_per_strip(&image, left);
        decode_strip(c, &image);
        write_strip(c, &image);
        next_packet(c);
        keep_rows_above(&image);
    }
    free(memory);
}

void decode_pnm(codec *c, pnm_type type, strip_coder *decode_strip) {
    while (decode_number(c, 0, 1)) {
        decode_verbatim(c);
        decode_image(c, type, decode_strip);
    }
    decode_verbatim(c);
}
