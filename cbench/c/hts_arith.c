/* htscodecs' adaptive arithmetic coder. The setting is the order. */
#include "coder.h"
#include <htscodecs/arith_dynamic.h>
#include <stdlib.h>

static void *open_order(int32_t order) {
    int *state = malloc(sizeof *state);
    if (state) *state = order;
    return state;
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    unsigned written = (unsigned)capacity;
    (void)where;
    if (!arith_compress_to((uint8_t *)data, (unsigned)size, packet, &written, *(int *)state))
        return CODER_FAILED;
    return written;
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    unsigned written = (unsigned)size;
    (void)state, (void)where;
    return !arith_uncompress_to((uint8_t *)packet, (unsigned)packet_size, data, &written);
}

const coder adaptive = {open_order, free, NULL, encode, decode};
