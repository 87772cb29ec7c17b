/* JBIG-KIT's QM coder, a call for each bin. Its state carries over until `restart`.
   link: -ljbig
*/
#include "coder.h"
#include <jbig_ar.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    struct jbg_arenc_state encoder;
    struct jbg_ardec_state decoder;
    uint8_t *next;
} qm_state;

static void put_byte(int byte, void *state) { *((qm_state *)state)->next++ = (uint8_t)byte; }

static void *open_qm(int32_t setting, uint32_t context_count) {
    qm_state *qm;
    (void)setting;
    if (context_count > sizeof qm->encoder.st || !(qm = calloc(1, sizeof *qm))) return NULL;
    qm->encoder.byte_out = put_byte;
    qm->encoder.file = qm;
    return qm;
}

static void restart(void *state) {
    qm_state *qm = state;
    memset(qm->encoder.st, 0, sizeof qm->encoder.st);
    memset(qm->decoder.st, 0, sizeof qm->decoder.st);
}

static void start_encoder(qm_state *qm, uint8_t *packet) {
    qm->next = packet;
    arith_encode_init(&qm->encoder, 1);
}

/* The decoder needs a marker after the data. It goes into the slack and is not counted. */
static size_t finish_encoder(qm_state *qm, const uint8_t *packet) {
    arith_encode_flush(&qm->encoder);
    qm->next[0] = 0xff;
    qm->next[1] = 0x02;
    return (size_t)(qm->next - packet);
}

static void start_decoder(qm_state *qm, const uint8_t *packet, size_t packet_size) {
    arith_decode_init(&qm->decoder, 1);
    qm->decoder.pscd_ptr = (uint8_t *)packet;
    qm->decoder.pscd_end = (uint8_t *)packet + packet_size + 2;
}

static size_t encode_bins(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                          uint8_t *packet, size_t capacity) {
    qm_state *qm = state;
    (void)capacity;
    start_encoder(qm, packet);
    for (size_t i = 0; i < size; i++) arith_encode(&qm->encoder, contexts[i], data[i]);
    return finish_encoder(qm, packet);
}

static int decode_bins(void *state, const uint16_t *contexts, const uint8_t *packet,
                       size_t packet_size, uint8_t *data, size_t size) {
    qm_state *qm = state;
    start_decoder(qm, packet, packet_size);
    for (size_t i = 0; i < size; i++) data[i] = (uint8_t)arith_decode(&qm->decoder, contexts[i]);
    return 0;
}

/* A bit array has one context, which starts afresh. */
static size_t encode_bits(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                          uint8_t *packet, size_t capacity) {
    qm_state *qm = state;
    (void)contexts, (void)capacity;
    qm->encoder.st[0] = 0;
    start_encoder(qm, packet);
    for (size_t i = 0; i < size; i++)
        for (int bit = 0, byte = data[i]; bit < 8; bit++)
            arith_encode(&qm->encoder, 0, byte >> bit & 1);
    return finish_encoder(qm, packet);
}

static int decode_bits(void *state, const uint16_t *contexts, const uint8_t *packet,
                       size_t packet_size, uint8_t *data, size_t size) {
    qm_state *qm = state;
    (void)contexts;
    qm->decoder.st[0] = 0;
    start_decoder(qm, packet, packet_size);
    for (size_t i = 0; i < size; i++) {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; bit++) byte |= (unsigned)arith_decode(&qm->decoder, 0) << bit;
        data[i] = (uint8_t)byte;
    }
    return 0;
}

const coder bins = {open_qm, free, restart, encode_bins, decode_bins};
const coder bit_arrays = {open_qm, free, NULL, encode_bits, decode_bits};
