/* Our binary arithmetic coder in the manner of Moffat, Neal and Witten's "Arithmetic coding
 * revisited" (1998): adaptive counts, a 32-bit low and range, the division before the
 * multiplication, the rarer symbol at the top, and output a bit at a time. It is not their code.
 * Counts start at 1 and are never halved, so arrays must be shorter than 2^27 bits. */
#include "coder.h"
#include <stdlib.h>
#include <string.h>

#define HALF 0x80000000u
#define QUARTER 0x40000000u
#define MAX_BYTES ((size_t)1 << 24)

typedef struct {
    uint8_t *next;
    uint32_t byte; /* bits so far, under a leading 1 */
    uint32_t outstanding;
} bit_sink;

static inline void put_bit(bit_sink *sink, uint32_t bit) {
    sink->byte = sink->byte << 1 | bit;
    if (sink->byte >> 8) {
        *sink->next++ = (uint8_t)sink->byte;
        sink->byte = 1;
    }
}

static inline void settle(bit_sink *sink, uint32_t bit) {
    put_bit(sink, bit);
    for (; sink->outstanding; sink->outstanding--) put_bit(sink, !bit);
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    bit_sink sink = {packet, 1, 0};
    uint32_t low = 0, range = HALF, zeros = 1, ones = 1;
    (void)state, (void)where, (void)capacity;
    if (size >= MAX_BYTES) return CODER_FAILED;
    for (size_t i = 0; i < 8 * size; i++) {
        uint32_t bit = data[i / 8] >> i % 8 & 1, rare = ones <= zeros;
        uint32_t rare_range = range / (zeros + ones) * (rare ? ones : zeros);
        if (bit == rare) {
            low += range - rare_range;
            range = rare_range;
        } else {
            range -= rare_range;
        }
        ones += bit;
        zeros += !bit;
        for (; range <= QUARTER; low <<= 1, range <<= 1) {
            if (low >= HALF) {
                settle(&sink, 1);
                low -= HALF;
            } else if (low + range <= HALF) {
                settle(&sink, 0);
            } else {
                sink.outstanding++;
                low -= QUARTER;
            }
        }
    }
    /* The range exceeds a quarter, so two bits and the zeros in the slack name a point in it. */
    uint32_t quarters = (low + QUARTER - 1) / QUARTER;
    settle(&sink, quarters >> 1);
    put_bit(&sink, quarters & 1);
    while (sink.byte != 1) put_bit(&sink, 0);
    memset(sink.next, 0, 8);
    return (size_t)(sink.next - packet) - (sink.next[-1] == 0);
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    uint32_t offset = 0, range = HALF, zeros = 1, ones = 1, byte = 0;
    size_t position = 32;
    (void)state, (void)where, (void)packet_size;
    for (int i = 0; i < 4; i++) offset = offset << 8 | packet[i];
    for (size_t i = 0; i < 8 * size; i++) {
        uint32_t rare = ones <= zeros, bit = !rare;
        uint32_t rare_range = range / (zeros + ones) * (rare ? ones : zeros);
        range -= rare_range;
        if (offset >= range) {
            bit = rare;
            offset -= range;
            range = rare_range;
        }
        ones += bit;
        zeros += !bit;
        for (; range <= QUARTER; range <<= 1, position++)
            offset = offset << 1 | (packet[position / 8] >> (7 - position % 8) & 1);
        byte = byte >> 1 | bit << 7;
        data[i / 8] = (uint8_t)byte;
    }
    return 0;
}

static void *open_stateless(int32_t setting) {
    (void)setting;
    return malloc(1);
}

const coder bit_arrays = {open_stateless, free, NULL, encode, decode};
