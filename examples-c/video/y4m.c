#include "y4m.h"

int read_y4m_line(codec *c, const char *word, buffer *line) {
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

static int parse_side(codec *c, const char *tag) {
    char *end;
    long side = strtol(tag + 1, &end, 10);
    if (*end || side < 1 || side > MAX_VIDEO_SIDE)
        refuse(c, "the tag %.20s is not a size from 1 to %d", tag, MAX_VIDEO_SIDE);
    return (int)side;
}

/* As in C422, C420mpeg2, C444p10 or Cmono16. */
static void parse_colour(codec *c, const char *tag, frame_format *format) {
    static const struct {
        const char *name;
        int planes, halved_across, halved_down;
    } known[] = {{"C420", 3, 1, 1},      {"C420jpeg", 3, 1, 1},  {"C420mpeg2", 3, 1, 1},
                 {"C420paldv", 3, 1, 1}, {"C422", 3, 1, 0},      {"C411", 3, 2, 0},
                 {"C444", 3, 0, 0},      {"C444alpha", 4, 0, 0}, {"Cmono", 1, 0, 0}};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        for (int bits = 7; bits <= 16; bits++) {
            char name[16]; /* 7 stands for no depth in the name. */
            sprintf(name, bits == 7 ? "%s" : known[i].planes > 1 ? "%sp%d" : "%s%d", known[i].name,
                    bits);
            if (strcmp(tag, name) != 0) continue;
            format->planes = known[i].planes;
            format->halved_across = known[i].halved_across;
            format->halved_down = known[i].halved_down;
            format->sample_bytes = bits > 8 ? 2 : 1;
            return;
        }
    refuse(c, "the colour space is %.20s, not 420, 411, 422, 444 or mono at 8 to 16 bits", tag);
}

frame_format read_y4m_header(codec *c, buffer *line) {
    if (!read_y4m_line(c, "YUV4MPEG2", line))
        refuse(c, "%s",
               line->size ? "not a Y4M file, which starts with YUV4MPEG2" : "the file is empty");
    frame_format format = {0, 0, 3, 1, 1, 1};
    char *tags = memcpy(allocate(line->size + 1, 1), line->data, line->size);
    for (char *tag = strtok(tags, " \r\n"); tag; tag = strtok(NULL, " \r\n")) {
        if (*tag == 'W') format.width = parse_side(c, tag);
        if (*tag == 'H') format.height = parse_side(c, tag);
        if (*tag == 'C') parse_colour(c, tag, &format);
    }
    free(tags);
    require(c, format.width && format.height, "the header lacks its W or H tag");
    return format;
}

void encode_format(codec *c, frame_format f) {
    int fields[] = {f.width, f.height, f.planes, f.halved_across, f.halved_down, f.sample_bytes};
    for (int i = 0; i < 6; i++) encode_number(c, (uint32_t)fields[i]);
}

frame_format decode_format(codec *c) {
    frame_format format;
    format.width = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    format.height = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    format.planes = (int)decode_number(c, 1, MAX_PLANES);
    format.halved_across = (int)decode_number(c, 0, 2);
    format.halved_down = (int)decode_number(c, 0, 1);
    format.sample_bytes = (int)decode_number(c, 1, 2);
    return format;
}

int read_plane(codec *c, plane *p, int sample_bytes, int *zeros, buffer *bytes) {
    size_t width = (size_t)p->width, size = width * (size_t)(p->height * sample_bytes);
    bytes->size = 0;
    if (read_original(c, bytes, size) < size) return 0;
    const uint8_t *from = bytes->data;
    uint32_t any = 1u << *zeros;
    for (size_t i = 0; i < size && !(any & 1); i += (size_t)sample_bytes)
        any |= little_endian(from + i, sample_bytes);
    int shift = *zeros = __builtin_ctz(any);
    for (int y = 0; y < p->height; y++) {
        sample *row = pixel_at(p, 0, y);
        if (sample_bytes == 1)
            for (size_t x = 0; x < width; x++) row[x] = *from++ >> shift;
        else
            for (size_t x = 0; x < width; x++, from += 2)
                row[x] = (from[0] | from[1] << 8) >> shift;
    }
    return 1;
}

void write_row(codec *c, const plane *p, int y, int sample_bytes, int zeros) {
    uint8_t bytes[2 * (MAX_VIDEO_SIDE + BLOCK)];
    const sample *row = pixel_at(p, 0, y);
    sample scale = (sample)(1 << zeros);
    ptrdiff_t count = whole_blocks(p->width);
    for (ptrdiff_t x = 0; sample_bytes == 1 && x < count; x++) bytes[x] = (uint8_t)(row[x] * scale);
    for (ptrdiff_t x = 0; sample_bytes == 2 && x < count; x++) {
        bytes[2 * x] = (uint8_t)(row[x] * scale);
        bytes[2 * x + 1] = (uint8_t)((sample)(row[x] * scale) >> 8);
    }
    write_original(c, bytes, (size_t)(p->width * sample_bytes));
}
