/* libqic's estimate of a packet's size. */
#include "handles.h"

/* Asked only once, the estimate could come from a trial coding and so be exact. */
enum { BINS_PER_QUESTION = 256 };

/* The estimate in bytes once all the bins are in, or a negative number. */
double estimate_bytes(int32_t model, uint32_t context_count, const uint16_t *contexts,
                      const uint8_t *bins, size_t count) {
    qic_options options = QIC_OPTIONS_INIT;
    qic_encoder *encoder;
    uint64_t cost;
    options.contexts = context_count;
    options.model = model;
    if (qic_encoder_new(&options, &encoder) != QIC_OK) return -1;
    for (size_t i = 0; i < count; i++) {
        if (i % BINS_PER_QUESTION == 0) qic_encoder_estimate(encoder, &cost);
        qic_encode_bin(encoder, contexts[i], bins[i]);
    }
    qic_status status = qic_encoder_estimate(encoder, &cost);
    qic_encoder_free(encoder);
    return status == QIC_OK ? (double)cost / QIC_COST_ONE_BIT / 8 : -1;
}
