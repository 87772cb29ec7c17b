// `exchange write` prints packets, models and streams made with the calls and options of one
// release, and `exchange read` checks them. Both sides draw the same values from one seed.
// RELEASE is that release's QIC_VERSION_NUMBER; this must keep compiling on its headers.

#include "check.h"

// 1.0 installed this file too.
#include <qic_inline.h>

enum { CONTEXTS = 256, BIN_CONTEXTS = 26, TREE_CONTEXT = 32, INT_CONTEXT = 64, MAX_COUNT = 200000 };
enum { VALUE_CONTEXTS = 40, HISTOGRAM_WIDTH = 300 };

static int writing;
static uint64_t seed = 1;
static qic_encoder *encoder;
static qic_decoder *decoder;
static uint8_t record[1 << 22];
static size_t record_size;

static void write_record(void) {
    CHECK_EQ(fwrite(&record_size, sizeof record_size, 1, stdout), 1);
    CHECK_EQ(fwrite(record, 1, record_size, stdout), record_size);
}

static void read_record(void) {
    CHECK_EQ(fread(&record_size, sizeof record_size, 1, stdin), 1);
    CHECK(record_size <= sizeof record);
    CHECK_EQ(fread(record, 1, record_size, stdin), record_size);
}

static uint32_t draw(void) { return check_random(&seed); }

// Mostly small, and below 2^nbits.
static uint32_t draw_skewed(uint32_t nbits) {
    uint32_t value = draw() >> (32 - nbits);
    return value >> draw() % nbits;
}

// Probabilities from 1/2 to 1/4096 and certainty, of both values, that change now and then.
static uint32_t draw_bin(uint32_t context, size_t place) {
    uint32_t phase = context + (uint32_t)(place / 70000) * 5, rarity = phase % 13;
    return (rarity < 12 && draw() >> (31 - rarity) == 0) ^ (phase / 13 % 2);
}

static void try_and_roll_back(qic_bin_writer *writer) {
    uint64_t cost;
    CHECK_OK(qic_encoder_checkpoint(encoder));
    for (uint32_t i = 0; i < 500; i++) qic_put_bin(writer, i % BIN_CONTEXTS, i % 3 == 0);
    CHECK_OK(qic_encoder_estimate(encoder, &cost));
    CHECK_OK(qic_encoder_rollback(encoder));
}

// Each side mixes the inline path with the calls, at places of its own.
static void bins(size_t count) {
    qic_bin_writer *writer = qic_encoder_bins(encoder);
    qic_bin_reader *reader = qic_decoder_bins(decoder);
    for (size_t i = 0; i < count; i++) {
        uint32_t context = draw() % BIN_CONTEXTS, bit = draw_bin(context, i);
        if (writing && i % 9000 == 50) try_and_roll_back(writer);
        if (!writing)
            CHECK_EQ(i % 97 ? qic_get_bin(reader, context) : qic_decode_bin(decoder, context), bit);
        else if (i % 89)
            qic_put_bin(writer, context, bit);
        else
            qic_encode_bin(encoder, context, bit);
    }
}

static void single_values(size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t number = draw_skewed(32), symbol = draw_skewed(4);
        uint32_t probability = draw() % (QIC_PROB_ONE + 1), bit = draw() >> 16 < probability;
        int32_t difference = (int32_t)draw_skewed(12) - 9;
        if (writing) {
            qic_encode_uint(encoder, INT_CONTEXT, number);
            qic_encode_sint(encoder, INT_CONTEXT + QIC_INT_CONTEXTS, difference);
            qic_encode_symbol(encoder, TREE_CONTEXT, symbol, 4);
            qic_encode_bin_prob(encoder, probability, bit);
            qic_encode_bypass(encoder, symbol, 5);
            qic_encode_uniform(encoder, number % 1000, 1000);
        } else {
            CHECK_EQ(qic_decode_uint(decoder, INT_CONTEXT), number);
            CHECK_EQ(qic_decode_sint(decoder, INT_CONTEXT + QIC_INT_CONTEXTS), difference);
            CHECK_EQ(qic_decode_symbol(decoder, TREE_CONTEXT, 4), symbol);
            CHECK_EQ(qic_decode_bin_prob(decoder, probability), bit);
            CHECK_EQ(qic_decode_bypass(decoder, 5), symbol);
            CHECK_EQ(qic_decode_uniform(decoder, 1000), number % 1000);
        }
    }
}

// Writes the first `count` elements of `array` as an `item`, or reads one and compares.
#define ARRAY(item, array, count, ...)                                                             \
    do {                                                                                           \
        void *found = calloc((count) + 1, sizeof *array);                                          \
        CHECK_OK(writing ? qic_encode_##item(encoder, array, __VA_ARGS__)                          \
                         : qic_decode_##item(decoder, found, __VA_ARGS__));                        \
        CHECK(writing || memcmp(found, array, (count) * sizeof *array) == 0);                      \
        free(found);                                                                               \
    } while (0)

static void symbol_arrays(size_t count) {
    static uint8_t sparse[MAX_COUNT], chained[MAX_COUNT];
    static uint16_t wide[MAX_COUNT];
    for (size_t i = 0; i < count; i++) {
        sparse[i] = (uint8_t)(i / 2000 % 3 ? draw_skewed(8) : 0);
        chained[i] = (uint8_t)((i < 2 ? 0 : chained[i - 1] + 3 * chained[i - 2]) % 16 + draw_skewed(2));
        wide[i] = (uint16_t)draw_skewed(16);
    }
    ARRAY(bits, sparse, count, 8 * count);
    ARRAY(symbols8, sparse, count, count);
    ARRAY(symbols16, wide, count, count);
    for (uint32_t order = 0; order <= 2; order++) ARRAY(markov8, chained, count, count, order);
}

static void sorted_lists(size_t count) {
    static uint32_t dense[MAX_COUNT];
    static uint64_t spread[MAX_COUNT];
    static uint8_t keys[8 * MAX_COUNT];
    for (size_t i = 0; i < count; i++) {
        dense[i] = (i ? dense[i - 1] : 0) + 1 + draw_skewed(5);
        spread[i] = (i ? spread[i - 1] : 0) + 1 + draw();
        for (int byte = 0; byte < 8; byte++) keys[8 * i + byte] = (uint8_t)(spread[i] >> (56 - 8 * byte));
    }
    ARRAY(sorted32, dense, count, count);
    ARRAY(sorted64, spread, count, count);
    ARRAY(sorted_keys, keys, 8 * count, count, 8);
}

static void enumerative_items(size_t count) {
    static uint32_t digits[MAX_COUNT], radices[MAX_COUNT], order[MAX_COUNT];
    for (size_t i = 0; i < count; i++) {
        digits[i] = draw() % 7;
        radices[i] = 7 + draw_skewed(20);
        size_t other = draw() % (i + 1);
        order[i] = order[other];
        order[other] = (uint32_t)i;
    }
    ARRAY(digits, digits, count, count, 7);
    ARRAY(mixed_digits, digits, count, count, radices);
    ARRAY(permutation, order, count, count);
}

#if RELEASE >= 10100
static void try_values_and_roll_back(qic_value_writer *writer) {
    CHECK_OK(qic_encoder_checkpoint(encoder));
    for (uint32_t i = 0; i < 700; i++) qic_put_value(writer, i % VALUE_CONTEXTS, i % 11);
    CHECK_OK(qic_encoder_rollback(encoder));
}

// Sizes and signs that depend on the context, and a few values of up to 32 bits.
static int32_t draw_value(uint32_t context) {
    uint32_t size = draw_skewed(draw() % 64 ? 1 + context % 10 : 32);
    return (int32_t)(draw() % 4 > context % 3 ? size : ~size);
}

static void values(size_t count) {
    static uint16_t contexts[MAX_COUNT];
    static int32_t array[MAX_COUNT], found[MAX_COUNT];
    qic_value_writer *writer = qic_encoder_values(encoder);
    qic_value_reader *reader = qic_decoder_values(decoder);
    for (size_t i = 0; i < count; i++) {
        uint32_t context = contexts[i] = (uint16_t)(draw() % VALUE_CONTEXTS);
        int32_t value = array[i] = draw_value(context);
        if (writing && i % 9000 == 50) try_values_and_roll_back(writer);
        if (!writing)
            CHECK_EQ(i % 97 ? qic_get_signed(reader, context) : qic_decode_signed(decoder, context), value);
        else if (i % 89)
            qic_put_signed(writer, context, value);
        else
            qic_encode_signed(encoder, context, value);
    }
    count /= 4;
    CHECK_OK(writing ? qic_encode_signed_array(encoder, contexts, array, count)
                     : qic_decode_signed_array(decoder, contexts, found, count));
    CHECK(writing || memcmp(found, array, count * sizeof *array) == 0);
}
#endif

static void packet(size_t count) {
    if (!writing) {
        read_record();
        CHECK_OK(qic_decoder_start(decoder, record, record_size));
    }
    bins(count);
    single_values(count / 50);
    symbol_arrays(count / 8);
    sorted_lists(count / 50);
    enumerative_items(count / 200);
#if RELEASE >= 10100
    values(count / 4);
#endif
    bins(count / 8);
    CHECK_OK(writing ? qic_encoder_finish(encoder, record, sizeof record, &record_size)
                     : qic_decoder_finish(decoder));
    if (writing) write_record();
}

// The writer saves its `model`, and the reader loads that. Both go on from it, and free it.
static void restart_from(qic_model *model) {
    if (writing) {
        CHECK_OK(qic_model_save(model, record, sizeof record, &record_size));
        write_record();
    } else {
        read_record();
        CHECK_OK(qic_model_load(record, record_size, &model));
    }
    CHECK_OK(writing ? qic_encoder_reset(encoder) : qic_decoder_reset(decoder));
    CHECK_OK(writing ? qic_encoder_set_model(encoder, model) : qic_decoder_set_model(decoder, model));
    qic_model_free(model);
}

static void restart_from_what_was_learnt(void) {
    qic_model *model = NULL;
    if (writing) CHECK_OK(qic_encoder_get_model(encoder, &model));
    restart_from(model);
}

#if RELEASE >= 10100
static void restart_from_training(void) {
    if (writing) CHECK_OK(qic_encoder_train(encoder));
    packet(20000);
    restart_from_what_was_learnt();
}

static void restart_from_histograms(void) {
    static uint32_t counts[CONTEXTS * HISTOGRAM_WIDTH];
    qic_model *model = NULL;
    for (uint32_t i = 0; i < CONTEXTS * HISTOGRAM_WIDTH; i++)
        counts[i] = 5000 / (1 + i % HISTOGRAM_WIDTH) + i / HISTOGRAM_WIDTH % 10;
    if (writing) CHECK_OK(qic_model_from_histograms(counts, CONTEXTS, HISTOGRAM_WIDTH, &model));
    restart_from(model);
}
#endif

static void packets(int32_t level, int32_t model, uint32_t carry) {
    qic_options options = QIC_OPTIONS_INIT;
    options.level = level;
    options.contexts = CONTEXTS;
    options.model = model;
    options.carry = carry;
    CHECK_OK(writing ? qic_encoder_new(&options, &encoder) : qic_decoder_new(&options, &decoder));
    for (size_t count = MAX_COUNT; count > 0; count /= 7) packet(count);
    if (carry) restart_from_what_was_learnt();
    packet(1000);
#if RELEASE >= 10100
    if (model == QIC_MODEL_COUNTED)
        restart_from_histograms();
    else
        restart_from_training();
    packet(20000);
    packet(300);
#endif
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
}

static void arithmetic_stream(int32_t rule, uint32_t rate) {
    static uint8_t bytes[5000], found[sizeof bytes];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)(i < 2000 ? 0 : draw_skewed(8));
    if (writing) {
        qic_arith_encoder *coder;
        CHECK_OK(qic_arith_encoder_new(QIC_ARITH_BYTE_CONTEXTS, rule, rate, &coder));
        CHECK_OK(qic_arith_encode_bytes(coder, 0, bytes, sizeof bytes));
        CHECK_OK(qic_arith_encoder_flush(coder));
        CHECK_OK(qic_arith_encoder_take(coder, record, sizeof record, &record_size));
        write_record();
        qic_arith_encoder_free(coder);
    } else {
        qic_arith_decoder *coder;
        size_t count;
        read_record();
        CHECK_OK(qic_arith_decoder_new(QIC_ARITH_BYTE_CONTEXTS, rule, rate, &coder));
        CHECK_OK(qic_arith_decoder_feed(coder, record, record_size));
        CHECK_OK(qic_arith_decode_bytes(coder, 0, found, sizeof found, &count));
        CHECK(memcmp(found, bytes, sizeof bytes) == 0);
        qic_arith_decoder_free(coder);
    }
}

int main(int argc, char **argv) {
    CHECK_EQ(argc, 2);
    writing = strcmp(argv[1], "write") == 0;
    for (int32_t level = QIC_LEVEL_DEFAULT; level <= QIC_LEVEL_BEST; level++) {
        packets(level, QIC_MODEL_COUNTED, 0);
        packets(level, QIC_MODEL_ADAPTIVE, 0);
        packets(level, QIC_MODEL_ADAPTIVE, 1);
    }
#if RELEASE >= 10100
    packets(QIC_LEVEL_DEFAULT, QIC_MODEL_DIRECT, 0);
    packets(QIC_LEVEL_DEFAULT, QIC_MODEL_DIRECT, 1);
#endif
    for (uint32_t rate = 4; rate <= 10; rate++) {
        arithmetic_stream(QIC_ARITH_RULE_MIXING, rate);
        arithmetic_stream(QIC_ARITH_RULE_PROPORTIONAL, rate);
        arithmetic_stream(QIC_ARITH_RULE_WINDOW, rate);
    }
    CHECK(writing ? fflush(stdout) == 0 : getchar() == EOF);
    return 0;
}
