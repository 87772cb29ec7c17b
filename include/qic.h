// libqic: Quantized Indexing, an enumerative entropy coder for codecs.
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`. Build with `pkg-config --cflags --libs qic`.
//
// Packets
//   A packet is what a codec puts in a slice or a tile. An encoder takes any mix of items (values
//   and bins in contexts, arrays of bits or symbols, sorted sets), and qic_encoder_finish gives
//   the packet. A decoder, made with the same options, asks for the same items in the same order
//   with the same lengths. A packet holds no magic, checksum, item lengths or size of its own:
//   the codec keeps those. For files there are frames, which describe and check themselves.
//
// Pointers
//   Arguments come in the order handle, inputs, outputs. A pointer that is not NULL must point to
//   as many elements as its length says, aligned for their type, and an output must not overlap
//   another argument. (NULL, 0) is an empty buffer; any other NULL is QIC_ERR_ARGUMENT unless the
//   call allows it. Outputs may be uninitialised. No buffer needs padding, and none is kept after
//   the call returns. One of over 2^36 bytes is QIC_ERR_LIMIT. Bit i of a bit array is bit i % 8
//   of byte i / 8.
//
// Errors
//   An error is a negative status. No call aborts, not even when memory runs out. The first error
//   in a packet sticks and comes out of finish, so the calls for single bins and values return no
//   status and an inner loop needs no checks. After finish the handle is ready for the next
//   packet, also after an error; with carry it then needs a reset. No input, however damaged, makes
//   a decoder crash, hang or touch memory outside its buffers.
//
// Threads
//   One thread at a time may use a handle; separate handles are independent. Any number of
//   threads may share an object that they pass as const. There is nothing to initialise, the
//   library starts no threads, and every call fits a 64 KB stack. It takes no lock beyond those in
//   malloc, so a child of fork may use it, except for handles that other threads were using.
//
// What is promised, and what is not
//   Every 1.x release runs programs built against an earlier one and reads what it wrote. Within
//   a release, the same calls give the same bytes on every CPU; a later encoder may choose other
//   bytes. A damaged packet may decode to wrong values with QIC_OK: only frames have a checksum.
//   Running time depends on the data, so it is no place for secrets.

#ifndef QIC_H
#define QIC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// -------------------------------------------------------------------------------------------------
// Status codes.
// -------------------------------------------------------------------------------------------------

// The result of a call: QIC_OK, or a negative error. Later releases may add errors.
// Only the arithmetic decoder has a positive one, QIC_NEED_INPUT.
typedef int32_t qic_status;

// Success.
#define QIC_OK 0

// Not an error: a qic_arith_decode_ call ran out of input. Feed more, and ask for the rest.
#define QIC_NEED_INPUT 1

// A NULL pointer, or a value outside what the call accepts.
#define QIC_ERR_ARGUMENT -1
// The call is not allowed in the handle's present state.
#define QIC_ERR_STATE -2
// An allocation failed.
#define QIC_ERR_MEMORY -3
// The output buffer is too small.
#define QIC_ERR_BUFFER -4
// The input is damaged or cut, or does not hold what was asked for.
#define QIC_ERR_CORRUPT -5
// A documented limit, or max_memory, was exceeded.
#define QIC_ERR_LIMIT -6
// The input was written in a later format, or is damaged so as to seem so.
#define QIC_ERR_VERSION -7
// A bug in libqic was caught. Free the handle.
#define QIC_ERR_INTERNAL -8

// A short English text for any status, in static storage. Never NULL.
const char *qic_status_string(qic_status status);

// -------------------------------------------------------------------------------------------------
// The version, and the kernels in use.
// -------------------------------------------------------------------------------------------------

// The release that this header belongs to. The major number never changes within libqic.so.1.
#define QIC_VERSION_MAJOR 1
#define QIC_VERSION_MINOR 1
#define QIC_VERSION_PATCH 0
// The same as one number: 10203 for 1.2.3.
#define QIC_VERSION_NUMBER (((QIC_VERSION_MAJOR * 10000) + (QIC_VERSION_MINOR * 100)) + QIC_VERSION_PATCH)

// QIC_VERSION_NUMBER of the library that is running, which may be later than the header.
uint32_t qic_version(void);

// The same as text such as "1.2.3", in static storage.
const char *qic_version_string(void);

// The kernels in use, in static storage: "portable", "neon", "avx2", "avx2-pext" or "avx512";
// later releases may add names. All write the same bytes. The best that the CPU has are chosen
// once, unless the environment variable QIC_CPU names a lower level.
const char *qic_cpu_level(void);

// -------------------------------------------------------------------------------------------------
// Options.
// -------------------------------------------------------------------------------------------------

// Within about 0.25% of the bound.
#define QIC_LEVEL_DEFAULT 0
// Fastest, about 1% larger.
#define QIC_LEVEL_FAST 1
// Within about 0.05% of the bound.
#define QIC_LEVEL_BEST 2

// What each context holds is counted and sent with the packet. The fastest to decode, for long
// packets. Bins want few contexts here; values may have many, and need not be ordered by size.
#define QIC_MODEL_COUNTED 0
// Each context learns as it goes: a probability for bins, a magnitude for values. Smaller, above
// all in short packets.
#define QIC_MODEL_ADAPTIVE 1
// The same, but bins go through a range coder one by one. For a CABAC or MQ port whose packets
// are under a few kilobytes.
#define QIC_MODEL_DIRECT 2

// The most contexts that a handle can have.
#define QIC_MAX_CONTEXTS 16777216

// Settings of a handle. Start from `qic_options options = QIC_OPTIONS_INIT;`, or pass
// NULL for the defaults. A decoder needs its encoder's contexts, model and carry.
typedef struct qic_options {
    // sizeof(qic_options), so that later releases can add fields.
    size_t size;
    // The most bytes that the handle may allocate; beyond comes QIC_ERR_LIMIT. Default 0: no cap.
    size_t max_memory;
    // A QIC_LEVEL_ value. Decoders read every level.
    int32_t level;
    // Bins and values may each use the contexts below this number. Default 1024.
    uint32_t contexts;
    // A QIC_MODEL_ value. Default QIC_MODEL_COUNTED.
    int32_t model;
    // 1: what the contexts learn carries over to the next packet; not if counted. Default 0.
    uint32_t carry;
} qic_options;

// The defaults.
#define QIC_OPTIONS_INIT {sizeof(qic_options), 0, QIC_LEVEL_DEFAULT, 1024, QIC_MODEL_COUNTED, 0}

// -------------------------------------------------------------------------------------------------
// Encoders.
// -------------------------------------------------------------------------------------------------

// Builds packets, one after another. One thread at a time may use it.
typedef struct qic_encoder qic_encoder;

// Makes an encoder with an empty packet open. `*encoder` is NULL after an error.
qic_status qic_encoder_new(const qic_options *options, qic_encoder **encoder);

// Frees an encoder. NULL is allowed.
void qic_encoder_free(qic_encoder *encoder);

// Adds an array of `nbits` bits of any density. The unused bits of its last byte are ignored.
qic_status qic_encode_bits(qic_encoder *encoder, const uint8_t *bits, uint64_t nbits);

// Ends the packet, copies it to `packet`, sets `*size` and opens the next one, also
// after an error. The first error of any call that added to the packet comes out here.
//
// With too little room it returns QIC_ERR_BUFFER, sets `*size` to what it needs and keeps
// the packet, ended, for another call; so (NULL, 0) asks for the size. A packet with nothing in
// it has size 0, which always fits.
//
// Any other error drops the packet. If state had been carried into it, the decoder could not
// follow the next one: so later packets give QIC_ERR_STATE until qic_encoder_reset.
qic_status qic_encoder_finish(qic_encoder *encoder,
                              uint8_t *packet,
                              size_t capacity,
                              size_t *size);

// The most bytes that a packet can take with these options, whatever its data and model; 0 for bad
// options or if that does not fit size_t. `bins` counts those under contexts, and 8 for each with
// the caller's probability. `bits` counts bypass bits, uniform values rounded up, and 64 more than
// the bits of each array for qic_encode_bits or qic_encode_symbols8. Other items are not covered.
size_t qic_packet_bound(const qic_options *options,
                        uint64_t bins,
                        uint64_t values,
                        uint64_t bits);

// Drops the open packet and forgets carried state, as for a key frame. A trained model stays.
qic_status qic_encoder_reset(qic_encoder *encoder);

// -------------------------------------------------------------------------------------------------
// Decoders.
// -------------------------------------------------------------------------------------------------

// Reads packets, one after another. One thread at a time may use it.
typedef struct qic_decoder qic_decoder;

// Makes a decoder with no packet open. `*decoder` is NULL after an error.
qic_status qic_decoder_new(const qic_options *options, qic_decoder **decoder);

// Frees a decoder. NULL is allowed.
void qic_decoder_free(qic_decoder *decoder);

// Opens a whole packet of exactly `size` bytes, and drops any that was still open.
// The bytes are copied, so the caller may reuse them at once.
//
// With carry, a packet that failed or was dropped unread leaves the decoder without its encoder's
// state. Then this gives QIC_ERR_STATE until qic_decoder_reset.
qic_status qic_decoder_start(qic_decoder *decoder, const uint8_t *packet, size_t size);

// Reads an array of `nbits` bits, and clears the unused bits of its last byte.
qic_status qic_decode_bits(qic_decoder *decoder, uint8_t *bits, uint64_t nbits);

// Closes the packet and returns its first error, or QIC_ERR_CORRUPT unless exactly all
// of it was read. A packet has no checksum: damage may also give QIC_OK and wrong values. So may
// leaving out the last few values of a short packet, or the last few direct bins.
qic_status qic_decoder_finish(qic_decoder *decoder);

// The open packet's first error so far, for leaving a loop early. After an error the calls for
// single bins and values return noise that is in range, so a loop that waits for a 0 or a 1 ends.
qic_status qic_decoder_status(const qic_decoder *decoder);

// Drops any open packet and forgets carried state, as for a key frame. A trained model stays.
qic_status qic_decoder_reset(qic_decoder *decoder);

// -------------------------------------------------------------------------------------------------
// Values: any 32-bit number under a context, in one call. This is the fastest way to code
// residuals and coefficients. Values have contexts of their own, numbered below options.contexts.
// Calls without a status report through finish.
//
// The inline, plain and array calls write the same bytes, so each side may use any of them.
// The unsigned values 0, 1, 2, 3... are the signed values 0, -1, 1, -2...
// -------------------------------------------------------------------------------------------------

// A cursor for the inline forms of qic_encode_value and qic_encode_signed:
//   void qic_put_value(qic_value_writer *writer, uint32_t context, uint32_t value);
//   void qic_put_signed(qic_value_writer *writer, uint32_t context, int32_t value);
typedef struct qic_value_writer qic_value_writer;

// A cursor for the inline forms of qic_decode_value and qic_decode_signed:
//   uint32_t qic_get_value(qic_value_reader *reader, uint32_t context);
//   int32_t qic_get_signed(qic_value_reader *reader, uint32_t context);
typedef struct qic_value_reader qic_value_reader;

// The encoder's cursor, valid until the encoder is freed; NULL only for a NULL encoder.
qic_value_writer *qic_encoder_values(qic_encoder *encoder);

// The decoder's cursor, valid until the decoder is freed; NULL only for a NULL decoder.
qic_value_reader *qic_decoder_values(qic_decoder *decoder);

// Adds any value. A context out of range is QIC_ERR_ARGUMENT at finish.
void qic_encode_value(qic_encoder *encoder, uint32_t context, uint32_t value);

// Reads a value. From a damaged packet it may be any 32-bit number.
uint32_t qic_decode_value(qic_decoder *decoder, uint32_t context);

// Adds any signed value.
void qic_encode_signed(qic_encoder *encoder, uint32_t context, int32_t value);

// Reads a signed value.
int32_t qic_decode_signed(qic_decoder *decoder, uint32_t context);

// Adds `count` values, each under its context.
qic_status qic_encode_value_array(qic_encoder *encoder,
                                  const uint16_t *contexts,
                                  const uint32_t *values,
                                  size_t count);

// Reads `count` values whose contexts are all known beforehand.
qic_status qic_decode_value_array(qic_decoder *decoder,
                                  const uint16_t *contexts,
                                  uint32_t *values,
                                  size_t count);

// Adds `count` signed values, each under its context.
qic_status qic_encode_signed_array(qic_encoder *encoder,
                                   const uint16_t *contexts,
                                   const int32_t *values,
                                   size_t count);

// Reads `count` signed values whose contexts are all known beforehand.
qic_status qic_decode_signed_array(qic_decoder *decoder,
                                   const uint16_t *contexts,
                                   int32_t *values,
                                   size_t count);

// -------------------------------------------------------------------------------------------------
// Bins: single binary decisions, as in CABAC. Calls without a status report through finish.
// -------------------------------------------------------------------------------------------------

// Adds one bin under a context below options.contexts. Any `bit` but 0 is a one.
void qic_encode_bin(qic_encoder *encoder, uint32_t context, uint32_t bit);

// Reads one bin: 0 or 1.
uint32_t qic_decode_bin(qic_decoder *decoder, uint32_t context);

// The probability of a bin that is certain to be one.
#define QIC_PROB_ONE 65536

// Adds one bin with the caller's own probability that it is one, from 0 to QIC_PROB_ONE, under
// any model. Any bin can be coded with any probability. A steady bias in them costs little, except
// under QIC_MODEL_DIRECT, which takes them as they are.
void qic_encode_bin_prob(qic_encoder *encoder, uint32_t probability, uint32_t bit);

// Reads one bin, given the probability that it was written with.
uint32_t qic_decode_bin_prob(qic_decoder *decoder, uint32_t probability);

// A cursor for qic_put_bin(writer, context, bit), which is qic_encode_bin without the call.
typedef struct qic_bin_writer qic_bin_writer;

// A cursor for qic_get_bin(reader, context), which is qic_decode_bin without the call.
typedef struct qic_bin_reader qic_bin_reader;

// The encoder's cursor, valid until it is freed; NULL for a NULL encoder. Inline bins and calls mix freely.
qic_bin_writer *qic_encoder_bins(qic_encoder *encoder);

// The decoder's cursor, valid until it is freed; NULL for a NULL decoder.
qic_bin_reader *qic_decoder_bins(qic_decoder *decoder);

// -------------------------------------------------------------------------------------------------
// Bypass bits, and numbers as bins. One that does not fit its call is QIC_ERR_ARGUMENT at finish.
// -------------------------------------------------------------------------------------------------

// Adds `value`, which is below 2^nbits, in exactly `nbits` bits: 0 to 32.
void qic_encode_bypass(qic_encoder *encoder, uint32_t value, uint32_t nbits);

// Reads `nbits` bypass bits. Calls must match the encoder's in width.
uint32_t qic_decode_bypass(qic_decoder *decoder, uint32_t nbits);

// Adds `value`, which is below `n`, in log2(n) bits, fraction and all.
void qic_encode_uniform(qic_encoder *encoder, uint32_t value, uint32_t n);

// Reads a uniform value below `n`.
uint32_t qic_decode_uniform(qic_decoder *decoder, uint32_t n);

// Adds a symbol below 2^nbits, for 1 to 16 bits. It uses the 2^nbits contexts from `context` on,
// so pass `your_context << nbits`.
void qic_encode_symbol(qic_encoder *encoder,
                       uint32_t context,
                       uint32_t symbol,
                       uint32_t nbits);

// Reads a symbol below 2^nbits.
uint32_t qic_decode_symbol(qic_decoder *decoder, uint32_t context, uint32_t nbits);

// How many contexts an integer uses, from the one given: pass `your_context * QIC_INT_CONTEXTS`.
#define QIC_INT_CONTEXTS 64

// Adds any integer, as Exp-Golomb bins under their own contexts. Small ones are quickest.
void qic_encode_uint(qic_encoder *encoder, uint32_t context, uint32_t value);

// Reads an integer.
uint32_t qic_decode_uint(qic_decoder *decoder, uint32_t context);

// Adds any signed integer: its magnitude, and its sign under a context too.
void qic_encode_sint(qic_encoder *encoder, uint32_t context, int32_t value);

// Reads a signed integer.
int32_t qic_decode_sint(qic_decoder *decoder, uint32_t context);

// -------------------------------------------------------------------------------------------------
// Rate-distortion search. From a packet's first estimate or checkpoint on, its bins take a few
// times as long, inline ones too.
// -------------------------------------------------------------------------------------------------

// Costs are in units of which this many make a bit.
#define QIC_COST_ONE_BIT 65536

// About what this bin would add to the packet now. Adds nothing. A context out of range
// gives UINT32_MAX, and QIC_ERR_ARGUMENT at finish.
uint32_t qic_encoder_bin_cost(qic_encoder *encoder, uint32_t context, uint32_t bit);

// The same for a value.
uint32_t qic_encoder_value_cost(qic_encoder *encoder, uint32_t context, uint32_t value);

// The same for a signed value.
uint32_t qic_encoder_signed_cost(qic_encoder *encoder, uint32_t context, int32_t value);

// About the cost of the whole packet if it ended now, in constant time on average. Now and then
// it is corrected by a trial coding; to compare choices, take differences under a checkpoint.
qic_status qic_encoder_estimate(qic_encoder *encoder, uint64_t *cost);

// Marks the packet's present state, for one rollback or commit. Checkpoints nest; finish
// commits those still open.
qic_status qic_encoder_checkpoint(qic_encoder *encoder);

// Ends the last checkpoint and undoes every item since, and what the model learnt from them:
// the packet gets the bytes that it would have had without them. An error is not undone.
qic_status qic_encoder_rollback(qic_encoder *encoder);

// Ends the last checkpoint and keeps every item since.
qic_status qic_encoder_commit(qic_encoder *encoder);

// -------------------------------------------------------------------------------------------------
// Models to start from, for short packets, and state that moves between handles. Train an
// encoder, get its model, and set that on both sides. Under QIC_MODEL_COUNTED there is nothing to
// train, get or copy (QIC_ERR_ARGUMENT), and only a model of values can be set.
// -------------------------------------------------------------------------------------------------

// What the contexts have learnt. Immutable, so threads may share it.
typedef struct qic_model qic_model;

// From now on qic_encoder_get_model gives a summary of all bins and values that were coded, across
// packets and resets, each context with a confidence that suits how steady it was. Code typical
// packets of the size that the model is for. The encoder gets a few times slower, and writes the
// same bytes. A second call starts the summary anew; under a checkpoint it is QIC_ERR_STATE.
qic_status qic_encoder_train(qic_encoder *encoder);

// Makes a model of that summary, or else of what the encoder knows now. Without carry, finish
// forgets that. What a QIC_MODEL_DIRECT handle knows of bins serves no adaptive handle.
qic_status qic_encoder_get_model(const qic_encoder *encoder, qic_model **model);

// The same from a decoder, which knows what its encoder knew at the same bin or value.
qic_status qic_decoder_get_model(const qic_decoder *decoder, qic_model **model);

// Makes a model of bins from a codec's own table. Each of the `contexts` has a probability that a
// bin is one, from 0 to QIC_PROB_ONE, and a confidence: the number of bins that this counts as.
// 0 means no knowledge, 8 to 32 suits the first states of CABAC or MQ, and 512 is the most that counts.
qic_status qic_model_from_probabilities(const uint32_t *probabilities,
                                        const uint32_t *confidences,
                                        uint32_t contexts,
                                        qic_model **model);

// Makes a model from the caller's own histograms, for a handle of any kind with `contexts`
// contexts. `counts[c * width + i]` says how often context c has the value i, at any scale;
// `width` is at most 65536. The values are coded under these histograms, which do not adapt. A
// value that they rule out costs 16 bits or more, and still comes back.
//
// A histogram is kept exactly within a run of 255 unsigned values, or else in ranges that widen
// away from zero: centre a wider one on zero. Beyond 255 contexts, like histograms are merged.
qic_status qic_model_from_histograms(const uint32_t *counts,
                                     uint32_t contexts,
                                     uint32_t width,
                                     qic_model **model);

// The same for signed values: count i of each histogram is that of the value `least` + i.
qic_status qic_model_from_signed_histograms(const uint32_t *counts,
                                            uint32_t contexts,
                                            uint32_t width,
                                            int32_t least,
                                            qic_model **model);

// Copies a model with as many contexts as the encoder has. The open packet starts from it, and
// so does each later one that has no carried state. QIC_ERR_STATE if the packet has bins or values.
qic_status qic_encoder_set_model(qic_encoder *encoder, const qic_model *model);

// The same for a decoder, between packets or before a packet's first bin or value.
qic_status qic_decoder_set_model(qic_decoder *decoder, const qic_model *model);

// Removes any model and forgets carried state, at the same moments at which one can be set.
qic_status qic_encoder_clear_model(qic_encoder *encoder);

// The same for a decoder.
qic_status qic_decoder_clear_model(qic_decoder *decoder);

// Starts the open packet from what another encoder knows now, as if that had been carried here:
// for wavefronts and frame threads. A reset forgets it, and so does finish without carry. The two
// need the same contexts, options.model and model to start from, and no other thread may use
// `source` meanwhile. It takes time for the contexts in use only, and may be called when a model
// may be set.
qic_status qic_encoder_copy_state(qic_encoder *encoder, const qic_encoder *source);

// The same for a decoder. Its source must stand where the encoder's did.
qic_status qic_decoder_copy_state(qic_decoder *decoder, const qic_decoder *source);

// Writes a model with a version and a checksum: up to 16 bytes for each context that was used, and
// for values about 500 more for each of a few dozen lanes.
// Sets `*size` to its size, also with QIC_ERR_BUFFER; so (NULL, 0) asks for the size.
qic_status qic_model_save(const qic_model *model,
                          uint8_t *dst,
                          size_t capacity,
                          size_t *size);

// Reads exactly what qic_model_save wrote. Damage is QIC_ERR_CORRUPT.
qic_status qic_model_load(const uint8_t *src, size_t size, qic_model **model);

// Frees a model. NULL is allowed.
void qic_model_free(qic_model *model);

// -------------------------------------------------------------------------------------------------
// Arrays of symbols.
// -------------------------------------------------------------------------------------------------

// Adds an array of `count` bytes, coded by how often each value occurs. The counts go with it,
// and are renewed along a long array. Bytes that do not compress grow by a few bits.
qic_status qic_encode_symbols8(qic_encoder *encoder, const uint8_t *symbols, size_t count);

// Reads an array of `count` bytes from qic_encode_symbols8.
qic_status qic_decode_symbols8(qic_decoder *decoder, uint8_t *symbols, size_t count);

// Adds an array of `count` 16-bit symbols, coded by how often each value occurs.
qic_status qic_encode_symbols16(qic_encoder *encoder, const uint16_t *symbols, size_t count);

// Reads an array of `count` symbols from qic_encode_symbols16.
qic_status qic_decode_symbols16(qic_decoder *decoder, uint16_t *symbols, size_t count);

// Adds an array of `count` bytes, each coded under the `order` bytes before it. The order is
// 0 (the same as qic_encode_symbols8), 1 or 2; any other is QIC_ERR_ARGUMENT.
qic_status qic_encode_markov8(qic_encoder *encoder,
                              const uint8_t *symbols,
                              size_t count,
                              uint32_t order);

// Reads an array of `count` bytes from qic_encode_markov8 with the same `order`.
qic_status qic_decode_markov8(qic_decoder *decoder,
                              uint8_t *symbols,
                              size_t count,
                              uint32_t order);

// -------------------------------------------------------------------------------------------------
// Sorted sets and non-decreasing sequences.
// -------------------------------------------------------------------------------------------------

// The widest key of a sorted list, in bytes.
#define QIC_MAX_KEY_SIZE 64

// Adds a sorted list; values may repeat, and one that falls is QIC_ERR_ARGUMENT. A set takes
// at most log2 C(largest + 1, count) + 0.3% + 10 bytes, except at QIC_LEVEL_FAST, and far less
// if it has runs, clusters or progressions. Time follows the count, not the values.
qic_status qic_encode_sorted32(qic_encoder *encoder, const uint32_t *values, size_t count);

// Reads a sorted list. With QIC_OK it is non-decreasing, even from a damaged packet.
qic_status qic_decode_sorted32(qic_decoder *decoder, uint32_t *values, size_t count);

// Like qic_encode_sorted32, with the same bytes for the same values.
qic_status qic_encode_sorted64(qic_encoder *encoder, const uint64_t *values, size_t count);

// Like qic_decode_sorted32.
qic_status qic_decode_sorted64(qic_decoder *decoder, uint64_t *values, size_t count);

// Like qic_encode_sorted32, for `count` keys of `key_size` bytes each, 1 to QIC_MAX_KEY_SIZE,
// packed together. Keys are big-endian numbers, so their order is that of memcmp.
qic_status qic_encode_sorted_keys(qic_encoder *encoder,
                                  const uint8_t *keys,
                                  size_t count,
                                  size_t key_size);

// Reads sorted keys. With QIC_OK they are non-decreasing, even from a damaged packet.
qic_status qic_decode_sorted_keys(qic_decoder *decoder,
                                  uint8_t *keys,
                                  size_t count,
                                  size_t key_size);

// -------------------------------------------------------------------------------------------------
// Frames that lie whole in memory.
// -------------------------------------------------------------------------------------------------

// The largest frame for `size` bytes of content, or 0 if a size_t cannot hold that.
size_t qic_compress_bound(size_t size);

// Writes one frame: self-describing and checksummed, for files. Of the options, level and
// max_memory count. With too little room it returns QIC_ERR_BUFFER and sets `*written` to
// what it needs. No byte of `dst` beyond `*written` is touched.
qic_status qic_compress(const qic_options *options,
                        const uint8_t *src,
                        size_t size,
                        uint8_t *dst,
                        size_t capacity,
                        size_t *written);

// Reads exactly one frame: one that is cut, damaged, or followed by anything is an error,
// after which `dst` holds nothing of use. Of the options, only max_memory counts. With too
// little room it returns QIC_ERR_BUFFER at once and sets `*written` to what it needs.
qic_status qic_decompress(const qic_options *options,
                          const uint8_t *src,
                          size_t size,
                          uint8_t *dst,
                          size_t capacity,
                          size_t *written);

// Finds the size of the content of exactly one frame, however it was written, from its
// chunks' headers. It can be 43,691 times the frame's size: cap it before you allocate.
qic_status qic_frame_content_size(const uint8_t *src, size_t size, uint64_t *content_size);

// -------------------------------------------------------------------------------------------------
// Frames chunk by chunk, for threads.
// -------------------------------------------------------------------------------------------------

// The most content that one chunk of a frame holds, in bytes.
#define QIC_MAX_CHUNK_CONTENT 1048576

// The size of a chunk's header, which is also the most by which a chunk outgrows its content.
#define QIC_CHUNK_HEADER_SIZE 24

// Writes frames piece by piece, in constant memory. One thread at a time may use it.
typedef struct qic_compressor qic_compressor;

// For threads: compresses up to QIC_MAX_CHUNK_CONTENT bytes to one chunk, in any order, each
// thread with a compressor of its own. qic_chunk_link then puts the chunks in a frame.
// `size` + QIC_CHUNK_HEADER_SIZE is always enough room. The open frame is left alone.
qic_status qic_compressor_chunk(qic_compressor *compressor,
                                const uint8_t *src,
                                size_t size,
                                uint8_t *chunk,
                                size_t capacity,
                                size_t *written);

// Reads frames piece by piece, in constant memory. One thread at a time may use it.
typedef struct qic_decompressor qic_decompressor;

// For threads: decompresses exactly one chunk that qic_chunk_follow has found, in any order,
// each thread with a decompressor of its own. The open frame is left alone.
qic_status qic_decompressor_chunk(qic_decompressor *decompressor,
                                  const uint8_t *chunk,
                                  size_t size,
                                  uint8_t *dst,
                                  size_t capacity,
                                  size_t *written);

// Makes a chunk the next of a frame, by completing its header in place; `last` is 1 for the
// frame's last chunk, else 0. `*chain` starts at 0, and is 0 again after the last chunk.
// The linked chunks, one after another, are the frame.
qic_status qic_chunk_link(uint64_t *chain, uint8_t *chunk, size_t size, uint32_t last);

// Checks that `src` starts with the next header of a frame, and gives the sizes of that chunk
// and of its content. It reads QIC_CHUNK_HEADER_SIZE bytes, so `*chunk_size` may be more than
// `size`. `*chain` starts at 0, and the frame is whole only once it is 0 again.
qic_status qic_chunk_follow(uint64_t *chain,
                            const uint8_t *src,
                            size_t size,
                            size_t *chunk_size,
                            size_t *content_size);

// -------------------------------------------------------------------------------------------------
// Frames as streams.
// -------------------------------------------------------------------------------------------------

// Makes a compressor with an empty frame open. `*compressor` is NULL after an error.
qic_status qic_compressor_new(const qic_options *options,
                              qic_compressor **compressor);

// Frees a compressor. NULL is allowed.
void qic_compressor_free(qic_compressor *compressor);

// Takes `*taken` bytes of content from `src`; call again with the rest. It lends the next
// `*output_size` bytes of the frame, often none, at `*output` until the handle's next call.
// Any error spoils the frame. The bytes are those of qic_compress, however the content is cut.
qic_status qic_compressor_feed(qic_compressor *compressor,
                               const uint8_t *src,
                               size_t size,
                               size_t *taken,
                               const uint8_t **output,
                               size_t *output_size);

// Lends the last bytes of the frame, or returns its first error. Either way the next is open.
qic_status qic_compressor_finish(qic_compressor *compressor,
                                 const uint8_t **output,
                                 size_t *output_size);

// Makes a decompressor at the start of a frame. `*decompressor` is NULL after an error.
qic_status qic_decompressor_new(const qic_options *options,
                                qic_decompressor **decompressor);

// Frees a decompressor. NULL is allowed.
void qic_decompressor_free(qic_decompressor *decompressor);

// Takes `*taken` bytes from `src`, never beyond the frame's end; call again with the rest.
// It lends the next `*output_size` bytes of checked content, often none, at `*output` until
// the handle's next call. Any error spoils the frame; bytes offered after its end are one.
qic_status qic_decompressor_feed(qic_decompressor *decompressor,
                                 const uint8_t *src,
                                 size_t size,
                                 size_t *taken,
                                 const uint8_t **output,
                                 size_t *output_size);

// 1 once the frame's last chunk has been read, else 0. To read frames that follow one
// another, call qic_decompressor_finish then, and feed on.
uint32_t qic_decompressor_ended(const qic_decompressor *decompressor);

// Returns the frame's first error, or QIC_ERR_CORRUPT unless it was read to its end: only
// QIC_OK here shows that the content is whole. Either way the next frame may begin.
qic_status qic_decompressor_finish(qic_decompressor *decompressor);

// -------------------------------------------------------------------------------------------------
// Tables of quantized binomials, with rank and unrank.
// -------------------------------------------------------------------------------------------------

// A sliding window integer: mantissa * 2^exponent. At precision g the mantissa is below 2^g,
// and at least 2^(g - 1) unless the exponent is 0.
typedef struct qic_swi {
    uint32_t mantissa;
    uint32_t exponent;
} qic_swi;

// The quantized binomials Q(n, k) of Quantized Indexing. Tables of every kind are immutable,
// so threads may share them. Packets need none.
typedef struct qic_table qic_table;

// A flag: exponents are computed from log factorials, which halves a table.
#define QIC_TABLE_COMPUTED_EXPONENTS 1

// Makes a table for blocks of up to `max_n` bits (at most 16384), with mantissas of `precision`
// bits (8 to 32). It takes about 2 max_n^2 bytes. `*table` is NULL after an error.
qic_status qic_table_new(uint32_t max_n, uint32_t precision, qic_table **table);

// Makes a smaller table with the same values. It serves only blocks with at most `max_k` ones or
// at most `max_k` zeros, and `max_n` may reach 2^20 while max_n * min(max_k, max_n / 2) is at most
// 2^27. It stores every `front_step`-th n (1 to 32), and computes a value between in about
// front_step^2 / 2 additions. `flags` is 0 or QIC_TABLE_COMPUTED_EXPONENTS.
qic_status qic_table_new_compact(uint32_t max_n,
                                 uint32_t precision,
                                 uint32_t max_k,
                                 uint32_t front_step,
                                 uint32_t flags,
                                 qic_table **table);

// Frees a table. NULL is allowed.
void qic_table_free(qic_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_table_bytes(const qic_table *table);

// Gets Q(n, k), the bound on indices of `n` bits with `k` ones: C(n, k), or a little more.
// k > n, or a place outside the table, is QIC_ERR_ARGUMENT.
qic_status qic_table_binomial(const qic_table *table,
                              uint32_t n,
                              uint32_t k,
                              qic_swi *value);

// Computes the index of `n` bits: the sum of Q(offset of the j-th one, j). Time follows the
// number of ones. All `capacity` bytes of `index` are filled, as a little-endian number.
//
// `*k` is the number of ones, and `*index_nbits` the length of every index with this n and k.
// Both are also set with QIC_ERR_BUFFER, which means less than (*index_nbits + 7) / 8 bytes.
qic_status qic_rank(const qic_table *table,
                    const uint8_t *bits,
                    uint32_t n,
                    uint8_t *index,
                    size_t capacity,
                    uint32_t *k,
                    uint32_t *index_nbits);

// Writes the `n` bits with `k` ones that have this index, and clears the rest of their last byte.
// All `size` bytes count as the number. Rounding leaves gaps, numbers below Q(n, k) that are no
// index: those, larger ones and too short a `size` are QIC_ERR_CORRUPT.
qic_status qic_unrank(const qic_table *table,
                      const uint8_t *index,
                      size_t size,
                      uint32_t n,
                      uint32_t k,
                      uint8_t *bits);

// -------------------------------------------------------------------------------------------------
// Digits, permutations and trees in packets.
// -------------------------------------------------------------------------------------------------

// Adds digits below `radix` (at least 1), in log2(radix) bits each, with no loss to whole bits.
qic_status qic_encode_digits(qic_encoder *encoder,
                             const uint32_t *digits,
                             size_t count,
                             uint32_t radix);

// Reads digits below `radix`.
qic_status qic_decode_digits(qic_decoder *decoder,
                             uint32_t *digits,
                             size_t count,
                             uint32_t radix);

// Adds digits that each have a radix of their own: digits[i] < radices[i].
qic_status qic_encode_mixed_digits(qic_encoder *encoder,
                                   const uint32_t *digits,
                                   size_t count,
                                   const uint32_t *radices);

// Reads digits below the same `radices`.
qic_status qic_decode_mixed_digits(qic_decoder *decoder,
                                   uint32_t *digits,
                                   size_t count,
                                   const uint32_t *radices);

// Adds a permutation of 0 to count - 1 (count below 2^31), in log2(count!) bits.
qic_status qic_encode_permutation(qic_encoder *encoder,
                                  const uint32_t *elements,
                                  size_t count);

// Reads a permutation. Even from a damaged packet, QIC_OK means that it is one.
qic_status qic_decode_permutation(qic_decoder *decoder, uint32_t *elements, size_t count);

// Adds the shape of a binary tree of up to 2^30 nodes, in log2 of the Catalan number. Its
// 2 * nodes bits are, in preorder, 1 for a node and 0 for a missing child, without the last 0.
qic_status qic_encode_tree(qic_encoder *encoder, const uint8_t *bits, uint32_t nodes);

// Reads a binary tree. Even from a damaged packet, QIC_OK means that it is one.
qic_status qic_decode_tree(qic_decoder *decoder, uint8_t *bits, uint32_t nodes);

// -------------------------------------------------------------------------------------------------
// Constrained paths.
// -------------------------------------------------------------------------------------------------

// Quantized counts of the paths that a constraint allows. A path is an array of steps, one symbol
// to a byte. It starts in state 0, and each step leads to a state, which holds whatever the
// constraint must know of the path so far: a count of ones, the length of a run.
typedef struct qic_path_table qic_path_table;

// From a constraint: the step is not allowed.
#define QIC_PATH_FORBIDDEN 4294967295
// As `end`, the state in which a path ends: any, which makes the state part of the index.
#define QIC_PATH_ANY_END 4294967295

// Returns the state after `symbol` is taken from `state` as step `offset`, or QIC_PATH_FORBIDDEN.
// It must return: no longjmp, no exception.
typedef uint32_t (*qic_path_constraint)(void *context,
                                        uint32_t offset,
                                        uint32_t state,
                                        uint32_t symbol);

// Makes a table for up to `max_n` steps, with states below `states` and symbols below `symbols` (at
// most 256), at a precision of 8 to 32. (max_n + 1) * states * symbols is at most 2^26.
// `constraint` is called only here, once for each step from each state that a path reaches.
qic_status qic_path_table_new(uint32_t max_n,
                              uint32_t states,
                              uint32_t symbols,
                              uint32_t precision,
                              qic_path_constraint constraint,
                              void *context,
                              qic_path_table **table);

// Makes a table of run-length-limited (d, k) bits, one to a step: at least `d` zeros before each
// one, and never more than `k` in a row. The state is the number of zeros since the last one.
qic_status qic_path_table_new_rll(uint32_t max_n,
                                  uint32_t d,
                                  uint32_t k,
                                  uint32_t precision,
                                  qic_path_table **table);

// Frees a table. NULL is allowed.
void qic_path_table_free(qic_path_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_path_table_bytes(const qic_path_table *table);

// Gets the bound on indices of `n` steps that end in `end`: their number, or a little more.
qic_status qic_path_table_volume(const qic_path_table *table,
                                 uint32_t n,
                                 uint32_t end,
                                 qic_swi *volume);

// Computes the index of a path. The outputs are as for qic_rank. A path that breaks the
// constraint, or does not end in `end`, is QIC_ERR_ARGUMENT.
qic_status qic_path_rank(const qic_path_table *table,
                         const uint8_t *steps,
                         uint32_t n,
                         uint32_t end,
                         uint8_t *index,
                         size_t capacity,
                         uint32_t *index_nbits);

// Writes the path that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_path_unrank(const qic_path_table *table,
                           const uint8_t *index,
                           size_t size,
                           uint32_t n,
                           uint32_t end,
                           uint8_t *steps);

// Adds a path to a packet, in log2 of its volume. The decoder needs an equal table.
qic_status qic_encode_path(qic_encoder *encoder,
                           const qic_path_table *table,
                           const uint8_t *steps,
                           uint32_t n,
                           uint32_t end);

// Reads a path. Even from a damaged packet, QIC_OK means that the constraint allows it.
qic_status qic_decode_path(qic_decoder *decoder,
                           const qic_path_table *table,
                           uint8_t *steps,
                           uint32_t n,
                           uint32_t end);

// -------------------------------------------------------------------------------------------------
// Indices of permutations.
// -------------------------------------------------------------------------------------------------

// Quantized factorials. The index of a permutation of 0 to n - 1 is the sum of the quantized i!
// times the number of elements before element i that are larger.
typedef struct qic_permutation_table qic_permutation_table;

// Makes a table for up to `max_n` elements (at most 2^26), at a precision of 8 to 32.
qic_status qic_permutation_table_new(uint32_t max_n,
                                     uint32_t precision,
                                     qic_permutation_table **table);

// Frees a table. NULL is allowed.
void qic_permutation_table_free(qic_permutation_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_permutation_table_bytes(const qic_permutation_table *table);

// Gets the bound on indices of `n` elements: n!, or a little more.
qic_status qic_permutation_table_volume(const qic_permutation_table *table,
                                        uint32_t n,
                                        qic_swi *volume);

// Computes the index of a permutation, in O(n log n). The outputs are as for qic_rank.
qic_status qic_permutation_rank(const qic_permutation_table *table,
                                const uint32_t *elements,
                                uint32_t n,
                                uint8_t *index,
                                size_t capacity,
                                uint32_t *index_nbits);

// Writes the permutation that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_permutation_unrank(const qic_permutation_table *table,
                                  const uint8_t *index,
                                  size_t size,
                                  uint32_t n,
                                  uint32_t *elements);

// -------------------------------------------------------------------------------------------------
// Indices of digits, and tapered codes.
// -------------------------------------------------------------------------------------------------

// Quantized powers of a radix, or products of radices. The first digit is the least significant.
typedef struct qic_radix_table qic_radix_table;

// Makes a table for up to `max_n` digits (at most 2^26) below `radix`, at a precision of 8 to 32.
// With 1 level the index is the sum of digit i times the quantized radix^i. With more (up to 16)
// it is hierarchical, and the table has only about levels * max_n^(1 / levels) entries.
qic_status qic_radix_table_new(uint32_t max_n,
                               uint32_t radix,
                               uint32_t levels,
                               uint32_t precision,
                               qic_radix_table **table);

// Makes a table of 1 level for up to `max_n` digits (at most 2^26), with digit i below radices[i].
qic_status qic_radix_table_new_mixed(const uint32_t *radices,
                                     uint32_t max_n,
                                     uint32_t precision,
                                     qic_radix_table **table);

// Frees a table. NULL is allowed.
void qic_radix_table_free(qic_radix_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_radix_table_bytes(const qic_radix_table *table);

// Gets the bound on indices of `n` digits.
qic_status qic_radix_table_volume(const qic_radix_table *table,
                                  uint32_t n,
                                  qic_swi *volume);

// Computes the index of `n` digits. The outputs are as for qic_rank.
qic_status qic_radix_rank(const qic_radix_table *table,
                          const uint32_t *digits,
                          uint32_t n,
                          uint8_t *index,
                          size_t capacity,
                          uint32_t *index_nbits);

// Writes the `n` digits that have this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_radix_unrank(const qic_radix_table *table,
                            const uint8_t *index,
                            size_t size,
                            uint32_t n,
                            uint32_t *digits);

// Writes digits below `radix` as tapered Huffman (slice) codes, which need no table and average
// under 0.087 bit over log2(radix). With L = ceil(log2(radix)), the lowest 2^L - radix digits take
// L - 1 bits and the others L, most significant first. `*nbits` is also set with QIC_ERR_BUFFER.
qic_status qic_tapered_encode(const uint32_t *digits,
                              size_t count,
                              uint32_t radix,
                              uint8_t *bits,
                              size_t capacity,
                              uint64_t *nbits);

// Reads `count` tapered codes, and sets `*nbits` to their length. Too few are QIC_ERR_CORRUPT.
qic_status qic_tapered_decode(const uint8_t *bits,
                              size_t size,
                              size_t count,
                              uint32_t radix,
                              uint32_t *digits,
                              uint64_t *nbits);

// -------------------------------------------------------------------------------------------------
// Indices of binary trees.
// -------------------------------------------------------------------------------------------------

// Quantized ballot numbers. A tree is 2 * nodes bits, as for qic_encode_tree.
typedef struct qic_tree_table qic_tree_table;

// Makes a table for up to `max_nodes` nodes (at most 4096), at a precision of 8 to 32.
// It takes about 4 max_nodes^2 bytes.
qic_status qic_tree_table_new(uint32_t max_nodes,
                              uint32_t precision,
                              qic_tree_table **table);

// Frees a table. NULL is allowed.
void qic_tree_table_free(qic_tree_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_tree_table_bytes(const qic_tree_table *table);

// Gets the bound on indices of trees with `nodes` nodes: the Catalan number, or a little more.
qic_status qic_tree_table_volume(const qic_tree_table *table,
                                 uint32_t nodes,
                                 qic_swi *volume);

// Computes the index of a tree. The outputs are as for qic_rank.
qic_status qic_tree_rank(const qic_tree_table *table,
                         const uint8_t *bits,
                         uint32_t nodes,
                         uint8_t *index,
                         size_t capacity,
                         uint32_t *index_nbits);

// Writes the tree that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_tree_unrank(const qic_tree_table *table,
                           const uint8_t *index,
                           size_t size,
                           uint32_t nodes,
                           uint8_t *bits);

// -------------------------------------------------------------------------------------------------
// The entropy pumps EP1 to EP4, for study. Packets use a much faster relative of EP3.
// -------------------------------------------------------------------------------------------------

// Codes bit arrays with a pump of Tomic's report. It reads only what an equal pump wrote.
typedef struct qic_pump qic_pump;

// What one run of a pump did. This struct will not grow.
typedef struct qic_pump_report {
    // n h(p), where p is the input's share of ones.
    double entropy_bits;
    // The output, without the number of ones and the filling of the last byte.
    double output_bits;
    // The pump efficiency: output that needed no entropy coder, over entropy_bits.
    double efficiency;
    // The most arrays on one path from the input down, the input included.
    uint32_t depth;
    // Arrays of indices, one for each cycle.
    uint32_t index_components;
    // Arrays that were copied as incompressible.
    uint32_t raw_components;
    // Arrays of bits or tags that went to an entropy coder.
    uint32_t coded_components;
} qic_pump_report;

// A flag: EP3 tests min_len before dense. The report's text does not, but its tables do.
#define QIC_PUMP_LENGTH_FIRST 1

// Makes EP1: one cycle on pairs of bits. `*pump` is NULL after an error.
qic_status qic_pump_new_ep1(qic_pump **pump);

// Makes EP2: two cycles on pairs of bits.
qic_status qic_pump_new_ep2(qic_pump **pump);

// Makes EP3: cycles until an array of n bits, whose rarer symbol has the probability p, is copied
// since p > 1/2 - dense / (256 sqrt(n)), or else coded since n <= min_len or
// p <= sparse / (256 n). The report uses 128, 256 or 1024, and 256.
// `flags` is 0 or QIC_PUMP_LENGTH_FIRST.
qic_status qic_pump_new_ep3(uint32_t dense,
                            uint32_t min_len,
                            uint32_t sparse,
                            uint32_t flags,
                            qic_pump **pump);

// Makes EP4: one cycle on blocks of 2 to 128 bits.
qic_status qic_pump_new_ep4(uint32_t block_len, qic_pump **pump);

// Frees a pump. NULL is allowed.
void qic_pump_free(qic_pump *pump);

// Codes up to 2^31 bits into `dst`. `*size` and `*report` are also set with QIC_ERR_BUFFER.
// `report` may be NULL.
qic_status qic_pump_encode(qic_pump *pump,
                           const uint8_t *bits,
                           uint64_t nbits,
                           uint8_t *dst,
                           size_t capacity,
                           size_t *size,
                           qic_pump_report *report);

// Decodes `nbits` bits from exactly `size` bytes, and clears the rest of their last byte.
qic_status qic_pump_decode(qic_pump *pump,
                           const uint8_t *src,
                           size_t size,
                           uint8_t *bits,
                           uint64_t nbits);

// -------------------------------------------------------------------------------------------------
// An adaptive arithmetic coder without division, for a stream that must be decoded as it arrives.
//
// Encode symbols or bytes, take the finished bytes whenever you like, and end with a flush.
// The stream is no packet, and holds neither settings nor lengths.
// -------------------------------------------------------------------------------------------------

// Moves the CDF towards the symbol seen. The fastest rule, and good unless symbols are rare.
#define QIC_ARITH_RULE_MIXING 0
// Every symbol gives a fixed part of its weight to the symbol seen.
#define QIC_ARITH_RULE_PROPORTIONAL 1
// Counts the last 2^rate symbols, and forgets older ones entirely.
#define QIC_ARITH_RULE_WINDOW 2
// Mixing with finer steps, and rates up to 15: for rare symbols and long steady streams.
// Since 1.1; earlier releases refuse it with QIC_ERR_ARGUMENT.
#define QIC_ARITH_RULE_PRECISE 3
// A rate that suits most data.
#define QIC_ARITH_RATE_DEFAULT 8
// How many contexts the calls for bytes use, from the one that they are given.
#define QIC_ARITH_BYTE_CONTEXTS 17
// The most contexts that an arithmetic coder can have.
#define QIC_ARITH_MAX_CONTEXTS 1048576

// Contexts, and the bytes not yet taken. The first error spoils the stream, and every call
// returns it until a reset, so a loop needs no checks. One thread at a time may use it.
typedef struct qic_arith_encoder qic_arith_encoder;

// Makes an encoder with `contexts` contexts (at least 1). Each learns by `rule`, a
// QIC_ARITH_RULE_ value, and remembers about 2^rate symbols (rate 4 to 10, or to 15 if precise).
// A context takes 64 bytes, 128 if precise, and 2^rate more for a window. `*encoder` is NULL
// after an error.
qic_status qic_arith_encoder_new(uint32_t contexts,
                                 int32_t rule,
                                 uint32_t rate,
                                 qic_arith_encoder **encoder);

// Frees an encoder. NULL is allowed.
void qic_arith_encoder_free(qic_arith_encoder *encoder);

// Starts a new stream: forgets the contexts, any error, and bytes not yet taken.
qic_status qic_arith_encoder_reset(qic_arith_encoder *encoder);

// Adds a symbol below `alphabet`, which is 2 to 16 and always the same for one context.
qic_status qic_arith_encode_symbol(qic_arith_encoder *encoder,
                                   uint32_t context,
                                   uint32_t symbol,
                                   uint32_t alphabet);

// Adds bytes, each as two symbols below 16: its high nibble h under `context`, and its
// low nibble under context + 1 + h. The decoder may ask for them in other portions.
qic_status qic_arith_encode_bytes(qic_arith_encoder *encoder,
                                  uint32_t context,
                                  const uint8_t *bytes,
                                  size_t count);

// Makes all symbols so far decodable from the bytes that can now be taken, at a cost of
// under five bytes. The contexts keep what they learned. Every stream ends with a flush.
qic_status qic_arith_encoder_flush(qic_arith_encoder *encoder);

// Moves up to `capacity` finished bytes of the stream to `dst`, at any time, and sets
// `*written`. When that is less than `capacity`, no more are ready. Until a flush, the
// stream lags by tens of symbols, or by thousands where symbols are nearly certain.
qic_status qic_arith_encoder_take(qic_arith_encoder *encoder,
                                  uint8_t *dst,
                                  size_t capacity,
                                  size_t *written);

// -------------------------------------------------------------------------------------------------
// Decoding an arithmetic stream as it arrives.
//
// Feed what has arrived, and repeat the encoder's calls, with the same contexts and alphabets.
// -------------------------------------------------------------------------------------------------

// Decodes a qic_arith_encoder's stream from pieces of any size. Errors and threads are as there.
typedef struct qic_arith_decoder qic_arith_decoder;

// Makes a decoder; the first three arguments are the encoder's. `*decoder` is NULL after an error.
qic_status qic_arith_decoder_new(uint32_t contexts,
                                 int32_t rule,
                                 uint32_t rate,
                                 qic_arith_decoder **decoder);

// Frees a decoder. NULL is allowed.
void qic_arith_decoder_free(qic_arith_decoder *decoder);

// Starts a new stream: forgets the contexts, any error, and input not yet read.
qic_status qic_arith_decoder_reset(qic_arith_decoder *decoder);

// Gives the decoder the next piece of the stream. It keeps a copy until it has read it.
qic_status qic_arith_decoder_feed(qic_arith_decoder *decoder,
                                  const uint8_t *src,
                                  size_t size);

// Reads a symbol, or reads nothing and returns QIC_NEED_INPUT. If no more input
// is to come, that means that the stream was cut.
qic_status qic_arith_decode_symbol(qic_arith_decoder *decoder,
                                   uint32_t context,
                                   uint32_t alphabet,
                                   uint32_t *symbol);

// Reads up to `count` bytes and sets `*decoded`. If they are fewer than `count`, it
// returns QIC_NEED_INPUT; the rest of `bytes` may have been overwritten.
qic_status qic_arith_decode_bytes(qic_arith_decoder *decoder,
                                  uint32_t context,
                                  uint8_t *bytes,
                                  size_t count,
                                  size_t *decoded);

// Call this wherever the encoder flushed; it needs no more input. It sets `*unread`, unless
// that is NULL, to how many of the bytes fed lie beyond the flush. QIC_ERR_CORRUPT here
// catches most damage, but the stream has no checksum.
qic_status qic_arith_decoder_flush(qic_arith_decoder *decoder, size_t *unread);

// -------------------------------------------------------------------------------------------------
// Zakharov's multiplication-free code.
// -------------------------------------------------------------------------------------------------

// Zakharov's multiplication-free code, corrected so that it decodes. It spends whole bits, and
// is for study. Symbols are below `alphabet` (1 to 256). `counts` has that many entries, not 0
// for a symbol that occurs; or it is NULL, and the counts adapt. 2 * count bytes are always
// enough; with too little room it returns QIC_ERR_BUFFER and sets `*size` to what it needs.
qic_status qic_zakharov_encode(const uint32_t *counts,
                               uint32_t alphabet,
                               const uint8_t *symbols,
                               size_t count,
                               uint8_t *dst,
                               size_t capacity,
                               size_t *size);

// Reads `count` symbols from a code of exactly `size` bytes, under the encoder's counts.
qic_status qic_zakharov_decode(const uint32_t *counts,
                               uint32_t alphabet,
                               const uint8_t *src,
                               size_t size,
                               uint8_t *symbols,
                               size_t count);

#ifdef __cplusplus
}
#endif

#include "qic_inline.h"

#endif
