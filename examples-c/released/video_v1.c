/* Decodes version 1 of qic-video's files: 8-bit 4:2:0, with every number coded as bins. */
#include "released.h"

#include "../video/prediction.h"

enum { V1_PLANES = 3, V1_MODE_BITS = 2, V1_CLASSES = 24 };
enum {
    V1_VECTOR_CONTEXT = SHARED_CONTEXTS,
    V1_MODE_CONTEXT = V1_VECTOR_CONTEXT + QIC_INT_CONTEXTS,
    V1_ERROR_CONTEXT = V1_MODE_CONTEXT + (V1_PLANES * MODES << V1_MODE_BITS),
    V1_CONTEXTS = V1_ERROR_CONTEXT + 2 * V1_CLASSES * QIC_INT_CONTEXTS
};

static inline uint32_t v1_error_context(const component *p, const sample *error, ptrdiff_t stride) {
    int activity = 3 * (error[-1] + error[-stride]) + 2 * (error[-stride + 1] + error[0]) +
                   error[-stride - 1] + error[-2] + error[1] + error[stride];
    return V1_ERROR_CONTEXT +
           ((p->index ? V1_CLASSES : 0) + half_octave((uint32_t)activity)) * QIC_INT_CONTEXTS;
}

static void decode_v1_component(codec *c, video *v, component *p) {
    ptrdiff_t stride = p->current.stride;
    for (int y = 0, shift = p->index ? 3 : 4; y < p->current.height; y++) {
        for (int column = 0, mode = 0; y % (1 << shift) == 0 && column < v->columns; column++) {
            uint32_t context = (uint32_t)(p->index * MODES + mode) << V1_MODE_BITS;
            mode = v->modes[column] =
                (uint8_t)qic_decode_symbol(c->decoder, V1_MODE_CONTEXT + context, V1_MODE_BITS);
        }
        sample *row = pixel_at(&p->current, 0, y), *errors = pixel_at(&p->errors, 0, y);
        const sample *moved = pixel_at(&p->moved, 0, y);
        uint8_t bytes[MAX_VIDEO_SIDE];
        for (int x = 0; x < p->current.width; x++) {
            uint32_t context = v1_error_context(p, errors + x, stride);
            int error = (int8_t)qic_decode_sint(c->decoder, context);
            row[x] = bytes[x] =
                (uint8_t)(error + predict(mixes[v->modes[x >> shift]], row + x, moved + x, stride));
            errors[x] = (sample)abs(error);
        }
        write_original(c, bytes, (size_t)p->current.width);
    }
}

static void decode_v1(codec *c) {
    frame_format format = {0, 0, V1_PLANES, 1, 1, 1, 0};
    decode_verbatim(c);
    format.width = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    format.height = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    video v = new_video(format);
    for (; decode_number(c, 0, 1); next_packet(c)) {
        decode_verbatim(c);
        for (int i = 0; i < v.columns * v.rows; i++) {
            int32_t dx = qic_decode_sint(c->decoder, V1_VECTOR_CONTEXT);
            set_vector(c, &v, i, dx, qic_decode_sint(c->decoder, V1_VECTOR_CONTEXT));
        }
        for (component *p = v.components; p < v.components + V1_PLANES; p++) {
            compensate(&v, p);
            decode_v1_component(c, &v, p);
            copy_with_edges(&p->current, &p->previous);
        }
    }
    decode_verbatim(c);
    free_video(&v);
}

const codec_version video_v1 = {V1_CONTEXTS, QIC_MODEL_ADAPTIVE, decode_v1};
