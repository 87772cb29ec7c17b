/* libqic's arrays of values, counted. With a setting of 1 it is given the true histograms.
   link: -lm
*/
#include "gaussians.h"
#include "handles.h"

static int give_histograms(handles *pair) {
    uint32_t counts[SCALES * SYMBOLS];
    qic_model *model;
    for (int i = 0; i < SCALES * SYMBOLS; i++)
        counts[i] = (uint32_t)(1e9 * probability_of(i / SYMBOLS, i % SYMBOLS));
    if (qic_model_from_signed_histograms(counts, SCALES, SYMBOLS, -CENTRE, &model)) return 0;
    int failed = qic_encoder_set_model(pair->encoder, model) || qic_decoder_set_model(pair->decoder, model);
    qic_model_free(model);
    return !failed;
}

static void *open_counted(int32_t given) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = SCALES;
    options.model = QIC_MODEL_COUNTED;
    handles *pair = handles_open(&options, given);
    if (!pair || !given || give_histograms(pair)) return pair;
    handles_close(pair);
    return NULL;
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    handles *pair = state;
    qic_encode_signed_array(pair->encoder, where->contexts, (const void *)data, size / 4);
    return handles_finish(pair, packet, capacity);
}

static int decode(void *state, const layout *where, const uint8_t *packet, size_t packet_size,
                  uint8_t *data, size_t size) {
    handles *pair = state;
    qic_decoder_start(pair->decoder, packet, packet_size);
    qic_decode_signed_array(pair->decoder, where->contexts, (void *)data, size / 4);
    return qic_decoder_finish(pair->decoder);
}

const coder arrays = {open_counted, handles_close, NULL, encode, decode};

/* For the inputs and their entropy. */
double gaussian_scale(int context) { return scale_of(context); }
double gaussian_probability(int context, int value) { return probability_of(context, value + CENTRE); }
