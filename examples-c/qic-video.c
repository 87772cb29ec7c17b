/* qic-video: a lossless codec for Y4M video. It shows a codec's syntax (integers and symbols under
 * contexts) in a packet per frame, with what the contexts learn carried from frame to frame.
 *
 * Each block of 16 by 16 pixels has a motion vector into the frame before. In each plane it also
 * has a mode, which says how to mix the moved pixels and a pixel's neighbours into a prediction. */
#include "common/y4m.h"

#include "common/motion.h"

enum { PLANES = 3, MODE_BITS = 2, MODES = 1 << MODE_BITS, CLASSES = 24 };
enum {
    VECTOR_CONTEXT = SHARED_CONTEXTS,
    MODE_CONTEXT = VECTOR_CONTEXT + QIC_INT_CONTEXTS,
    ERROR_CONTEXT = MODE_CONTEXT + (PLANES * MODES << MODE_BITS),
    CONTEXTS = ERROR_CONTEXT + 2 * CLASSES * QIC_INT_CONTEXTS
};

typedef struct {
    int index, block; /* 0 is luma; a block's side in this plane */
    plane current, previous, moved;
    plane errors; /* magnitudes: of this frame up to the pixel, of the frame before from there on */
} component;

typedef struct {
    component components[PLANES];
    int columns, rows;
    vector *vectors;
    uint8_t *modes; /* of the present row of blocks */
} video;

static video new_video(frame_size size) {
    video v = {.columns = (size.width + BLOCK - 1) / BLOCK,
               .rows = (size.height + BLOCK - 1) / BLOCK};
    v.vectors = allocate((size_t)(v.columns * v.rows), sizeof *v.vectors);
    v.modes = allocate((size_t)v.columns, 1);
    for (int i = 0; i < PLANES; i++) {
        int halved = i > 0, w = (size.width + halved) >> halved,
            h = (size.height + halved) >> halved;
        v.components[i] = (component){
            i, BLOCK >> halved, new_plane(w, h), new_plane(w, h), new_plane(w, h), new_plane(w, h)};
    }
    return v;
}

static void free_video(video *v) {
    for (component *p = v->components; p < v->components + PLANES; p++) {
        free(p->current.memory);
        free(p->previous.memory);
        free(p->moved.memory);
        free(p->errors.memory);
    }
    free(v->vectors);
    free(v->modes);
}

/* The model, which both sides share */

static vector expected_vector(const video *v, int i) {
    return i % v->columns ? v->vectors[i - 1] : i ? v->vectors[i - v->columns] : (vector){0, 0};
}

static void compensate(const video *v, component *p) {
    int eighths = p->index ? 1 : 2;
    for (int i = 0; i < v->columns * v->rows; i++) {
        /* A chroma block spills to its right, where the next block then overwrites it. */
        int x = i % v->columns * p->block, y = i / v->columns * p->block;
        move_block(&p->previous, x, y, eighths * v->vectors[i].x, eighths * v->vectors[i].y,
                   p->block, pixel_at(&p->moved, x, y), p->moved.stride);
    }
}

/* A mode's weights, in quarters: of the neighbours' median, of the moved pixel, and of how far the
 * moved picture is off at the two nearest neighbours and at the one between them. */
typedef struct {
    int16_t median, moved, near_offsets, corner_offset;
} mix;

static const mix mixes[MODES] = {{4, 0, 0, 0}, {0, 4, 1, 0}, {0, 4, 3, -2}, {2, 2, 1, 0}};

static inline int16_t predict(mix m, const uint8_t *pixel, const uint8_t *moved, ptrdiff_t stride) {
    int w = pixel[-1], n = pixel[-stride], nw = pixel[-stride - 1];
    int16_t sum = (int16_t)(m.median * median_prediction(w, n, nw) + m.moved * *moved +
                            m.near_offsets * (w - moved[-1] + n - moved[-stride]) +
                            m.corner_offset * (nw - moved[-stride - 1]) + 2);
    return sum >> 2;
}

static inline uint32_t error_context(const component *p, const uint8_t *error, ptrdiff_t stride) {
    int activity = 3 * (error[-1] + error[-stride]) + 2 * (error[-stride + 1] + error[0]) +
                   error[-stride - 1] + error[-2] + error[1] + error[stride];
    return ERROR_CONTEXT +
           ((p->index ? CLASSES : 0) + half_octave((uint32_t)activity)) * QIC_INT_CONTEXTS;
}

static uint32_t mode_context(const component *p, uint32_t mode_before) {
    return MODE_CONTEXT + (((uint32_t)p->index * MODES + mode_before) << MODE_BITS);
}

/* Encoding */

static void encode_vectors(codec *c, video *v) {
    const component *luma = v->components;
    for (int i = 0; i < v->columns * v->rows; i++) {
        vector expected = expected_vector(v, i),
               above = v->vectors[i < v->columns ? i : i - v->columns];
        v->vectors[i] = find_motion(&luma->current, &luma->previous, i % v->columns * BLOCK,
                                    i / v->columns * BLOCK, expected, above);
        qic_encode_sint(c->encoder, VECTOR_CONTEXT, v->vectors[i].x - expected.x);
        qic_encode_sint(c->encoder, VECTOR_CONTEXT, v->vectors[i].y - expected.y);
    }
}

/* Works on BLOCK columns even where fewer count, since the compiler turns that into vectors. */
static uint8_t best_mode(const component *p, int left, int top) {
    int best = 0, best_cost = INT32_MAX, width = min_int(p->block, p->current.width - left);
    for (int mode = 0; mode < MODES; mode++) {
        int16_t costs[BLOCK] = {0};
        for (int y = top; y < min_int(top + p->block, p->current.height); y++) {
            const uint8_t *row = pixel_at(&p->current, left, y),
                          *moved = pixel_at(&p->moved, left, y);
            for (int x = 0; x < BLOCK; x++)
                costs[x] += (int16_t)abs(
                    row[x] - predict(mixes[mode], row + x, moved + x, p->current.stride));
        }
        int cost = 0;
        for (int x = 0; x < width; x++) cost += costs[x];
        if (cost < best_cost) {
            best = mode;
            best_cost = cost;
        }
    }
    return (uint8_t)best;
}

static void encode_component(codec *c, video *v, component *p) {
    ptrdiff_t stride = p->current.stride;
    for (int y = 0; y < p->current.height; y++) {
        for (int column = 0; y % p->block == 0 && column < v->columns; column++) {
            v->modes[column] = best_mode(p, column * p->block, y);
            qic_encode_symbol(c->encoder, mode_context(p, column ? v->modes[column - 1] : 0),
                              v->modes[column], MODE_BITS);
        }
        const uint8_t *row = pixel_at(&p->current, 0, y), *moved = pixel_at(&p->moved, 0, y);
        uint8_t *errors = pixel_at(&p->errors, 0, y);
        for (int x = 0, shift = p->index ? 3 : 4; x < p->current.width; x++) {
            int error =
                (int8_t)(row[x] - predict(mixes[v->modes[x >> shift]], row + x, moved + x, stride));
            qic_encode_sint(c->encoder, error_context(p, errors + x, stride), error);
            errors[x] = (uint8_t)abs(error);
        }
    }
}

static void encode_frame(codec *c, video *v, const uint8_t *samples) {
    for (component *p = v->components; p < v->components + PLANES; p++) {
        for (int y = 0; y < p->current.height; y++, samples += p->current.width)
            memcpy(pixel_at(&p->current, 0, y), samples, (size_t)p->current.width);
        if (p->index == 0) encode_vectors(c, v);
        compensate(v, p);
        encode_component(c, v, p);
        copy_with_edges(&p->current, &p->previous);
    }
}

static void encode(codec *c) {
    buffer line = {0}, samples = {0};
    frame_size size = read_y4m_header(c, &line);
    encode_verbatim(c, line.data, line.size);
    encode_number(c, (uint32_t)size.width);
    encode_number(c, (uint32_t)size.height);
    video v = new_video(size);
    for (unsigned long frame = 1; read_y4m_line(c, "FRAME", &line); frame++) {
        samples.size = 0;
        if (read_original(c, &samples, frame_bytes(size)) < frame_bytes(size))
            refuse(c, "the file is cut short in frame %lu", frame);
        encode_number(c, 1);
        encode_verbatim(c, line.data, line.size);
        encode_frame(c, &v, samples.data);
        write_packet(c);
    }
    encode_number(c, 0);
    encode_rest(c, &line);
    free_video(&v);
    free(line.data);
    free(samples.data);
}

/* Decoding */

static int decode_coordinate(codec *c, int expected) {
    int64_t value = (int64_t)expected + qic_decode_sint(c->decoder, VECTOR_CONTEXT);
    require(c, -MAX_VECTOR <= value && value <= MAX_VECTOR,
            "the file is damaged: a vector is too long");
    return (int)value;
}

static void decode_vectors(codec *c, video *v) {
    for (int i = 0; i < v->columns * v->rows; i++) {
        vector expected = expected_vector(v, i);
        v->vectors[i].x = decode_coordinate(c, expected.x);
        v->vectors[i].y = decode_coordinate(c, expected.y);
    }
    require_ok(c, qic_decoder_status(c->decoder));
}

static void decode_component(codec *c, video *v, component *p) {
    ptrdiff_t stride = p->current.stride;
    for (int y = 0; y < p->current.height; y++) {
        for (int column = 0; y % p->block == 0 && column < v->columns; column++)
            v->modes[column] = (uint8_t)qic_decode_symbol(
                c->decoder, mode_context(p, column ? v->modes[column - 1] : 0), MODE_BITS);
        uint8_t *row = pixel_at(&p->current, 0, y), *errors = pixel_at(&p->errors, 0, y);
        const uint8_t *moved = pixel_at(&p->moved, 0, y);
        for (int x = 0, shift = p->index ? 3 : 4; x < p->current.width; x++) {
            int error = (int8_t)qic_decode_sint(c->decoder, error_context(p, errors + x, stride));
            row[x] =
                (uint8_t)(error + predict(mixes[v->modes[x >> shift]], row + x, moved + x, stride));
            errors[x] = (uint8_t)abs(error);
        }
        write_original(c, row,
                       (size_t)p->current.width); /* It stops at the decoder's first error. */
    }
}

static void decode(codec *c) {
    frame_size size;
    decode_verbatim(c);
    size.width = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    size.height = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    video v = new_video(size);
    while (decode_number(c, 0, 1)) {
        decode_verbatim(c);
        decode_vectors(c, &v);
        for (component *p = v.components; p < v.components + PLANES; p++) {
            compensate(&v, p);
            decode_component(c, &v, p);
            copy_with_edges(&p->current, &p->previous);
        }
        next_packet(c);
    }
    decode_verbatim(c);
    free_video(&v);
}

int main(int argc, char **argv) {
    const codec_kind kind = {"qic-video", "Compresses 8-bit 4:2:0 Y4M video without loss.",
                             'V',         CONTEXTS,
                             encode,      decode};
    return codec_main(argc, argv, &kind);
}
