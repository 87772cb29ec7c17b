#include "model.h"

/* In blocks. Long packets are smaller, but short ones reuse their memory, and for a small image
 * fresh memory is much of the time. */
enum { MIN_PACKET = 1 << 12, MAX_PACKET = 1 << 15 };

/* The classes of how full a block's neighbours are; the unit of the weights. */
enum { CLASSES = 13, ONE = 256 };

model *new_model(const image *im) {
    /* The DCT's basis at a block's first pixel: ONE times sqrt(2) cos(k pi / 16). */
    static const int at_edge[8] = {ONE, 355, 334, 301, 256, 201, 139, 71};
    model *m = allocate(1, sizeof *m);
    m->image = im;
    m->packet_size = clamp(im->mcu_columns * im->mcu_rows, MIN_PACKET, MAX_PACKET);
    for (int i = 0; i < im->count; i++) {
        component_model *p = &m->components[i];
        const uint16_t *steps = im->quantisers[im->components[i].quantiser];
        for (int line = 0; line < 2; line++)
            for (int k = 0; k < 8; k++) {
                p->across[line][k] = at_edge[k] * steps[8 * line + k] / max_int(steps[8 * line], 1);
                p->down[line][k] = at_edge[k] * steps[8 * k + line] / max_int(steps[line], 1);
            }
        p->inverse = ONE * ONE / max_int(p->across[0][1], 1);
        p->traces = allocate((size_t)im->components[i].width + 1, sizeof(trace));
    }
    return m;
}

void free_model(model *m) {
    for (int i = 0; i < MAX_PLANES; i++) free(m->components[i].traces);
    free(m);
}

/* What a row or column of coefficients adds at a block's near edge, and at its far edge. */
typedef struct {
    int64_t near, far;
} edges;

SPECIALISED edges add_up(const int16_t *line, int step, const int32_t *weights, int first) {
    int64_t sums[2] = {0, 0}; /* of the even and the odd frequencies */
    UNROLLED for (int k = first; k < 8; k++)
        sums[k % 2] += line[k * step] * (int64_t)weights[k];
    return (edges){sums[0] + sums[1], sums[0] - sums[1]};
}

/* Turns a coefficient into its error or back, for a prediction of `sum / divisor`. Returns the
 * coefficient. Both wrap around at 16 bits. */
SPECIALISED int64_t predict(int16_t *value, int64_t sum, int divisor, int decoding) {
    int16_t given = *value;
    int16_t predicted = (int16_t)((sum + (sum < 0 ? -divisor : divisor) / 2) / divisor);
    *value = (int16_t)(decoding ? given + predicted : given - predicted);
    return decoding ? *value : given;
}

/* Each edge says what one of the two slopes should be, and what the level should be. Those are
 * noisy guesses, so the slopes take only a share of them. */
SPECIALISED void predict_block(const component_model *p, block b, trace *t, int has_left,
                               int has_top, int decoding) {
    const int64_t *left = t[-1].right, *top = t->bottom;
    edges row1 = add_up(b + 8, 1, p->across[1], 1), column1 = add_up(b + 1, 8, p->down[1], 1);
    edges row0 = add_up(b, 1, p->across[0], 2), column0 = add_up(b, 8, p->down[0], 2);

    int64_t down = predict(b + 8, has_left ? left[1] - row1.near : 0, 2 * ONE, decoding);
    int64_t by_left = left[0] - row0.near, by_top = top[0] - column0.near - down * p->down[0][1];
    /* The slope across also decides whether the two edges agree on the level. */
    int64_t to_agree = has_left ? (by_left - by_top) * p->inverse / ONE : 0;
    int64_t by_both = has_top ? top[1] - column1.near + to_agree : 0;
    int64_t across = predict(b + 1, by_both, 3 * ONE, decoding);
    by_left -= across * p->across[0][1];
    by_both = (has_left ? by_left : by_top) + (has_top ? by_top : by_left);
    int64_t level = predict(b, by_both, 2 * ONE, decoding);

    t->right[0] = level * ONE - across * p->across[0][1] + row0.far;
    t->bottom[0] = level * ONE - down * p->down[0][1] + column0.far;
    t->right[1] = down * ONE + row1.far;
    t->bottom[1] = across * ONE + column1.far;
}

static inline int count_non_zeros(const block b) {
    int16_t count = 0;
    for (int k = 0; k < 64; k++) count += b[k] != 0;
    return count;
}

SPECIALISED void code_row(codec *c, model *m, int index, int y, int decoding) {
    const component *plane = &m->image->components[index];
    const component_model *p = &m->components[index];
    for (int x = 0; x < plane->width; x++) {
        int16_t *b = plane->rows[y][x];
        trace *t = p->traces + 1 + x;
        uint32_t context =
            (index ? CLASSES : 0) + half_octave((uint32_t)(t[-1].non_zeros + t->non_zeros));
        if (decoding) {
            qic_decode_block16(c->decoder, context, b, 8, 8, 8);
            t->non_zeros = count_non_zeros(b);
            predict_block(p, b, t, x > 0, y > 0, 1);
        } else {
            block errors;
            predict_block(p, memcpy(errors, b, sizeof errors), t, x > 0, y > 0, 0);
            t->non_zeros = count_non_zeros(errors);
            qic_encode_block16(c->encoder, context, errors, 8, 8, 8);
        }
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
    if ((m->blocks_in_packet += blocks) < m->packet_size) return 0;
    m->blocks_in_packet = 0;
    return 1;
}
