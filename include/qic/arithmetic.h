// libqic's arithmetic coders: one without division, and one without multiplication.
//
// The rules at the top of qic/packet.h hold here too, and its status codes.
//
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`.

#ifndef QIC_ARITHMETIC_H
#define QIC_ARITHMETIC_H

#include "packet.h"

#ifdef __cplusplus
extern "C" {
#endif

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

#endif
