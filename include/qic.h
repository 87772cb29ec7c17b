// libqic: Quantized Indexing, an enumerative entropy coder for codecs.
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`. Build with `pkg-config --cflags --libs qic`.
//
// Packets
//   A packet is what a codec puts in a slice or a tile. An encoder takes any mix of items (bins
//   in contexts, integers, arrays of bits or symbols, sorted sets), and qic_encoder_finish gives
//   the packet. A decoder, made with the same options, asks for the same items in the same order
//   with the same lengths. A packet holds no magic, checksum, item lengths or size of its own:
//   the codec keeps those. For files there are frames, which describe and check themselves.
//
// Pointers
//   Arguments come in the order handle, inputs, outputs. A pointer that is not NULL must point to
//   as many elements as its length says, aligned for their type, and an output must not overlap
//   another argument. (NULL, 0) is an empty buffer; any other NULL is QIC_ERR_ARGUMENT unless the
//   call allows it. Outputs may be uninitialised. No buffer needs padding, and none is kept after
//   the call returns. Bit i of a bit array is bit i % 8 of byte i / 8.
//
// Errors
//   Calls return QIC_OK or a negative status. None aborts, not even when memory runs out. The
//   first error in a packet sticks and comes out of finish, so the calls for single bins and
//   values return no status and an inner loop needs no checks. After finish the handle is ready
//   for the next packet, also after an error. No input, however damaged, makes a decoder crash,
//   hang or touch memory outside its buffers.
//
// Threads
//   One thread at a time may use a handle; separate handles are independent. Any number of
//   threads may share an object that they pass as const. There is nothing to initialise, the
//   library starts no threads, and every call fits a 64 KB stack.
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
typedef int32_t qic_status;

// Success.
#define QIC_OK 0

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
#define QIC_VERSION_MINOR 0
#define QIC_VERSION_PATCH 0
// The same as one number: 10203 for 1.2.3.
#define QIC_VERSION_NUMBER (((QIC_VERSION_MAJOR * 10000) + (QIC_VERSION_MINOR * 100)) + QIC_VERSION_PATCH)

// QIC_VERSION_NUMBER of the library that is running, which may be later than the header.
uint32_t qic_version(void);

// The same as text such as "1.2.3", in static storage.
const char *qic_version_string(void);

// The kernels in use, in static storage: "portable", "neon", "avx2" or "avx2-pext"; later
// releases may add names. All write the same bytes. The best that the CPU has are chosen once,
// unless the environment variable QIC_CPU names a lower level.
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

// Each context's bins are counted and coded as one array. The fastest model.
#define QIC_MODEL_COUNTED 0
// Each context learns a probability as it goes. Smaller, above all in short packets.
#define QIC_MODEL_ADAPTIVE 1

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
    // Bins may use the contexts below this number. Default 1024.
    uint32_t contexts;
    // A QIC_MODEL_ value. Default QIC_MODEL_COUNTED.
    int32_t model;
    // 1: what QIC_MODEL_ADAPTIVE learns carries over to the next packet. Default 0.
    uint32_t carry;
} qic_options;

// The defaults.
#define QIC_OPTIONS_INIT {sizeof(qic_options), 0, QIC_LEVEL_DEFAULT, 1024, QIC_MODEL_COUNTED, 0}

// -------------------------------------------------------------------------------------------------
// The encoder handle.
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
// the packet for another call; so (NULL, 0) asks for the size. An empty packet has size 0.
qic_status qic_encoder_finish(qic_encoder *encoder,
                              uint8_t *packet,
                              size_t capacity,
                              size_t *size);

// -------------------------------------------------------------------------------------------------
// The decoder handle.
// -------------------------------------------------------------------------------------------------

// Reads packets, one after another. One thread at a time may use it.
typedef struct qic_decoder qic_decoder;

// Makes a decoder with no packet open. `*decoder` is NULL after an error.
qic_status qic_decoder_new(const qic_options *options, qic_decoder **decoder);

// Frees a decoder. NULL is allowed.
void qic_decoder_free(qic_decoder *decoder);

// Opens a whole packet of exactly `size` bytes, and drops any that was still open.
// The bytes are copied, so the caller may reuse them at once.
qic_status qic_decoder_start(qic_decoder *decoder, const uint8_t *packet, size_t size);

// Reads an array of `nbits` bits, and clears the unused bits of its last byte.
qic_status qic_decode_bits(qic_decoder *decoder, uint8_t *bits, uint64_t nbits);

// Closes the packet and returns its first error, or QIC_ERR_CORRUPT unless exactly all
// of it was read. A packet has no checksum: damage may also give QIC_OK and wrong values.
qic_status qic_decoder_finish(qic_decoder *decoder);

#ifdef __cplusplus
}
#endif

#include "qic_inline.h"

#endif
