/* qic-gray: a lossless codec for PGM images of up to 16 bits. It shows how to keep context
 * modelling and still code in bulk, with no call per pixel.
 *
 * Each pixel is predicted from its neighbours, and classed by how busy they are. The encoder sorts
 * the errors by class and codes each class as one array of symbols. The decoder decodes the arrays
 * first; then each pixel takes the next error of its class. */
#include "common/pnm.h"

enum { CLASSES = 40, TAPS = 4, WEIGHT_BITS = 16, LEARNING_RATE = 256 };
enum { SIZE_CONTEXT = PNM_CONTEXTS, CONTEXTS = SIZE_CONTEXT + QIC_INT_CONTEXTS };

/* An image that was scaled up in depth or contrast uses only some values. So the strip's values are
 * sent as a sorted set, and pixels are coded as their ranks in it. */
typedef struct {
    uint32_t count, values[1 << 16];
    uint16_t ranks[1 << 16];
} palette;

static uint32_t sample_range(const pnm_image *image) { return image->maxval > 255 ? 1 << 16 : 256; }

static void rank_values(const pnm_image *image, palette *p) {
    for (uint32_t value = 0, rank = 0; value < sample_range(image); value++) {
        p->ranks[value] = (uint16_t)rank;
        rank += rank < p->count && p->values[rank] == value;
    }
}

/* The model, which both sides share. Its rows have a margin of one at each end. */
typedef struct {
    int *above, *here;
    int *errors; /* magnitudes: of this row up to the pixel, of the row above from there on */
    int *memory;
    int learning_rate;
    int64_t weights[CLASSES][TAPS];
} model;

typedef struct {
    int value;
    uint32_t class;
    int offsets[TAPS]; /* of the neighbours from their median prediction */
} prediction;

static void load_row(const pnm_image *image, const palette *p, const uint8_t *row, int *ranks) {
    for (size_t x = 0; x < image->width; x++) ranks[x] = p->ranks[get_sample(image, row, x)];
}

static model start_strip(const pnm_image *image, const palette *p, uint32_t drawn) {
    size_t length = image->width + 2;
    int *memory = allocate(3 * length, sizeof *memory), *rows = memory + 1;
    model m = {rows, rows + length, rows + 2 * length, memory, drawn ? 0 : LEARNING_RATE, {{0}}};
    load_row(image, p, image->pixels - image->stride, m.here);
    return m;
}

static void start_row(model *m, size_t width) {
    int *above = m->here;
    m->here = m->above;
    m->above = above;
    m->here[-1] = above[-1] = above[0];
    above[width] = above[width - 1];
}

/* The median prediction, corrected by weights that each class learns. */
static inline prediction predict(const model *m, ptrdiff_t x) {
    int w = m->here[x - 1], nw = m->above[x - 1], n = m->above[x], ne = m->above[x + 1];
    int activity = abs(w - nw) + abs(n - nw) + abs(n - ne) + 2 * m->errors[x - 1] + m->errors[x] +
                   m->errors[x + 1];
    int median = median_prediction(w, n, nw);
    prediction p = {median,
                    half_octave((uint32_t)activity),
                    {w - median, nw - median, n - median, ne - median}};
    int64_t sum = 1 << (WEIGHT_BITS - 1);
    UNROLLED for (int i = 0; i < TAPS; i++)
        sum += m->weights[p.class][i] * p.offsets[i];
    p.value += (int)(sum >> WEIGHT_BITS);
    return p;
}

static inline void learn(model *m, ptrdiff_t x, const prediction *p, int error) {
    int step = ((error > 0) - (error < 0)) * m->learning_rate;
    UNROLLED for (int i = 0; i < TAPS; i++)
        m->weights[p->class][i] += step * p->offsets[i] >> p->class / 2;
    m->errors[x] = abs(error);
}

/* Errors wrap around at 16 bits, and 0, -1, 1, -2... become 0, 1, 2, 3... */
static inline uint16_t fold(int error) {
    return (uint16_t)((uint32_t)error << 1 ^ (error & 0x8000 ? 0xFFFF : 0));
}

static inline int unfold(uint16_t symbol) { return (symbol >> 1) ^ -(symbol & 1); }

/* Encoding */

static palette *encode_palette(codec *c, const pnm_image *image) {
    palette *p = allocate(1, sizeof *p);
    uint8_t *seen = allocate(sample_range(image), 1);
    size_t distinct = 0;
    for (size_t y = 0; y < image->rows; y++)
        for (size_t x = 0; x < image->width; x++)
            seen[get_sample(image, image->pixels + y * image->stride, x)] = 1;
    for (uint32_t value = 0; value < sample_range(image); value++) distinct += seen[value];
    /* With few pixels for each value, the holes are chance and not worth listing. */
    int keep_all = image->rows * image->width < 16 * distinct;
    for (uint32_t value = 0; value < sample_range(image); value++)
        if (seen[value] || keep_all) p->values[p->count++] = value;
    encode_number(c, p->count);
    qic_encode_sorted32(c->encoder, p->values, p->count);
    rank_values(image, p);
    free(seen);
    return p;
}

/* In text and drawings the median is mostly exact even at edges, and a correction would spoil it.
 */
static uint32_t looks_drawn(const pnm_image *image) {
    size_t edges = 0, exact = 0;
    for (size_t i = 0; i < image->rows * image->width; i += 61) {
        const uint8_t *row = image->pixels + i / image->width * image->stride,
                      *above = row - image->stride;
        size_t x = i % image->width, left = x - (x > 0);
        int w = (int)get_sample(image, row, left), n = (int)get_sample(image, above, x);
        if (abs(w - n) <= 2) continue;
        edges++;
        exact += (int)get_sample(image, row, x) ==
                 median_prediction(w, n, (int)get_sample(image, above, left));
    }
    return 2 * exact > edges;
}

static void encode_strip(codec *c, pnm_image *image) {
    size_t count = image->rows * image->width, sizes[CLASSES] = {0};
    uint16_t *symbols = allocate(2 * count, sizeof *symbols), *sorted = symbols + count;
    uint8_t *classes = allocate(count, 1);

    palette *used = encode_palette(c, image);
    uint32_t drawn = looks_drawn(image);
    model m = start_strip(image, used, drawn);
    for (size_t y = 0, i = 0; y < image->rows; y++) {
        start_row(&m, image->width);
        load_row(image, used, image->pixels + y * image->stride, m.here);
        for (ptrdiff_t x = 0; x < (ptrdiff_t)image->width; x++, i++) {
            prediction p = predict(&m, x);
            symbols[i] = fold(m.here[x] - p.value);
            classes[i] = (uint8_t)p.class;
            sizes[p.class]++;
            learn(&m, x, &p, unfold(symbols[i]));
        }
    }

    uint16_t *ends[CLASSES];
    for (size_t class = 0, start = 0; class < CLASSES; start += sizes[class++])
        ends[class] = sorted + start;
    for (size_t i = 0; i < count; i++) *ends[classes[i]]++ = symbols[i];
    encode_number(c, drawn);
    for (size_t class = 0; class < CLASSES; class++) {
        qic_encode_uint(c->encoder, SIZE_CONTEXT, (uint32_t)sizes[class]);
        qic_encode_symbols16(c->encoder, ends[class] - sizes[class], sizes[class]);
    }
    free(m.memory);
    free(used);
    free(classes);
    free(symbols);
}

/* Decoding */

static palette *decode_palette(codec *c, const pnm_image *image) {
    palette *p = allocate(1, sizeof *p);
    p->count = decode_number(c, 1, sample_range(image));
    require_ok(c, qic_decode_sorted32(c->decoder, p->values, p->count));
    rank_values(image, p);
    return p;
}

static void decode_strip(codec *c, pnm_image *image) {
    palette *used = decode_palette(c, image);
    model m = start_strip(image, used, decode_number(c, 0, 1));
    size_t count = image->rows * image->width;
    uint16_t *sorted = allocate(count, sizeof *sorted), *next[CLASSES], *ends[CLASSES];
    for (size_t class = 0, start = 0; class < CLASSES; class++) {
        size_t size = qic_decode_uint(c->decoder, SIZE_CONTEXT);
        require(c, size <= count - start, "the file is damaged: a class is too large");
        require_ok(c, qic_decode_symbols16(c->decoder, sorted + start, size));
        next[class] = sorted + start;
        start += size;
        ends[class] = sorted + start;
    }

    for (size_t y = 0; y < image->rows; y++) {
        start_row(&m, image->width);
        for (ptrdiff_t x = 0; x < (ptrdiff_t)image->width; x++) {
            prediction p = predict(&m, x);
            require(c, next[p.class] < ends[p.class], "the file is damaged: a class is too small");
            int error = unfold(*next[p.class]++);
            m.here[x] = (p.value + error) & 0xFFFF;
            learn(&m, x, &p, error);
        }
        for (size_t x = 0; x < image->width; x++)
            set_sample(image, image->pixels + y * image->stride, x, used->values[m.here[x]]);
    }
    free(m.memory);
    free(used);
    free(sorted);
}

static void encode(codec *c) { encode_pnm(c, PGM, encode_strip); }
static void decode(codec *c) { decode_pnm(c, PGM, decode_strip); }

int main(int argc, char **argv) {
    const codec_kind kind = {"qic-gray", "Compresses PGM images of up to 16 bits without loss.",
                             'G',        CONTEXTS,
                             encode,     decode};
    return codec_main(argc, argv, &kind);
}
