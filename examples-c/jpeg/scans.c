#include "scans.h"

#include <stddef.h>

static inline void put_bits(bit_writer *w, uint32_t bits, unsigned count) {
    w->bits = w->bits << count | bits;
    w->count += count;
    if (w->count < 32) return;
    w->count -= 32;
    uint32_t word = (uint32_t)(w->bits >> w->count);
    uint8_t *at = w->at;
    UNROLLED for (int i = 0; i < 4; i++)
        at[i] = (uint8_t)(word >> (24 - 8 * i));
    w->at = at + 4;
}

static inline void put_code(bit_writer *w, huffman_code code) {
    put_bits(w, code.bits, code.length);
}

/* The code for a number of zeros and the length of the value after them, then its digits. */
static inline bit_string spell(const huffman_code *codes, unsigned zeros, int value) {
    unsigned length = 31 ^ (unsigned)__builtin_clz(2 * (unsigned)abs(value) + 1);
    huffman_code code = codes[(uint8_t)(16 * zeros + length)];
    uint32_t digits = (uint32_t)(value - (value < 0)) & ((1u << length) - 1);
    return (bit_string){(uint32_t)code.bits << length | digits, code.length + length};
}

static inline void put_string(bit_writer *w, bit_string string) {
    put_bits(w, string.bits, string.length);
}

/* Writes the AC coefficients from `first` to `last`, without `shift` bits. A zero is an empty
 * string, which spares a branch that no CPU could predict. */
SPECIALISED void put_band(scan_writer *w, int part, const block b, int first, int last, int shift) {
    const huffman_code *codes = w->scan->parts[part].ac;
    const bit_string *small = w->small[part] + MAX_SMALL;
    bit_writer bits = w->bits;
    for (ptrdiff_t place = first, row = 0; place <= last; place++) {
        ptrdiff_t value = b[zigzag[place]];
        value = (value + (value < 0) * ((1 << shift) - 1)) >> shift;
        if (__builtin_expect(row < 16 * SMALL_VALUES && labs(value) <= MAX_SMALL, 1)) {
            put_string(&bits, small[row + value]);
        } else if (value) {
            unsigned zeros = (unsigned)row / SMALL_VALUES;
            for (; zeros > 15; zeros -= 16) put_code(&bits, codes[SIXTEEN_ZEROS]);
            put_string(&bits, spell(codes, zeros, (int)value));
        }
        row = (row + SMALL_VALUES) & -(ptrdiff_t)(value == 0);
    }
    w->bits = bits;
}

/* Progressive AC scans */

static inline void put_each_bit(scan_writer *w, const uint8_t *bits, int count) {
    for (int i = 0; i < count; i++) put_bits(&w->bits, bits[i], 1);
}

static inline void end_run(scan_writer *w) {
    if (!w->run) return;
    unsigned length = 31 ^ (unsigned)__builtin_clz((unsigned)w->run);
    put_code(&w->bits, w->scan->parts[0].ac[16 * length]);
    put_bits(&w->bits, (uint32_t)w->run - (1u << length), length);
    put_each_bit(w, w->held_bits, w->held);
    w->run = w->held = 0;
}

static inline void extend_run(scan_writer *w) {
    if (++w->run == w->longest_run || w->held > MAX_HELD_BITS) end_run(w);
}

static inline void put_first_bits(scan_writer *w, const block b, int last) {
    const scan *s = w->scan;
    while (last >= s->first && abs(b[zigzag[last]]) >> s->shift == 0) last--;
    if (last >= s->first) end_run(w);
    put_band(w, 0, b, s->first, last, s->shift);
    if (last < s->last) extend_run(w);
}

/* Coefficients that only now differ from zero get codes. Each of the others that does gets a
 * correction bit, which follows the next code. */
static inline void put_next_bits(scan_writer *w, const block b, int last) {
    const scan *s = w->scan;
    int last_new = last, zeros = 0, count = 0;
    while (last_new >= s->first && abs(b[zigzag[last_new]]) >> s->shift != 1) last_new--;
    if (last_new >= s->first) end_run(w);
    uint8_t *corrections = w->held_bits + w->held;
    for (int place = s->first; place <= last; place++) {
        int value = b[zigzag[place]], magnitude = abs(value) >> s->shift;
        for (; zeros > 15 && magnitude && place <= last_new; zeros -= 16, count = 0) {
            put_code(&w->bits, s->parts[0].ac[SIXTEEN_ZEROS]);
            put_each_bit(w, corrections, count);
        }
        zeros += magnitude == 0;
        corrections[count] = magnitude & 1;
        count += magnitude > 1;
        if (magnitude != 1) continue;
        put_string(&w->bits, spell(s->parts[0].ac, (unsigned)zeros, value < 0 ? -1 : 1));
        put_each_bit(w, corrections, count);
        zeros = count = 0;
    }
    w->held += count;
    if (last_new < s->last) extend_run(w);
}

/* Any scan */

static inline void put_block(scan_writer *w, int part, const block b) {
    const scan *s = w->scan;
    if (s->first > 0) {
        (s->refines ? put_next_bits : put_first_bits)(w, b, min_int(last_place(b), s->last));
    } else if (s->refines) {
        put_bits(&w->bits, b[0] >> s->shift & 1, 1);
    } else {
        put_string(&w->bits, spell(s->parts[part].dc, 0, (b[0] >> s->shift) - w->last_dc[part]));
        w->last_dc[part] = b[0] >> s->shift;
        if (s->last == 0) return;
        int last = last_place(b);
        put_band(w, part, b, 1, last, 0);
        if (last < 63) put_code(&w->bits, s->parts[part].ac[0]);
    }
}

/* Moves the whole bytes to the result. */
static void stuff_bytes(scan_writer *w) {
    while (w->bits.count >= 8) *w->bits.at++ = (uint8_t)(w->bits.bits >> (w->bits.count -= 8));
    for (const uint8_t *from = w->unstuffed, *to; from < w->bits.at; from = to) {
        const uint8_t *full = memchr(from, 0xFF, (size_t)(w->bits.at - from));
        to = full ? full + 1 : w->bits.at;
        buffer_append(&w->bytes, from, (size_t)(to - from));
        if (full) *buffer_extend(&w->bytes, 1) = 0;
    }
    w->bits.at = w->unstuffed;
}

static void end_interval(scan_writer *w) {
    end_run(w);
    unsigned padding = -w->bits.count % 8;
    put_bits(&w->bits, (1u << padding) - 1, padding);
    stuff_bytes(w);
}

static void restart(scan_writer *w) {
    end_interval(w);
    buffer_append(&w->bytes, (uint8_t[]){0xFF, (uint8_t)(RST0 + w->restarts++ % 8)}, 2);
    memset(w->last_dc, 0, sizeof w->last_dc);
    w->until_restart = w->scan->restart_interval;
}

void write_scan_row(scan_writer *w, int y) {
    const scan *s = w->scan;
    for (int x = 0; x < w->columns; x++, w->until_restart--) {
        if (s->restart_interval && w->until_restart == 0) restart(w);
        for (int part = 0; part < s->count; part++) {
            const component *p = s->parts[part].component;
            int across = s->count > 1 ? p->across : 1, down = s->count > 1 ? p->down : 1;
            for (int row = y * down; row < (y + 1) * down; row++)
                for (int column = x * across; column < (x + 1) * across; column++)
                    put_block(w, part, p->rows[row][column]);
        }
        if (w->bits.at - w->unstuffed > MAX_BLOCK_BYTES * 16) stuff_bytes(w);
    }
    (y + 1 < w->rows ? stuff_bytes : end_interval)(w);
}

scan_writer *new_scan_writer(const image *im, const scan *s) {
    scan_writer *w = allocate(1, sizeof *w);
    int across = s->count > 1 ? 1 : s->parts[0].component->across;
    int down = s->count > 1 ? 1 : s->parts[0].component->down;
    w->scan = s;
    w->columns = divide_up(im->width * across, 8 * im->max_across);
    w->rows = divide_up(im->height * down, 8 * im->max_down);
    w->until_restart = s->restart_interval;
    w->bits.at = w->unstuffed;
    for (int length = 0; length < 15; length++)
        if (length == 0 || s->parts[0].ac[16 * length].length) w->longest_run = (2 << length) - 1;
    for (int part = 0; part < s->count && s->last > 0 && !s->refines; part++)
        for (unsigned i = 0; i < 16 * SMALL_VALUES; i++) {
            int value = (int)(i % SMALL_VALUES) - MAX_SMALL;
            if (value) w->small[part][i] = spell(s->parts[part].ac, i / SMALL_VALUES, value);
        }
    return w;
}

void free_scan_writer(scan_writer *w) {
    free(w->bytes.data);
    free(w);
}
