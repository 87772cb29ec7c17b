/* The one interface through which cbench times every coder.
 *
 * Each C file here is a driver: cbench compiles it when first needed and loads it.
 * A line that starts with "link:" inside a comment names the libraries that it needs. */
#ifndef CBENCH_CODER_H
#define CBENCH_CODER_H

#include <stddef.h>
#include <stdint.h>

#define CODER_FAILED SIZE_MAX

/* This many bytes after a packet stay as its encoder left them, for an end marker or padding. */
#define PACKET_SLACK 16

#define INLINE static inline __attribute__((always_inline))

enum { MAX_WIDTH = 1 << 16 };

typedef struct {
    uint32_t width, height;
} plane;

typedef struct {
    uint16_t width, height;
    uint32_t context;
} block_shape;

INLINE size_t area_of(const block_shape *shape) { return (size_t)shape->width * shape->height; }

/* Where a packet's data lies in its input. */
typedef struct {
    const uint16_t *contexts; /* one for each value, if they are known beforehand */
    const plane *planes;      /* those of an image; a packet holds part of the first, or all */
    size_t start;             /* bytes of the image that lie, already coded, before the data */
    const block_shape *blocks; /* those whose coefficients the data holds, one after another */
    size_t block_count;
    int overwrites; /* a decoder puts every block at the start of the data */
} layout;

/* `data` is packed bits, bytes, samples, coefficients or 32-bit values. Every size is in bytes. */
typedef struct {
    /* Returns the state of one encoder and one decoder, or NULL. */
    void *(*open)(int32_t setting);
    void (*close)(void *state);
    /* Forgets what carries over from packet to packet. May be NULL. */
    void (*restart)(void *state);
    /* Returns the packet's size, or CODER_FAILED. There is room for twice the data and more. */
    size_t (*encode)(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity);
    /* Returns 0 on success. */
    int (*decode)(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size);
} coder;

#endif
