// Calls libqic and another Rust static library in one program.

#include "../../c/check.h"

size_t other_length_of_panic(size_t length);

int main(void) {
    uint8_t bits[100] = {1}, packet[100];
    size_t size;
    qic_encoder *encoder;
    CHECK_OK(qic_encoder_new(NULL, &encoder));
    CHECK_OK(qic_encode_bits(encoder, bits, 8 * sizeof bits));
    CHECK_EQ(other_length_of_panic(42), 42);
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    CHECK(0 < size && size < 10);
    qic_encoder_free(encoder);
    return 0;
}
