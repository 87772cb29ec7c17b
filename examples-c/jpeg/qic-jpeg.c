/* qic-jpeg: makes JPEG files smaller, and gives them back byte for byte. It shows transform
 * coefficients as values: see model.c.
 *
 * An image is stored as its skeleton, which is all but the data of its scans, and its
 * coefficients. The decoder writes the scans again, a row at a time. So does the encoder, to
 * compare: at the first row that differs it gives up, and keeps the rest as plain bytes. */
#include "model.h"
#include "reader.h"
#include "scans.h"

/* What follows the first image is searched for more, until so many finds were none. */
enum { MAX_FAILURES = 8 };

/* Goes to the next scan of a skeleton, whose components have the rows of `im`. */
static scan_writer *next_scan_writer(walk *w, const image *im) {
    if (!next_scan(w)) return NULL;
    memcpy(w->image.components, im->components, sizeof im->components);
    return new_scan_writer(im, &w->scan);
}

/* The coefficients are coded during the first scan, as it comes to need them. */
static int needs_mcu_row(const model *m, const scan *s, int y) {
    return m->mcu_row == (s->count > 1 ? y : y / s->parts[0].component->down);
}

/* Encoding */

/* The input from `at` on is not coded yet. */
typedef struct {
    const uint8_t *at, *end;
    jpeg_reader reader;
} source;

static const uint8_t *find_image(const uint8_t *at, const uint8_t *end) {
    for (; end - at >= 3 && (at = memchr(at, 0xFF, (size_t)(end - at - 2))); at++)
        if (at[1] == SOI && at[2] == 0xFF) return at;
    return NULL;
}

static void encode_plain(codec *c, source *from, const uint8_t *end) {
    encode_verbatim(c, from->at, (size_t)(end - from->at));
    from->at = end;
}

/* These return NULL, or else why they gave up. */

static const char *encode_scan(codec *c, source *from, model *m, scan_writer *writer) {
    for (int y = 0; y < writer->rows; y++, writer->bytes.size = 0) {
        int is_new = needs_mcu_row(m, writer->scan, y);
        const char *problem = is_new ? read_mcu_row(&from->reader) : NULL;
        write_scan_row(writer, y);
        size_t size = writer->bytes.size;
        if (!problem && size &&
            (size > (size_t)(from->end - from->at) || memcmp(from->at, writer->bytes.data, size)))
            problem = "a scan is damaged, or padded or coded in an odd way";
        encode_number(c, !problem);
        if (problem) return problem;
        if (is_new) encode_mcu_row(c, m);
        from->at += size;
    }
    encode_plain(c, from, find_marker(from->at, from->end)); /* Some cameras leave bytes here. */
    return NULL;
}

static const char *encode_scans(codec *c, source *from, const image *im, const buffer *skeleton) {
    encode_verbatim(c, skeleton->data, skeleton->size);
    model *m = new_model(im);
    const char *problem = NULL;
    for (walk w = {.at = skeleton->data, .end = skeleton->data + skeleton->size}; !problem;) {
        const uint8_t *markers = w.at;
        scan_writer *writer = next_scan_writer(&w, im);
        from->at += w.at - markers;
        if (!writer) break;
        problem = encode_scan(c, from, m, writer);
        free_scan_writer(writer);
    }
    write_packet(c);
    free_model(m);
    return problem;
}

/* Every block takes a bit at least, unless it only pads the last row or column of MCUs. */
static int claims_too_much(const image *im, size_t size) {
    size_t blocks = 0;
    for (const component *p = im->components; p < im->components + im->count; p++)
        blocks += (size_t)((p->width - p->across) * (p->height - p->down));
    return blocks / 8 > size;
}

static const char *encode_image(codec *c, source *from, const uint8_t *start) {
    walk w = {.at = start, .end = from->end};
    buffer skeleton = {0};
    strip_scans(&w, &skeleton);
    const char *problem = w.problem;
    if (!problem && claims_too_much(&w.image, (size_t)(w.at - start)))
        problem = "its header claims more blocks than it has bits";
    if (!problem) {
        allocate_rows(&w.image);
        problem = open_reader(&from->reader, start, (size_t)(w.at - start), &w.image);
        if (!problem) {
            encode_number(c, 1);
            encode_plain(c, from, start);
            problem = encode_scans(c, from, &w.image, &skeleton);
        }
        close_reader(&from->reader);
        free_rows(&w.image);
    }
    free(skeleton.data);
    return problem;
}

static void encode(codec *c) {
    buffer file = {0};
    require(c, read_original(c, &file, 3) > 0, "the file is empty");
    require(c, find_image(file.data, file.data + file.size) != NULL,
            "not a JPEG file, which starts with the bytes FF D8 FF");
    read_original(c, &file, SIZE_MAX);

    source from = {.at = file.data, .end = file.data + file.size};
    const char *problem = encode_image(c, &from, from.at);
    if (problem)
        fprintf(stderr, "%s: %s: kept as plain bytes from byte %td on: %s\n", program_name,
                c->input.name, from.at - file.data, problem);
    const uint8_t *at = from.at;
    for (int tries = problem ? 0 : MAX_FAILURES; tries && (at = find_image(at, from.end));) {
        tries -= encode_image(c, &from, at) != NULL;
        at = from.at > at ? from.at : at + 1;
    }
    encode_number(c, 0);
    encode_plain(c, &from, from.end);
    free(file.data);
}

/* Decoding */

/* Returns 0 where the encoder gave up. */
static int decode_scan(codec *c, model *m, scan_writer *writer) {
    for (int y = 0; y < writer->rows; y++, writer->bytes.size = 0) {
        if (!decode_number(c, 0, 1)) return 0;
        if (needs_mcu_row(m, writer->scan, y)) decode_mcu_row(c, m);
        write_scan_row(writer, y);
        write_original(c, writer->bytes.data, writer->bytes.size);
    }
    decode_verbatim(c);
    return 1;
}

static void decode_image(codec *c) {
    buffer skeleton = {0};
    while (decode_piece(c, &skeleton)) continue;
    walk w = {.at = skeleton.data, .end = skeleton.data + skeleton.size}, whole = w;
    while (next_scan(&whole)) continue;
    require(c, !whole.problem, "the file is damaged: a marker is wrong");
    allocate_rows(&whole.image);
    model *m = new_model(&whole.image);
    for (int more = 1; more;) {
        const uint8_t *markers = w.at;
        scan_writer *writer = next_scan_writer(&w, &whole.image);
        write_original(c, markers, (size_t)(w.at - markers));
        if (!writer) break;
        more = decode_scan(c, m, writer);
        free_scan_writer(writer);
    }
    next_packet(c);
    free_model(m);
    free_rows(&whole.image);
    free(skeleton.data);
}

static void decode(codec *c) {
    while (decode_number(c, 0, 1)) {
        decode_verbatim(c);
        decode_image(c);
    }
    decode_verbatim(c);
}

int main(int argc, char **argv) {
    const codec_kind kind = {.name = "qic-jpeg",
                             .summary = "Makes a JPEG file smaller, and gives back the same bytes.",
                             .letter = 'J',
                             .encode = encode,
                             .versions = {{CONTEXTS, QIC_MODEL_COUNTED, decode}}};
    return codec_main(argc, argv, &kind);
}
