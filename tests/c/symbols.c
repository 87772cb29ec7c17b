// Arrays of symbols through the C ABI.

#include "check.h"

enum { COUNT = 20000 };

static uint8_t bytes[COUNT], bytes_back[COUNT], packet[COUNT * 3], other_packet[COUNT];
static uint16_t wide[COUNT], wide_back[COUNT];
static qic_encoder *encoder;
static qic_decoder *decoder;

static size_t finish(uint8_t *target, size_t capacity) {
    size_t size;
    CHECK_OK(qic_encoder_finish(encoder, target, capacity, &size));
    return size;
}

// Each byte is one of 16 values, of 4 given the byte before, and of 2 given the two before.
static void make_sources(void) {
    uint64_t seed = 1;
    for (size_t i = 2; i < COUNT; i++) {
        uint32_t bit = check_random(&seed) % 2;
        bytes[i] = (uint8_t)((bytes[i - 1] * 4 + bytes[i - 2] / 8 * 2 + bit) % 16);
        wide[i] = (uint16_t)(check_random(&seed) % 1024 * 64);
    }
}

static void each_order_takes_its_entropy(void) {
    const size_t bits[] = {4, 2, 1};
    for (uint32_t order = 0; order <= 2; order++) {
        CHECK_OK(qic_encode_markov8(encoder, bytes, COUNT, order));
        size_t size = finish(packet, sizeof packet);
        CHECK(size < COUNT * bits[order] / 8 + 400);
        memset(bytes_back, 0xA5, sizeof bytes_back);
        CHECK_OK(qic_decoder_start(decoder, packet, size));
        CHECK_OK(qic_decode_markov8(decoder, bytes_back, COUNT, order));
        CHECK_OK(qic_decoder_finish(decoder));
        CHECK(memcmp(bytes, bytes_back, COUNT) == 0);
    }
}

static void order_zero_is_symbols8(void) {
    CHECK_OK(qic_encode_markov8(encoder, bytes, COUNT, 0));
    size_t size = finish(packet, sizeof packet);
    CHECK_OK(qic_encode_symbols8(encoder, bytes, COUNT));
    CHECK_EQ(finish(other_packet, sizeof other_packet), size);
    CHECK(memcmp(packet, other_packet, size) == 0);
}

static void items_share_a_packet(void) {
    CHECK_OK(qic_encode_symbols8(encoder, NULL, 0));
    CHECK_OK(qic_encode_symbols16(encoder, wide, COUNT));
    CHECK_OK(qic_encode_symbols16(encoder, NULL, 0));
    CHECK_OK(qic_encode_symbols8(encoder, bytes + 1, COUNT - 1));
    size_t size = finish(packet, sizeof packet);
    CHECK(size < COUNT * (10 + 4) / 8 + 40);

    memset(bytes_back, 0xA5, sizeof bytes_back);
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_OK(qic_decode_symbols8(decoder, NULL, 0));
    CHECK_OK(qic_decode_symbols16(decoder, wide_back, COUNT));
    CHECK_OK(qic_decode_symbols16(decoder, NULL, 0));
    CHECK_OK(qic_decode_symbols8(decoder, bytes_back, COUNT - 1));
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK(memcmp(wide, wide_back, sizeof wide) == 0);
    CHECK(memcmp(bytes + 1, bytes_back, COUNT - 1) == 0);
    CHECK_EQ(bytes_back[COUNT - 1], 0xA5);
}

static void misuse_gets_a_status(void) {
    size_t size;
    CHECK_STATUS(qic_encode_symbols8(NULL, bytes, COUNT), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encode_symbols16(encoder, NULL, 1), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, &size), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encode_markov8(encoder, bytes, COUNT, 3), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_encoder_finish(encoder, packet, sizeof packet, &size), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_decode_symbols8(decoder, bytes_back, COUNT), QIC_ERR_STATE);

    CHECK_OK(qic_encode_symbols8(encoder, bytes, COUNT));
    size = finish(packet, sizeof packet);
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_STATUS(qic_decode_symbols8(decoder, NULL, COUNT), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_decoder_finish(decoder), QIC_ERR_ARGUMENT);
    // Half the packet is missing.
    CHECK_OK(qic_decoder_start(decoder, packet + size / 2, size - size / 2));
    CHECK_STATUS(qic_decode_symbols8(decoder, bytes_back, COUNT), QIC_ERR_CORRUPT);
    CHECK_STATUS(qic_decoder_finish(decoder), QIC_ERR_CORRUPT);
}

int main(void) {
    make_sources();
    CHECK_OK(qic_encoder_new(NULL, &encoder));
    CHECK_OK(qic_decoder_new(NULL, &decoder));
    misuse_gets_a_status();
    each_order_takes_its_entropy();
    order_zero_is_symbols8();
    items_share_a_packet();
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
    return 0;
}
