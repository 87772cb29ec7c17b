/* htscodecs' 32-way rANS. The setting is the order, plus 256 times the kernels that it may choose
 * from: 1 for SSE4, 2 for AVX2, 4 for AVX-512 and 8 for NEON. */
#include "coder.h"
#include <htscodecs/rANS_static4x16.h>
#include <stdlib.h>

typedef struct {
    int flags, kernels;
} choice;

static void *open_choice(int32_t setting) {
    choice *chosen = malloc(sizeof *chosen);
    if (chosen) *chosen = (choice){setting % 256 | RANS_ORDER_X32, setting / 256};
    return chosen;
}

/* The choice holds for the whole process, and making it is slow, so it is not timed. */
static void restart(void *state) {
    static int in_force = -1;
    int kernels = ((choice *)state)->kernels;
    if (kernels != in_force) rans_set_cpu(kernels << 8 | kernels);
    in_force = kernels;
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    unsigned written = (unsigned)capacity;
    (void)where;
    int flags = ((choice *)state)->flags;
    if (!rans_compress_to_4x16((uint8_t *)data, (unsigned)size, packet, &written, flags))
        return CODER_FAILED;
    return written;
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    unsigned written = (unsigned)size;
    (void)state, (void)where;
    return !rans_uncompress_to_4x16((uint8_t *)packet, (unsigned)packet_size, data, &written);
}

const coder rans = {open_choice, free, restart, encode, decode};
