/* Decodes version 1 of qic-jpeg's files. A skeleton is all of an image but its scans' data, no scan
 * has choices, and nothing is deflated. */
#include "released.h"

#include "../jpeg/scans.h"
#include "jpeg_v1_model.h"

/* Returns 0 where the encoder gave up. */
static int decode_v1_scan(codec *c, v1_model *m, int *mcu_row, scan_writer *writer) {
    for (int y = 0; y < writer->rows; y++) {
        if (!decode_number(c, 0, 1)) return 0;
        if (needs_mcu_row(*mcu_row, writer->scan, y)) decode_v1_mcu_row(c, m, (*mcu_row)++);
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
    v1_model *m = new_v1_model(&im);
    walk w = {.at = skeleton.data, .end = skeleton.data + skeleton.size};
    for (int more = 1, mcu_row = 0; more;) {
        const uint8_t *markers = w.at;
        scan_writer *writer = next_scan_writer(&w, &im);
        write_original(c, markers, (size_t)(w.at - markers));
        if (!writer) break;
        more = decode_v1_scan(c, m, &mcu_row, writer);
        free_scan_writer(writer);
    }
    next_packet(c);
    free_v1_model(m);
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

const codec_version jpeg_v1 = {V1_CONTEXTS, QIC_MODEL_COUNTED, decode_v1};
