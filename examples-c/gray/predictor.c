#include "predictor.h"

void load_row(const pnm_image *image, const palette *p, const uint8_t *row, int *ranks) {
    for (size_t x = 0; x < image->width; x++) ranks[x] = p->ranks[get_sample(image, row, x)];
}

void store_row(pnm_image *image, const palette *p, const int *ranks, size_t y) {
    for (size_t x = 0; x < image->width; x++)
        set_sample(image, image->pixels + y * image->stride, x, p->values[ranks[x]]);
}
