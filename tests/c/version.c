// The header and the library agree on the version and the defaults, and QIC_CPU is obeyed.

#include "check.h"

static void versions_agree(void) {
    char text[32];
    snprintf(text, sizeof text, "%d.%d.%d", QIC_VERSION_MAJOR, QIC_VERSION_MINOR, QIC_VERSION_PATCH);
    CHECK(strcmp(qic_version_string(), text) == 0);
    CHECK_EQ(qic_version(), QIC_VERSION_NUMBER);
#if QIC_VERSION_NUMBER < 10000
#error "the preprocessor must be able to compare versions"
#endif
}

static size_t encode_sample(const qic_options *options, uint8_t *packet, size_t capacity) {
    uint8_t bits[4096];
    uint64_t seed = 1;
    qic_encoder *encoder;
    size_t size;
    for (size_t i = 0; i < sizeof bits; i++) {
        uint32_t random = check_random(&seed);
        bits[i] = (uint8_t)(random & random >> 8);
    }
    CHECK_OK(qic_encoder_new(options, &encoder));
    CHECK_OK(qic_encode_bits(encoder, bits, 8 * sizeof bits));
    CHECK_OK(qic_encoder_finish(encoder, packet, capacity, &size));
    qic_encoder_free(encoder);
    return size;
}

static void initial_options_are_the_defaults(void) {
    static uint8_t given[5000], implied[5000];
    qic_options options = QIC_OPTIONS_INIT;
    size_t size = encode_sample(&options, given, sizeof given);
    CHECK_EQ(encode_sample(NULL, implied, sizeof implied), size);
    CHECK(memcmp(given, implied, size) == 0);
}

int main(void) {
    const char *asked = getenv("QIC_CPU");
    CHECK(asked == NULL || strcmp(qic_cpu_level(), asked) == 0);
    versions_agree();
    initial_options_are_the_defaults();
    return 0;
}
