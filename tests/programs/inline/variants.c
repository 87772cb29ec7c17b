// The inline calls inside a codec's CPU variants, as C or C++: each variant writes the bytes of the
// library's calls and reads them back.

#include "check.h"

enum { BINS = 20000, CONTEXTS = 8 };
static uint8_t bits[BINS], expected[2 * BINS], packet[2 * BINS];

typedef struct {
    qic_bin_writer *bin_writer;
    qic_bin_reader *bin_reader;
    qic_value_writer *value_writer;
    qic_value_reader *value_reader;
} Cursors;

#define VARIANT(name, attributes)                                                                  \
    attributes static int name(const Cursors *at, uint32_t count) {                                \
        int wrong = 0;                                                                             \
        for (uint32_t i = 0; i < count; i++) {                                                     \
            qic_put_bin(at->bin_writer, i % CONTEXTS, bits[i]);                                    \
            qic_put_value(at->value_writer, i % CONTEXTS, bits[i] * i);                            \
            qic_put_signed(at->value_writer, 0, -bits[i]);                                         \
            wrong += qic_get_bin(at->bin_reader, i % CONTEXTS) != bits[i];                         \
            wrong += qic_get_value(at->value_reader, i % CONTEXTS) != bits[i] * i;                 \
            wrong += qic_get_signed(at->value_reader, 0) != -bits[i];                              \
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

static void check_variant(int (*variant)(const Cursors *, uint32_t), int32_t model,
                          uint32_t count) {
    qic_options options = QIC_OPTIONS_INIT;
    options.model = model;
    qic_encoder *encoder;
    qic_decoder *decoder;
    size_t expected_size, size;
    CHECK_OK(qic_encoder_new(&options, &encoder));
    CHECK_OK(qic_decoder_new(&options, &decoder));
    for (uint32_t i = 0; i < count; i++) {
        qic_encode_bin(encoder, i % CONTEXTS, bits[i]);
        qic_encode_value(encoder, i % CONTEXTS, bits[i] * i);
        qic_encode_signed(encoder, 0, -bits[i]);
    }
    CHECK_OK(qic_encoder_finish(encoder, expected, sizeof expected, &expected_size));

    CHECK_OK(qic_decoder_start(decoder, expected, expected_size));
    const Cursors cursors = {qic_encoder_bins(encoder), qic_decoder_bins(decoder),
                             qic_encoder_values(encoder), qic_decoder_values(decoder)};
    CHECK_EQ(variant(&cursors, count), 0);
    CHECK_OK(qic_decoder_finish(decoder));
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    CHECK(size == expected_size && memcmp(packet, expected, size) == 0);
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
}

static void check_model(int32_t model, uint32_t count) {
    check_variant(plain, model, count);
#if defined(__x86_64__)
    check_variant(earlier_cpu, model, count);
    check_variant(fewer_features, model, count);
    check_variant(other_tuning, model, count);
    check_variant(clones, model, count);
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return;
    check_variant(later_cpu, model, count);
#endif
#if defined(__x86_64__) || defined(__aarch64__)
    check_variant(more_features, model, count);
#endif
}

int main(void) {
    uint64_t seed = 1;
    for (int i = 0; i < BINS; i++) bits[i] = check_random(&seed) >> (31 - i % CONTEXTS) == 0;
    check_model(QIC_MODEL_COUNTED, BINS);
    check_model(QIC_MODEL_ADAPTIVE, BINS);
    // So few values are coded in order, which has inline code of its own.
    check_model(QIC_MODEL_DIRECT, 200);
    return 0;
}
