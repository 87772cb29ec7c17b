// Costs, estimates, checkpoints and rollback take constant time on average: late in a long packet
// they take about as long as in short ones. Where they did not, it was over 10 times as long.
// harness-one-level: it compares times
// harness-no-sanitizers: it compares times

#define _POSIX_C_SOURCE 200809L
#include "check.h"

#include <time.h>

enum { LONG = 1 << 21, SHORT = LONG / 256, STEP = 256, MARGIN = 4, ATTEMPTS = 3 };
enum { BINS, PROBABILITIES, BYPASS, UNIFORM, VALUES, BLOCKS, KINDS };
enum { RUNS, ZEROS, ONES, NOISE, INPUTS };

typedef struct {
    int32_t model;
    int kind, input, has_trials;
} Case;

static void put(qic_encoder *encoder, int kind, uint32_t bit) {
    if (kind == BINS) qic_encode_bin(encoder, 0, bit);
    if (kind == PROBABILITIES) qic_encode_bin_prob(encoder, QIC_PROB_ONE / 2, bit);
    if (kind == BYPASS) qic_encode_bypass(encoder, bit * 255, 8);
    if (kind == UNIFORM) qic_encode_uniform(encoder, bit * 254, 255);
    if (kind == VALUES) qic_encode_value(encoder, 0, bit * 1000);
    if (kind == BLOCKS) qic_encode_block16(encoder, 0, &(int16_t){(int16_t)(bit * 1000)}, 1, 1, 1);
}

// Trials use the other value, which would carry into a run of digits that are all ones.
static void search(qic_encoder *encoder, Case c, uint32_t bit) {
    uint64_t cost;
    CHECK(qic_encoder_bin_cost(encoder, 0, bit) < UINT32_MAX);
    if (c.kind == VALUES) CHECK(qic_encoder_value_cost(encoder, 0, bit) < UINT32_MAX);
    if (c.has_trials) {
        CHECK_OK(qic_encoder_checkpoint(encoder));
        for (int i = 0; i < 24; i++) put(encoder, c.kind, !bit);
    }
    CHECK_OK(qic_encoder_estimate(encoder, &cost));
    if (c.has_trials) CHECK_OK(qic_encoder_rollback(encoder));
}

// The CPU time of `total` items, in packets of `length`.
static double seconds_for(Case c, uint32_t total, uint32_t length) {
    qic_options options = QIC_OPTIONS_INIT;
    qic_encoder *encoder;
    uint64_t seed = 1;
    options.model = c.model;
    CHECK_OK(qic_encoder_new(&options, &encoder));
    clock_t start = clock();
    for (uint32_t i = 0; i < total; i++) {
        uint32_t bit = c.input == NOISE  ? check_random(&seed) >> 31
                       : c.input == RUNS ? i % length / (length / 32) % 2
                                         : c.input == ONES;
        if (i % length == 0) CHECK_OK(qic_encoder_reset(encoder));
        if (i % STEP == 0) search(encoder, c, bit);
        put(encoder, c.kind, bit);
    }
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    qic_encoder_free(encoder);
    return seconds;
}

static void check_case(Case c) {
    double growth = MARGIN;
    for (int attempt = 0; attempt < ATTEMPTS && growth >= MARGIN; attempt++)
        growth = seconds_for(c, LONG, LONG) / (8 * seconds_for(c, LONG / 8, SHORT));
    printf("model %d, kind %d, input %d, trials %d: %.1f\n", c.model, c.kind, c.input, c.has_trials,
           growth);
    CHECK(growth < MARGIN);
}

int main(void) {
    for (int32_t model = QIC_MODEL_COUNTED; model <= QIC_MODEL_DIRECT; model++) {
        for (int kind = 0; kind < KINDS; kind++) {
            // These do not depend on the model, or only on whether it is counted or direct.
            if (model != QIC_MODEL_COUNTED && (kind == BYPASS || kind == UNIFORM || kind == BLOCKS))
                continue;
            if (kind == (model == QIC_MODEL_DIRECT     ? VALUES
                         : model == QIC_MODEL_ADAPTIVE ? PROBABILITIES
                                                       : KINDS))
                continue;
            for (int i = 0; i < 2 * INPUTS; i++) check_case((Case){model, kind, i / 2, i % 2});
        }
    }
    return 0;
}
