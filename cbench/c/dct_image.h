/* An image as quantised 8x8 blocks, and those blocks in the order of a JPEG scan. */
#ifndef CBENCH_DCT_IMAGE_H
#define CBENCH_DCT_IMAGE_H

#include "coder.h"
#include <stdlib.h>
#include <string.h>

enum { MAX_COMPONENTS_IN_MCU = 4 };

typedef int16_t dct_block[64];

typedef struct {
    uint32_t across, down; /* blocks in an MCU */
    dct_block *blocks;     /* in raster order, from malloc */
} dct_component;

typedef struct {
    uint32_t columns, rows; /* of MCUs */
    int component_count;
    dct_component components[MAX_COMPONENTS_IN_MCU];
} dct_image;

static inline void free_dct_image(dct_image *image) {
    for (int c = 0; c < image->component_count; c++) free(image->components[c].blocks);
}

static inline size_t count_blocks(const dct_image *image) {
    size_t in_mcu = 0;
    for (int c = 0; c < image->component_count; c++) in_mcu += image->components[c].across * image->components[c].down;
    return in_mcu * image->columns * image->rows;
}

/* 1 + the largest x + y of a non-zero, apart from the DC. */
static inline uint32_t extent_of(const int16_t *block) {
    uint32_t extent = 0;
    for (uint32_t i = 1; i < 64; i++)
        if (block[i] && i / 8 + i % 8 >= extent) extent = i / 8 + i % 8 + 1;
    return extent;
}

/* For Huffman, which predicts the DC itself, a block is as it was and its context is its component.
 * For the others the DC is its difference from the one before, as in JPEG, and the context says
 * luma or chroma and how full the left and upper blocks are. */
static inline void list_blocks(const dct_image *image, int for_huffman, block_shape *shapes, dct_block *blocks) {
    int16_t last_dc[MAX_COMPONENTS_IN_MCU] = {0};
    for (size_t mcu = 0; mcu < (size_t)image->columns * image->rows; mcu++) {
        for (int c = 0; c < image->component_count; c++) {
            const dct_component *part = image->components + c;
            size_t stride = (size_t)image->columns * part->across;
            for (uint32_t i = 0; i < part->across * part->down; i++, shapes++, blocks++) {
                size_t x = mcu % image->columns * part->across + i % part->across;
                size_t y = mcu / image->columns * part->down + i / part->across;
                dct_block *source = part->blocks + y * stride + x;
                *shapes = (block_shape){8, 8, (uint32_t)c};
                memcpy(blocks, source, sizeof *blocks);
                if (for_huffman) continue;
                uint32_t around = (x ? extent_of(*(source - 1)) : 0) + (y ? extent_of(*(source - stride)) : 0);
                shapes->context = (c ? 8 : 0) + (around + 1) / 4;
                (*blocks)[0] = (int16_t)((*source)[0] - last_dc[c]);
                last_dc[c] = (*source)[0];
            }
        }
    }
}

#endif
