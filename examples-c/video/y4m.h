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
} frame_format;

/* Reads a line of tags if it starts with `word`. If not, `line` has the few bytes that were read.
 */
int read_y4m_line(codec *c, const char *word, buffer *line);

/* Leaves the header in `line`. Tags that do not change the layout of a frame are passed over. */
frame_format read_y4m_header(codec *c, buffer *line);

void encode_format(codec *c, frame_format f);

frame_format decode_format(codec *c);

/* Video that once had fewer bits ends in zeros. Shifts out `*zeros` of them, after lowering that
 * number if need be. Returns whether the plane was whole. */
int read_plane(codec *c, plane *p, int sample_bytes, int *zeros, buffer *bytes);

void write_row(codec *c, const plane *p, int y, int sample_bytes, int zeros);

#endif
