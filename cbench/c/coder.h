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

/* `data` is packed bits, bytes or 32-bit values; or, with `contexts`, one bin in each byte.
 * Every size is in bytes. */
typedef struct {
    /* Returns the state of one encoder and one decoder, or NULL. */
    void *(*open)(int32_t setting, uint32_t context_count);
    void (*close)(void *state);
    /* Forgets what carries over from packet to packet. May be NULL. */
    void (*restart)(void *state);
    /* Returns the packet's size, or CODER_FAILED. There is room for twice the data and more. */
    size_t (*encode)(void *state, const uint16_t *contexts, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity);
    /* Returns 0 on success. */
    int (*decode)(void *state, const uint16_t *contexts, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size);
} coder;

#endif
