/* The coefficients of version 1 of qic-jpeg's files, which are values under contexts.
 *
 * A block is the place of its last coefficient, the AC coefficients from there back to the first,
 * and the DC coefficient. An AC coefficient's context is how large it is likely to be, judging by
 * that frequency in the blocks nearby and by the next higher frequencies in its own. */
#ifndef RELEASED_JPEG_V1_MODEL_H
#define RELEASED_JPEG_V1_MODEL_H

#include "../common/codec.h"
#include "../jpeg/image.h"

enum { V1_CLASSES = 26, V1_CONTEXTS = 6 * V1_CLASSES };

typedef struct v1_model v1_model;

v1_model *new_v1_model(const image *im);
void free_v1_model(v1_model *m);
void decode_v1_mcu_row(codec *c, v1_model *m, int mcu_row);

#endif
