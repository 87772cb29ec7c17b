/* The peer for blocks: our coefficient coder in AV1's manner. A block is a zero flag, its end in a
 * diagonal scan, and each level from there back as adaptive symbols of four, under its place and
 * the five levels after it. The signs follow. Define COEFFICIENT_BITS as 32 first for int32_t. */
#ifndef CBENCH_LEVELS_H
#define CBENCH_LEVELS_H

#define RANGE_SHIFT 6
#include "range.h"
#include <stdlib.h>

#if COEFFICIENT_BITS == 32
typedef int32_t coefficient;
#else
typedef int16_t coefficient;
#endif

enum { MAX_SIDE = 64, MAX_AREA = MAX_SIDE * MAX_SIDE, BLOCK_CONTEXTS = 130 };

/* A level from here on has an Exp-Golomb code for the rest. */
enum { LARGE_LEVEL = 15 };

typedef struct {
    struct { uint8_t x, y; } places[MAX_AREA];
    int16_t end_at[MAX_AREA]; /* 1 + the place in the scan, in raster order */
} scan;

/* Three cumulative probabilities of 15 bits, and above them a count that slows the adaptation. */
typedef uint64_t cdf4;

typedef struct {
    uint16_t any[BLOCK_CONTEXTS];
    uint16_t end[13][32];  /* by log2 of the area */
    cdf4 base[4][2][5][6]; /* by size, last or not, zone and neighbours */
    cdf4 more[4][3][8];    /* by size, zone and neighbours */
    scan *scans[MAX_SIDE][MAX_SIDE];
} levels_model;

/* A local variable, so that it lives in registers and `decoding` is a constant. */
typedef struct {
    int decoding;
    range_encoder out;
    range_decoder in;
} levels_channel;

INLINE int at_most(int value, int limit) { return value < limit ? value : limit; }

static scan *new_scan(int width, int height) {
    scan *order = malloc(sizeof *order);
    for (int diagonal = 0, count = 0; order && diagonal < width + height - 1; diagonal++) {
        int goes_down = width == height ? diagonal % 2 : width < height;
        for (int step = 0; step <= diagonal; step++) {
            int x = goes_down ? diagonal - step : step, y = diagonal - x;
            if (x >= width || y >= height) continue;
            order->places[count].x = (uint8_t)x;
            order->places[count].y = (uint8_t)y;
            order->end_at[y * width + x] = (int16_t)++count;
        }
    }
    return order;
}

static void levels_close(void *state) {
    levels_model *model = state;
    for (int i = 0; i < MAX_AREA; i++) free(model->scans[i / MAX_SIDE][i % MAX_SIDE]);
    free(model);
}

static void levels_restart(void *state) {
    const cdf4 even = 0x600040002000;
    levels_model *model = state;
    uint16_t *ends = (void *)model->end;
    cdf4 *base = (void *)model->base, *more = (void *)model->more;
    for (size_t i = 0; i < BLOCK_CONTEXTS; i++) model->any[i] = PROB_ONE / 2;
    for (size_t i = 0; i < sizeof model->end / sizeof(uint16_t); i++) ends[i] = PROB_ONE / 2;
    for (size_t i = 0; i < sizeof model->base / sizeof even; i++) base[i] = even;
    for (size_t i = 0; i < sizeof model->more / sizeof even; i++) more[i] = even;
}

/* Each code_ function takes what to encode, which a decoder ignores, and returns what was coded. */

INLINE int code_symbol(levels_channel *coding, cdf4 *cdf, int symbol) {
    /* The sums that rise after each symbol; the others fall. */
    static const uint64_t rising[4] = {0x7FFF7FFF7FFF, 0x7FFF7FFF0000, 0x7FFF00000000, 0};
    uint64_t sums = *cdf, range = coding->decoding ? coding->in.range : coding->out.range, unit = range >> 15;
    /* The low bits are set so that no symbol's interval is empty. */
    uint64_t starts[5] = {0, unit * (((sums & 0x7FFF) | 3) - 2), unit * (((sums >> 16 & 0x7FFF) | 3) - 1),
                          unit * ((sums >> 32 & 0x7FFF) | 3), range};
    if (coding->decoding) {
        range_decoder *in = &coding->in;
        symbol = (in->code >= starts[1]) + (in->code >= starts[2]) + (in->code >= starts[3]);
        in->code -= starts[symbol];
        in->range = starts[symbol + 1] - starts[symbol];
        if (__builtin_expect(in->range >> 32 == 0, 0)) shift_in(in);
    } else {
        range_encoder *out = &coding->out;
        add_to_low(out, starts[symbol]);
        out->range = starts[symbol + 1] - starts[symbol];
        if (__builtin_expect(out->range >> 32 == 0, 0)) shift_out(out);
    }
    uint64_t rate = 4 + (sums >> 52), fields = (uint64_t)(0x7FFF >> rate) * 0x100010001;
    *cdf = sums + ((~sums & rising[symbol]) >> rate & fields) - ((sums & ~rising[symbol]) >> rate & fields) +
           ((uint64_t)(rate < 6) << 48);
    return symbol;
}

/* Without a probability, the bin is even. */
INLINE int code_bin(levels_channel *coding, int form, uint16_t *prob, int bin) {
    uint16_t even = PROB_ONE / 2;
    if (coding->decoding) return (int)range_get(&coding->in, form, prob ? prob : &even);
    range_put(&coding->out, form, prob ? prob : &even, (uint32_t)bin);
    return bin;
}

/* A number from 1 up. `probs` is NULL, or has 16 for the exponent and 16 for the bit below it. */
INLINE int code_golomb(levels_channel *coding, uint16_t *probs, int number) {
    int exponent = 0, coded = 1;
    while (code_bin(coding, WITH_IF, probs ? probs + exponent : NULL, number >> exponent > 1)) exponent++;
    for (int i = exponent; i-- > 0;) {
        int bit = number >> i & 1;
        if (probs && i == exponent - 1) bit = code_bin(coding, BRANCHLESS, probs + 16 + exponent, bit);
        else bit = code_bin(coding, BRANCHLESS, NULL, bit);
        coded = 2 * coded + bit;
    }
    return coded;
}

INLINE int16_t later_end(int16_t end, int16_t end_here, coefficient level) {
    int16_t candidate = end_here & -(level != 0);
    return end > candidate ? end : candidate;
}

/* The inner loops have a fixed length, so that GCC makes vector code of them at -O2. */
INLINE int end_of(const scan *order, const coefficient *block, int area) {
    int16_t ends[8] = {0}, end = 0;
    int i = 0;
    for (; i + 8 <= area; i += 8)
        for (int k = 0; k < 8; k++) ends[k] = later_end(ends[k], (order->end_at + i)[k], (block + i)[k]);
    for (int k = 0; k < 8; k++) end = end > ends[k] ? end : ends[k];
    for (; i < area; i++) end = later_end(end, order->end_at[i], block[i]);
    return end;
}

/* A decoder's block must be all zeros. Returns 0 if memory ran out. */
INLINE int code_levels(levels_channel *coding, levels_model *model, uint32_t context, coefficient *block,
                       int width, int height) {
    scan **known = &model->scans[height - 1][width - 1];
    if (!*known && !(*known = new_scan(width, height))) return 0;
    const scan *order = *known;
    int end = coding->decoding ? 0 : end_of(order, block, width * height);
    if (!code_bin(coding, BRANCHLESS, model->any + context, end != 0)) return 1;
    int log_area = 31 - __builtin_clz((unsigned)(width * height));
    int size = log_area < 3 ? 0 : at_most((log_area - 3) / 2, 3);
    end = code_golomb(coding, model->end[log_area], end);

    /* The levels so far, capped, with a margin of zeros. */
    uint8_t seen[(MAX_SIDE + 2) * (MAX_SIDE + 2)];
    uint16_t nonzeros[MAX_AREA];
    coefficient levels[MAX_AREA];
    int row = width + 2, count = 0;
    memset(seen, 0, (size_t)(row * (height + 2)));
    for (int index = end; index-- > 0;) {
        int x = order->places[index].x, y = order->places[index].y, diagonal = x + y, is_last = index == end - 1;
        int wanted = coding->decoding ? 0 : abs(block[y * width + x]);
        uint8_t *here = seen + y * row + x;
        int near = here[1] + here[row] + here[row + 1], all = near + here[2] + here[2 * row];
        int zone = (diagonal > 0) + (diagonal > 1) + (diagonal > 3) + (diagonal > 7);
        cdf4 *base = &model->base[size][is_last][zone][at_most((all + 1) >> 1, 5)];
        int step = code_symbol(coding, base, at_most(wanted - is_last, 3)), level = is_last + step;
        if (step == 3) {
            cdf4 *more = &model->more[size][(diagonal > 0) + (diagonal > 2)][at_most((near + 1) >> 2, 7)];
            while (step == 3 && level < LARGE_LEVEL) level += step = code_symbol(coding, more, at_most(wanted - level, 3));
            if (level >= LARGE_LEVEL + is_last) level += code_golomb(coding, NULL, wanted - level + 1) - 1;
        }
        *here = (uint8_t)at_most(level, LARGE_LEVEL);
        nonzeros[count] = (uint16_t)(y * width + x);
        levels[count] = (coefficient)level;
        count += level != 0;
    }
    while (count-- > 0) {
        int sign = -code_bin(coding, BRANCHLESS, NULL, !coding->decoding && block[nonzeros[count]] < 0);
        if (coding->decoding) block[nonzeros[count]] = (coefficient)((levels[count] ^ sign) - sign);
    }
    return 1;
}

#endif
