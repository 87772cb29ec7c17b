/* libqic's context-coded bins, inline and by call. */
#include "handles.h"

enum { COUNTED, ADAPTIVE, ADAPTIVE_CARRIED };

static void *open_model(int32_t setting, uint32_t context_count) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = context_count;
    options.model = setting == COUNTED ? QIC_MODEL_COUNTED : QIC_MODEL_ADAPTIVE;
    options.carry = setting == ADAPTIVE_CARRIED;
    return handles_open(&options, setting);
}

static void restart(void *state) {
    handles *pair = state;
    if (pair->setting != ADAPTIVE_CARRIED) return;
    qic_encoder_reset(pair->encoder);
    qic_decoder_reset(pair->decoder);
}

static size_t encode_inline(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                            uint8_t *packet, size_t capacity) {
    handles *pair = state;
    qic_bin_writer *writer = qic_encoder_bins(pair->encoder);
    if (!writer) return CODER_FAILED;
    for (size_t i = 0; i < size; i++) qic_put_bin(writer, contexts[i], data[i]);
    return handles_finish(pair, packet, capacity);
}

static int decode_inline(void *state, const uint16_t *contexts, const uint8_t *packet,
                         size_t packet_size, uint8_t *data, size_t size) {
    handles *pair = state;
    qic_decoder_start(pair->decoder, packet, packet_size);
    qic_bin_reader *reader = qic_decoder_bins(pair->decoder);
    if (!reader) return -1;
    for (size_t i = 0; i < size; i++) data[i] = (uint8_t)qic_get_bin(reader, contexts[i]);
    return qic_decoder_finish(pair->decoder);
}

static size_t encode_by_call(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                             uint8_t *packet, size_t capacity) {
    qic_encoder *encoder = ((handles *)state)->encoder;
    for (size_t i = 0; i < size; i++) qic_encode_bin(encoder, contexts[i], data[i]);
    return handles_finish(state, packet, capacity);
}

static int decode_by_call(void *state, const uint16_t *contexts, const uint8_t *packet,
                          size_t packet_size, uint8_t *data, size_t size) {
    qic_decoder *decoder = ((handles *)state)->decoder;
    qic_decoder_start(decoder, packet, packet_size);
    for (size_t i = 0; i < size; i++) data[i] = (uint8_t)qic_decode_bin(decoder, contexts[i]);
    return qic_decoder_finish(decoder);
}

const coder bins_inline = {open_model, handles_close, restart, encode_inline, decode_inline};
const coder bins_by_call = {open_model, handles_close, restart, encode_by_call, decode_by_call};
