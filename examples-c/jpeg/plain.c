#include "plain.h"

#include <zlib.h>

/* Below MIN_DEFLATED, zlib finds too few repeats to pay for its tables. */
enum { MIN_DEFLATED = 768, SAMPLE = 1 << 13, PIECE = MAX_VERBATIM_PIECE - 1 };

/* Returns the deflated size, or 0 unless that saves 1/64. */
static size_t deflate_to(uint8_t *deflated, const uint8_t *data, size_t size) {
    uLongf room = (uLongf)(size - size / 64);
    return compress(deflated, &room, data, (uLong)size) == Z_OK ? (size_t)room : 0;
}

/* zlib is slow on what does not shrink, such as an appended video. So samples are tried first. */
static int may_shrink(uint8_t *scratch, const uint8_t *data, size_t size) {
    if (size < 16 * SAMPLE) return size >= MIN_DEFLATED;
    for (size_t at = 0; at + SAMPLE <= size; at += 16 * SAMPLE)
        if (deflate_to(scratch, data + at, SAMPLE)) return 1;
    return 0;
}

/* A piece is its size if it is deflated or else 0, and its bytes. A full one ends a packet. */
void encode_plain(codec *c, const uint8_t *data, size_t size) {
    uint8_t *deflated = allocate(size < PIECE ? size : PIECE, 1);
    for (size_t count = PIECE; count == PIECE; data += count, size -= count) {
        if (size < PIECE) count = size;
        size_t shrunk = may_shrink(deflated, data, count) ? deflate_to(deflated, data, count) : 0;
        encode_number(c, shrunk ? (uint32_t)count : 0);
        encode_verbatim(c, shrunk ? deflated : data, shrunk ? shrunk : count);
        if (count == PIECE) write_packet(c);
    }
    free(deflated);
}

void decode_plain(codec *c, buffer *bytes) {
    buffer stored = {0}, inflated = {0};
    for (size_t count = PIECE; count == PIECE; stored.size = 0) {
        uLongf size = decode_number(c, 0, PIECE);
        require(c, !decode_piece(c, &stored), "the file is damaged: a field is out of range");
        const uint8_t *data = size ? buffer_reserve(&inflated, size) : stored.data;
        require(c, !size || uncompress(inflated.data, &size, stored.data, stored.size) == Z_OK,
                "the file is damaged: its metadata does not inflate");
        count = data == stored.data ? stored.size : size;
        if (bytes)
            buffer_append(bytes, data, count);
        else
            write_original(c, data, count);
        if (count == PIECE) next_packet(c);
    }
    free(stored.data);
    free(inflated.data);
}
