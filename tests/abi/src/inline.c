// The header's inline calls as functions, so that the fault tests and the fuzzers meet them too.

#include <qic.h>

void inline_put_bin(qic_encoder *encoder, uint32_t context, uint32_t bit) {
    qic_put_bin(qic_encoder_bins(encoder), context, bit);
}

uint32_t inline_get_bin(qic_decoder *decoder, uint32_t context) {
    return qic_get_bin(qic_decoder_bins(decoder), context);
}

void inline_put_value(qic_value_writer *writer, uint32_t context, uint32_t value) {
    qic_put_value(writer, context, value);
}

uint32_t inline_get_value(qic_value_reader *reader, uint32_t context) {
    return qic_get_value(reader, context);
}
