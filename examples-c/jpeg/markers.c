#include "markers.h"

static int big_endian16(const uint8_t *bytes) { return bytes[0] << 8 | bytes[1]; }

/* These read a marker's segment, and return whether it was sound. */

static int read_frame(image *im, const uint8_t *data, int size) {
    if (im->count || size < 6 || size != 6 + 3 * data[5] || data[5] > MAX_PLANES) return 0;
    im->height = big_endian16(data + 1);
    im->width = big_endian16(data + 3);
    im->count = data[5];
    for (int i = 0; i < im->count; i++) {
        const uint8_t *entry = data + 6 + 3 * i;
        component p = {entry[0], entry[1] >> 4, entry[1] & 15, entry[2], 0, 0, NULL};
        if (p.across < 1 || p.across > 4 || p.down < 1 || p.down > 4 || p.quantiser > 3) return 0;
        im->max_across = max_int(im->max_across, p.across);
        im->max_down = max_int(im->max_down, p.down);
        im->components[i] = p;
    }
    if (!im->count || !im->width || !im->height) return 0;
    im->mcu_columns = divide_up(im->width, 8 * im->max_across);
    im->mcu_rows = divide_up(im->height, 8 * im->max_down);
    for (component *p = im->components; p < im->components + im->count; p++) {
        p->width = im->mcu_columns * p->across;
        p->height = im->mcu_rows * p->down;
    }
    return 1;
}

static int read_huffman_tables(walk *w, const uint8_t *data, int size) {
    for (const uint8_t *end = data + size, *symbol; data < end; data = symbol) {
        if (end - data < 17 || data[0] & ~0x13) return 0;
        huffman_code *codes = memset(w->codes[data[0] >> 4][data[0] & 3], 0, sizeof **w->codes);
        symbol = data + 17;
        for (uint32_t length = 1, bits = 0; length <= 16; length++, bits *= 2) {
            if (end - symbol < data[length]) return 0;
            for (int i = 0; i < data[length]; i++)
                codes[*symbol++] = (huffman_code){(uint16_t)bits++, (uint16_t)length};
        }
    }
    return 1;
}

static int read_quantisers(image *im, const uint8_t *data, int size) {
    for (const uint8_t *end = data + size; data < end;) {
        int wide = *data >> 4, number = *data++ & 15;
        if (wide > 1 || number > 3 || end - data < 64 << wide) return 0;
        for (int i = 0; i < 64; i++, data += 1 + wide)
            im->quantisers[number][zigzag[i]] = (uint16_t)(wide ? big_endian16(data) : *data);
    }
    return 1;
}

static int read_scan(walk *w, const uint8_t *data, int size) {
    scan *s = &w->scan;
    if (size < 6 || size != 4 + 2 * data[0] || data[0] > w->image.count) return 0;
    s->count = *data++;
    const component *p = w->image.components, *end = p + w->image.count;
    for (int i = 0; i < s->count; i++, data += 2) {
        while (p < end && p->id != data[0]) p++;
        if (p == end || data[1] & ~0x33) return 0;
        s->parts[i].component = p++;
        s->parts[i].dc = w->codes[0][data[1] >> 4];
        s->parts[i].ac = w->codes[1][data[1] & 3];
    }
    /* Some cameras leave nonsense in these fields of a sequential scan. */
    if (!w->image.progressive) data = (const uint8_t *)"\0\77\0";
    s->first = data[0];
    s->last = data[1];
    s->refines = data[2] > 15;
    s->shift = data[2] & 15;
    return s->first <= s->last && s->last < 64;
}

const uint8_t *find_marker(const uint8_t *at, const uint8_t *end) {
    for (; end - at >= 2 && (at = memchr(at, 0xFF, (size_t)(end - at - 1))); at++)
        if (at[1] >= SOF0 && at[1] != 0xFF && (at[1] < RST0 || at[1] > SOI)) return at;
    return end;
}

const uint8_t *find_image(const uint8_t *at, const uint8_t *end) {
    for (; end - at >= 3 && (at = memchr(at, 0xFF, (size_t)(end - at - 2))); at++)
        if (at[1] == SOI && at[2] == 0xFF) return at;
    return end;
}

const uint8_t *skip_metadata(const uint8_t *start, const uint8_t *end) {
    const uint8_t *at = start + 2;
    while (end - at >= 4 && at[0] == 0xFF && ((at[1] >= APP0 && at[1] <= APP15) || at[1] == COM) &&
           end - at >= 2 + big_endian16(at + 2))
        at += 2 + big_endian16(at + 2);
    return at;
}

static int give_up(walk *w, const char *problem) {
    w->problem = problem;
    return 0;
}

int next_scan(walk *w) {
    for (;;) {
        const uint8_t *at = find_marker(w->at, w->end);
        if (at < w->end && at[1] == EOI) {
            w->at = at + 2;
            return w->image.scans ? 0 : give_up(w, "it has no scan");
        }
        if (w->end - at < 4 || w->end - at < 2 + big_endian16(at + 2))
            return give_up(w, "it is cut short");
        const uint8_t *data = at + 4;
        int marker = at[1], size = big_endian16(at + 2) - 2, sound = 1;
        if (size < 0) return give_up(w, "a marker is damaged");
        w->at = data + size;
        if (marker == DHT) {
            sound = read_huffman_tables(w, data, size);
        } else if (marker <= SOF2) {
            w->image.progressive = marker == SOF2;
            sound = read_frame(&w->image, data, size);
        } else if (marker <= SOF15) {
            read_frame(&w->image, data, size); /* That tells an image from chance bytes. */
            return give_up(w, "it is arithmetic-coded, lossless or hierarchical");
        } else if (marker == DQT) {
            sound = read_quantisers(&w->image, data, size);
        } else if (marker == DRI) {
            if ((sound = size == 2)) w->scan.restart_interval = big_endian16(data);
        } else if (marker == SOS) {
            if (w->image.scans == MAX_SCANS) return give_up(w, "it has too many scans");
            if ((sound = read_scan(w, data, size))) return ++w->image.scans;
        }
        if (!sound) return give_up(w, "a marker is damaged or of a rare kind");
    }
}

void strip_scans(walk *w, buffer *skeleton) {
    /* Some files have a trailer in place of the end marker, so it stops once all is sent. */
    int finished = 0;
    const uint8_t *from = w->at;
    while ((!finished || finished < 64 * w->image.count) && next_scan(w)) {
        buffer_append(skeleton, from, (size_t)(w->at - from));
        from = w->at = find_marker(w->at, w->end);
        if (w->scan.shift == 0) finished += w->scan.count * (w->scan.last - w->scan.first + 1);
    }
    w->at = from;
}

image image_of(const buffer *skeleton) {
    walk w = {.at = skeleton->data, .end = skeleton->data + skeleton->size};
    while (next_scan(&w)) continue;
    return w.image;
}

/* Tables K.3, K.5, K.4 and K.6 of ITU-T T.81, as a DHT marker would hold them. */
static const uint8_t standard_tables[] =
    "\x00\x00\x01\x05\x01\x01\x01\x01\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x01\x02\x03\x04\x05"
    "\x06\x07\x08\x09\x0A\x0B"
    "\x10\x00\x02\x01\x03\x03\x02\x04\x03\x05\x05\x04\x04\x00\x00\x01\x7D\x01\x02\x03\x00\x04\x11"
    "\x05\x12\x21\x31\x41\x06\x13\x51\x61\x07\x22\x71\x14\x32\x81\x91\xA1\x08\x23\x42\xB1\xC1\x15"
    "\x52\xD1\xF0\x24\x33\x62\x72\x82\x09\x0A\x16\x17\x18\x19\x1A\x25\x26\x27\x28\x29\x2A\x34\x35"
    "\x36\x37\x38\x39\x3A\x43\x44\x45\x46\x47\x48\x49\x4A\x53\x54\x55\x56\x57\x58\x59\x5A\x63\x64"
    "\x65\x66\x67\x68\x69\x6A\x73\x74\x75\x76\x77\x78\x79\x7A\x83\x84\x85\x86\x87\x88\x89\x8A\x92"
    "\x93\x94\x95\x96\x97\x98\x99\x9A\xA2\xA3\xA4\xA5\xA6\xA7\xA8\xA9\xAA\xB2\xB3\xB4\xB5\xB6\xB7"
    "\xB8\xB9\xBA\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xCA\xD2\xD3\xD4\xD5\xD6\xD7\xD8\xD9\xDA\xE1\xE2"
    "\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xEA\xF1\xF2\xF3\xF4\xF5\xF6\xF7\xF8\xF9\xFA"
    "\x01\x00\x03\x01\x01\x01\x01\x01\x01\x01\x01\x01\x00\x00\x00\x00\x00\x00\x01\x02\x03\x04\x05"
    "\x06\x07\x08\x09\x0A\x0B"
    "\x11\x00\x02\x01\x02\x04\x04\x03\x04\x07\x05\x04\x04\x00\x01\x02\x77\x00\x01\x02\x03\x11\x04"
    "\x05\x21\x31\x06\x12\x41\x51\x07\x61\x71\x13\x22\x32\x81\x08\x14\x42\x91\xA1\xB1\xC1\x09\x23"
    "\x33\x52\xF0\x15\x62\x72\xD1\x0A\x16\x24\x34\xE1\x25\xF1\x17\x18\x19\x1A\x26\x27\x28\x29\x2A"
    "\x35\x36\x37\x38\x39\x3A\x43\x44\x45\x46\x47\x48\x49\x4A\x53\x54\x55\x56\x57\x58\x59\x5A\x63"
    "\x64\x65\x66\x67\x68\x69\x6A\x73\x74\x75\x76\x77\x78\x79\x7A\x82\x83\x84\x85\x86\x87\x88\x89"
    "\x8A\x92\x93\x94\x95\x96\x97\x98\x99\x9A\xA2\xA3\xA4\xA5\xA6\xA7\xA8\xA9\xAA\xB2\xB3\xB4\xB5"
    "\xB6\xB7\xB8\xB9\xBA\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xCA\xD2\xD3\xD4\xD5\xD6\xD7\xD8\xD9\xDA"
    "\xE2\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xEA\xF2\xF3\xF4\xF5\xF6\xF7\xF8\xF9\xFA";

walk start_walk(const uint8_t *at, const uint8_t *end) {
    walk w = {.at = at, .end = end};
    read_huffman_tables(&w, standard_tables, sizeof standard_tables - 1);
    return w;
}
