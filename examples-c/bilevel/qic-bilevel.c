/* qic-bilevel: a lossless codec for PBM images. It shows adaptive bins on the inline path.
 *
 * Each pixel (?) is a bin. Its context is ten pixels before it, JBIG's three-line template:
 *
 *         9 8 7
 *       6 5 4 3 2
 *       1 0 ?
 *
 * Most of a page is blank, so where all around a byte is white, one bin says whether it is too. */
#include "../pnm/pnm.h"

#include "../common/predict.h"

enum {
    TEMPLATE_CONTEXT = PNM_CONTEXTS,
    BLANK_CONTEXT = TEMPLATE_CONTEXT + 1024,
    REPEAT_CONTEXT,
    PADDING_CONTEXT = REPEAT_CONTEXT + 2,
    CONTEXTS
};

/* Three rows slide through these, the latest pixel lowest. The upper two run a byte ahead, so the
 * pixel above the next one is bit 15. */
typedef struct {
    uint32_t two_up, one_up, left;
} window;

static inline window window_at_start(const uint8_t *row, size_t stride) {
    return (window){(uint32_t)*(row - 2 * stride) << 8, (uint32_t)*(row - stride) << 8, 0};
}

static inline void look_ahead(window *w, const uint8_t *byte, size_t stride) {
    w->two_up |= *(byte + 1 - 2 * stride);
    w->one_up |= *(byte + 1 - stride);
}

static inline void slide(window *w, uint32_t pixel) {
    w->two_up <<= 1;
    w->one_up <<= 1;
    w->left = w->left << 1 | pixel;
}

static inline uint32_t template_context(window w) {
    return TEMPLATE_CONTEXT + ((w.two_up >> 7 & 0x380) | (w.one_up >> 11 & 0x7C) | (w.left & 3));
}

/* Whether the two rows above this byte and its neighbours, and the byte before it, are white. */
static inline int amid_white(window w) {
    return (((w.two_up | w.one_up) & 0xFFFFFF) | (w.left & 0xFF)) == 0;
}

/* The bits that fill up a row's last byte are no pixels, but some writers leave data there. */
static inline int pixels_in_byte(const pnm_image *image, size_t x) {
    return min_int(8, (int)(image->width - 8 * x));
}

static void encode_row(qic_bin_writer *bins, const pnm_image *image, const uint8_t *row) {
    window w = window_at_start(row, image->stride);
    for (size_t x = 0; x < image->row_bytes; x++) {
        uint32_t byte = row[x];
        look_ahead(&w, row + x, image->stride);
        if (amid_white(w)) {
            qic_put_bin(bins, BLANK_CONTEXT, byte != 0);
            if (byte == 0) continue; /* The window is all zeros, and need not slide. */
        }
        int pixels = pixels_in_byte(image, x);
        for (int i = 0; i < 8; i++) {
            uint32_t bit = byte >> (7 - i) & 1;
            qic_put_bin(bins, i < pixels ? template_context(w) : PADDING_CONTEXT, bit);
            slide(&w, bit);
        }
    }
}

static void decode_row(qic_bin_reader *bins, const pnm_image *image, uint8_t *row) {
    window w = window_at_start(row, image->stride);
    for (size_t x = 0; x < image->row_bytes; x++) {
        look_ahead(&w, row + x, image->stride);
        if (!amid_white(w) || qic_get_bin(bins, BLANK_CONTEXT)) {
            int pixels = pixels_in_byte(image, x);
            for (int i = 0; i < 8; i++)
                slide(&w, qic_get_bin(bins, i < pixels ? template_context(w) : PADDING_CONTEXT));
        }
        row[x] = (uint8_t)w.left;
    }
}

/* A row that repeats the one above is a single bin, in the context of whether that one did. */
static void encode_strip(codec *c, pnm_image *image) {
    qic_bin_writer *bins = qic_encoder_bins(c->encoder);
    uint32_t repeated = 0;
    for (size_t y = 0; y < image->rows; y++) {
        const uint8_t *row = image->pixels + y * image->stride;
        uint32_t repeats = memcmp(row, row - image->stride, image->row_bytes) == 0;
        qic_put_bin(bins, REPEAT_CONTEXT + repeated, repeats);
        if (!repeats) encode_row(bins, image, row);
        repeated = repeats;
    }
}

static void decode_strip(codec *c, pnm_image *image) {
    qic_bin_reader *bins = qic_decoder_bins(c->decoder);
    uint32_t repeats = 0;
    for (size_t y = 0; y < image->rows; y++) {
        uint8_t *row = image->pixels + y * image->stride;
        repeats = qic_get_bin(bins, REPEAT_CONTEXT + repeats);
        if (repeats)
            memcpy(row, row - image->stride, image->row_bytes);
        else
            decode_row(bins, image, row);
        /* Errors are sticky, so one check a row is enough to leave a damaged packet early. */
        require_ok(c, qic_decoder_status(c->decoder));
    }
}

static void encode(codec *c) { encode_pnm(c, PBM, encode_strip); }
static void decode(codec *c) { decode_pnm(c, PBM, decode_strip); }

int main(int argc, char **argv) {
    const codec_kind kind = {.name = "qic-bilevel",
                             .summary = "Compresses PBM images without loss.",
                             .letter = 'B',
                             .usual_version = 1,
                             .encode = encode,
                             .encode_end = encode_pnm_end,
                             .versions = {{CONTEXTS, QIC_MODEL_ADAPTIVE, decode}}};
    return codec_main(argc, argv, &kind);
}
