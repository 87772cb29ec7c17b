/* qic-jpeg: makes JPEG files smaller, and gives them back byte for byte. It shows transform
 * coefficients as blocks: see model.h.
 *
 * A file is images with plain bytes around them. An image is stored as its skeleton, which is the
 * markers that lead to its scans, and its coefficients. The decoder writes the scans again, a row
 * at a time. So does the encoder, to compare: at the first row that it cannot match it gives up,
 * and keeps the rest as plain bytes. */
#include "model.h"

#include "../released/released.h"
#include "plain.h"
#include "reader.h"
#include "scans.h"

/* Blocks and values each have so many. The choices need more than the blocks. */
enum { CONTEXTS = CHOICE_CONTEXTS };

/* What comes next in a file. VERBATIM is all of one that coding would make larger. */
enum { TRAILER, IMAGE, VERBATIM };

/* How a row of a scan is written. */
enum { GIVEN_UP, AS_USUAL, WITH_CHOICES };

/* The search for more images ends once so many finds in a row were none. */
enum { MAX_FAILURES = 8 };

/* Encoding */

typedef struct {
    const uint8_t *start;
    const uint8_t *at; /* The input from here on is not coded yet. */
    jpeg_reader reader;
} source;

static void encode_up_to(codec *c, source *from, const uint8_t *end) {
    encode_plain(c, from->at, (size_t)(end - from->at));
    from->at = end;
}

/* Writes a row, and goes past it in the original if it is the same there. */
static int matches_row(scan_writer *writer, int y) {
    write_scan_row(writer, y);
    size_t size = writer->bytes.size;
    if (size > (size_t)(writer->original_end - writer->original) ||
        (size && memcmp(writer->original, writer->bytes.data, size) != 0))
        return 0;
    writer->original += size;
    return 1;
}

static int is_usual_scan(scan_writer *writer) {
    scan_state start = writer->state;
    const uint8_t *original = writer->original;
    for (int y = 0; y < writer->rows; y++)
        if (!matches_row(writer, y)) {
            writer->state = start;
            writer->original = original;
            return 0;
        }
    return 1;
}

static int find_way_to_write(scan_writer *writer, int y, int may_be_usual) {
    scan_state start = writer->state;
    writer->has_choices = 0;
    if (may_be_usual && matches_row(writer, y)) return AS_USUAL;
    writer->state = start;
    writer->has_choices = 1;
    return matches_row(writer, y) ? WITH_CHOICES : GIVEN_UP;
}

/* Returns whether it came to the scan's end. */
static int encode_scan(codec *c, source *from, model *m, scan_writer *writer) {
    /* Runs of empty blocks go on from row to row, so their scans are judged whole. */
    int has_runs = writer->scan->first > 0;
    int is_usual = has_runs && m->image->scans > 1 && is_usual_scan(writer);
    for (int y = 0; y < writer->rows; y++) {
        int is_new = needs_mcu_row(m->mcu_row, writer->scan, y);
        if (is_new) read_mcu_row(&from->reader);
        int way = is_usual ? AS_USUAL : find_way_to_write(writer, y, !has_runs);
        encode_number(c, (uint32_t)way);
        if (way == GIVEN_UP) return 0;
        if (is_new) encode_mcu_row(c, m);
        const choice *choices = (const choice *)writer->choices.data;
        for (size_t i = 0; i < writer->choices.size / sizeof *choices; i++)
            qic_encode_value(c->encoder, choices[i].context, choices[i].value);
        if (fills_packet(m, way == WITH_CHOICES ? writer->columns : 0)) write_packet(c);
    }
    return 1;
}

/* Returns NULL, or the problem. */
static const char *encode_scans(codec *c, source *from, const uint8_t *end, const image *im,
                                const buffer *skeleton) {
    encode_plain(c, skeleton->data, skeleton->size);
    model *m = new_model(im);
    walk w = start_walk(skeleton->data, skeleton->data + skeleton->size);
    int is_whole = 1;
    while (is_whole && w.image.scans < im->scans) {
        const uint8_t *markers = w.at;
        if (w.image.scans) encode_up_to(c, from, find_marker(from->at, end));
        scan_writer *writer = next_scan_writer(&w, im);
        writer->original = from->at + (w.at - markers);
        writer->original_end = find_marker(writer->original, end);
        is_whole = encode_scan(c, from, m, writer);
        from->at = writer->original;
        free_scan_writer(writer);
    }
    write_packet(c);
    free_model(m);
    if (is_whole) return NULL;
    return *from->reader.problem ? from->reader.problem : "a scan is damaged or oddly coded";
}

/* An image of several scans is held whole. Every block takes a bit at least, unless it only pads
 * the last row or column of MCUs. */
static int claims_too_much(const image *im, size_t size) {
    size_t blocks = 0;
    for (const component *p = im->components; p < im->components + im->count; p++)
        blocks += (size_t)((p->width - p->across) * (p->height - p->down));
    return im->scans > 1 && blocks / 8 > size;
}

/* Codes the image at `start`, whose metadata ends at `markers`. Returns whether there was one. */
static int encode_image(codec *c, source *from, const uint8_t *start, const uint8_t *markers,
                        const uint8_t *end) {
    walk w = {.at = markers, .end = end};
    buffer skeleton = {0};
    strip_scans(&w, &skeleton);
    size_t size = (size_t)(w.at - start);
    const char *problem = w.problem;
    int is_coded = 0;
    if (claims_too_much(&w.image, size)) {
        problem = "its header claims more blocks than it has bits";
    } else if (w.image.scans) {
        image im = image_of(&skeleton);
        allocate_rows(&im);
        const char *cause = from->reader.problem;
        if ((is_coded = open_reader(&from->reader, start, size, &im))) {
            encode_number(c, IMAGE);
            encode_up_to(c, from, markers);
            cause = encode_scans(c, from, end, &im, &skeleton);
        }
        if (cause) problem = is_coded && w.at == end ? "it is cut short or damaged" : cause;
        close_reader(&from->reader);
        free_rows(&im);
    }
    if (problem && (start == from->start || w.image.count))
        report_plain(c, (uint64_t)((from->at > start ? from->at : start) - from->start), problem);
    free(skeleton.data);
    return is_coded;
}

/* A thumbnail lies in its image's metadata, and so comes before it. */
static void encode_images(codec *c, source *from, const uint8_t *at, const uint8_t *end,
                          int with_thumbnails) {
    for (int failures = 0; failures < MAX_FAILURES && (at = find_image(at, end)) < end;) {
        const uint8_t *markers = skip_metadata(at, end);
        if (with_thumbnails) encode_images(c, from, at + 2, markers, 0);
        failures = encode_image(c, from, at, markers, end) ? 0 : failures + 1;
        at = from->at > markers ? from->at : markers;
    }
}

static void encode(codec *c) {
    span file = peek_original(c, 3);
    require(c, file.size > 0, "the file is empty");
    require(c, find_image(file.data, file.data + file.size) == file.data,
            "not a JPEG file, which starts with the bytes FF D8 FF");
    file = read_original(c, SIZE_MAX);
    source from = {.start = file.data, .at = file.data};
    encode_images(c, &from, file.data, file.data + file.size, 1);
    encode_number(c, TRAILER);
    encode_up_to(c, &from, file.data + file.size);
}

static void encode_end(codec *c, int at_start) {
    (void)at_start;
    encode_number(c, VERBATIM);
}

/* Decoding */

/* Returns 0 where the encoder gave up. */
static int decode_scan(codec *c, model *m, scan_writer *writer) {
    writer->decoder = c->decoder;
    for (int y = 0; y < writer->rows; y++) {
        uint32_t way = decode_number(c, GIVEN_UP, WITH_CHOICES);
        if (way == GIVEN_UP) return 0;
        if (needs_mcu_row(m->mcu_row, writer->scan, y)) decode_mcu_row(c, m);
        writer->has_choices = way == WITH_CHOICES;
        write_scan_row(writer, y);
        write_original(c, writer->bytes.data, writer->bytes.size);
        if (fills_packet(m, way == WITH_CHOICES ? writer->columns : 0)) next_packet(c);
    }
    return 1;
}

static void decode_image(codec *c) {
    buffer skeleton = {0};
    buffer_reserve(&skeleton, 0);
    decode_plain(c, &skeleton);
    image im = image_of(&skeleton);
    require(c, im.scans > 0, "the file is damaged: a marker is wrong");
    allocate_rows(&im);
    model *m = new_model(&im);
    walk w = start_walk(skeleton.data, skeleton.data + skeleton.size);
    for (int is_whole = 1; is_whole && w.image.scans < im.scans;) {
        const uint8_t *markers = w.at;
        if (w.image.scans) decode_plain(c, NULL); /* Some cameras leave bytes after a scan. */
        scan_writer *writer = next_scan_writer(&w, &im);
        write_original(c, markers, (size_t)(w.at - markers));
        is_whole = decode_scan(c, m, writer);
        free_scan_writer(writer);
    }
    next_packet(c);
    free_model(m);
    free_rows(&im);
    free(skeleton.data);
}

static void decode(codec *c) {
    uint32_t next;
    while ((next = decode_number(c, TRAILER, VERBATIM)) == IMAGE) {
        decode_plain(c, NULL);
        decode_image(c);
    }
    if (next == TRAILER)
        decode_plain(c, NULL);
    else
        decode_verbatim(c);
}

int main(int argc, char **argv) {
    const codec_kind kind = {.name = "qic-jpeg",
                             .summary = "Makes a JPEG file smaller, and gives back the same bytes.",
                             .letter = 'J',
                             .usual_version = 2,
                             .encode = encode,
                             .encode_end = encode_end,
                             .versions = {jpeg_v1, {CONTEXTS, QIC_MODEL_ADAPTIVE, decode}}};
    return codec_main(argc, argv, &kind);
}
