/* libqic's arithmetic coders on bytes. For `division_free` the setting is the rule. */
#include "coder.h"
#include <qic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    qic_arith_encoder *encoder;
    qic_arith_decoder *decoder;
} handles;

static void close_handles(void *state) {
    handles *pair = state;
    qic_arith_encoder_free(pair->encoder);
    qic_arith_decoder_free(pair->decoder);
    free(pair);
}

static void *open_handles(int32_t rule) {
    const uint32_t contexts = QIC_ARITH_BYTE_CONTEXTS, rate = QIC_ARITH_RATE_DEFAULT;
    handles *pair = calloc(1, sizeof *pair);
    if (!pair) return NULL;
    if (qic_arith_encoder_new(contexts, rule, rate, &pair->encoder) == QIC_OK &&
        qic_arith_decoder_new(contexts, rule, rate, &pair->decoder) == QIC_OK)
        return pair;
    close_handles(pair);
    return NULL;
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    qic_arith_encoder *encoder = ((handles *)state)->encoder;
    size_t written;
    (void)where;
    qic_arith_encoder_reset(encoder);
    qic_arith_encode_bytes(encoder, 0, data, size);
    qic_arith_encoder_flush(encoder);
    qic_status status = qic_arith_encoder_take(encoder, packet, capacity, &written);
    return status == QIC_OK && written < capacity ? written : CODER_FAILED;
}

static int decode(void *state, const layout *where, const uint8_t *packet, size_t packet_size,
                  uint8_t *data, size_t size) {
    qic_arith_decoder *decoder = ((handles *)state)->decoder;
    size_t decoded;
    (void)where;
    qic_arith_decoder_reset(decoder);
    qic_arith_decoder_feed(decoder, packet, packet_size);
    qic_status status = qic_arith_decode_bytes(decoder, 0, data, size, &decoded);
    return status != QIC_OK ? status : qic_arith_decoder_flush(decoder, NULL);
}

const coder division_free = {open_handles, close_handles, NULL, encode, decode};

/* With a setting of 1 the counts are fixed, and the packet starts with them as they lie in memory. */
typedef struct {
    uint32_t counts[256];
    size_t header_size;
} model;

static void *open_model(int32_t fixed) {
    model *m = malloc(sizeof *m);
    if (m) m->header_size = fixed ? sizeof m->counts : 0;
    return m;
}

static size_t encode_zakharov(void *state, const layout *where, const uint8_t *data,
                              size_t size, uint8_t *packet, size_t capacity) {
    model *m = state;
    size_t written;
    (void)where;
    if (m->header_size) {
        memset(m->counts, 0, sizeof m->counts);
        for (size_t i = 0; i < size; i++) m->counts[data[i]]++;
        memcpy(packet, m->counts, m->header_size);
    }
    qic_status status =
        qic_zakharov_encode(m->header_size ? m->counts : NULL, 256, data, size,
                            packet + m->header_size, capacity - m->header_size, &written);
    return status == QIC_OK ? m->header_size + written : CODER_FAILED;
}

static int decode_zakharov(void *state, const layout *where, const uint8_t *packet,
                           size_t packet_size, uint8_t *data, size_t size) {
    model *m = state;
    (void)where;
    memcpy(m->counts, packet, m->header_size);
    return qic_zakharov_decode(m->header_size ? m->counts : NULL, 256, packet + m->header_size,
                               packet_size - m->header_size, data, size);
}

const coder zakharov = {open_model, free, NULL, encode_zakharov, decode_zakharov};
