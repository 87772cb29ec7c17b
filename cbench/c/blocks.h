/* Blocks of coefficients on libqic (`qic_blocks`) and on the peer (`levels`). The data is the
 * layout's blocks, one after another. Both carry their state from packet to packet. */
#ifndef CBENCH_BLOCKS_H
#define CBENCH_BLOCKS_H

#include "handles.h"
#include "levels.h"

#if COEFFICIENT_BITS == 32
#define encode_block qic_encode_block32
#define decode_block qic_decode_block32
#define block_cost qic_encoder_block32_cost
#else
#define encode_block qic_encode_block16
#define decode_block qic_decode_block16
#define block_cost qic_encoder_block16_cost
#endif

/* libqic's settings. With costs, the encoder asks for each block's before it adds the block. */
enum { PLAIN, WITH_COSTS, WITH_SAVINGS };

/* The sum of the costs in the last packet, in bytes. */
double last_costs;

static void *open_blocks(int32_t setting) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = BLOCK_CONTEXTS;
    options.model = QIC_MODEL_ADAPTIVE;
    options.carry = 1;
    return handles_open(&options, setting);
}

static void restart_blocks(void *state) {
    qic_encoder_reset(((handles *)state)->encoder);
    qic_decoder_reset(((handles *)state)->decoder);
}

static size_t encode_with_costs(handles *pair, const layout *where, const coefficient *block,
                                uint8_t *packet, size_t capacity) {
    int32_t room[MAX_AREA], *savings = pair->setting == WITH_SAVINGS ? room : NULL;
    uint64_t sum = 0;
    for (const block_shape *at = where->blocks, *end = at + where->block_count; at < end; block += area_of(at++)) {
        if (savings && area_of(at) > MAX_AREA) return CODER_FAILED;
        sum += block_cost(pair->encoder, at->context, block, at->width, at->height, at->width, savings);
        encode_block(pair->encoder, at->context, block, at->width, at->height, at->width);
    }
    last_costs = (double)sum / QIC_COST_ONE_BIT / 8;
    return handles_finish(pair, packet, capacity);
}

static size_t encode_blocks(void *state, const layout *where, const uint8_t *data, size_t size,
                            uint8_t *packet, size_t capacity) {
    handles *pair = state;
    const coefficient *block = (const void *)data;
    (void)size;
    if (pair->setting != PLAIN) return encode_with_costs(pair, where, block, packet, capacity);
    for (const block_shape *at = where->blocks, *end = at + where->block_count; at < end; block += area_of(at++))
        encode_block(pair->encoder, at->context, block, at->width, at->height, at->width);
    return handles_finish(pair, packet, capacity);
}

static int decode_blocks(void *state, const layout *where, const uint8_t *packet, size_t packet_size,
                         uint8_t *data, size_t size) {
    qic_decoder *decoder = ((handles *)state)->decoder;
    coefficient *block = (void *)data;
    (void)size;
    qic_decoder_start(decoder, packet, packet_size);
    for (const block_shape *at = where->blocks, *end = at + where->block_count; at < end; at++) {
        decode_block(decoder, at->context, block, at->width, at->height, at->width);
        if (!where->overwrites) block += area_of(at);
    }
    return qic_decoder_finish(decoder);
}

const coder qic_blocks = {open_blocks, handles_close, restart_blocks, encode_blocks, decode_blocks};

static void *open_levels(int32_t setting) {
    levels_model *model = calloc(1, sizeof *model);
    (void)setting;
    if (model) levels_restart(model);
    return model;
}

static void copy_rows(coefficient *to, size_t to_stride, const coefficient *from, size_t from_stride,
                      int width, int height) {
    for (; height-- > 0; to += to_stride, from += from_stride) memcpy(to, from, (size_t)width * sizeof *to);
}

/* Returns 0 if memory ran out. */
INLINE int code_tiles(levels_channel *coding, levels_model *model, const block_shape *shape, coefficient *block) {
    coefficient tile[MAX_AREA];
    for (int y = 0; y < shape->height; y += MAX_SIDE) {
        for (int x = 0; x < shape->width; x += MAX_SIDE) {
            int width = at_most(shape->width - x, MAX_SIDE), height = at_most(shape->height - y, MAX_SIDE);
            coefficient *corner = block + (size_t)y * shape->width + x;
            if (coding->decoding) memset(tile, 0, sizeof tile);
            else copy_rows(tile, (size_t)width, corner, shape->width, width, height);
            if (!code_levels(coding, model, shape->context, tile, width, height)) return 0;
            if (coding->decoding) copy_rows(corner, shape->width, tile, (size_t)width, width, height);
        }
    }
    return 1;
}

INLINE int code_all_levels(levels_channel *coding, int is_tiled, levels_model *model, const layout *where,
                           coefficient *block) {
    for (const block_shape *at = where->blocks, *end = at + where->block_count; at < end; at++) {
        if (is_tiled) {
            if (!code_tiles(coding, model, at, block)) return 0;
        } else {
            if (coding->decoding) memset(block, 0, area_of(at) * sizeof *block);
            if (!code_levels(coding, model, at->context, block, at->width, at->height)) return 0;
        }
        if (!coding->decoding || !where->overwrites) block += area_of(at);
    }
    return 1;
}

#define LEVELS_CODER(name, is_tiled)                                                                \
    static size_t encode_##name(void *state, const layout *where, const uint8_t *data, size_t size, \
                                uint8_t *packet, size_t capacity) {                                 \
        levels_channel coding = {.out = range_start_encoder(packet)};                               \
        (void)size, (void)capacity;                                                                 \
        if (!code_all_levels(&coding, is_tiled, state, where, (void *)data)) return CODER_FAILED;   \
        return range_finish(&coding.out, packet);                                                   \
    }                                                                                               \
    static int decode_##name(void *state, const layout *where, const uint8_t *packet,               \
                             size_t packet_size, uint8_t *data, size_t size) {                      \
        levels_channel coding = {.decoding = 1, .in = range_start_decoder(packet)};                 \
        (void)packet_size, (void)size;                                                              \
        return !code_all_levels(&coding, is_tiled, state, where, (void *)data);                     \
    }                                                                                               \
    const coder name = {open_levels, levels_close, levels_restart, encode_##name, decode_##name}

/* Only the second takes sides of over MAX_SIDE. One loop for both is slower on small blocks. */
LEVELS_CODER(levels, 0);
LEVELS_CODER(tiled_levels, 1);

#endif
