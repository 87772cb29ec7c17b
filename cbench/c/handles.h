/* What the libqic drivers share: a pair of handles, kept warm from run to run. */
#ifndef CBENCH_HANDLES_H
#define CBENCH_HANDLES_H

#include "coder.h"
#include <qic.h>
#include <stdlib.h>

typedef struct {
    qic_encoder *encoder;
    qic_decoder *decoder;
    int32_t setting;
} handles;

static inline void handles_close(void *state) {
    handles *pair = state;
    qic_encoder_free(pair->encoder);
    qic_decoder_free(pair->decoder);
    free(pair);
}

static inline void *handles_open(const qic_options *options, int32_t setting) {
    handles *pair = calloc(1, sizeof *pair);
    if (!pair) return NULL;
    pair->setting = setting;
    if (qic_encoder_new(options, &pair->encoder) == QIC_OK &&
        qic_decoder_new(options, &pair->decoder) == QIC_OK)
        return pair;
    handles_close(pair);
    return NULL;
}

static inline void *handles_open_at_level(int32_t level) {
    qic_options options = QIC_OPTIONS_INIT;
    options.level = level;
    return handles_open(&options, level);
}

/* Errors are sticky, so the drivers check only here and in qic_decoder_finish. */
static inline size_t handles_finish(handles *pair, uint8_t *packet, size_t capacity) {
    size_t size;
    return qic_encoder_finish(pair->encoder, packet, capacity, &size) == QIC_OK ? size : CODER_FAILED;
}

#endif
