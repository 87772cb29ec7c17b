/* htscodecs' 32-way rANS, with its own choice of vector code. The setting is the order.
   link: -lhtscodecs
*/
#include "coder.h"
#include <htscodecs/rANS_static4x16.h>
#include <stdlib.h>

static void *open_order(int32_t order, uint32_t context_count) {
    int *flags = malloc(sizeof *flags);
    (void)context_count;
    if (flags) *flags = order | RANS_ORDER_X32;
    return flags;
}

static size_t encode(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    unsigned written = (unsigned)capacity;
    (void)contexts;
    if (!rans_compress_to_4x16((uint8_t *)data, (unsigned)size, packet, &written, *(int *)state))
        return CODER_FAILED;
    return written;
}

static int decode(void *state, const uint16_t *contexts, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    unsigned written = (unsigned)size;
    (void)state, (void)contexts;
    return !rans_uncompress_to_4x16((uint8_t *)packet, (unsigned)packet_size, data, &written);
}

const coder rans = {open_order, free, NULL, encode, decode};
