/* Decodes version 1 of qic-jpeg's files. A skeleton is all of an image but its scans' data, no scan
 * has choices, and nothing is deflated. */
#include "released.h"

#include "../jpeg/model.h"
#include "../jpeg/scans.h"

/* Returns 0 where the encoder gave up. */
static int decode_v1_scan(codec *c, model *m, scan_writer *writer) {
    for (int y = 0; y < writer->rows; y++) {
        if (!decode_number(c, 0, 1)) return 0;
        if (needs_mcu_row(m->mcu_row, writer->scan, y)) decode_mcu_row(c, m);
        if (fills_packet(m, 0)) next_packet(c);
        write_scan_row(writer, y);
        write_original(c, writer->bytes.data, writer->bytes.size);
    }
    decode_verbatim(c);
    return 1;
}

static void decode_v1_image(codec *c) {
    buffer skeleton = {0};
    while (decode_piece(c, &skeleton)) continue;
    image im = image_of(&skeleton);
    require(c, im.scans > 0, "the file is damaged: a marker is wrong");
    allocate_rows(&im);
    model *m = new_model(&im);
    walk w = {.at = skeleton.data, .end = skeleton.data + skeleton.size};
    for (int more = 1; more;) {
        const uint8_t *markers = w.at;
        scan_writer *writer = next_scan_writer(&w, &im);
        write_original(c, markers, (size_t)(w.at - markers));
        if (!writer) break;
        more = decode_v1_scan(c, m, writer);
        free_scan_writer(writer);
    }
    next_packet(c);
    free_model(m);
    free_rows(&im);
    free(skeleton.data);
}

static void decode_v1(codec *c) {
    while (decode_number(c, 0, 1)) {
        decode_verbatim(c);
        decode_v1_image(c);
    }
    decode_verbatim(c);
}

const codec_version jpeg_v1 = {MODEL_CONTEXTS, QIC_MODEL_COUNTED, decode_v1};
