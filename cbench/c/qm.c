/* JBIG-KIT's QM coder on bit arrays.
   link: -ljbig
*/
#include "qm.h"
#include <stdlib.h>

static void *open_qm(int32_t setting) {
    (void)setting;
    return calloc(1, sizeof(qm_state));
}

/* A bit array has one context, which starts afresh. */
static size_t encode_bits(void *state, const layout *where, const uint8_t *data, size_t size,
                          uint8_t *packet, size_t capacity) {
    qm_state *qm = state;
    (void)where, (void)capacity;
    qm->encoder.st[0] = 0;
    qm_start_encoder(qm, packet);
    for (size_t i = 0; i < size; i++)
        for (int bit = 0, byte = data[i]; bit < 8; bit++)
            arith_encode(&qm->encoder, 0, byte >> bit & 1);
    return qm_finish(qm, packet);
}

static int decode_bits(void *state, const layout *where, const uint8_t *packet,
                       size_t packet_size, uint8_t *data, size_t size) {
    qm_state *qm = state;
    (void)where;
    qm->decoder.st[0] = 0;
    qm_start_decoder(qm, packet, packet_size);
    for (size_t i = 0; i < size; i++) {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; bit++) byte |= (unsigned)arith_decode(&qm->decoder, 0) << bit;
        data[i] = (uint8_t)byte;
    }
    return 0;
}

const coder bit_arrays = {open_qm, free, NULL, encode_bits, decode_bits};
