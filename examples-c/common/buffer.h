/* A growing array of bytes. Start from {0}; free its data when done. */
#ifndef EXAMPLES_BUFFER_H
#define EXAMPLES_BUFFER_H

#include "fail.h"

typedef struct {
    uint8_t *data;
    size_t size, capacity;
} buffer;

/* Makes room for `count` more bytes, and returns where they go. The size stays. */
static inline uint8_t *buffer_reserve(buffer *bytes, size_t count) {
    if (!bytes->data || count > bytes->capacity - bytes->size) {
        if (count > SIZE_MAX / 2 - bytes->size) fail("out of memory");
        size_t capacity = bytes->size + (count > bytes->size ? count : bytes->size) + 1;
        uint8_t *data = realloc(bytes->data, capacity);
        if (!data) fail("out of memory");
        bytes->data = data;
        bytes->capacity = capacity;
    }
    return bytes->data + bytes->size;
}

/* Adds `count` bytes for the caller to fill. */
static inline uint8_t *buffer_extend(buffer *bytes, size_t count) {
    uint8_t *added = buffer_reserve(bytes, count);
    bytes->size += count;
    return added;
}

static inline void buffer_append(buffer *bytes, const void *data, size_t count) {
    if (count) memcpy(buffer_extend(bytes, count), data, count);
}

#endif
