/* CRoaring with run containers, from an array of values to its portable form and back.
   link: -lroaring
*/
#include "coder.h"
#include <roaring/roaring.h>
#include <stdlib.h>

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    roaring_bitmap_t *bitmap = roaring_bitmap_of_ptr(size / 4, (const uint32_t *)data);
    size_t written = CODER_FAILED;
    (void)state, (void)where;
    if (!bitmap) return written;
    roaring_bitmap_run_optimize(bitmap);
    if (roaring_bitmap_portable_size_in_bytes(bitmap) <= capacity)
        written = roaring_bitmap_portable_serialize(bitmap, (char *)packet);
    roaring_bitmap_free(bitmap);
    return written;
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    roaring_bitmap_t *bitmap = roaring_bitmap_portable_deserialize_safe((const char *)packet, packet_size);
    (void)state, (void)where, (void)size;
    if (!bitmap) return -1;
    roaring_bitmap_to_uint32_array(bitmap, (uint32_t *)data);
    roaring_bitmap_free(bitmap);
    return 0;
}

static void *open_stateless(int32_t setting) {
    (void)setting;
    return malloc(1);
}

const coder sets = {open_stateless, free, NULL, encode, decode};
