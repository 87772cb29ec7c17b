#include "palette.h"

static uint32_t sample_range(const pnm_image *image) {
    return image->maxval > 255 ? 1 << 16 : 256;
}

static void rank_values(const pnm_image *image, palette *p) {
    for (uint32_t value = 0, rank = 0; value < sample_range(image); value++) {
        p->ranks[value] = (uint16_t)rank;
        rank += rank < p->count && p->values[rank] == value;
    }
}

palette *encode_palette(codec *c, const pnm_image *image) {
    palette *p = allocate(1, sizeof *p);
    uint8_t *seen = allocate(sample_range(image), 1);
    size_t distinct = 0;
    for (size_t y = 0; y < image->rows; y++)
        for (size_t x = 0; x < image->width; x++)
            seen[get_sample(image, image->pixels + y * image->stride, x)] = 1;
    for (uint32_t value = 0; value < sample_range(image); value++) distinct += seen[value];
    /* With few pixels for each value, the holes are chance and not worth listing. */
    int keep_all = image->rows * image->width < 16 * distinct;
    for (uint32_t value = 0; value < sample_range(image); value++)
        if (seen[value] || keep_all) p->values[p->count++] = value;
    encode_number(c, p->count);
    qic_encode_sorted32(c->encoder, p->values, p->count);
    rank_values(image, p);
    free(seen);
    return p;
}

palette *decode_palette(codec *c, const pnm_image *image) {
    palette *p = allocate(1, sizeof *p);
    p->count = decode_number(c, 1, sample_range(image));
    require_ok(c, qic_decode_sorted32(c->decoder, p->values, p->count));
    rank_values(image, p);
    return p;
}
