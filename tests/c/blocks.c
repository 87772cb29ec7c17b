// Blocks as a C codec has them: inside a larger plane that was never initialised, upside down, and
// between inline values and bins. Each array is allocated at its exact size, for the sanitizers.

#include "check.h"

enum { ROOM = 1 << 20, SIZES = 9 };

static const uint32_t sides[SIZES] = {1, 2, 4, 7, 8, 16, 32, 64, 100};
static uint8_t packet[ROOM];

typedef struct {
    uint32_t width, height;
    ptrdiff_t stride;
    size_t span, first;
} Place;

static Place place_of(uint32_t number) {
    uint32_t width = sides[number % SIZES], height = sides[number / SIZES % SIZES];
    size_t pitch = width + number % 5, last_row = pitch * (height - 1);
    int is_flipped = number % 2;
    return (Place){width, height, is_flipped ? -(ptrdiff_t)pitch : (ptrdiff_t)pitch, last_row + width,
                   is_flipped ? last_row : 0};
}

static int16_t level(uint64_t *seed, uint32_t number, uint32_t diagonal) {
    int16_t noise = (int16_t)check_random(seed);
    return diagonal >= number % 23 * 3 ? 0 : number % 7 == 0 ? noise : (int16_t)(noise % 4);
}

static size_t encode(qic_encoder *encoder, uint32_t first, uint32_t count) {
    uint64_t seed = 1;
    size_t size;
    for (uint32_t number = first; number < first + count; number++) {
        Place at = place_of(number);
        int16_t *plane = malloc(at.span * sizeof *plane), *block = plane + at.first;
        int32_t *savings = malloc(at.width * at.height * sizeof *savings);
        for (ptrdiff_t y = 0; y < (ptrdiff_t)at.height; y++)
            for (uint32_t x = 0; x < at.width; x++)
                block[y * at.stride + (ptrdiff_t)x] = level(&seed, number, x + (uint32_t)y);
        uint64_t cost =
            qic_encoder_block16_cost(encoder, 3, block, at.width, at.height, at.stride, savings);
        CHECK_EQ(qic_encoder_block16_cost(encoder, 3, block, at.width, at.height, at.stride, NULL), cost);
        for (uint32_t i = 0; i < at.width * at.height; i++)
            CHECK(savings[i] == 0 || block[(ptrdiff_t)(i / at.width) * at.stride + (ptrdiff_t)(i % at.width)]);
        qic_put_value(qic_encoder_values(encoder), 3, number);
        qic_encode_block16(encoder, 3, block, at.width, at.height, at.stride);
        qic_put_bin(qic_encoder_bins(encoder), 3, number % 2);
        free(savings);
        free(plane);
    }
    CHECK_OK(qic_encoder_finish(encoder, packet, ROOM, &size));
    return size;
}

static void decode(qic_decoder *decoder, size_t size, uint32_t first, uint32_t count) {
    uint64_t seed = 1;
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    for (uint32_t number = first; number < first + count; number++) {
        Place at = place_of(number);
        int32_t *plane = malloc(at.span * sizeof *plane), *block = plane + at.first;
        CHECK_EQ(qic_get_value(qic_decoder_values(decoder), 3), number);
        uint32_t extent = qic_decode_block32(decoder, 3, block, at.width, at.height, at.stride), found = 0;
        CHECK_EQ(qic_get_bin(qic_decoder_bins(decoder), 3), number % 2);
        for (uint32_t y = 0; y < at.height; y++)
            for (uint32_t x = 0; x < at.width; x++) {
                int16_t expected = level(&seed, number, x + y);
                CHECK_EQ(block[(ptrdiff_t)y * at.stride + (ptrdiff_t)x], expected);
                if (expected != 0 && x + y >= found) found = x + y + 1;
            }
        CHECK_EQ(extent, found);
        free(plane);
    }
    CHECK_OK(qic_decoder_finish(decoder));
}

int main(void) {
    qic_options options = QIC_OPTIONS_INIT;
    for (options.model = 0; options.model <= QIC_MODEL_DIRECT; options.model++) {
        qic_encoder *encoder;
        qic_decoder *decoder;
        options.carry = options.model != QIC_MODEL_COUNTED;
        CHECK_OK(qic_encoder_new(&options, &encoder));
        CHECK_OK(qic_decoder_new(&options, &decoder));
        for (uint32_t count = 1; count < 2000; count *= 6)
            decode(decoder, encode(encoder, count, count), count, count);
        qic_encoder_free(encoder);
        qic_decoder_free(decoder);
    }
    return 0;
}
