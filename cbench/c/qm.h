/* JBIG-KIT's QM coder, a call for each bin. */
#ifndef CBENCH_QM_H
#define CBENCH_QM_H

#include "coder.h"
#include <jbig_ar.h>

typedef struct {
    struct jbg_arenc_state encoder;
    struct jbg_ardec_state decoder;
    uint8_t *next;
} qm_state;

static inline void qm_put_byte(int byte, void *qm) { *((qm_state *)qm)->next++ = (uint8_t)byte; }

/* The contexts' states stay as they are. */
static inline void qm_start_encoder(qm_state *qm, uint8_t *packet) {
    qm->next = packet;
    qm->encoder.byte_out = qm_put_byte;
    qm->encoder.file = qm;
    arith_encode_init(&qm->encoder, 1);
}

/* The decoder needs a marker after the data. It goes into the slack and is not counted. */
static inline size_t qm_finish(qm_state *qm, const uint8_t *packet) {
    arith_encode_flush(&qm->encoder);
    qm->next[0] = 0xff;
    qm->next[1] = 0x02;
    return (size_t)(qm->next - packet);
}

static inline void qm_start_decoder(qm_state *qm, const uint8_t *packet, size_t packet_size) {
    arith_decode_init(&qm->decoder, 1);
    qm->decoder.pscd_ptr = (uint8_t *)packet;
    qm->decoder.pscd_end = (uint8_t *)packet + packet_size + 2;
}

#endif
