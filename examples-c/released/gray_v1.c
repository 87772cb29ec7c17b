/* Decodes version 1 of qic-gray's files, where the errors of each class are an array of symbols. */
#include "released.h"

#include "../gray/predictor.h"

enum { V1_SIZE_CONTEXT = PNM_CONTEXTS, V1_CONTEXTS = V1_SIZE_CONTEXT + QIC_INT_CONTEXTS };

static void decode_v1_strip(codec *c, pnm_image *image) {
    palette *used = decode_palette(c, image);
    model m = start_strip(image, used, decode_number(c, 0, 1));
    size_t count = image->rows * image->width;
    uint16_t *sorted = allocate(count, sizeof *sorted), *next[CLASSES], *ends[CLASSES];
    for (size_t class = 0, start = 0; class < CLASSES; class++) {
        size_t size = qic_decode_uint(c->decoder, V1_SIZE_CONTEXT);
        require(c, size <= count - start, "the file is damaged: a class is too large");
        require_ok(c, qic_decode_symbols16(c->decoder, sorted + start, size));
        next[class] = sorted + start;
        start += size;
        ends[class] = sorted + start;
    }

    for (size_t y = 0; y < image->rows; y++) {
        start_row(&m, image->width);
        for (ptrdiff_t x = 0; x < (ptrdiff_t)image->width; x++) {
            prediction p = predict(&m, x);
            require(c, next[p.class] < ends[p.class], "the file is damaged: a class is too small");
            int folded = *next[p.class]++, error = (folded >> 1) ^ -(folded & 1);
            m.here[x] = (p.value + error) & 0xFFFF;
            learn(&m, x, &p, error);
        }
        store_row(image, used, m.here, y);
    }
    free(m.memory);
    free(used);
    free(sorted);
}

static void decode_v1(codec *c) { decode_pnm(c, PGM, decode_v1_strip); }

const codec_version gray_v1 = {V1_CONTEXTS, QIC_MODEL_ADAPTIVE, decode_v1};
