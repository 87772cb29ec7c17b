// libqic's frames: compressed buffers and files that describe and check themselves.
//
// The rules at the top of qic/packet.h hold here too, and its status codes and options.
//
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`.

#ifndef QIC_FRAME_H
#define QIC_FRAME_H

#include "packet.h"

#ifdef __cplusplus
extern "C" {
#endif

// -------------------------------------------------------------------------------------------------
// Frames that lie whole in memory.
// -------------------------------------------------------------------------------------------------

// The largest frame for `size` bytes of content, or 0 if a size_t cannot hold that.
size_t qic_compress_bound(size_t size);

// Writes one frame: self-describing and checksummed, for files. Of the options, the level,
// max_memory and the allocator count. With too little room it returns QIC_ERR_BUFFER and sets
// `*written` to what it needs. No byte of `dst` beyond `*written` is touched.
qic_status qic_compress(const qic_options *options,
                        const uint8_t *src,
                        size_t size,
                        uint8_t *dst,
                        size_t capacity,
                        size_t *written);

// Reads exactly one frame: one that is cut, damaged, or followed by anything is an error,
// after which `dst` holds nothing of use. Of the options, max_memory and the allocator count.
// With too little room it returns QIC_ERR_BUFFER at once and sets `*written` to what it needs.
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
// Frames as streams.
// -------------------------------------------------------------------------------------------------

// Writes frames piece by piece, in constant memory. One thread at a time may use it.
typedef struct qic_compressor qic_compressor;

// Reads frames piece by piece, in constant memory. One thread at a time may use it.
typedef struct qic_decompressor qic_decompressor;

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
// Frames chunk by chunk, for threads.
// -------------------------------------------------------------------------------------------------

// The most content that one chunk of a frame holds, in bytes.
#define QIC_MAX_CHUNK_CONTENT 1048576

// The size of a chunk's header, which is also the most by which a chunk outgrows its content.
#define QIC_CHUNK_HEADER_SIZE 24

// For threads: compresses up to QIC_MAX_CHUNK_CONTENT bytes to one chunk, in any order, each
// thread with a compressor of its own. qic_chunk_link then puts the chunks in a frame.
// `size` + QIC_CHUNK_HEADER_SIZE is always enough room. The open frame is left alone.
qic_status qic_compressor_chunk(qic_compressor *compressor,
                                const uint8_t *src,
                                size_t size,
                                uint8_t *chunk,
                                size_t capacity,
                                size_t *written);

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

#ifdef __cplusplus
}
#endif

#endif
