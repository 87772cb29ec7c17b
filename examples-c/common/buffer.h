/* A growing array of bytes. Start from {0}; free its data when done. */
#ifndef EXAMPLES_BUFFER_H
#define EXAMPLES_BUFFER_H

#include "fail.h"

typedef struct {
    uint8_t *data;
    size_t size, capacity;
} buffer;

/* Makes room for `count` more bytes, and returns where they go. The size stays. */
uint8_t *buffer_reserve(buffer *bytes, size_t count);

/* Adds `count` bytes for the caller to fill. */
uint8_t *buffer_extend(buffer *bytes, size_t count);

void buffer_append(buffer *bytes, const void *data, size_t count);

#endif
