// libqic's packets: all that a codec needs of Quantized Indexing, an enumerative entropy coder.
//
//     qic_encoder *encoder;
//     qic_status status = qic_encoder_new(NULL, &encoder);
//     if (status != QIC_OK) return status;
//     for (size_t i = 0; i < count; i++) {
//         qic_encode_signed(encoder, 0, motion[i]);
//         qic_encode_block16(encoder, contexts[i], coefficients[i], 8, 8, 8);
//     }
//     status = qic_encoder_finish(encoder, packet, capacity, &size);
//     qic_encoder_free(encoder);
//     if (status != QIC_OK) return status;
//
//     qic_decoder *decoder;
//     status = qic_decoder_new(NULL, &decoder);
//     if (status != QIC_OK) return status;
//     status = qic_decoder_start(decoder, packet, size);
//     if (status == QIC_OK) {
//         for (size_t i = 0; i < count; i++) {
//             motion[i] = qic_decode_signed(decoder, 0);
//             qic_decode_block16(decoder, contexts[i], coefficients[i], 8, 8, 8);
//         }
//         status = qic_decoder_finish(decoder);
//     }
//     qic_decoder_free(decoder);
//
// Build with `pkg-config --cflags --libs qic`, as C99 or C++11. Blocks come first below; then
// values, options, encoders, decoders, bins, search, models, symbols, sets, the version and status
// codes.
//
// Packets
//   A packet is what a codec puts in a slice or a tile. An encoder takes any mix of items: blocks
//   of coefficients, values and bins in contexts, arrays of bits or symbols, and sorted sets. Then
//   qic_encoder_finish gives the packet. A decoder, made with the same options, asks for the same
//   items in the same order with the same contexts and sizes. A packet holds no magic, checksum,
//   item lengths or size of its own: the codec keeps those. For files, qic/frame.h has frames,
//   which describe and check themselves.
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
//   in a packet sticks and comes out of finish, so the calls for blocks, single values and bins
//   return no status and an inner loop needs no checks. After finish the handle is ready for the
//   next packet, also after an error; but if state had been carried into the failed packet, it
//   needs a reset first. No input, however damaged, makes a decoder crash, hang or touch memory
//   outside its buffers.
//
// Threads
//   One thread at a time may use a handle; separate handles are independent. Any number of
//   threads may share an object that they pass as const. There is nothing to initialise, the
//   library starts no threads, and in an optimised build every call fits a 64 KB stack. It takes no
//   lock beyond those in malloc, so a child of fork may use it, except for handles that other
//   threads were using.
//
// What is promised, and what is not
//   Every 1.x release runs programs built against an earlier one and reads what it wrote. Within
//   a release, the same calls give the same bytes on every CPU; a later encoder may choose other
//   bytes. A damaged packet may decode to wrong values with QIC_OK: only frames have a checksum.
//   Running time depends on the data, so it is no place for secrets.
//
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`.

#ifndef QIC_PACKET_H
#define QIC_PACKET_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// -------------------------------------------------------------------------------------------------
// Blocks of coefficients: a whole transform block, wavelet band or plane of residuals in one call.
// This is the fastest way to code them, and needs no scan, no end of block and no contexts within
// the block. Errors come out of finish.
//
// A block has `width` x `height` elements, each side from 1 to 65535, with the low frequencies in
// its first row and column. `block` points to its first element, and its rows are `stride` elements
// apart, which may be negative. A codec with a scan of its own passes a height of 1.
//
// The context predicts whether the block is empty and how far its non-zeros reach, so it says what
// the codec knows of that: the plane, intra or inter, how full the neighbours were. It may depend on
// every block before. Blocks have contexts of their own, numbered below options.contexts, and are
// coded alike under every options.model. Sizes mix freely, also within a context.
// -------------------------------------------------------------------------------------------------

// Builds packets, one after another. One thread at a time may use it.
typedef struct qic_encoder qic_encoder;

// Adds a block of any values.
void qic_encode_block16(qic_encoder *encoder,
                        uint32_t context,
                        const int16_t *block,
                        uint32_t width,
                        uint32_t height,
                        ptrdiff_t stride);

// Reads packets, one after another. One thread at a time may use it.
typedef struct qic_decoder qic_decoder;

// Reads a block that was written with this context, width and height, and writes every element.
// Returns 0 if all are zero, and else 1 + the largest x + y of one that is not, so that the caller can
// choose a cheaper inverse transform. After an error all are zero, unless `decoder` is NULL or the
// error is in `block`, `width`, `height` or `stride`: then nothing is written.
uint32_t qic_decode_block16(qic_decoder *decoder,
                            uint32_t context,
                            int16_t *block,
                            uint32_t width,
                            uint32_t height,
                            ptrdiff_t stride);

// About what the block would add to the packet now, in units of QIC_COST_ONE_BIT. Adds nothing.
// `savings` is NULL, or takes width * height numbers, row after row: for each element, what moving it
// one step towards zero would save. An error gives UINT64_MAX, and comes out of finish too.
uint64_t qic_encoder_block16_cost(qic_encoder *encoder,
                                  uint32_t context,
                                  const int16_t *block,
                                  uint32_t width,
                                  uint32_t height,
                                  ptrdiff_t stride,
                                  int32_t *savings);

// The same three for 32-bit elements. The same values give the same bytes, so each side may use
// either type. qic_decode_block16 gives QIC_ERR_CORRUPT for a value that does not fit int16_t.
void qic_encode_block32(qic_encoder *encoder,
                        uint32_t context,
                        const int32_t *block,
                        uint32_t width,
                        uint32_t height,
                        ptrdiff_t stride);

// Like qic_decode_block16.
uint32_t qic_decode_block32(qic_decoder *decoder,
                            uint32_t context,
                            int32_t *block,
                            uint32_t width,
                            uint32_t height,
                            ptrdiff_t stride);

// Like qic_encoder_block16_cost.
uint64_t qic_encoder_block32_cost(qic_encoder *encoder,
                                  uint32_t context,
                                  const int32_t *block,
                                  uint32_t width,
                                  uint32_t height,
                                  ptrdiff_t stride,
                                  int32_t *savings);

// -------------------------------------------------------------------------------------------------
// Values: any 32-bit number under a context, in one call. They suit side information, and
// residuals under a codec's own contexts; coefficients are faster and smaller as blocks. Values have
// contexts of their own, numbered below options.contexts. Calls without a status report through finish.
//
// The inline, plain and array calls write the same bytes, so each side may use any of them.
// The unsigned values 0, 1, 2, 3... are the signed values 0, -1, 1, -2...
// Outside -7 to 7 (0 to 14 unsigned), the low bits of a value are sent raw, however predictable.
// QIC_MODEL_COUNTED widens that range to -128 to 127 (0 to 255) for a context that has few values
// outside it. So divide out a common factor, and give larger unordered symbols to
// qic_encode_symbols16.
// With GCC, define QIC_FORCE_INLINE before this header to have the qic_put_ and qic_get_ calls
// always inlined. You then cannot use them in a function whose target attribute names another CPU.
// -------------------------------------------------------------------------------------------------

// A cursor into an encoder, for qic_put_signed and qic_put_value.
typedef struct qic_value_writer qic_value_writer;

// A cursor into a decoder, for qic_get_signed and qic_get_value.
typedef struct qic_value_reader qic_value_reader;

// The encoder's cursor, valid until the encoder is freed; NULL only for a NULL encoder.
qic_value_writer *qic_encoder_values(qic_encoder *encoder);

// The decoder's cursor, valid until the decoder is freed; NULL only for a NULL decoder.
qic_value_reader *qic_decoder_values(qic_decoder *decoder);

// Adds any signed value, inline. A context out of range is QIC_ERR_ARGUMENT at finish.
static inline void qic_put_signed(qic_value_writer *writer, uint32_t context, int32_t value);

// Reads a signed value, inline. From a damaged packet it may be any 32-bit number.
static inline int32_t qic_get_signed(qic_value_reader *reader, uint32_t context);

// Adds any unsigned value, inline.
static inline void qic_put_value(qic_value_writer *writer, uint32_t context, uint32_t value);

// Reads an unsigned value, inline.
static inline uint32_t qic_get_value(qic_value_reader *reader, uint32_t context);

// qic_put_value as a plain call, which needs no cursor.
void qic_encode_value(qic_encoder *encoder, uint32_t context, uint32_t value);

// qic_get_value as a plain call.
uint32_t qic_decode_value(qic_decoder *decoder, uint32_t context);

// qic_put_signed as a plain call.
void qic_encode_signed(qic_encoder *encoder, uint32_t context, int32_t value);

// qic_get_signed as a plain call.
int32_t qic_decode_signed(qic_decoder *decoder, uint32_t context);

// The result of a call: QIC_OK, or a negative error. Later releases may add errors.
// Only the arithmetic decoder has a positive one, QIC_NEED_INPUT.
typedef int32_t qic_status;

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
// Options.
// -------------------------------------------------------------------------------------------------

// Long arrays of bits or symbols are within about 0.25% of their entropy.
#define QIC_LEVEL_DEFAULT 0
// Fastest. Usually about 1% larger; more where the statistics drift within an array.
#define QIC_LEVEL_FAST 1
// Smallest: long arrays of bits are within about 0.05% of their entropy.
#define QIC_LEVEL_BEST 2

// What each context holds is counted and sent with the packet. The fastest to decode, for long
// packets. Bins want few contexts here; values may have many, and need not be ordered by size.
#define QIC_MODEL_COUNTED 0
// Each context learns as it goes: a probability for bins, a magnitude for values. Smaller,
// especially in short packets.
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
    // The most bytes that the handle's buffers may hold; beyond comes QIC_ERR_LIMIT. While one grows
    // its old block is held too, so an allocator may lend up to twice this. Default 0: no cap.
    size_t max_memory;
    // A QIC_LEVEL_ value. Decoders read every level.
    int32_t level;
    // Blocks, values and bins may each use the contexts below this number. Default 1024.
    uint32_t contexts;
    // A QIC_MODEL_ value, for values and bins. Default QIC_MODEL_COUNTED.
    int32_t model;
    // 1: what the contexts learn carries over to the next packet. Not under QIC_MODEL_COUNTED, even
    // for blocks. Default 0.
    uint32_t carry;
    // A caller's allocator: give both functions, or neither for malloc and free. The handle and
    // all that it holds come from `allocate`, which returns `size` bytes aligned to 8, or NULL for
    // QIC_ERR_MEMORY. They run only within calls on the handle, on the caller's thread, and must
    // return without using it. A qic_model is an object of its own, and always uses malloc.
    void *(*allocate)(void *opaque, size_t size);
    // Takes back a block from `allocate`, never NULL.
    void (*deallocate)(void *opaque, void *block);
    // Passed to both. What it points to must outlive the handle.
    void *opaque;
} qic_options;

// The defaults.
#define QIC_OPTIONS_INIT \
    {sizeof(qic_options), 0, QIC_LEVEL_DEFAULT, 1024, QIC_MODEL_COUNTED, 0, NULL, NULL, NULL}

// -------------------------------------------------------------------------------------------------
// Encoders.
// -------------------------------------------------------------------------------------------------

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
// options or if that does not fit size_t. Add up the packet's items like this; others are not
// covered.
// `bins`: 1 for each bin under a context, and 8 for each call of qic_encode_bin_prob.
// `values`: 1 for each value, and width * height + 1 for each block.
// `bits`: all bypass bits, log2(n) rounded up for each uniform value, and 64 plus the length in
// bits for each array of qic_encode_bits or qic_encode_symbols8.
size_t qic_packet_bound(const qic_options *options,
                        uint64_t bins,
                        uint64_t values,
                        uint64_t bits);

// Drops the open packet and forgets carried state, as for a key frame. A trained model stays.
qic_status qic_encoder_reset(qic_encoder *encoder);

// -------------------------------------------------------------------------------------------------
// Decoders.
// -------------------------------------------------------------------------------------------------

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
// of it was read. A packet has no checksum: damage may also give QIC_OK and wrong values. It may
// also give QIC_OK if you stop a few values or blocks early, or a few bins under QIC_MODEL_DIRECT.
qic_status qic_decoder_finish(qic_decoder *decoder);

// The open packet's first error so far, for leaving a loop early. After an error the calls for
// single bins and values return noise that is in range, so a loop that waits for a 0 or a 1 ends.
// Blocks are then empty.
qic_status qic_decoder_status(const qic_decoder *decoder);

// Drops any open packet and forgets carried state, as for a key frame. A trained model stays.
qic_status qic_decoder_reset(qic_decoder *decoder);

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
// any model. Even a bin that was given no chance decodes correctly. Probabilities that are always
// too high or too low cost little, except under QIC_MODEL_DIRECT, which takes them as they are.
void qic_encode_bin_prob(qic_encoder *encoder, uint32_t probability, uint32_t bit);

// Reads one bin, given the probability that it was written with.
uint32_t qic_decode_bin_prob(qic_decoder *decoder, uint32_t probability);

// A cursor into an encoder, for qic_put_bin.
typedef struct qic_bin_writer qic_bin_writer;

// A cursor into a decoder, for qic_get_bin.
typedef struct qic_bin_reader qic_bin_reader;

// The encoder's cursor, valid until it is freed; NULL for a NULL encoder.
// Inline bins and plain calls mix freely.
qic_bin_writer *qic_encoder_bins(qic_encoder *encoder);

// The decoder's cursor, valid until it is freed; NULL for a NULL decoder.
qic_bin_reader *qic_decoder_bins(qic_decoder *decoder);

// Adds one bin, inline, exactly as qic_encode_bin does.
static inline void qic_put_bin(qic_bin_writer *writer, uint32_t context, uint32_t bit);

// Reads one bin, inline, exactly as qic_decode_bin does.
static inline uint32_t qic_get_bin(qic_bin_reader *reader, uint32_t context);

// -------------------------------------------------------------------------------------------------
// Bypass bits, and numbers as bins. One that does not fit its call is QIC_ERR_ARGUMENT at finish.
// -------------------------------------------------------------------------------------------------

// Adds `value`, which is below 2^nbits, in exactly `nbits` bits: 0 to 32.
void qic_encode_bypass(qic_encoder *encoder, uint32_t value, uint32_t nbits);

// Reads `nbits` bypass bits. Calls must match the encoder's in width.
uint32_t qic_decode_bypass(qic_decoder *decoder, uint32_t nbits);

// Adds `value`, which is below `n`, in log2(n) bits, not rounded up.
void qic_encode_uniform(qic_encoder *encoder, uint32_t value, uint32_t n);

// Reads a uniform value below `n`.
uint32_t qic_decode_uniform(qic_decoder *decoder, uint32_t n);

// Adds a number below 2^nbits as `nbits` bins, from 1 to 16; a value is faster. It uses the
// 2^nbits bin contexts from `context` on, so pass `your_context << nbits`.
void qic_encode_symbol(qic_encoder *encoder,
                       uint32_t context,
                       uint32_t symbol,
                       uint32_t nbits);

// Reads a symbol below 2^nbits.
uint32_t qic_decode_symbol(qic_decoder *decoder, uint32_t context, uint32_t nbits);

// How many contexts an integer uses, from the one given: pass `your_context * QIC_INT_CONTEXTS`.
#define QIC_INT_CONTEXTS 64

// Adds an unsigned integer as Exp-Golomb bins, under bin contexts; a value is faster.
void qic_encode_uint(qic_encoder *encoder, uint32_t context, uint32_t value);

// Reads an integer.
uint32_t qic_decode_uint(qic_decoder *decoder, uint32_t context);

// Adds any signed integer: its magnitude, and its sign under a context too.
void qic_encode_sint(qic_encoder *encoder, uint32_t context, int32_t value);

// Reads a signed integer.
int32_t qic_decode_sint(qic_decoder *decoder, uint32_t context);

// -------------------------------------------------------------------------------------------------
// Rate-distortion search. From a packet's first estimate or checkpoint on, its bins take a few
// times as long, inline ones too. qic_encoder_block16_cost, above, prices a block.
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

// Sets `costs[i]` to what the value `least` + i would cost now, for a search to look up. This is
// several times as fast as a call for each. A context out of range, or a last value that does not
// fit its type, is QIC_ERR_ARGUMENT, here and at finish.
qic_status qic_encoder_value_costs(qic_encoder *encoder,
                                   uint32_t context,
                                   uint32_t least,
                                   uint32_t *costs,
                                   size_t count);

// The same for signed values.
qic_status qic_encoder_signed_costs(qic_encoder *encoder,
                                    uint32_t context,
                                    int32_t least,
                                    uint32_t *costs,
                                    size_t count);

// About the cost of the whole packet if it ended now, in constant time on average. Now and then
// it is corrected by a trial coding; to compare choices, take differences under a checkpoint.
qic_status qic_encoder_estimate(qic_encoder *encoder, uint64_t *cost);

// Marks the packet's present state, for one rollback or commit. Checkpoints nest; finish
// commits those still open.
qic_status qic_encoder_checkpoint(qic_encoder *encoder);

// Ends the last checkpoint and undoes every item since, and what the contexts learnt from them:
// the packet gets the bytes that it would have had without them. An error is not undone.
qic_status qic_encoder_rollback(qic_encoder *encoder);

// Ends the last checkpoint and keeps every item since.
qic_status qic_encoder_commit(qic_encoder *encoder);

// -------------------------------------------------------------------------------------------------
// Models to start from, for short packets, and state that moves between handles. Train an
// encoder, get its model, and set that on both sides. Under QIC_MODEL_COUNTED there is nothing to
// train, get or copy (QIC_ERR_ARGUMENT), and only a model with values or blocks can be set.
// -------------------------------------------------------------------------------------------------

// What the contexts have learnt. Immutable, so threads may share it.
typedef struct qic_model qic_model;

// From now on qic_encoder_get_model gives a summary of all blocks, values and bins that were coded,
// across packets and resets, in which a context counts for less if its statistics varied from
// packet to packet. Code typical packets of the size that the model is for. The encoder gets a few
// times slower, and writes the same bytes. A second call starts the summary anew; under a
// checkpoint it is QIC_ERR_STATE.
qic_status qic_encoder_train(qic_encoder *encoder);

// After qic_encoder_train, makes a model of the summary. Otherwise it makes one of the contexts'
// present state, which finish clears unless options.carry is set. A model with bins from a
// QIC_MODEL_DIRECT handle cannot be set on a QIC_MODEL_ADAPTIVE one (QIC_ERR_ARGUMENT).
qic_status qic_encoder_get_model(const qic_encoder *encoder, qic_model **model);

// The same from a decoder, which knows what its encoder knew at the same place in the packet.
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
// A histogram that spans at most 255 consecutive unsigned values is stored exactly. A wider one is
// stored in buckets that get coarser away from zero, so offset your values to put its peak at
// zero. With more than 255 contexts, similar histograms are merged.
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
// so does each later one that has no carried state. QIC_ERR_STATE if the packet has blocks, values
// or bins.
qic_status qic_encoder_set_model(qic_encoder *encoder, const qic_model *model);

// The same for a decoder, between packets or before a packet's first block, value or bin.
qic_status qic_decoder_set_model(qic_decoder *decoder, const qic_model *model);

// Removes any model and forgets carried state. Call it before the packet's first block, value or
// bin.
qic_status qic_encoder_clear_model(qic_encoder *encoder);

// The same for a decoder.
qic_status qic_decoder_clear_model(qic_decoder *decoder);

// Starts the open packet from what another encoder knows now, as if that had been carried here:
// for wavefronts and frame threads. A reset forgets it, and so does finish without carry. The two
// need the same options.contexts and options.model, and the same qic_model or none, or it is
// QIC_ERR_ARGUMENT. No other thread may use `source` meanwhile. Its time grows with the contexts
// in use. Call it before the packet's first block, value or bin.
qic_status qic_encoder_copy_state(qic_encoder *encoder, const qic_encoder *source);

// The same for a decoder. `source` must have read exactly the items that the encoder's source had
// been given.
qic_status qic_decoder_copy_state(qic_decoder *decoder, const qic_decoder *source);

// Writes a model with a version and a checksum: up to 16 bytes for each context that was used, and
// 36 more for each size of block in that context. Values and blocks each add at most a few dozen
// tables of about 500 bytes. A model that knows blocks cannot be loaded by a release before 1.2.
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
// The version, and the kernels in use.
// -------------------------------------------------------------------------------------------------

// The release that this header belongs to. The major number never changes within libqic.so.1.
#define QIC_VERSION_MAJOR 1
#define QIC_VERSION_MINOR 2
#define QIC_VERSION_PATCH 0
// The same as one number: 10203 for 1.2.3.
#define QIC_VERSION_NUMBER (((QIC_VERSION_MAJOR * 10000) + (QIC_VERSION_MINOR * 100)) + QIC_VERSION_PATCH)

// QIC_VERSION_NUMBER of the library that is running, which may be later than the header.
uint32_t qic_version(void);

// The same as text such as "1.2.3", in static storage.
const char *qic_version_string(void);

// The kernels in use, in static storage: "portable", "neon", "avx2", "avx2-pext", "avx512" or
// "simd128"; later releases may add names. All write the same bytes. The best that the CPU has are
// chosen once, unless the environment variable QIC_CPU names a lower level.
const char *qic_cpu_level(void);

// -------------------------------------------------------------------------------------------------
// Status codes.
// -------------------------------------------------------------------------------------------------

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

#ifdef __cplusplus
}
#endif

#include "inline.h"

#endif
