/* libqic's values, under contexts that are known beforehand. The setting is the model. */
#include "handles.h"

static void *open_model(int32_t model, uint32_t context_count) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = context_count;
    options.model = model;
    return handles_open(&options, model);
}

static size_t encode(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    qic_value_writer *writer = qic_encoder_values(((handles *)state)->encoder);
    const int32_t *values = (const void *)data;
    for (size_t i = 0; i < size / 4; i++) qic_put_signed(writer, contexts[i], values[i]);
    return handles_finish(state, packet, capacity);
}

static int decode(void *state, const uint16_t *contexts, const uint8_t *packet, size_t packet_size,
                  uint8_t *data, size_t size) {
    qic_decoder *decoder = ((handles *)state)->decoder;
    int32_t *values = (void *)data;
    qic_decoder_start(decoder, packet, packet_size);
    qic_value_reader *reader = qic_decoder_values(decoder);
    for (size_t i = 0; i < size / 4; i++) values[i] = qic_get_signed(reader, contexts[i]);
    return qic_decoder_finish(decoder);
}

const coder values_inline = {open_model, handles_close, NULL, encode, decode};
