#define QIC_FORCE_INLINE 1
#include "jpeg_v1_model.h"

enum { BLOCKS_PER_PACKET = 1 << 15, MAX_MAGNITUDE = 127, FRACTION_BITS = 3, EDGE_BITS = 8 };
enum { OWN_WEIGHT = 4 };
enum { MAX_ACTIVITY = 4 * OWN_WEIGHT * MAX_MAGNITUDE + (MAX_MAGNITUDE << FRACTION_BITS) };
enum {
    LAST_CONTEXT = 0,
    DC_CONTEXT = LAST_CONTEXT + 2 * V1_CLASSES,
    AC_CONTEXT = DC_CONTEXT + 2 * V1_CLASSES,
    FINAL_CONTEXT = AC_CONTEXT + V1_CLASSES /* for the last coefficient, which is never zero */
};

/* What a block leaves for those to its right and below it. */
typedef struct {
    uint16_t magnitudes[64]; /* half its own and half its neighbours', with FRACTION_BITS */
    int last, dc_error;
    int64_t right, bottom; /* the mean level at these edges, in DC steps with EDGE_BITS */
} trace;

struct v1_model {
    const image *image;
    int blocks_in_packet;
    trace *traces[MAX_PLANES]; /* a blank; this row up to the block; then the row above */
    int64_t edge_weights[MAX_PLANES][64];
    uint8_t classes[MAX_ACTIVITY + 1];
};

v1_model *new_v1_model(const image *im) {
    /* What each frequency adds at a block's first edge, as a smooth image would have it. */
    static const int at_edge[8] = {256, 375, 400, 375, 300, 225, 150, 75};
    v1_model *m = allocate(1, sizeof *m);
    m->image = im;
    for (int i = 0; i < im->count; i++) {
        const uint16_t *steps = im->quantisers[im->components[i].quantiser];
        for (int k = 0; k < 64; k++)
            m->edge_weights[i][k] = at_edge[max_int(k / 8, k % 8)] * steps[k] / max_int(*steps, 1);
        m->traces[i] = allocate((size_t)im->components[i].width + 1, sizeof(trace));
    }
    for (uint32_t i = 0; i <= MAX_ACTIVITY; i++) m->classes[i] = (uint8_t)half_octave(i);
    return m;
}

void free_v1_model(v1_model *m) {
    for (int i = 0; i < MAX_PLANES; i++) free(m->traces[i]);
    free(m);
}

static inline void decode_ac(qic_value_reader *reader, const v1_model *m, block b, trace *t) {
    uint16_t near[64], own[64 + 16] = {0};
    for (int k = 0; k < 64; k++)
        near[k] = (uint16_t)((t[-1].magnitudes[k] + t->magnitudes[k] + 1) >> 1);
    uint32_t first = FINAL_CONTEXT;
    for (int place = t->last; place > 0; place--, first = AC_CONTEXT) {
        /* What lies past a row's end is not decoded yet, and so is zero. */
        size_t k = zigzag[place];
        int activity = near[k] + OWN_WEIGHT * (own[k + 1] + own[k + 2] + own[k + 8] + own[k + 16]);
        b[k] = (int16_t)qic_get_signed(reader, first + m->classes[activity]);
        own[k] = (uint16_t)min_int(abs(b[k]), MAX_MAGNITUDE);
    }
    for (int k = 0; k < 64; k++)
        t->magnitudes[k] = (uint16_t)(near[k] + (own[k] << FRACTION_BITS)) >> 1;
}

/* Predicts the level at which the block meets those to its left and above it without a step. */
static inline void decode_dc(qic_value_reader *reader, uint32_t contexts, const int64_t *weights,
                             block b, trace *t, int x, int y) {
    int64_t across[2] = {0, 0}, down[2] = {0, 0}; /* of the even and the odd frequencies */
    UNROLLED for (int k = 1; k < 8; k++) {
        across[k % 2] += b[k] * weights[k];
        down[k % 2] += b[8 * k] * weights[8 * k];
    }
    int64_t by_left = t[-1].right - across[0] - across[1], by_top = t->bottom - down[0] - down[1];
    if (x == 0) by_left = by_top;
    if (y == 0) by_top = by_left;
    int predicted = (int16_t)((by_left + by_top + (1 << EDGE_BITS)) >> (EDGE_BITS + 1));
    int doubt = abs((int16_t)((by_left - by_top) >> (EDGE_BITS - 1))) + t[-1].dc_error +
                t->dc_error + t->last / 4;
    int error =
        (int16_t)qic_get_signed(reader, contexts + half_octave((uint32_t)min_int(doubt, 1023)));
    b[0] = (int16_t)(predicted + error);
    t->dc_error = abs(error);
    t->right = b[0] * (1 << EDGE_BITS) + across[0] - across[1];
    t->bottom = b[0] * (1 << EDGE_BITS) + down[0] - down[1];
}

static void decode_row(codec *c, v1_model *m, int index, int y) {
    qic_value_reader *reader = qic_decoder_values(c->decoder);
    const component *p = &m->image->components[index];
    uint32_t group = index > 0 ? V1_CLASSES : 0;
    memset(p->rows[y], 0, (size_t)p->width * sizeof(block));
    for (int x = 0; x < p->width; x++) {
        trace *t = m->traces[index] + 1 + x;
        uint32_t context = LAST_CONTEXT + group + half_octave((uint32_t)(t[-1].last + t->last));
        t->last = qic_get_signed(reader, context) & 63;
        decode_ac(reader, m, p->rows[y][x], t);
        decode_dc(reader, DC_CONTEXT + group, m->edge_weights[index], p->rows[y][x], t, x, y);
    }
}

void decode_v1_mcu_row(codec *c, v1_model *m, int mcu_row) {
    for (int i = 0; i < m->image->count; i++) {
        const component *p = &m->image->components[i];
        for (int y = 0; y < p->down; y++) decode_row(c, m, i, mcu_row * p->down + y);
        m->blocks_in_packet += p->down * p->width;
    }
    if (m->blocks_in_packet < BLOCKS_PER_PACKET) return;
    m->blocks_in_packet = 0;
    next_packet(c);
}
