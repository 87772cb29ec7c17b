/* libqic's byte arrays. The setting is the level for `symbols` and the order for `markov`. */
#include "handles.h"

static size_t encode_symbols(void *state, const layout *where, const uint8_t *data, size_t size,
                             uint8_t *packet, size_t capacity) {
    handles *pair = state;
    (void)where;
    qic_encode_symbols8(pair->encoder, data, size);
    return handles_finish(pair, packet, capacity);
}

static int decode_symbols(void *state, const layout *where, const uint8_t *packet,
                          size_t packet_size, uint8_t *data, size_t size) {
    handles *pair = state;
    (void)where;
    qic_decoder_start(pair->decoder, packet, packet_size);
    qic_decode_symbols8(pair->decoder, data, size);
    return qic_decoder_finish(pair->decoder);
}

static void *open_at_order(int32_t order) {
    return handles_open(NULL, order);
}

static size_t encode_markov(void *state, const layout *where, const uint8_t *data, size_t size,
                            uint8_t *packet, size_t capacity) {
    handles *pair = state;
    (void)where;
    qic_encode_markov8(pair->encoder, data, size, (uint32_t)pair->setting);
    return handles_finish(pair, packet, capacity);
}

static int decode_markov(void *state, const layout *where, const uint8_t *packet,
                         size_t packet_size, uint8_t *data, size_t size) {
    handles *pair = state;
    (void)where;
    qic_decoder_start(pair->decoder, packet, packet_size);
    qic_decode_markov8(pair->decoder, data, size, (uint32_t)pair->setting);
    return qic_decoder_finish(pair->decoder);
}

const coder symbols = {handles_open_at_level, handles_close, NULL, encode_symbols, decode_symbols};
const coder markov = {open_at_order, handles_close, NULL, encode_markov, decode_markov};
