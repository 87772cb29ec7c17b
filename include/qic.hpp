// A thin C++17 layer over qic.h, which is the manual: it frees handles and turns errors into
// exceptions. Every class converts to its C pointer, so all C calls take it as it is.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     qic::Encoder encoder;
//     qic_encode_bin(encoder, context, bit);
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

} // namespace detail

// qic_options that start at the defaults.
struct Options : qic_options {
    Options() noexcept : qic_options QIC_OPTIONS_INIT {}
};

class Encoder : public Handle<qic_encoder, qic_encoder_free> {
  public:
    explicit Encoder(const qic_options &options = Options())
        : Handle(detail::create<qic_encoder>(qic_encoder_new, &options)) {}

    // Ends the packet and opens the next. Throws the packet's first error.
    std::vector<uint8_t> finish() { return detail::bytes_from(qic_encoder_finish, get()); }
};

class Decoder : public Handle<qic_decoder, qic_decoder_free> {
  public:
    explicit Decoder(const qic_options &options = Options())
        : Handle(detail::create<qic_decoder>(qic_decoder_new, &options)) {}

    void start(const uint8_t *packet, size_t size) { check(qic_decoder_start(get(), packet, size)); }
    void start(const std::vector<uint8_t> &packet) { start(packet.data(), packet.size()); }
    // Closes the packet. Throws its first error.
    void finish() { check(qic_decoder_finish(get())); }
};

class Model : public Handle<qic_model, qic_model_free> {
  public:
    // What the encoder or decoder has learnt so far.
    explicit Model(const Encoder &encoder)
        : Handle(detail::create<qic_model>(qic_encoder_get_model, encoder.get())) {}
    explicit Model(const Decoder &decoder)
        : Handle(detail::create<qic_model>(qic_decoder_get_model, decoder.get())) {}
    // Loads what save() gave.
    Model(const uint8_t *saved, size_t size)
        : Handle(detail::create<qic_model>(qic_model_load, saved, size)) {}

    std::vector<uint8_t> save() const { return detail::bytes_from(qic_model_save, get()); }
};

class Table : public Handle<qic_table, qic_table_free> {
  public:
    Table(uint32_t max_n, uint32_t precision)
        : Handle(detail::create<qic_table>(qic_table_new, max_n, precision)) {}
};

#endif

} // namespace qic

#endif
