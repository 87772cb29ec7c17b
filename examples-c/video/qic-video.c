/* qic-video: a lossless codec for Y4M video. It shows arrays of values, in a packet per frame.
 *
 * A pixel's context comes from the errors in the row above and in the frame before. So a whole
 * row's contexts are known beforehand, and its errors go in one call. */
#include "prediction.h"

#include "../released/released.h"

enum { CLASSES = 32 };
enum {
    VECTOR_CONTEXT = 0,
    MODE_CONTEXT = VECTOR_CONTEXT + 1,
    ERROR_CONTEXT = MODE_CONTEXT + MAX_PLANES * MODES,
    CONTEXTS = ERROR_CONTEXT + MAX_PLANES * CLASSES
};

/* What comes next. Release 1.1 knows neither NEW_FORMAT nor short rows, so a file that starts
 * with short rows says version 3. The two versions are otherwise the same. */
enum { END, FRAME, NEW_FORMAT };
enum { SHORT_ROWS_VERSION = 3 };

static void find_contexts(const component *p, int y, uint16_t *restrict contexts) {
    const sample *above = pixel_at(&p->errors, 0, y - 1), *before = above + p->errors.stride,
                 *below = before + p->errors.stride;
    uint32_t first = (uint32_t)(ERROR_CONTEXT + p->index * CLASSES);
    for (ptrdiff_t x = 0, count = whole_blocks(p->errors.width); x < count; x++) {
        sample activity = (sample)(3 * above[x] + 2 * (above[x - 1] + above[x + 1] + before[x]) +
                                   before[x - 1] + before[x + 1] + below[x]);
        contexts[x] = (uint16_t)(first + half_octave_in_bulk(activity));
    }
}

static void keep_magnitudes(component *p, int y, int32_t *errors) {
    sample *row = pixel_at(&p->errors, 0, y);
    memset(errors + p->errors.width, 0, BLOCK * sizeof *errors);
    for (ptrdiff_t x = 0, count = whole_blocks(p->errors.width); x < count; x++)
        row[x] = distance((sample)errors[x], 0);
}

static uint32_t mode_context(const video *v, const component *p, int column) {
    return (uint32_t)(MODE_CONTEXT + p->index * MODES + (column ? v->modes[column - 1] : 0));
}

/* Encoding */

/* The first frame of a later stream has nothing to do with the one before. */
static void encode_vectors(codec *c, video *v, int starts_stream) {
    const component *luma = v->components;
    for (int i = 0; i < v->columns * v->rows; i++) {
        vector expected = expected_vector(v, i),
               above = v->vectors[i < v->columns ? i : i - v->columns];
        v->vectors[i] = starts_stream
                            ? expected
                            : find_motion(&luma->current, &luma->previous, i % v->columns * BLOCK,
                                          i / v->columns * BLOCK, expected, above);
        qic_encode_signed(c->encoder, VECTOR_CONTEXT, v->vectors[i].x - expected.x);
        qic_encode_signed(c->encoder, VECTOR_CONTEXT, v->vectors[i].y - expected.y);
    }
}

static void encode_component(codec *c, video *v, component *p) {
    uint16_t contexts[MAX_VIDEO_SIDE];
    int32_t errors[MAX_VIDEO_SIDE + BLOCK];
    encode_number(c, (uint32_t)p->zeros);
    for (int y = 0; y < p->current.height; y++) {
        for (int column = 0; y % (BLOCK >> p->halved_down) == 0 && column < v->columns; column++) {
            v->modes[column] = best_mode(p, column * BLOCK >> p->halved_across, y);
            qic_encode_value(c->encoder, mode_context(v, p, column), v->modes[column]);
        }
        find_contexts(p, y, contexts);
        subtract_prediction(v, p, y, errors);
        qic_encode_signed_array(c->encoder, contexts, errors, (size_t)p->current.width);
        keep_magnitudes(p, y, errors);
    }
}

static void encode_frame(codec *c, video *v, const y4m_frame *frame) {
    int is_new = memcmp(&frame->format, &v->format, sizeof v->format) != 0;
    encode_number(c, is_new ? NEW_FORMAT : FRAME);
    if (is_new) {
        encode_format(c, frame->format);
        free_video(v);
        *v = new_video(frame->format);
    }
    encode_verbatim(c, frame->text.data, frame->text.size);
    const uint8_t *bytes = frame->samples;
    for (component *p = v->components; p < v->components + v->format.planes; p++) {
        if (frame->starts_stream) p->zeros = MAX_ZEROS;
        bytes = load_plane(&p->current, bytes, v->format, p->index, &p->zeros);
        if (p->index == 0) encode_vectors(c, v, frame->starts_stream);
        compensate(v, p);
        encode_component(c, v, p);
        copy_with_edges(&p->current, &p->previous);
    }
    write_packet(c);
}

static void encode(codec *c) {
    y4m_frame frame;
    span header = read_y4m_header(c, &frame.format);
    if (frame.format.short_rows) use_version(c, SHORT_ROWS_VERSION);
    encode_verbatim(c, header.data, header.size);
    encode_format(c, frame.format);
    video v = new_video(frame.format);
    while (read_y4m_frame(c, &frame)) {
        encode_frame(c, &v, &frame);
        if (!commit_packets(c)) break;
    }
    free_video(&v);
    if (c->has_grown) return;
    encode_number(c, END);
    encode_rest(c);
}

static void encode_end(codec *c, int at_start) {
    if (at_start) {
        encode_verbatim(c, (const uint8_t *)"", 0);
        encode_format(c, (frame_format){1, 1, 1, 0, 0, 1, 0});
    }
    encode_number(c, END);
}

/* Decoding */

static void decode_component(codec *c, video *v, component *p) {
    uint16_t contexts[MAX_VIDEO_SIDE];
    int32_t errors[MAX_VIDEO_SIDE + BLOCK];
    p->zeros = (int)decode_number(c, 0, MAX_ZEROS);
    for (int y = 0; y < p->current.height; y++) {
        for (int column = 0; y % (BLOCK >> p->halved_down) == 0 && column < v->columns; column++)
            v->modes[column] = qic_decode_value(c->decoder, mode_context(v, p, column)) % MODES;
        find_contexts(p, y, contexts);
        qic_decode_signed_array(c->decoder, contexts, errors, (size_t)p->current.width);
        add_prediction(v, p, y, errors);
        keep_magnitudes(p, y, errors);
        write_row(c, &p->current, y, v->format, p->index, p->zeros); /* It stops at an error. */
    }
}

static void decode(codec *c) {
    decode_verbatim(c);
    video v = new_video(decode_format(c));
    for (uint32_t next; (next = decode_number(c, END, NEW_FORMAT)) != END; next_packet(c)) {
        if (next == NEW_FORMAT) {
            free_video(&v);
            v = new_video(decode_format(c));
        }
        decode_verbatim(c);
        for (int i = 0; i < v.columns * v.rows; i++) {
            int32_t dx = qic_decode_signed(c->decoder, VECTOR_CONTEXT);
            set_vector(c, &v, i, dx, qic_decode_signed(c->decoder, VECTOR_CONTEXT));
        }
        for (component *p = v.components; p < v.components + v.format.planes; p++) {
            compensate(&v, p);
            decode_component(c, &v, p);
            copy_with_edges(&p->current, &p->previous);
        }
    }
    decode_verbatim(c);
    free_video(&v);
}

int main(int argc, char **argv) {
    const codec_kind kind = {.name = "qic-video",
                             .summary = "Compresses Y4M video of 8 to 16 bits without loss.",
                             .letter = 'V',
                             .usual_version = 2,
                             .encode = encode,
                             .encode_end = encode_end,
                             .versions = {video_v1,
                                          {CONTEXTS, QIC_MODEL_COUNTED, decode},
                                          {CONTEXTS, QIC_MODEL_COUNTED, decode}}};
    return codec_main(argc, argv, &kind);
}
