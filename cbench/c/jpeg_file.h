/* Reads a JPEG file's coefficients with libjpeg, and catches libjpeg's errors. */
#ifndef CBENCH_JPEG_FILE_H
#define CBENCH_JPEG_FILE_H

#include "dct_image.h"
#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h> /* after stdio.h, and before jerror.h */

#include <jerror.h>

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
} jpeg_errors;

/* Why the last call here failed. */
char libjpeg_message[JMSG_LENGTH_MAX];

static void escape_from_libjpeg(j_common_ptr codec) {
    codec->err->format_message(codec, libjpeg_message);
    longjmp(((jpeg_errors *)codec->err)->escape, 1);
}

/* A warning means damaged data. */
static void escape_on_warning(j_common_ptr codec, int level) {
    if (level < 0) escape_from_libjpeg(codec);
}

static struct jpeg_error_mgr *catch_errors(jpeg_errors *errors) {
    jpeg_std_error(&errors->manager);
    errors->manager.error_exit = escape_from_libjpeg;
    errors->manager.emit_message = escape_on_warning;
    return &errors->manager;
}

static void copy_coefficients(j_decompress_ptr file, dct_image *image) {
    if (file->num_components > MAX_COMPONENTS_IN_MCU)
        ERREXIT2(file, JERR_COMPONENT_COUNT, file->num_components, MAX_COMPONENTS_IN_MCU);
    jvirt_barray_ptr *arrays = jpeg_read_coefficients(file);
    /* A lone component has one block in an MCU, whatever its sampling factors say. */
    int is_alone = file->num_components == 1;
    uint32_t mcu_width = is_alone ? 8 : 8 * (uint32_t)file->max_h_samp_factor;
    uint32_t mcu_height = is_alone ? 8 : 8 * (uint32_t)file->max_v_samp_factor;
    image->columns = (file->image_width + mcu_width - 1) / mcu_width;
    image->rows = (file->image_height + mcu_height - 1) / mcu_height;
    for (int c = 0; c < file->num_components; c++) {
        dct_component *part = image->components + image->component_count++;
        part->across = is_alone ? 1 : (uint32_t)file->comp_info[c].h_samp_factor;
        part->down = is_alone ? 1 : (uint32_t)file->comp_info[c].v_samp_factor;
        size_t width = image->columns * part->across, height = image->rows * part->down;
        if (!(part->blocks = calloc(width * height, sizeof(dct_block)))) ERREXIT1(file, JERR_OUT_OF_MEMORY, 0);
        for (JDIMENSION y = 0; y < height; y++) {
            JBLOCKARRAY row = file->mem->access_virt_barray((j_common_ptr)file, arrays[c], y, 1, TRUE);
            memcpy(part->blocks + y * width, *row, width * sizeof(dct_block));
        }
    }
}

/* Returns 0 on failure. */
static int read_jpeg(const uint8_t *bytes, size_t size, dct_image *image) {
    jpeg_errors errors;
    struct jpeg_decompress_struct file = {.err = catch_errors(&errors)};
    *image = (dct_image){0};
    if (setjmp(errors.escape)) {
        jpeg_destroy_decompress(&file);
        free_dct_image(image);
        return 0;
    }
    jpeg_create_decompress(&file);
    jpeg_mem_src(&file, bytes, size);
    jpeg_read_header(&file, TRUE);
    copy_coefficients(&file, image);
    jpeg_destroy_decompress(&file);
    return 1;
}

#endif
