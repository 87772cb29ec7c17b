/* qic-gray: a lossless codec for PGM images of up to 16 bits. It shows values under contexts: one
 * inline call for each pixel, whose context waits for the pixel before it. */
#define QIC_FORCE_INLINE 1
#include "predictor.h"

#include "../released/released.h"

/* In text and drawings the median is mostly exact even at edges, and a correction would spoil it.
 * The pixels that are asked lie at random distances, so that no pattern can hide between them. */
static uint32_t looks_drawn(const pnm_image *image) {
    size_t edges = 0, exact = 0;
    uint32_t random = 0;
    for (size_t i = 0; i < image->rows * image->width; i += 1 + (random >> 25)) {
        random = random * 1664525 + 1013904223;
        const uint8_t *row = image->pixels + i / image->width * image->stride,
                      *above = row - image->stride;
        size_t x = i % image->width, left = x - (x > 0);
        int w = (int)get_sample(image, row, left), n = (int)get_sample(image, above, x);
        if (abs(w - n) <= 2) continue;
        edges++;
        exact += (int)get_sample(image, row, x) ==
                 median_prediction(w, n, (int)get_sample(image, above, left));
    }
    return 2 * exact > edges;
}

static void encode_strip(codec *c, pnm_image *image) {
    qic_value_writer *writer = qic_encoder_values(c->encoder);
    palette *used = encode_palette(c, image);
    uint32_t drawn = looks_drawn(image);
    encode_number(c, drawn);
    model m = start_strip(image, used, drawn);
    for (size_t y = 0; y < image->rows; y++) {
        start_row(&m, image->width);
        load_row(image, used, image->pixels + y * image->stride, m.here);
        for (ptrdiff_t x = 0; x < (ptrdiff_t)image->width; x++) {
            prediction p = predict(&m, x);
            int error = (int16_t)(m.here[x] - p.value);
            qic_put_signed(writer, p.class, error);
            learn(&m, x, &p, error);
        }
    }
    free(m.memory);
    free(used);
}

static void decode_strip(codec *c, pnm_image *image) {
    qic_value_reader *reader = qic_decoder_values(c->decoder);
    palette *used = decode_palette(c, image);
    model m = start_strip(image, used, decode_number(c, 0, 1));
    for (size_t y = 0; y < image->rows; y++) {
        start_row(&m, image->width);
        for (ptrdiff_t x = 0; x < (ptrdiff_t)image->width; x++) {
            prediction p = predict(&m, x);
            int error = (int16_t)qic_get_signed(reader, p.class);
            m.here[x] = (p.value + error) & 0xFFFF;
            learn(&m, x, &p, error);
        }
        store_row(image, used, m.here, y);
    }
    free(m.memory);
    free(used);
}

static void encode(codec *c) { encode_pnm(c, PGM, encode_strip); }
static void decode(codec *c) { decode_pnm(c, PGM, decode_strip); }

int main(int argc, char **argv) {
    const codec_kind kind = {.name = "qic-gray",
                             .summary = "Compresses PGM images of up to 16 bits without loss.",
                             .letter = 'G',
                             .usual_version = 2,
                             .encode = encode,
                             .encode_end = encode_pnm_end,
                             .versions = {gray_v1, {PNM_CONTEXTS, QIC_MODEL_ADAPTIVE, decode}}};
    return codec_main(argc, argv, &kind);
}
