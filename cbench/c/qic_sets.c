/* libqic's sorted 32-bit sets. The setting is the level. */
#include "handles.h"

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    handles *pair = state;
    (void)where;
    qic_encode_sorted32(pair->encoder, (const uint32_t *)data, size / 4);
    return handles_finish(pair, packet, capacity);
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    handles *pair = state;
    (void)where;
    qic_decoder_start(pair->decoder, packet, packet_size);
    qic_decode_sorted32(pair->decoder, (uint32_t *)data, size / 4);
    return qic_decoder_finish(pair->decoder);
}

const coder sets = {handles_open_at_level, handles_close, NULL, encode, decode};
