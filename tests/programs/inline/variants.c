// The inline calls inside a codec's CPU variants, as C or C++: each variant writes the bytes of the
// library's calls and reads them back.

#include "check.h"

enum { BINS = 20000, CONTEXTS = 8 };
static uint8_t bits[BINS], expected[BINS], packet[BINS];

#define VARIANT(name, attributes)                                                                  \
    attributes static int name(qic_bin_writer *writer, qic_bin_reader *reader) {                   \
        int wrong = 0;                                                                             \
        for (uint32_t i = 0; i < BINS; i++) {                                                      \
            qic_put_bin(writer, i % CONTEXTS, bits[i]);                                            \
            wrong += qic_get_bin(reader, i % CONTEXTS) != bits[i];                                 \
        }                                                                                          \
        return wrong;                                                                              \
    }

VARIANT(plain, )
#if defined(__x86_64__)
VARIANT(later_cpu, __attribute__((target("arch=haswell"))))
VARIANT(earlier_cpu, __attribute__((target("arch=x86-64"))))
VARIANT(more_features, __attribute__((target("avx2,bmi2"))))
VARIANT(fewer_features, __attribute__((target("no-sse2"))))
VARIANT(other_tuning, __attribute__((target("tune=znver2"))))
VARIANT(clones, __attribute__((target_clones("arch=haswell", "default"))))
#elif defined(__aarch64__)
VARIANT(more_features, __attribute__((target("+crc"))))
#endif

static void check_variant(int (*variant)(qic_bin_writer *, qic_bin_reader *), int32_t model) {
    qic_options options = QIC_OPTIONS_INIT;
    options.model = model;
    qic_encoder *encoder;
    qic_decoder *decoder;
    size_t expected_size, size;
    CHECK_OK(qic_encoder_new(&options, &encoder));
    CHECK_OK(qic_decoder_new(&options, &decoder));
    for (uint32_t i = 0; i < BINS; i++) qic_encode_bin(encoder, i % CONTEXTS, bits[i]);
    CHECK_OK(qic_encoder_finish(encoder, expected, sizeof expected, &expected_size));

    CHECK_OK(qic_decoder_start(decoder, expected, expected_size));
    CHECK_EQ(variant(qic_encoder_bins(encoder), qic_decoder_bins(decoder)), 0);
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    CHECK(size == expected_size && memcmp(packet, expected, size) == 0);
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
}

static void check_model(int32_t model) {
    check_variant(plain, model);
#if defined(__x86_64__)
    check_variant(earlier_cpu, model);
    check_variant(fewer_features, model);
    check_variant(other_tuning, model);
    check_variant(clones, model);
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return;
    check_variant(later_cpu, model);
#endif
#if defined(__x86_64__) || defined(__aarch64__)
    check_variant(more_features, model);
#endif
}

int main(void) {
    uint64_t seed = 1;
    for (int i = 0; i < BINS; i++) bits[i] = check_random(&seed) >> (31 - i % CONTEXTS) == 0;
    check_model(QIC_MODEL_COUNTED);
    check_model(QIC_MODEL_ADAPTIVE);
    return 0;
}
