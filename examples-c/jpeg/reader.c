#include "reader.h"

#include <jerror.h>

static void stop_reading(j_common_ptr jpeg) {
    jpeg_reader *r = (jpeg_reader *)jpeg;
    jpeg->err->format_message(jpeg, r->problem + sprintf(r->problem, "libjpeg says: "));
    longjmp(r->way_out, 1);
}

/* After these warnings libjpeg would make up the rest of an image of any size. */
static void stop_at_damage(j_common_ptr jpeg, int level) {
    int code = jpeg->err->msg_code;
    if (level < 0 &&
        (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        stop_reading(jpeg);
}

static jvirt_barray_ptr lend_component(j_common_ptr jpeg, int pool, boolean zeroed,
                                       JDIMENSION width, JDIMENSION height, JDIMENSION at_once) {
    (void)pool, (void)zeroed, (void)at_once;
    jpeg_reader *r = (jpeg_reader *)jpeg;
    component *p = r->arrays < r->image->count ? &r->image->components[r->arrays++] : NULL;
    if (!p || (int)width != p->width || (int)height != p->height) ERREXIT(jpeg, JERR_VIRTUAL_BUG);
    return (jvirt_barray_ptr)p;
}

static JBLOCKARRAY lend_rows(j_common_ptr jpeg, jvirt_barray_ptr array, JDIMENSION first,
                             JDIMENSION count, boolean writable) {
    (void)writable;
    component *p = (component *)array;
    if (((jpeg_reader *)jpeg)->image->scans == 1)
        memset(p->rows[first], 0, count * (size_t)p->width * sizeof(block));
    return p->rows + first;
}

static void catch_errors(jpeg_reader *r) {
    r->jpeg.err = jpeg_std_error(&r->errors);
    r->errors.error_exit = stop_reading;
    r->errors.emit_message = stop_at_damage;
}

int open_reader(jpeg_reader *r, const uint8_t *data, size_t size, image *im) {
    *r = (jpeg_reader){.image = im};
    catch_errors(r);
    if (setjmp(r->way_out)) return 0;
    jpeg_create_decompress(&r->jpeg);
    r->jpeg.mem->request_virt_barray = lend_component;
    r->jpeg.mem->access_virt_barray = lend_rows;
    jpeg_mem_src(&r->jpeg, data, size);
    jpeg_read_header(&r->jpeg, TRUE);
    r->jpeg.buffered_image = r->jpeg.raw_data_out = TRUE;
    jpeg_start_decompress(&r->jpeg);
    if (setjmp(r->way_out)) return 1;
    while (im->scans > 1 && jpeg_consume_input(&r->jpeg) != JPEG_REACHED_EOI) continue;
    return 1;
}

void read_mcu_row(jpeg_reader *r) {
    if (*r->problem) return;
    if (setjmp(r->way_out)) return;
    jpeg_consume_input(&r->jpeg);
}

void close_reader(jpeg_reader *r) { jpeg_destroy_decompress(&r->jpeg); }
