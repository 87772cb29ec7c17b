/* Checks that the code in docs/guide.md does what the guide says. */
#include "guide.h"

#include "check.h"

enum { BLOCKS = 2000, SHORT_SLICE = 20, ROOM = 1 << 16 };

static int16_t blocks[16 * BLOCKS], decoded[16 * BLOCKS];
static uint8_t packet[ROOM], other[ROOM], bytes[ROOM];
static qic_encoder *encoder;
static qic_decoder *decoder;

static void rows(void) {
    enum { WIDTH = 200, ROWS = 30 };
    static uint8_t image[WIDTH * ROWS];
    uint64_t seed = 2;
    size_t size;
    qic_options options = slice_options();
    for (size_t i = 1; i < sizeof image; i++)
        image[i] = (uint8_t)(image[i - 1] + check_random(&seed) % 4);
    CHECK_OK(encode_rows(encoder, image, WIDTH, ROWS, packet, ROOM, &size));
    CHECK(size < sizeof image / 3 && sizeof image < room_for_rows(&options, WIDTH, ROWS));
    CHECK_OK(decode_rows(decoder, packet, size, bytes, WIDTH, ROWS));
    CHECK(memcmp(bytes, image, sizeof image) == 0);
    CHECK(decode_rows(decoder, packet, size / 2, bytes, WIDTH, ROWS) != QIC_OK);
}

static size_t encode_slice(const int16_t *slice, size_t count, uint8_t *target) {
    size_t size;
    for (size_t i = 0; i < count; i++) encode_block(encoder, slice + POSITIONS * i);
    CHECK_OK(qic_encoder_finish(encoder, target, ROOM, &size));
    return size;
}

static size_t round_trip_slice(size_t count) {
    size_t size = encode_slice(blocks, count, packet);
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    for (size_t i = 0; i < count; i++) decode_block(decoder, decoded + POSITIONS * i);
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK(memcmp(blocks, decoded, POSITIONS * count * sizeof *blocks) == 0);
    return size;
}

static void literals_and_a_decision(void) {
    uint8_t states[POSITIONS] = {0};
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
        int skip = encode_or_skip(encoder, blocks + 16 * i, 2);
        for (size_t j = 16 * i; j < 16 * i + 16; j++) decoded[j] = skip ? 0 : blocks[j];
        skipped += (size_t)skip;
    }
    CHECK(0 < skipped && skipped < BLOCKS);
    CHECK(extra_cost_of_significance(encoder, 15) > QIC_COST_ONE_BIT);
    uint32_t prices[POSITIONS][LEVELS];
    renew_prices(encoder, prices);
    CHECK_EQ(prices[5][-2 - LEAST_LEVEL], qic_encoder_signed_cost(encoder, 5, -2));
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    CHECK(size == encode_slice(decoded, BLOCKS, other) && memcmp(packet, other, size) == 0);
}

/* The values of a short slice without its bins, whose gain would hide theirs. */
static size_t size_of_levels(void) {
    size_t size;
    for (uint32_t i = 0; i < POSITIONS * SHORT_SLICE; i++)
        if (blocks[i] != 0) qic_encode_value(encoder, i % POSITIONS, (uint32_t)abs(blocks[i]) - 1);
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    return size;
}

static void trained_model(void) {
    size_t untrained = round_trip_slice(SHORT_SLICE), untrained_levels = size_of_levels();
    qic_model *model;
    CHECK_OK(train(blocks + POSITIONS * SHORT_SLICE, BLOCKS / SHORT_SLICE - 1, SHORT_SLICE, &model));
    CHECK_OK(qic_encoder_set_model(encoder, model));
    CHECK_OK(qic_decoder_set_model(decoder, model));
    qic_model_free(model);
    size_t trained = round_trip_slice(SHORT_SLICE);
    CHECK(trained < untrained);
    CHECK(10 * size_of_levels() < 9 * untrained_levels);
    CHECK_EQ(round_trip_slice(SHORT_SLICE), trained);
}

int main(void) {
    uint64_t seed = 1;
    for (size_t i = 0; i < 16 * BLOCKS; i++)
        if (check_random(&seed) % (1 + i % 16) == 0)
            blocks[i] = (int16_t)((int)(check_random(&seed) % 9) - 4);
    qic_options options = slice_options();
    CHECK_OK(qic_encoder_new(&options, &encoder));
    CHECK_OK(qic_decoder_new(&options, &decoder));
    rows();
    CHECK(round_trip_slice(BLOCKS) < sizeof blocks / 8);
    literals_and_a_decision();
    search();
    trained_model();
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
    return 0;
}
