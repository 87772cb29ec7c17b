#include "y4m.h"

static const char stream_word[] = "YUV4MPEG2", frame_word[] = "FRAME";

static int is_chroma(int index) { return index == 1 || index == 2; }

/* Lines. Each `at` counts from the next byte to be read. */

static int starts_line(codec *c, size_t at, const char *word) {
    size_t length = strlen(word);
    span ahead = peek_original(c, at + length + 1);
    return ahead.size > at + length && memcmp(ahead.data + at, word, length) == 0 &&
           (ahead.data[at + length] == ' ' || ahead.data[at + length] == '\n');
}

/* The functions that return a string return NULL, or else the problem. */

static const char *pass_line(codec *c, size_t *at) {
    for (size_t end = *at + 1; end <= *at + MAX_Y4M_LINE; end++) {
        span ahead = peek_original(c, end);
        if (ahead.size < end) return "it is cut short in a line of tags";
        if (ahead.data[end - 1] != '\n') continue;
        *at = end;
        return NULL;
    }
    return "a line of tags is longer than 64 KiB";
}

static const char *describe_tag(const char *format, const char *tag) {
    static char problem[100];
    snprintf(problem, sizeof problem, format, tag);
    return problem;
}

static const char *parse_side(const char *tag, int *side) {
    char *end;
    long number = strtol(tag + 1, &end, 10);
    if (*end || number < 1 || number > MAX_VIDEO_SIDE)
        return describe_tag("the tag %.20s is not a size from 1 to 16384", tag);
    *side = (int)number;
    return NULL;
}

/* As in C422, C420mpeg2, C444p10 or Cmono16. */
static const char *parse_colour(const char *tag, frame_format *format) {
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
            return NULL;
        }
    return describe_tag(
        "the colour space is %.20s, not 420, 411, 422, 444 or mono at 8 to 16 bits", tag);
}

static size_t frame_bytes(frame_format f) {
    size_t size = 0;
    for (int i = 0; i < f.planes; i++) {
        int width = ((f.width - 1) >> is_chroma(i) * f.halved_across) + 1;
        int height = ((f.height - 1) >> is_chroma(i) * f.halved_down) + 1;
        size += (size_t)(width * f.sample_bytes - is_chroma(i) * f.short_rows) * (size_t)height;
    }
    return size;
}

/* ffmpeg 5.1 halves the bytes of a row instead of its pixels. Then a frame ends early. */
static int has_short_rows(codec *c, size_t at, frame_format f) {
    if (f.sample_bytes != 2 || f.halved_across != 1 || f.width % 2 == 0) return 0;
    if (!starts_line(c, at, frame_word) || pass_line(c, &at)) return 0;
    f.short_rows = 1;
    at += frame_bytes(f);
    return peek_original(c, at + 1).size == at || starts_line(c, at, frame_word) ||
           starts_line(c, at, stream_word);
}

/* Tags that do not change the layout of a frame are passed over. */
static const char *parse_header(codec *c, size_t *at, frame_format *format) {
    size_t start = *at;
    const char *problem = pass_line(c, at);
    if (problem) return problem;
    *format = (frame_format){0, 0, 3, 1, 1, 1, 0};
    char *tags = allocate(*at - start + 1, 1);
    memcpy(tags, peek_original(c, *at).data + start, *at - start);
    for (char *tag = strtok(tags, " \r\n"); tag && !problem; tag = strtok(NULL, " \r\n")) {
        if (*tag == 'W') problem = parse_side(tag, &format->width);
        if (*tag == 'H') problem = parse_side(tag, &format->height);
        if (*tag == 'C') problem = parse_colour(tag, format);
    }
    free(tags);
    if (problem) return problem;
    if (!format->width || !format->height) return "the header lacks its W or H tag";
    if ((format->short_rows = has_short_rows(c, *at, *format)))
        fprintf(stderr,
                "%s: %s: each chroma row is a byte short, as ffmpeg 5.1 writes odd widths above 8 "
                "bits; it is kept so\n",
                program_name, c->input.name);
    return NULL;
}

span read_y4m_header(codec *c, frame_format *format) {
    require(c, peek_original(c, 1).size > 0, "the file is empty");
    require(c, starts_line(c, 0, stream_word), "not a Y4M file, which starts with YUV4MPEG2");
    size_t size = 0;
    const char *problem = parse_header(c, &size, format);
    require(c, !problem, problem);
    return read_original(c, size);
}

/* Whether a frame starts anywhere near, although none does where it should. */
static int has_lost_frames(codec *c, frame_format format) {
    size_t size = peek_original(c, frame_bytes(format) + MAX_Y4M_LINE).size;
    const uint8_t *data = peek_original(c, size).data;
    for (size_t at = 0, length = strlen(frame_word); at + length < size; at++)
        if (data[at] == *frame_word && starts_line(c, at, frame_word)) return 1;
    return 0;
}

int read_y4m_frame(codec *c, y4m_frame *frame) {
    const char *problem = NULL;
    size_t at = 0;
    while (!problem && starts_line(c, at, stream_word))
        problem = parse_header(c, &at, &frame->format);
    frame->starts_stream = at > 0;
    if (!problem && !starts_line(c, at, frame_word)) {
        if (!has_lost_frames(c, frame->format)) return 0;
        problem = "a frame is not as long as the header says";
    }
    if (!problem) problem = pass_line(c, &at);
    size_t size = at + (problem ? 0 : frame_bytes(frame->format));
    if (!problem && peek_original(c, size).size < size) problem = "it is cut short in a frame";
    if (problem) {
        report_plain(c, c->now.original_size, problem);
        return 0;
    }
    frame->text = (span){read_original(c, size).data, at};
    frame->samples = frame->text.data + at;
    return 1;
}

/* The last field is 1 or 2 bytes a sample, or 3 for 2 with short rows. */
void encode_format(codec *c, frame_format f) {
    int fields[] = {f.width,         f.height,      f.planes,
                    f.halved_across, f.halved_down, f.sample_bytes + f.short_rows};
    for (int i = 0; i < 6; i++) encode_number(c, (uint32_t)fields[i]);
}

frame_format decode_format(codec *c) {
    frame_format format;
    format.width = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    format.height = (int)decode_number(c, 1, MAX_VIDEO_SIDE);
    format.planes = (int)decode_number(c, 1, MAX_PLANES);
    format.halved_across = (int)decode_number(c, 0, 2);
    format.halved_down = (int)decode_number(c, 0, 1);
    int samples = (int)decode_number(c, 1, 3);
    format.sample_bytes = min_int(samples, 2);
    format.short_rows = samples == 3;
    return format;
}

/* Makes up the high byte that a short row lacks, so that its last sample costs little. */
static sample nearest_with_low_byte(sample neighbour, uint8_t low) {
    return (sample)(neighbour + (int8_t)(low - neighbour));
}

const uint8_t *load_plane(plane *p, const uint8_t *bytes, frame_format format, int index,
                          int *zeros) {
    int is_short = format.short_rows && is_chroma(index);
    ptrdiff_t whole = p->width - is_short, padded = whole_blocks(p->width);
    sample any = (sample)(1 << *zeros);
    for (int y = 0; y < p->height; y++) {
        sample *row = pixel_at(p, 0, y);
        if (format.sample_bytes == 1)
            for (ptrdiff_t x = 0; x < whole; x++) row[x] = *bytes++;
        else
            for (ptrdiff_t x = 0; x < whole; x++, bytes += 2) row[x] = bytes[0] | bytes[1] << 8;
        if (is_short) row[whole] = nearest_with_low_byte(row[whole - 1], *bytes++);
        for (ptrdiff_t x = 0; !(any & 1) && x < padded; x++) any |= row[x];
    }
    int shift = *zeros = __builtin_ctz(any);
    for (int y = 0; shift && y < p->height; y++) {
        sample *row = pixel_at(p, 0, y);
        for (ptrdiff_t x = 0; x < padded; x++) row[x] >>= shift;
    }
    return bytes;
}

void write_row(codec *c, const plane *p, int y, frame_format format, int index, int zeros) {
    int sample_bytes = format.sample_bytes, is_short = format.short_rows && is_chroma(index);
    uint8_t bytes[2 * (MAX_VIDEO_SIDE + BLOCK)];
    const sample *row = pixel_at(p, 0, y);
    sample scale = (sample)(1 << zeros);
    ptrdiff_t count = whole_blocks(p->width);
    for (ptrdiff_t x = 0; sample_bytes == 1 && x < count; x++) bytes[x] = (uint8_t)(row[x] * scale);
    for (ptrdiff_t x = 0; sample_bytes == 2 && x < count; x++) {
        bytes[2 * x] = (uint8_t)(row[x] * scale);
        bytes[2 * x + 1] = (uint8_t)((sample)(row[x] * scale) >> 8);
    }
    write_original(c, bytes, (size_t)(p->width * sample_bytes - is_short));
}
