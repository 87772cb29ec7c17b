/* Reads a JPEG's coefficients with libjpeg. Only the encoder does.
 *
 * jpeg_read_coefficients would hold the whole image, at up to 6 bytes a pixel. So libjpeg is led
 * row by row instead, and its memory manager is made to hand out the image's own rows. */
#ifndef JPEG_READER_H
#define JPEG_READER_H

#include "image.h"

#include <jpeglib.h>
#include <setjmp.h>

typedef struct {
    struct jpeg_decompress_struct jpeg; /* first, so that the callbacks find the rest */
    struct jpeg_error_mgr errors;
    jmp_buf way_out;
    image *image;
    int arrays; /* how many libjpeg has asked for */
    char problem[JMSG_LENGTH_MAX + 16]; /* empty until libjpeg has stopped */
} jpeg_reader;

/* Returns 0 if libjpeg refuses the header. Close the reader either way. */
int open_reader(jpeg_reader *r, const uint8_t *data, size_t size, image *im);

/* Fills the next row of MCUs. Of several scans, all were read at the start. After a problem the
 * rows hold whatever they did. */
void read_mcu_row(jpeg_reader *r);

void close_reader(jpeg_reader *r);

#endif
