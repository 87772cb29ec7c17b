/* Checks that the code in docs/guide.md does what the guide says. */
#include "guide.h"

#include "check.h"

enum { BLOCKS = 2000, SHORT_SLICE = 20, ROOM = 1 << 16 };

static int16_t blocks[16 * BLOCKS], decoded[16 * BLOCKS];
static uint8_t packet[ROOM], other[ROOM], bytes[ROOM];
static qic_encoder *encoder;
static qic_decoder *decoder;

static size_t round_trip_slice(size_t count) {
    size_t size;
    CHECK_OK(encode_slice(encoder, blocks, count, packet, ROOM, &size));
    CHECK_OK(decode_slice(decoder, packet, size, decoded, count));
    CHECK(memcmp(blocks, decoded, 16 * count * sizeof *blocks) == 0);
    return size;
}

static void slices(void) {
    size_t size = round_trip_slice(BLOCKS);
    CHECK(size < sizeof blocks / 8);
    CHECK(decode_slice(decoder, packet, size - 1, decoded, BLOCKS) != QIC_OK);
}

static void literals_and_flags(void) {
    uint8_t flags[1000];
    size_t size;
    uint32_t count;
    for (size_t i = 0; i < sizeof flags; i++) flags[i] = blocks[i] != 0;
    encode_literals(encoder, (const uint8_t *)"abracadabra", 11);
    encode_flags(encoder, flags, sizeof flags);
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_OK(decode_literals(decoder, bytes, ROOM, &count));
    CHECK(count == 11 && memcmp(bytes, "abracadabra", 11) == 0);
    decode_flags(decoder, bytes, sizeof flags);
    CHECK(memcmp(bytes, flags, sizeof flags) == 0);
    CHECK_OK(qic_decoder_finish(decoder));
}

static void search(void) {
    size_t skipped = 0, size, plain_size;
    for (size_t i = 0; i < BLOCKS; i++) {
        int skip = encode_or_skip(encoder, blocks + 16 * i, 2);
        for (size_t j = 16 * i; j < 16 * i + 16; j++) decoded[j] = skip ? 0 : blocks[j];
        skipped += (size_t)skip;
    }
    CHECK(0 < skipped && skipped < BLOCKS);
    CHECK(extra_cost_of_significance(encoder, 15) > QIC_COST_ONE_BIT);
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    CHECK_OK(encode_slice(encoder, decoded, BLOCKS, other, ROOM, &plain_size));
    CHECK(size == plain_size && memcmp(packet, other, size) == 0);
}

static void trained_model(void) {
    size_t untrained = round_trip_slice(SHORT_SLICE), size;
    CHECK_OK(train(blocks + 16 * SHORT_SLICE, BLOCKS - SHORT_SLICE, bytes, ROOM, &size));
    CHECK_OK(use_model(encoder, decoder, bytes, size));
    size_t trained = round_trip_slice(SHORT_SLICE);
    CHECK(trained < untrained);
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
    slices();
    literals_and_flags();
    search();
    trained_model();
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
    return 0;
}
