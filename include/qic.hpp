// A thin C++17 layer over qic.h, which is the manual: it frees handles and turns errors into
// exceptions. Every class converts to its C pointer, so all C calls take it as it is.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     qic::Encoder encoder;
//     encoder.encode_block(context, coefficients, 8, 8, 8);
//     qic_put_signed(encoder.values(), context, residual);
//     std::vector<uint8_t> packet = encoder.finish();
//
// Without exceptions there is qic::Handle alone.

#ifndef QIC_HPP
#define QIC_HPP

#include "qic.h"

#include <memory>
#include <stdexcept>
#include <vector>

namespace qic {

// Owns a C object, such as Handle<qic_table, qic_table_free>. It moves, and does not copy.
template <typename T, void (*Free)(T *)> class Handle {
  public:
    explicit Handle(T *owned = nullptr) noexcept : pointer_(owned) {}
    T *get() const noexcept { return pointer_.get(); }
    operator T *() const noexcept { return get(); }

  private:
    struct Deleter {
        void operator()(T *owned) const noexcept { Free(owned); }
    };
    std::unique_ptr<T, Deleter> pointer_;
};

#ifdef __cpp_exceptions

class Error : public std::runtime_error {
  public:
    explicit Error(qic_status status) : runtime_error(qic_status_string(status)), status_(status) {}
    qic_status status() const noexcept { return status_; }

  private:
    qic_status status_;
};

// Throws Error unless the status is QIC_OK.
inline void check(qic_status status) {
    if (status != QIC_OK) throw Error(status);
}

namespace detail {

// Calls a C function whose last argument receives a new object.
template <typename T, typename Function, typename... Arguments>
T *create(Function function, Arguments... arguments) {
    T *created = nullptr;
    check(function(arguments..., &created));
    return created;
}

// Calls a C function that ends in (buffer, capacity, size), and returns the bytes.
template <typename Function, typename Object>
std::vector<uint8_t> bytes_from(Function function, Object *object) {
    size_t size = 0;
    qic_status status = function(object, nullptr, 0, &size);
    std::vector<uint8_t> bytes(size);
    check(status == QIC_ERR_BUFFER ? function(object, bytes.data(), size, &size) : status);
    return bytes;
}

// The length that two arrays must share.
template <typename A, typename B>
size_t common_size(const std::vector<A> &a, const std::vector<B> &b) {
    if (a.size() != b.size()) throw Error(QIC_ERR_ARGUMENT);
    return a.size();
}

// How many rows of `width` a table has.
inline uint32_t rows(size_t size, uint32_t width) {
    if (width == 0 || size % width != 0) throw Error(QIC_ERR_ARGUMENT);
    if (size / width > QIC_MAX_CONTEXTS) throw Error(QIC_ERR_LIMIT);
    return static_cast<uint32_t>(size / width);
}

} // namespace detail

// qic_options that start at the defaults.
struct Options : qic_options {
    Options() noexcept : qic_options QIC_OPTIONS_INIT {}
};

class Encoder : public Handle<qic_encoder, qic_encoder_free> {
  public:
    explicit Encoder(const qic_options &options = Options())
        : Handle(detail::create<qic_encoder>(qic_encoder_new, &options)) {}

    // Adds a block of coefficients, whose rows are `stride` elements apart. Errors come out of finish.
    void encode_block(uint32_t context, const int16_t *block, uint32_t width, uint32_t height,
                      ptrdiff_t stride) noexcept {
        qic_encode_block16(get(), context, block, width, height, stride);
    }
    void encode_block(uint32_t context, const int32_t *block, uint32_t width, uint32_t height,
                      ptrdiff_t stride) noexcept {
        qic_encode_block32(get(), context, block, width, height, stride);
    }

    // About what a block would add now, and what a step towards zero would save for each element.
    uint64_t block_cost(uint32_t context, const int16_t *block, uint32_t width, uint32_t height,
                        ptrdiff_t stride, int32_t *savings = nullptr) noexcept {
        return qic_encoder_block16_cost(get(), context, block, width, height, stride, savings);
    }
    uint64_t block_cost(uint32_t context, const int32_t *block, uint32_t width, uint32_t height,
                        ptrdiff_t stride, int32_t *savings = nullptr) noexcept {
        return qic_encoder_block32_cost(get(), context, block, width, height, stride, savings);
    }

    // The cursor for qic_put_value and qic_put_signed. Take it once, outside the loop.
    qic_value_writer *values() noexcept { return qic_encoder_values(get()); }

    // Adds each value under its context.
    void encode_values(const std::vector<uint16_t> &contexts, const std::vector<uint32_t> &array) {
        const size_t count = detail::common_size(contexts, array);
        check(qic_encode_value_array(get(), contexts.data(), array.data(), count));
    }
    void encode_signed(const std::vector<uint16_t> &contexts, const std::vector<int32_t> &array) {
        const size_t count = detail::common_size(contexts, array);
        check(qic_encode_signed_array(get(), contexts.data(), array.data(), count));
    }

    // What the `count` values from `least` on would each cost now.
    std::vector<uint32_t> value_costs(uint32_t context, uint32_t least, size_t count) {
        std::vector<uint32_t> costs(count);
        check(qic_encoder_value_costs(get(), context, least, costs.data(), count));
        return costs;
    }
    std::vector<uint32_t> signed_costs(uint32_t context, int32_t least, size_t count) {
        std::vector<uint32_t> costs(count);
        check(qic_encoder_signed_costs(get(), context, least, costs.data(), count));
        return costs;
    }

    // Ends the packet and opens the next. Throws the packet's first error.
    std::vector<uint8_t> finish() { return detail::bytes_from(qic_encoder_finish, get()); }
};

class Decoder : public Handle<qic_decoder, qic_decoder_free> {
  public:
    explicit Decoder(const qic_options &options = Options())
        : Handle(detail::create<qic_decoder>(qic_decoder_new, &options)) {}

    void start(const uint8_t *packet, size_t size) {
        check(qic_decoder_start(get(), packet, size));
    }
    void start(const std::vector<uint8_t> &packet) { start(packet.data(), packet.size()); }

    // Reads a block. Returns 0 if it is empty, and else 1 + the largest x + y of a non-zero.
    uint32_t decode_block(uint32_t context, int16_t *block, uint32_t width, uint32_t height,
                          ptrdiff_t stride) noexcept {
        return qic_decode_block16(get(), context, block, width, height, stride);
    }
    uint32_t decode_block(uint32_t context, int32_t *block, uint32_t width, uint32_t height,
                          ptrdiff_t stride) noexcept {
        return qic_decode_block32(get(), context, block, width, height, stride);
    }

    // The cursor for qic_get_value and qic_get_signed. Take it once, outside the loop.
    qic_value_reader *values() noexcept { return qic_decoder_values(get()); }

    // Reads a value for each context.
    std::vector<uint32_t> decode_values(const std::vector<uint16_t> &contexts) {
        std::vector<uint32_t> array(contexts.size());
        check(qic_decode_value_array(get(), contexts.data(), array.data(), array.size()));
        return array;
    }
    std::vector<int32_t> decode_signed(const std::vector<uint16_t> &contexts) {
        std::vector<int32_t> array(contexts.size());
        check(qic_decode_signed_array(get(), contexts.data(), array.data(), array.size()));
        return array;
    }

    // Closes the packet. Throws its first error.
    void finish() { check(qic_decoder_finish(get())); }
};

class Model : public Handle<qic_model, qic_model_free> {
  public:
    // What the encoder or decoder has learnt so far, or the summary since qic_encoder_train.
    explicit Model(const Encoder &encoder)
        : Handle(detail::create<qic_model>(qic_encoder_get_model, encoder.get())) {}
    explicit Model(const Decoder &decoder)
        : Handle(detail::create<qic_model>(qic_decoder_get_model, decoder.get())) {}
    // Loads what save() gave.
    Model(const uint8_t *saved, size_t size)
        : Handle(detail::create<qic_model>(qic_model_load, saved, size)) {}

    static Model from_probabilities(const std::vector<uint32_t> &probabilities,
                                    const std::vector<uint32_t> &confidences) {
        const uint32_t contexts = detail::rows(detail::common_size(probabilities, confidences), 1);
        return Model(detail::create<qic_model>(qic_model_from_probabilities, probabilities.data(),
                                               confidences.data(), contexts));
    }
    // `counts` has a row of `width` for each context.
    static Model from_histograms(const std::vector<uint32_t> &counts, uint32_t width) {
        return Model(detail::create<qic_model>(qic_model_from_histograms, counts.data(),
                                               detail::rows(counts.size(), width), width));
    }
    static Model from_signed_histograms(const std::vector<uint32_t> &counts, uint32_t width,
                                        int32_t least) {
        return Model(detail::create<qic_model>(qic_model_from_signed_histograms, counts.data(),
                                               detail::rows(counts.size(), width), width, least));
    }

    std::vector<uint8_t> save() const { return detail::bytes_from(qic_model_save, get()); }

  private:
    explicit Model(qic_model *owned) noexcept : Handle(owned) {}
};

class Table : public Handle<qic_table, qic_table_free> {
  public:
    Table(uint32_t max_n, uint32_t precision)
        : Handle(detail::create<qic_table>(qic_table_new, max_n, precision)) {}
};

#endif

} // namespace qic

#endif
