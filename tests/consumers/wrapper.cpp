// Uses qic.hpp as a C++ codec would. The CMake and Meson projects build it.

#include <qic.hpp>

#include "../c/check.h"

#include <type_traits>
#include <utility>

static_assert(!std::is_copy_constructible_v<qic::Encoder>);
static_assert(std::is_nothrow_move_constructible_v<qic::Encoder>);

template <typename Body> static qic_status status_thrown_by(Body body) {
    try {
        body();
    } catch (const qic::Error &error) {
        CHECK(strcmp(error.what(), qic_status_string(error.status())) == 0);
        return error.status();
    }
    return QIC_OK;
}

static uint32_t sample_bit(uint32_t i) { return i % 3 == 0 || i % 50 == 1; }

static std::vector<uint8_t> encode_sample(qic::Encoder &encoder) {
    qic_bin_writer *writer = qic_encoder_bins(encoder);
    for (uint32_t i = 0; i < 3000; i++) qic_put_bin(writer, i % 3, sample_bit(i));
    return encoder.finish();
}

static void decode_sample(qic::Decoder &decoder, const std::vector<uint8_t> &packet) {
    decoder.start(packet);
    for (uint32_t i = 0; i < 3000; i++) CHECK_EQ(qic_decode_bin(decoder, i % 3), sample_bit(i));
    decoder.finish();
}

static void handles_move_and_survive_errors() {
    qic::Encoder first;
    qic::Encoder encoder = std::move(first);
    CHECK(first.get() == nullptr);
    CHECK_EQ(encoder.signed_costs(0, -9, 20).at(2), qic_encoder_signed_cost(encoder, 0, -7));
    CHECK_EQ(encoder.value_costs(0, 5, 20).at(19), qic_encoder_value_cost(encoder, 0, 24));
    CHECK(encoder.finish().empty());
    qic_encode_bin(encoder, qic::Options().contexts, 1);
    CHECK_STATUS(status_thrown_by([&] { encoder.finish(); }), QIC_ERR_ARGUMENT);

    qic::Decoder decoder;
    CHECK_STATUS(status_thrown_by([&] { decoder.finish(); }), QIC_ERR_STATE);
    decode_sample(decoder, encode_sample(encoder));

    qic::Options options;
    options.level = 99;
    CHECK_STATUS(status_thrown_by([&] { qic::Encoder refused(options); }), QIC_ERR_ARGUMENT);
}

static void models_are_saved_and_loaded() {
    qic::Options options;
    options.model = QIC_MODEL_ADAPTIVE;
    options.carry = 1;
    qic::Encoder encoder(options);
    encode_sample(encoder);
    std::vector<uint8_t> saved = qic::Model(encoder).save();

    qic::Decoder decoder(options);
    qic::check(qic_decoder_set_model(decoder, qic::Model(saved.data(), saved.size())));
    decode_sample(decoder, encode_sample(encoder));
    CHECK(qic::Model(decoder).save() == qic::Model(encoder).save());
}

static void blocks_take_either_type() {
    const std::vector<int16_t> narrow = {9, -1, 0, 0, 1, 0};
    const std::vector<int32_t> wide(narrow.begin(), narrow.end());
    std::vector<int32_t> savings(6), wide_read(6);
    std::vector<int16_t> narrow_read(6);
    qic::Encoder encoder;
    CHECK_EQ(encoder.block_cost(1, narrow.data(), 3, 2, 3),
             encoder.block_cost(1, wide.data(), 3, 2, 3, savings.data()));
    CHECK(savings[4] > 0 && savings[5] == 0);
    encoder.encode_block(1, narrow.data(), 3, 2, 3);
    encoder.encode_block(2, wide.data() + 3, 3, 2, -3);

    qic::Decoder decoder;
    decoder.start(encoder.finish());
    CHECK_EQ(decoder.decode_block(1, wide_read.data(), 3, 2, 3), 3);
    CHECK_EQ(decoder.decode_block(2, narrow_read.data() + 3, 3, 2, -3), 3);
    decoder.finish();
    CHECK(wide_read == wide && narrow_read == narrow);
    encoder.encode_block(1, narrow.data(), 0, 2, 3);
    CHECK_STATUS(status_thrown_by([&] { encoder.finish(); }), QIC_ERR_ARGUMENT);
}

static void values_go_by_cursor_or_as_arrays() {
    qic::Encoder encoder;
    qic::Decoder decoder;
    qic_put_signed(encoder.values(), 7, INT32_MIN);
    encoder.encode_signed({1, 2}, {-5, 6});
    encoder.encode_values({3}, {UINT32_MAX});
    CHECK_STATUS(status_thrown_by([&] { encoder.encode_values({3}, {}); }), QIC_ERR_ARGUMENT);
    decoder.start(encoder.finish());
    CHECK((decoder.decode_signed({7, 1}) == std::vector<int32_t>{INT32_MIN, -5}));
    CHECK_EQ(qic_get_signed(decoder.values(), 2), 6);
    CHECK(decoder.decode_values({3}) == std::vector<uint32_t>{UINT32_MAX});
    decoder.finish();
    CHECK_STATUS(status_thrown_by([&] { decoder.decode_values({0}); }), QIC_ERR_STATE);
}

static void models_come_from_a_codecs_tables() {
    qic::Options options;
    options.contexts = 2;
    options.model = QIC_MODEL_DIRECT;
    qic::Encoder encoder(options);
    const uint32_t little = QIC_COST_ONE_BIT / 10;
    qic::check(
        qic_encoder_set_model(encoder, qic::Model::from_probabilities({0, 65000}, {9, 500})));
    CHECK(qic_encoder_bin_cost(encoder, 1, 1) < little);
    qic::check(qic_encoder_set_model(encoder, qic::Model::from_histograms({1, 1, 1, 0, 0, 9}, 3)));
    CHECK(qic_encoder_value_cost(encoder, 1, 2) < little);
    qic::check(
        qic_encoder_set_model(encoder, qic::Model::from_signed_histograms({1, 1, 9, 0}, 2, -7)));
    CHECK(qic_encoder_signed_cost(encoder, 1, -7) < little);

    CHECK_STATUS(status_thrown_by([] { qic::Model::from_probabilities({1}, {}); }),
                 QIC_ERR_ARGUMENT);
    CHECK_STATUS(status_thrown_by([] { qic::Model::from_histograms({1, 2, 3}, 2); }),
                 QIC_ERR_ARGUMENT);
}

static void tables_convert_to_their_c_pointer() {
    qic_swi value;
    qic::check(qic_table_binomial(qic::Table(64, 32), 10, 3, &value));
    CHECK_EQ(uint64_t{value.mantissa} << value.exponent, 120);
}

int main() {
    handles_move_and_survive_errors();
    models_are_saved_and_loaded();
    blocks_take_either_type();
    values_go_by_cursor_or_as_arrays();
    models_come_from_a_codecs_tables();
    tables_convert_to_their_c_pointer();
}
