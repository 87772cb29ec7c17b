#include "buffer.h"

uint8_t *buffer_reserve(buffer *bytes, size_t count) {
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

uint8_t *buffer_extend(buffer *bytes, size_t count) {
    uint8_t *added = buffer_reserve(bytes, count);
    bytes->size += count;
    return added;
}

void buffer_append(buffer *bytes, const void *data, size_t count) {
    if (count) memcpy(buffer_extend(bytes, count), data, count);
}
