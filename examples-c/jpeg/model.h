/* Codes an image's coefficients as values under contexts.
 *
 * A block is the place of its last coefficient, the AC coefficients from there back to the first,
 * and the DC coefficient. An AC coefficient's context is how large it is likely to be, judging by
 * that frequency in the blocks nearby and by the next higher frequencies in its own. */
#ifndef JPEG_MODEL_H
#define JPEG_MODEL_H

#include "../common/codec.h"
#include "image.h"

enum { BLOCKS_PER_PACKET = 1 << 15, MAX_MAGNITUDE = 127, FRACTION_BITS = 3, EDGE_BITS = 8 };
enum { CLASSES = 26, OWN_WEIGHT = 4, ALL = 0xFFFF };
enum { MAX_ACTIVITY = 4 * OWN_WEIGHT * MAX_MAGNITUDE + (MAX_MAGNITUDE << FRACTION_BITS) };
enum {
    LAST_CONTEXT = 0,
    DC_CONTEXT = LAST_CONTEXT + 2 * CLASSES,
    AC_CONTEXT = DC_CONTEXT + 2 * CLASSES,
    FINAL_CONTEXT = AC_CONTEXT + CLASSES, /* for the last coefficient, which is never zero */
    MODEL_CONTEXTS = FINAL_CONTEXT + CLASSES
};

/* What a block leaves for those to its right and below it. */
typedef struct {
    uint16_t magnitudes[64]; /* half its own and half its neighbours', with FRACTION_BITS */
    int last, dc_error;
    int64_t right, bottom; /* the mean level at these edges, in DC steps with EDGE_BITS */
} trace;

typedef struct {
    const image *image;
    int mcu_row, blocks_in_packet;
    trace *traces[MAX_PLANES]; /* a blank; this row up to the block; then the row above */
    int64_t edge_weights[MAX_PLANES][64];
    uint8_t classes[MAX_ACTIVITY + 1];
} model;

model *new_model(const image *im);

void free_model(model *m);

void encode_mcu_row(codec *c, model *m);

void decode_mcu_row(codec *c, model *m);

/* Counts so many more blocks' worth of values, and says whether the packet should now end. */
int fills_packet(model *m, int blocks);

#endif
