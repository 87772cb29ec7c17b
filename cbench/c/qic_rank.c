/* Plain Quantized Indexing: qic_rank on blocks of 1,024 bits at precision 32, as in the paper.
 * Counts and indices are stored in whole bytes, so only the speed means anything. */
#include "coder.h"
#include <qic.h>

enum { BLOCK_BITS = 1024, BLOCK_BYTES = BLOCK_BITS / 8, HEADER_BYTES = 3 };

static void *open_table(int32_t setting) {
    qic_table *table;
    (void)setting;
    return qic_table_new(BLOCK_BITS, 32, &table) == QIC_OK ? table : NULL;
}

static void close_table(void *state) { qic_table_free(state); }

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    uint8_t *next = packet;
    (void)where, (void)capacity;
    if (size % BLOCK_BYTES) return CODER_FAILED;
    for (size_t at = 0; at < size; at += BLOCK_BYTES) {
        uint32_t ones, nbits;
        if (qic_rank(state, data + at, BLOCK_BITS, next + HEADER_BYTES, BLOCK_BYTES, &ones, &nbits))
            return CODER_FAILED;
        next[0] = (uint8_t)ones;
        next[1] = (uint8_t)(ones >> 8);
        next[2] = (uint8_t)((nbits + 7) / 8);
        next += HEADER_BYTES + next[2];
    }
    return (size_t)(next - packet);
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    (void)where, (void)packet_size;
    for (size_t at = 0; at < size; at += BLOCK_BYTES) {
        uint32_t ones = packet[0] | (uint32_t)packet[1] << 8;
        if (qic_unrank(state, packet + HEADER_BYTES, packet[2], BLOCK_BITS, ones, data + at))
            return -1;
        packet += HEADER_BYTES + packet[2];
    }
    return 0;
}

const coder blocks = {open_table, close_table, NULL, encode, decode};
