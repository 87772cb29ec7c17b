/* The wavelet's code-blocks, as an input for the coders of blocks. */
#define COEFFICIENT_BITS 32
#include "wavelet.h"

typedef struct {
    block_shape *shape;
    int32_t *coefficients;
} listing;

static void list_block(void *state, uint32_t band, int32_t *corner, uint32_t width, uint32_t height, size_t stride) {
    listing *next = state;
    *next->shape++ = (block_shape){(uint16_t)width, (uint16_t)height, band};
    for (uint32_t y = 0; y < height; y++, next->coefficients += width)
        memcpy(next->coefficients, corner + y * stride, width * sizeof *corner);
}

/* Uses up the samples, and returns the number of blocks. Each output has room for one a sample. */
size_t wavelet_blocks(int32_t *samples, size_t width, size_t height, block_shape *shapes, int32_t *coefficients) {
    listing next = {shapes, coefficients};
    forward_wavelet(samples, coefficients, width, height);
    visit_code_blocks(samples, width, height, list_block, &next);
    return (size_t)(next.shape - shapes);
}
