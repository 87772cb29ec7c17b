#include "scans.h"

#include <stddef.h>

enum { SIXTEEN_ZEROS = 0xF0, MAX_RUN = 32767, MAX_STRAY_BYTES = 4095 };

/* libjpeg ends a run of empty blocks once it holds back more than this many correction bits. */
enum { MAX_HELD_BITS = 937 };

enum {
    PADDING_CHOICE,
    STRAY_COUNT_CHOICE,
    STRAY_BYTE_CHOICE,
    ZEROS_CHOICE,
    RUN_CHOICE = ZEROS_CHOICE + 2,
    RUN_CHOICES = CHOICE_CONTEXTS - RUN_CHOICE
};

/* Bits */

/* It stores eight bytes whether or not one is full, which spares a branch. */
SPECIALISED uint8_t *append_bits(uint8_t *at, uint64_t *bits, unsigned *count, bit_string string) {
    *bits = *bits << string.length | string.bits;
    unsigned total = *count + string.length;
    uint64_t word = *bits << (-total & 63);
    UNROLLED for (int i = 0; i < 8; i++)
        at[i] = (uint8_t)(word >> (56 - 8 * i));
    *count = total % 8;
    return at + total / 8;
}

static inline void put_string(scan_writer *w, bit_string string) {
    w->at = append_bits(w->at, &w->state.bits, &w->state.count, string);
}

static inline void put_bits(scan_writer *w, uint32_t bits, unsigned count) {
    put_string(w, (bit_string){bits, count});
}

static inline void put_code(scan_writer *w, huffman_code code) {
    put_bits(w, code.bits, code.length);
}

/* Moves the whole bytes to the result. */
static void stuff_bytes(scan_writer *w) {
    for (const uint8_t *from = w->unstuffed, *to; from < w->at; from = to) {
        const uint8_t *full = memchr(from, 0xFF, (size_t)(w->at - from));
        to = full ? full + 1 : w->at;
        buffer_append(&w->bytes, from, (size_t)(to - from));
        if (full) *buffer_extend(&w->bytes, 1) = 0;
    }
    w->at = w->unstuffed;
}

static inline void make_room(scan_writer *w) {
    if (w->at - w->unstuffed > MAX_BLOCK_BYTES * 16) stuff_bytes(w);
}

/* Choices */

/* Returns `found` in the encoder, and what the encoder found in the decoder. */
static uint32_t choose(scan_writer *w, uint32_t context, uint32_t found) {
    if (w->decoder) return qic_decode_value(w->decoder, context);
    buffer_append(&w->choices, &(choice){context, found}, sizeof(choice));
    return found;
}

/* The byte that lies `offset` past what is in w->bytes. The decoder sees only zeros. */
static uint8_t original_byte(const scan_writer *w, size_t offset) {
    offset += w->bytes.size;
    if (w->decoder) return 0;
    return offset < (size_t)(w->original_end - w->original) ? w->original[offset] : 0;
}

/* The 32 bits that the original has next. */
static uint32_t original_bits(scan_writer *w) {
    if (w->decoder) return 0;
    stuff_bytes(w);
    uint64_t bits = 0;
    for (size_t i = 0, offset = 0; i < 5; i++) {
        uint8_t byte = original_byte(w, offset);
        bits = bits << 8 | byte;
        offset += 1 + (byte == 0xFF);
    }
    return (uint32_t)(bits >> (8 - w->state.count));
}

static int starts_with_code(uint32_t bits, huffman_code code) {
    return code.length && bits >> (32 - code.length) == code.bits;
}

/* Perhaps writes sixteen zeros, although the block has nothing more in the `left` places. */
static int put_needless_zeros(scan_writer *w, int part, int left) {
    huffman_code code = w->scan->parts[part].ac[SIXTEEN_ZEROS];
    if (left <= 0 ||
        !choose(w, ZEROS_CHOICE + (left >= 16), (uint32_t)starts_with_code(original_bits(w), code)))
        return 0;
    put_code(w, code);
    return 1;
}

static int find_original_run(scan_writer *w) {
    uint32_t bits = original_bits(w);
    for (unsigned length = 1; length < 15; length++) {
        huffman_code code = w->scan->parts[0].ac[16 * length];
        if (starts_with_code(bits, code))
            return (1 << length) + (int)(bits << code.length >> (32 - length));
    }
    return 1;
}

static int usually_ends_run(const scan_writer *w) {
    return w->state.run >= w->longest_run || w->state.held > MAX_HELD_BITS;
}

/* Whether the run ends before an empty block. */
static int chooses_to_end_run(scan_writer *w) {
    int run = w->state.run, context = usually_ends_run(w) ? 0 : min_int(run, RUN_CHOICES - 1);
    return run == MAX_RUN ||
           (run && choose(w, (uint32_t)(RUN_CHOICE + context), run == w->original_run));
}

/* All ones are the choice 0 and all zeros 1, however many they are. */
static uint32_t choose_padding(scan_writer *w, unsigned count) {
    uint32_t found = original_bits(w) >> (32 - count);
    return choose(w, PADDING_CHOICE, (found + 1) % (1u << count)) - 1;
}

/* They are mostly 0xFF or 0, which become the choices 0 and 1. */
static void put_stray_bytes(scan_writer *w, uint8_t marker) {
    uint32_t count = 0;
    while (!w->decoder && count <= MAX_STRAY_BYTES &&
           !(original_byte(w, count) == 0xFF && original_byte(w, count + 1) == marker))
        count++;
    for (count = choose(w, STRAY_COUNT_CHOICE, count) % (MAX_STRAY_BYTES + 1); count; count--) {
        uint8_t found = (uint8_t)(original_byte(w, 0) + 1);
        uint8_t byte = (uint8_t)(choose(w, STRAY_BYTE_CHOICE, found) - 1);
        buffer_append(&w->bytes, &byte, 1);
    }
}

/* Coefficients */

/* The code for a number of zeros and the length of the value after them, then its digits. */
static inline bit_string spell(const huffman_code *codes, unsigned zeros, int value) {
    unsigned length = 31 ^ (unsigned)__builtin_clz(2 * (unsigned)abs(value) + 1);
    huffman_code code = codes[(uint8_t)(16 * zeros + length)];
    uint32_t digits = (uint32_t)(value - (value < 0)) & ((1u << length) - 1);
    return (bit_string){(uint32_t)code.bits << length | digits, code.length + length};
}

/* A set of places in zigzag order, with the first as bit 0. */
typedef uint64_t places;

/* For each row of a block, and each set of its columns. */
static places places_in_row[8][256];

static void fill_places_in_row(void) {
    for (int row = 0; row < 8; row++)
        for (unsigned columns = 1; columns < 256; columns++)
            places_in_row[row][columns] = places_in_row[row][columns & (columns - 1)] |
                                          1ull << zigzag_places[8 * row + __builtin_ctz(columns)];
}

/* The places whose magnitude is `least` or more. The first loop becomes vector code. */
SPECIALISED places places_from(const block b, int16_t least) {
    uint8_t is_in[64];
    for (int k = 0; k < 64; k++)
        is_in[k] = least == 1 ? b[k] != 0 : (b[k] >= least) | (b[k] <= (int16_t)-least);
    places found = 0;
    UNROLLED for (int row = 0; row < 8; row++) {
        uint64_t bytes = 0;
        UNROLLED for (int i = 0; i < 8; i++)
            bytes |= (uint64_t)is_in[8 * row + i] << 8 * i;
        found |= places_in_row[row][bytes * 0x0102040810204080 >> 56]; /* a bit from each byte */
    }
    return found;
}

/* The places of a progressive scan whose magnitude is not zero without `shift` bits. */
static inline places places_in_band(const scan *s, const block b, int shift) {
    if (shift > 14) return 0;
    return places_from(b, (int16_t)(1 << shift)) & ~0ull << s->first & ~0ull >> (63 - s->last);
}

/* Writes the AC coefficients at `left`, without `shift` bits. Returns the place after the last. */
SPECIALISED int put_band(scan_writer *w, int part, const block b, places left, int first,
                         int shift) {
    const huffman_code *codes = w->scan->parts[part].ac;
    const bit_string *small = w->small[part] + MAX_SMALL;
    uint8_t *at = w->at;
    uint64_t bits = w->state.bits;
    unsigned count = w->state.count;
    ptrdiff_t next = first;
    for (; left; left &= left - 1) {
        ptrdiff_t place = __builtin_ctzll(left), zeros = place - next, value = b[zigzag[place]];
        value = (value + (value < 0) * ((1 << shift) - 1)) >> shift;
        next = place + 1;
        if (__builtin_expect(zeros < 16 && labs(value) <= MAX_SMALL, 1)) {
            at = append_bits(at, &bits, &count, small[zeros * SMALL_VALUES + value]);
            continue;
        }
        for (huffman_code code = codes[SIXTEEN_ZEROS]; zeros > 15; zeros -= 16)
            at = append_bits(at, &bits, &count, (bit_string){code.bits, code.length});
        at = append_bits(at, &bits, &count, spell(codes, (unsigned)zeros, (int)value));
    }
    w->at = at;
    w->state.bits = bits;
    w->state.count = count;
    return (int)next;
}

/* Progressive AC scans */

static inline void put_each_bit(scan_writer *w, const uint8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i++) put_bits(w, bits[i], 1);
}

static inline void end_run(scan_writer *w) {
    if (!w->state.run) return;
    unsigned length = 31 ^ (unsigned)__builtin_clz((unsigned)w->state.run);
    put_code(w, w->scan->parts[0].ac[16 * length]);
    put_bits(w, (uint32_t)w->state.run - (1u << length), length);
    for (size_t i = 0; i < w->state.held; i++) {
        put_bits(w, w->held_bits.data[i], 1);
        make_room(w);
    }
    w->state.run = 0;
    w->state.held = 0;
}

static inline void extend_run(scan_writer *w) {
    if (w->has_choices && !w->state.run) w->original_run = find_original_run(w);
    w->state.run++;
    if (!w->has_choices && usually_ends_run(w)) end_run(w);
}

static inline void put_first_bits(scan_writer *w, const block b) {
    const scan *s = w->scan;
    places coded = places_in_band(s, b, s->shift);
    if (coded || (w->has_choices && chooses_to_end_run(w))) end_run(w);
    int place = put_band(w, 0, b, coded, s->first, s->shift);
    while (w->has_choices && !w->state.run && put_needless_zeros(w, 0, s->last + 1 - place))
        place += 16;
    if (place <= s->last) extend_run(w);
}

/* Coefficients that only now differ from zero get codes. Each of the others that does gets a
 * correction bit, which follows the next code. */
static inline void put_next_bits(scan_writer *w, const block b) {
    const scan *s = w->scan;
    places left = places_in_band(s, b, s->shift), old = places_in_band(s, b, s->shift + 1);
    if (left != old || (w->has_choices && chooses_to_end_run(w))) end_run(w);
    w->held_bits.size = w->state.held;
    uint8_t *corrections = buffer_reserve(&w->held_bits, 64);
    size_t count = 0;
    int place = s->first;
    for (int zeros = 0; left & ~old; left &= left - 1, place++) {
        zeros += __builtin_ctzll(left) - place;
        place = __builtin_ctzll(left);
        for (; zeros > 15; zeros -= 16, count = 0) {
            put_code(w, s->parts[0].ac[SIXTEEN_ZEROS]);
            put_each_bit(w, corrections, count);
        }
        int value = b[zigzag[place]];
        if (old >> place & 1) {
            corrections[count++] = abs(value) >> s->shift & 1;
            continue;
        }
        put_string(w, spell(s->parts[0].ac, (unsigned)zeros, value < 0 ? -1 : 1));
        put_each_bit(w, corrections, count);
        count = 0;
        zeros = 0;
    }
    while (w->has_choices && !w->state.run && put_needless_zeros(w, 0, s->last + 1 - place))
        for (int zeros = 0; zeros < 16 && place <= s->last; place++) {
            int magnitude = abs(b[zigzag[place]]) >> s->shift;
            put_bits(w, magnitude & 1, magnitude != 0);
            zeros += magnitude == 0;
        }
    if (place > s->last) return;
    for (left &= ~0ull << place; left; left &= left - 1)
        corrections[count++] = abs(b[zigzag[__builtin_ctzll(left)]]) >> s->shift & 1;
    w->state.held += count;
    extend_run(w);
}

/* Any scan */

static inline void put_block(scan_writer *w, int part, const block b) {
    const scan *s = w->scan;
    if (s->first > 0) {
        (s->refines ? put_next_bits : put_first_bits)(w, b);
    } else if (s->refines) {
        put_bits(w, b[0] >> s->shift & 1, 1);
    } else {
        put_string(w, spell(s->parts[part].dc, 0, (b[0] >> s->shift) - w->state.last_dc[part]));
        w->state.last_dc[part] = b[0] >> s->shift;
        if (s->last == 0) return;
        int place = put_band(w, part, b, places_from(b, 1) & ~1ull, 1, 0);
        while (w->has_choices && put_needless_zeros(w, part, 64 - place)) place += 16;
        if (place < 64) put_code(w, s->parts[part].ac[0]);
    }
}

static void end_interval(scan_writer *w) {
    end_run(w);
    unsigned count = -w->state.count % 8;
    uint32_t ones = (1u << count) - 1;
    put_bits(w, w->has_choices && count ? choose_padding(w, count) & ones : ones, count);
    stuff_bytes(w);
}

static void restart(scan_writer *w) {
    uint8_t marker[] = {0xFF, (uint8_t)(RST0 + w->state.restarts % 8)};
    end_interval(w);
    if (w->has_choices) put_stray_bytes(w, marker[1]);
    buffer_append(&w->bytes, marker, sizeof marker);
    w->state = (scan_state){.until_restart = w->scan->restart_interval,
                            .restarts = w->state.restarts + 1};
}

void write_scan_row(scan_writer *w, int y) {
    const scan *s = w->scan;
    w->bytes.size = w->choices.size = 0;
    for (int x = 0; x < w->columns; x++, w->state.until_restart--) {
        if (s->restart_interval && w->state.until_restart == 0) restart(w);
        for (int part = 0; part < s->count; part++) {
            const component *p = s->parts[part].component;
            int across = s->count > 1 ? p->across : 1, down = s->count > 1 ? p->down : 1;
            for (int row = y * down; row < (y + 1) * down; row++)
                for (int column = x * across; column < (x + 1) * across; column++)
                    put_block(w, part, p->rows[row][column]);
        }
        make_room(w);
    }
    (y + 1 < w->rows ? stuff_bytes : end_interval)(w);
}

static scan_writer *new_scan_writer(const image *im, const scan *s) {
    if (!places_in_row[0][1]) fill_places_in_row();
    scan_writer *w = allocate(1, sizeof *w);
    int across = s->count > 1 ? 1 : s->parts[0].component->across;
    int down = s->count > 1 ? 1 : s->parts[0].component->down;
    w->scan = s;
    w->columns = divide_up(im->width * across, 8 * im->max_across);
    w->rows = divide_up(im->height * down, 8 * im->max_down);
    w->state.until_restart = s->restart_interval;
    w->at = w->unstuffed;
    for (int length = 0; length < 15; length++)
        if (length == 0 || s->parts[0].ac[16 * length].length) w->longest_run = (2 << length) - 1;
    for (int part = 0; part < s->count && s->last > 0 && !s->refines; part++)
        for (unsigned i = 0; i < 16 * SMALL_VALUES; i++) {
            int value = (int)(i % SMALL_VALUES) - MAX_SMALL;
            if (value) w->small[part][i] = spell(s->parts[part].ac, i / SMALL_VALUES, value);
        }
    return w;
}

scan_writer *next_scan_writer(walk *w, const image *im) {
    if (!next_scan(w)) return NULL;
    memcpy(w->image.components, im->components, sizeof im->components);
    return new_scan_writer(im, &w->scan);
}

void free_scan_writer(scan_writer *w) {
    free(w->bytes.data);
    free(w->choices.data);
    free(w->held_bits.data);
    free(w);
}
