/* Reads YUV4MPEG2 video with 8-bit 4:2:0 samples, a frame at a time. */
#ifndef EXAMPLES_Y4M_H
#define EXAMPLES_Y4M_H

#include "codec.h"

enum { MAX_VIDEO_SIDE = 16384, MAX_Y4M_LINE = 65536 };

typedef struct {
    int width, height;
} frame_size;

static inline size_t frame_bytes(frame_size size) {
    size_t chroma = (size_t)((size.width + 1) / 2) * (size_t)((size.height + 1) / 2);
    return (size_t)size.width * (size_t)size.height + 2 * chroma;
}

/* Reads a line of tags if it starts with `word`. If not, `line` has the few bytes that were read.
 */
static inline int read_y4m_line(codec *c, const char *word, buffer *line) {
    size_t length = strlen(word);
    line->size = 0;
    if (read_original(c, line, length + 1) <= length || memcmp(line->data, word, length) != 0)
        return 0;
    if (line->data[length] != ' ' && line->data[length] != '\n') return 0;
    while (line->data[line->size - 1] != '\n') {
        if (line->size == MAX_Y4M_LINE) refuse(c, "a %s line is longer than 64 KiB", word);
        if (!read_original(c, line, 1)) refuse(c, "the file is cut short in a %s line", word);
    }
    return 1;
}

static inline int parse_side(codec *c, const char *tag) {
    char *end;
    long side = strtol(tag + 1, &end, 10);
    if (*end || side < 1 || side > MAX_VIDEO_SIDE)
        refuse(c, "the tag %.20s is not a size from 1 to %d", tag, MAX_VIDEO_SIDE);
    return (int)side;
}

static inline void require_420(codec *c, const char *tag) {
    static const char *const known[] = {"C420", "C420jpeg", "C420mpeg2", "C420paldv"};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strcmp(tag, known[i]) == 0) return;
    refuse(c, "the colour space is %.20s, but only 8-bit 4:2:0 is supported", tag);
}

/* Leaves the header in `line`. Tags that do not change the layout of a frame are passed over. */
static inline frame_size read_y4m_header(codec *c, buffer *line) {
    if (!read_y4m_line(c, "YUV4MPEG2", line))
        refuse(c, "%s",
               line->size ? "not a Y4M file, which starts with YUV4MPEG2" : "the file is empty");
    frame_size size = {0, 0};
    char *tags = memcpy(allocate(line->size + 1, 1), line->data, line->size);
    for (char *tag = strtok(tags, " \r\n"); tag; tag = strtok(NULL, " \r\n")) {
        if (*tag == 'W') size.width = parse_side(c, tag);
        if (*tag == 'H') size.height = parse_side(c, tag);
        if (*tag == 'C') require_420(c, tag);
    }
    free(tags);
    require(c, size.width && size.height, "the header lacks its W or H tag");
    return size;
}

#endif
