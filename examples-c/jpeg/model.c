#define QIC_FORCE_INLINE 1
#include "model.h"

model *new_model(const image *im) {
    /* What each frequency adds at a block's first edge, as a smooth image would have it. */
    static const int at_edge[8] = {256, 375, 400, 375, 300, 225, 150, 75};
    model *m = allocate(1, sizeof *m);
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

void free_model(model *m) {
    for (int i = 0; i < MAX_PLANES; i++) free(m->traces[i]);
    free(m);
}

/* The decoder learns each context from the values before it. The encoder knows them all, and
 * hands them over in arrays. */
enum { BATCH = 1024 };
typedef struct {
    int decoding;
    qic_value_reader *reader;
    uint16_t *contexts;
    int32_t *values;
    size_t count;
} coder;

/* Writes `value` and returns it, or returns what it reads in its stead. */
SPECIALISED int16_t code(coder *to, uint32_t context, int value) {
    if (to->decoding) return (int16_t)qic_get_signed(to->reader, context);
    to->contexts[to->count] = (uint16_t)context;
    return (int16_t)(to->values[to->count++] = (int16_t)value);
}

/* Of the two frequencies to the right of k and the two below it. The masks stop at a row's end. */
static inline uint16_t activity(uint16_t near, const uint16_t *own, uint16_t one, uint16_t two) {
    return (uint16_t)(near + OWN_WEIGHT * ((own[1] & one) + (own[2] & two) + own[8] + own[16]));
}

SPECIALISED void decode_ac(coder *from, const model *m, block b, size_t last,
                           const uint16_t *near, uint16_t *own) {
    for (uint32_t first = FINAL_CONTEXT; last > 0; last--, first = AC_CONTEXT) {
        /* What lies past a row's end is not decoded yet, so it needs no mask. */
        size_t k = zigzag[last];
        int value = b[k] = code(from, first + m->classes[activity(near[k], own + k, ALL, ALL)], 0);
        own[k] = (uint16_t)min_int(abs(value), MAX_MAGNITUDE);
    }
}

/* The first two loops become vector code. */
SPECIALISED void encode_ac(coder *to, const model *m, const block b, size_t last,
                           const uint16_t *near, uint16_t *own) {
    static const uint16_t in_row[10] = {ALL, ALL, ALL, ALL, ALL, ALL, ALL, ALL, 0, 0};
    uint16_t activities[64];
    UNROLLED for (int k = 0; k < 64; k++) {
        int16_t up = b[k] < MAX_MAGNITUDE ? b[k] : MAX_MAGNITUDE;
        int16_t capped = up > -MAX_MAGNITUDE ? up : -MAX_MAGNITUDE, negated = (int16_t)-capped;
        own[k] = (uint16_t)(capped > negated ? capped : negated);
    }
    UNROLLED for (int v = 0; v < 64; v += 8)
        for (int u = 0; u < 8; u++)
            activities[v + u] = activity(near[v + u], own + v + u, in_row[u + 1], in_row[u + 2]);
    for (uint32_t first = FINAL_CONTEXT; last > 0; last--, first = AC_CONTEXT)
        code(to, first + m->classes[activities[zigzag[last]]], b[zigzag[last]]);
}

SPECIALISED void code_ac(coder *to, const model *m, block b, trace *t) {
    uint16_t near[64], own[64 + 16];
    memset(own + 64, 0, 16 * sizeof *own);
    UNROLLED for (int k = 0; k < 64; k++) {
        near[k] = (uint16_t)((t[-1].magnitudes[k] + t->magnitudes[k] + 1) >> 1);
        own[k] = 0;
    }
    if (to->decoding)
        decode_ac(to, m, b, (size_t)t->last, near, own);
    else
        encode_ac(to, m, b, (size_t)t->last, near, own);
    UNROLLED for (int k = 0; k < 64; k++)
        t->magnitudes[k] = (uint16_t)(near[k] + (own[k] << FRACTION_BITS)) >> 1;
}

/* Predicts the level at which the block meets those to its left and above it without a step. */
SPECIALISED void code_dc(coder *to, uint32_t contexts, const int64_t *weights, block b, trace *t,
                         int x, int y) {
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
    int error = code(to, contexts + half_octave((uint32_t)min_int(doubt, 1023)), b[0] - predicted);
    if (to->decoding) b[0] = (int16_t)(predicted + error);
    t->dc_error = abs(error);
    t->right = b[0] * (1 << EDGE_BITS) + across[0] - across[1];
    t->bottom = b[0] * (1 << EDGE_BITS) + down[0] - down[1];
}

SPECIALISED void code_row(codec *c, model *m, int index, int y, int decoding) {
    uint16_t contexts[BATCH + 65];
    int32_t values[BATCH + 65];
    coder *to = &(coder){decoding, qic_decoder_values(c->decoder), contexts, values, 0};
    const component *p = &m->image->components[index];
    uint32_t group = index > 0 ? CLASSES : 0;
    if (to->decoding) memset(p->rows[y], 0, (size_t)p->width * sizeof(block));
    for (int x = 0; x < p->width; x++) {
        int16_t *b = p->rows[y][x];
        trace *t = m->traces[index] + 1 + x;
        uint32_t context = LAST_CONTEXT + group + half_octave((uint32_t)(t[-1].last + t->last));
        t->last = code(to, context, to->decoding ? 0 : last_place(b)) & 63;
        code_ac(to, m, b, t);
        code_dc(to, DC_CONTEXT + group, m->edge_weights[index], b, t, x, y);
        if (decoding || (to->count < BATCH && x + 1 < p->width)) continue;
        qic_encode_signed_array(c->encoder, contexts, values, to->count);
        to->count = 0;
    }
}

SPECIALISED void code_mcu_row(codec *c, model *m, int decoding) {
    for (int i = 0; i < m->image->count; i++) {
        const component *p = &m->image->components[i];
        for (int y = 0; y < p->down; y++) code_row(c, m, i, m->mcu_row * p->down + y, decoding);
        m->blocks_in_packet += p->down * p->width;
    }
    m->mcu_row++;
}

void encode_mcu_row(codec *c, model *m) { code_mcu_row(c, m, 0); }

void decode_mcu_row(codec *c, model *m) { code_mcu_row(c, m, 1); }

int fills_packet(model *m, int blocks) {
    if ((m->blocks_in_packet += blocks) < BLOCKS_PER_PACKET) return 0;
    m->blocks_in_packet = 0;
    return 1;
}
