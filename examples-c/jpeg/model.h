/* Codes an image's coefficients, with one call for each block.
 *
 * libqic models a block from within. This adds what the blocks to the left and above tell: how full
 * they are is its context, and its three lowest frequencies are predicted so that it meets them
 * without a step. */
#ifndef JPEG_MODEL_H
#define JPEG_MODEL_H

#include "../common/codec.h"
#include "image.h"

/* What a block leaves for those to its right and below it. */
typedef struct {
    int non_zeros;
    int64_t right[2], bottom[2]; /* the level and the slope along these edges */
} trace;

typedef struct {
    trace *traces; /* a blank; this row up to the block; then the row above */
    /* What each coefficient of the first two rows and columns adds at the left or the top edge, in
     * steps of the first of its row or column. */
    int32_t across[2][8], down[2][8];
    int64_t inverse; /* of across[0][1] */
} component_model;

typedef struct {
    const image *image;
    int mcu_row, blocks_in_packet, packet_size;
    component_model components[MAX_PLANES];
} model;

model *new_model(const image *im);
void free_model(model *m);

/* These code the next row of MCUs. */
void encode_mcu_row(codec *c, model *m);
void decode_mcu_row(codec *c, model *m);

/* Counts so many more blocks' worth of values, and says whether the packet should now end. */
int fills_packet(model *m, int blocks);

#endif
