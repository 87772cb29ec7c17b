/* Checks that the code in docs/guide.md does what the guide says. */
#include "guide.h"

#include "check.h"

enum { COLUMNS = 50, ROWS = 40, BLOCKS = COLUMNS * ROWS, SHORT_SLICE = 20, ROOM = 1 << 17 };

static float spectra[BLOCKS][AREA];
static Macroblock macroblocks[BLOCKS], decoded[BLOCKS];
static uint8_t packet[ROOM], other[ROOM], bytes[ROOM];
static size_t corners_used[9];
static qic_encoder *encoder;
static qic_decoder *decoder;

int transform_and_quantise(size_t x, size_t y, int16_t levels[AREA]) {
    static const int16_t zeros[AREA];
    memcpy(levels, macroblocks[y * COLUMNS + x].levels, sizeof zeros);
    return memcmp(levels, zeros, sizeof zeros);
}

/* Stands for an inverse transform that reads no more than a corner. */
static void add_corner(size_t x, size_t y, const int16_t *levels, int side) {
    for (int i = 0; i < AREA; i++)
        if (i % 8 < side && i / 8 < side) decoded[y * COLUMNS + x].levels[i] += levels[i];
    corners_used[side]++;
}

void add_constant(size_t x, size_t y, int16_t dc) { add_corner(x, y, &dc, 1); }
void add_inverse_of_4x4_corner(size_t x, size_t y, const int16_t levels[AREA]) {
    add_corner(x, y, levels, 4);
}
void add_inverse(size_t x, size_t y, const int16_t levels[AREA]) { add_corner(x, y, levels, 8); }

static void picture(void) {
    qic_options options = slice_options();
    size_t size;
    CHECK_OK(encode_picture(encoder, COLUMNS, ROWS, packet, ROOM, &size));
    CHECK(size < BLOCKS * AREA / 8 && sizeof spectra < room_for_picture(&options, COLUMNS, ROWS));
    CHECK_OK(decode_picture(decoder, packet, size, COLUMNS, ROWS));
    for (size_t i = 0; i < BLOCKS; i++)
        CHECK(memcmp(decoded[i].levels, macroblocks[i].levels, sizeof decoded[i].levels) == 0);
    CHECK(corners_used[1] > 0 && corners_used[4] > 0 && corners_used[8] > 0);
    CHECK(decode_picture(decoder, packet, size / 2, COLUMNS, ROWS) != QIC_OK);
}

/* Sets the squared error too. */
static size_t quantised_size(float step, int uses_savings, double *error) {
    size_t size;
    *error = 0;
    for (size_t block = 0; block < BLOCKS; block++) {
        float scaled[AREA];
        int16_t levels[AREA];
        for (int i = 0; i < AREA; i++) levels[i] = (int16_t)lrintf(scaled[i] = spectra[block][i] / step);
        if (uses_savings) quantise(encoder, 0, scaled, levels);
        qic_encode_block16(encoder, 0, levels, 8, 8, 8);
        for (int i = 0; i < AREA; i++) *error += pow(spectra[block][i] - step * levels[i], 2);
    }
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    return size;
}

static void savings_beat_rounding_at_the_same_error(void) {
    for (float step = 0.25f; step < 5; step *= 4) {
        double error, rounding_error = 0;
        size_t size = quantised_size(step, 1, &error), rounding_size = 0;
        for (float coarser = step; rounding_error < error; coarser *= 1.01f)
            rounding_size = quantised_size(coarser, 0, &rounding_error);
        printf("step %.2f: %zu bytes with savings, %zu with rounding\n", step, size, rounding_size);
        CHECK(100 * size < 98 * rounding_size);
    }
}

static void rows(void) {
    enum { WIDTH = 200 };
    static uint8_t image[WIDTH * ROWS];
    uint64_t seed = 2;
    size_t size;
    for (size_t i = 1; i < sizeof image; i++)
        image[i] = (uint8_t)(image[i - 1] + check_random(&seed) % 4);
    for (size_t y = 0; y < ROWS; y++) encode_row(encoder, image + y * WIDTH, WIDTH);
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    CHECK(size < sizeof image / 3);
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    for (size_t y = 0; y < ROWS; y++) decode_row(decoder, bytes + y * WIDTH, WIDTH);
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK(memcmp(bytes, image, sizeof image) == 0);
}

static size_t encode_slice(const Macroblock *slice, size_t count, uint8_t *target) {
    size_t size;
    for (size_t i = 0; i < count; i++) encode_macroblock(encoder, &slice[i]);
    CHECK_OK(qic_encoder_finish(encoder, target, ROOM, &size));
    return size;
}

static size_t round_trip_slice(size_t count) {
    size_t size = encode_slice(macroblocks, count, packet);
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    for (size_t i = 0; i < count; i++) decode_macroblock(decoder, &decoded[i]);
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK(memcmp(macroblocks, decoded, count * sizeof *decoded) == 0);
    return size;
}

static void literals_and_a_decision(void) {
    uint8_t states[16] = {0};
    size_t size;
    uint32_t count;
    encode_literals(encoder, (const uint8_t *)"abracadabra", 11);
    put_decision(qic_encoder_bins(encoder), states, states + 7, 1);
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_OK(decode_literals(decoder, bytes, ROOM, &count));
    CHECK(count == 11 && memcmp(bytes, "abracadabra", 11) == 0);
    CHECK_EQ(qic_decode_bin(decoder, 7), 1);
    CHECK_OK(qic_decoder_finish(decoder));
}

static void search(void) {
    size_t skipped = 0, size;
    for (size_t i = 0; i < BLOCKS; i++) {
        decoded[i] = macroblocks[i];
        decoded[i].is_skipped |= (uint32_t)encode_or_skip(encoder, &macroblocks[i], 1);
        skipped += decoded[i].is_skipped - macroblocks[i].is_skipped;
    }
    CHECK(0 < skipped && skipped < BLOCKS * 3 / 4);
    int64_t said = (int64_t)cost_unless_skipped(encoder, &macroblocks[1]);
    CHECK(llabs(said - trial_cost(encoder, &macroblocks[1])) < QIC_COST_ONE_BIT);
    uint32_t prices[2][MOTIONS];
    renew_prices(encoder, prices);
    CHECK_EQ(prices[1][-2 - LEAST_MOTION], qic_encoder_signed_cost(encoder, 1, -2));
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    CHECK(size == encode_slice(decoded, BLOCKS, other) && memcmp(packet, other, size) == 0);
}

/* The values or the blocks of a few short slices alone, so that neither gain hides the other. */
static size_t size_alone(int of_blocks) {
    size_t sum = 0, size;
    for (size_t i = 0; i < 5 * SHORT_SLICE; i++) {
        if (macroblocks[i].is_skipped) continue;
        if (of_blocks) qic_encode_block16(encoder, 0, macroblocks[i].levels, 8, 8, 8);
        for (uint32_t axis = 0; axis < 2 && !of_blocks; axis++)
            qic_encode_signed(encoder, axis, macroblocks[i].motion[axis]);
        if ((i + 1) % SHORT_SLICE != 0) continue;
        CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
        sum += size;
    }
    return sum;
}

static void trained_model(void) {
    size_t untrained = round_trip_slice(SHORT_SLICE), values = size_alone(0), blocks = size_alone(1);
    qic_model *model;
    CHECK_OK(train(macroblocks + 5 * SHORT_SLICE, BLOCKS / SHORT_SLICE - 5, SHORT_SLICE, &model));
    CHECK_OK(qic_encoder_set_model(encoder, model));
    CHECK_OK(qic_decoder_set_model(decoder, model));
    qic_model_free(model);
    size_t trained = round_trip_slice(SHORT_SLICE);
    CHECK(trained < untrained);
    CHECK(10 * size_alone(0) < 9 * values && size_alone(1) < blocks);
    CHECK_EQ(round_trip_slice(SHORT_SLICE), trained);
}

/* Laplacian coefficients that fade away from the first corner, in blocks from flat to busy. */
static void make_data(void) {
    uint64_t seed = 1;
    for (size_t block = 0; block < BLOCKS; block++) {
        float scale = 0.2f * (float)(1 << check_random(&seed) % 7);
        for (int i = 0; i < AREA; i++) {
            float magnitude = -scale * logf((float)(1 + check_random(&seed) % 4096) / 4096);
            magnitude /= powf((float)(1 + i % 8 + i / 8), 1.5f);
            spectra[block][i] = check_random(&seed) >> 31 ? magnitude : -magnitude;
        }
        if ((macroblocks[block].is_skipped = block % 10 == 0)) continue;
        for (int i = 0; i < AREA; i++) macroblocks[block].levels[i] = (int16_t)lrintf(spectra[block][i]);
        for (int axis = 0; axis < 2; axis++)
            macroblocks[block].motion[axis] = 3 * axis + (int32_t)(check_random(&seed) >> 30);
    }
}

int main(void) {
    make_data();
    qic_options options = slice_options();
    CHECK_OK(qic_encoder_new(&options, &encoder));
    CHECK_OK(qic_decoder_new(&options, &decoder));
    picture();
    savings_beat_rounding_at_the_same_error();
    rows();
    CHECK(round_trip_slice(BLOCKS) < sizeof macroblocks / 8);
    literals_and_a_decision();
    search();
    trained_model();
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
    return 0;
}
