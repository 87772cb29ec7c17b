/* Reads and writes YUV4MPEG2 video of 8 to 16 bits. */
#ifndef VIDEO_Y4M_H
#define VIDEO_Y4M_H

#include "../common/codec.h"
#include "motion.h"

enum { MAX_VIDEO_SIDE = 16384, MAX_Y4M_LINE = 65536, MAX_PLANES = 4 };

/* Planes 1 and 2 are chroma, with sides that are halved so many times. Plane 3 is alpha. */
typedef struct {
    int width, height, planes;
    int halved_across, halved_down;
    int sample_bytes;
    int short_rows; /* Each chroma row lacks its last byte. */
} frame_format;

typedef struct {
    frame_format format;
    span text; /* its FRAME line, after the header of any stream that it starts */
    int starts_stream;
    const uint8_t *samples;
} y4m_frame;

/* Reads the file's first header. */
span read_y4m_header(codec *c, frame_format *format);

/* Reads the frame after `frame`. If there is no whole one, it reads nothing and returns 0, with a
 * line if more than a trailer is left. */
int read_y4m_frame(codec *c, y4m_frame *frame);

void encode_format(codec *c, frame_format f);
frame_format decode_format(codec *c);

/* Fills plane `index` from `bytes`, and returns their end. Video that once had fewer bits ends in
 * zeros: this shifts out `*zeros` of them, after lowering that number if need be. */
const uint8_t *load_plane(plane *p, const uint8_t *bytes, frame_format format, int index,
                          int *zeros);

void write_row(codec *c, const plane *p, int y, frame_format format, int index, int zeros);

#endif
