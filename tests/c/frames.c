// Frames through the C ABI: in memory, as streams and chunk by chunk.

#include "check.h"

enum { SIZE = QIC_MAX_CHUNK_CONTENT + 5000, ROOM = SIZE + 1000, UNTOUCHED = 0xEE };

static uint8_t content[SIZE], frame[ROOM], other[ROOM];
static size_t frame_size;

static void check_untouched_from(size_t start) {
    for (size_t i = start; i < ROOM; i++) CHECK_EQ(other[i], UNTOUCHED);
}

static void in_memory(void) {
    size_t written;
    uint64_t size;
    CHECK_OK(qic_compress(NULL, content, SIZE, frame, qic_compress_bound(SIZE), &frame_size));
    CHECK(frame_size < SIZE / 3);
    CHECK_OK(qic_frame_content_size(frame, frame_size, &size));
    CHECK_EQ(size, SIZE);

    memset(other, UNTOUCHED, ROOM);
    CHECK_OK(qic_compress(NULL, content, SIZE, other, ROOM, &written));
    check_untouched_from(frame_size);
    CHECK_OK(qic_decompress(NULL, frame, frame_size, other, ROOM, &written));
    CHECK(written == SIZE && memcmp(other, content, SIZE) == 0);
    check_untouched_from(SIZE);

    CHECK_STATUS(qic_compress(NULL, content, SIZE, NULL, 0, &written), QIC_ERR_BUFFER);
    CHECK_EQ(written, frame_size);
    CHECK_STATUS(qic_decompress(NULL, frame, frame_size, other, SIZE - 1, &written), QIC_ERR_BUFFER);
    CHECK_EQ(written, SIZE);
    CHECK_STATUS(qic_decompress(NULL, frame, frame_size - 1, other, ROOM, &written), QIC_ERR_CORRUPT);
    CHECK_STATUS(qic_decompress(NULL, frame, frame_size + 1, other, ROOM, &written), QIC_ERR_CORRUPT);
    CHECK_EQ(written, 0);
}

static void empty_and_bad_arguments(void) {
    size_t written;
    CHECK_EQ(qic_compress_bound(SIZE_MAX), 0);
    CHECK_OK(qic_compress(NULL, NULL, 0, other, qic_compress_bound(0), &written));
    CHECK_OK(qic_decompress(NULL, other, written, NULL, 0, &written));
    CHECK_EQ(written, 0);
    CHECK_STATUS(qic_decompress(NULL, NULL, 0, other, ROOM, &written), QIC_ERR_CORRUPT);
    CHECK_STATUS(qic_compress(NULL, NULL, 1, other, ROOM, &written), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_compress(NULL, content, 1, NULL, ROOM, &written), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_compress(NULL, content, 1, other, ROOM, NULL), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_frame_content_size(frame, frame_size, NULL), QIC_ERR_ARGUMENT);
    CHECK_EQ(qic_decompressor_ended(NULL), 0);
}

static void streams(qic_compressor *compressor, qic_decompressor *decompressor) {
    const uint8_t *bytes;
    size_t taken, count, done = 0;

    // A piece that was refused must not go missing unnoticed.
    CHECK_STATUS(qic_compressor_feed(compressor, NULL, 9, &taken, &bytes, &count), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_compressor_finish(compressor, &bytes, &count), QIC_ERR_ARGUMENT);
    CHECK_EQ(count, 0);

    for (size_t at = 0; at < SIZE; at += taken, done += count) {
        CHECK_OK(qic_compressor_feed(compressor, content + at, SIZE - at, &taken, &bytes, &count));
        CHECK(memcmp(bytes, frame + done, count) == 0);
    }
    CHECK_OK(qic_compressor_finish(compressor, &bytes, &count));
    CHECK(done + count == frame_size && memcmp(bytes, frame + done, count) == 0);

    CHECK_OK(qic_decompressor_feed(decompressor, frame, 100, &taken, &bytes, &count));
    CHECK_STATUS(qic_decompressor_finish(decompressor), QIC_ERR_CORRUPT);

    size_t at = 0;
    for (done = 0; !qic_decompressor_ended(decompressor); at += taken, done += count) {
        CHECK_OK(qic_decompressor_feed(decompressor, frame + at, ROOM - at, &taken, &bytes, &count));
        CHECK(memcmp(bytes, content + done, count) == 0);
    }
    CHECK(at == frame_size && done == SIZE);
    CHECK_OK(qic_decompressor_finish(decompressor));
}

// The second chunk is coded first, as another thread might.
static void chunks(qic_compressor *compressor, qic_decompressor *decompressor) {
    enum { FIRST = QIC_MAX_CHUNK_CONTENT, REST = SIZE - FIRST };
    uint8_t second[REST + QIC_CHUNK_HEADER_SIZE];
    size_t sizes[2], size, written;
    uint64_t chain = 0;
    CHECK_STATUS(qic_compressor_chunk(compressor, content, SIZE, other, ROOM, &size), QIC_ERR_LIMIT);
    CHECK_OK(qic_compressor_chunk(compressor, content + FIRST, REST, second, sizeof second, &sizes[1]));
    CHECK_OK(qic_compressor_chunk(compressor, content, FIRST, other, ROOM, &sizes[0]));
    CHECK_STATUS(qic_chunk_link(&chain, other, sizes[0] - 1, 0), QIC_ERR_ARGUMENT);
    CHECK_OK(qic_chunk_link(&chain, other, sizes[0], 0));
    CHECK_OK(qic_chunk_link(&chain, second, sizes[1], 1));
    CHECK(chain == 0 && memcmp(other, frame, sizes[0]) == 0);
    CHECK(memcmp(second, frame + sizes[0], sizes[1]) == 0);

    CHECK_STATUS(qic_chunk_follow(&chain, second, sizes[1], &size, &written), QIC_ERR_CORRUPT);
    CHECK_OK(qic_chunk_follow(&chain, frame, QIC_CHUNK_HEADER_SIZE, &size, &written));
    CHECK(chain != 0 && size == sizes[0] && written == FIRST);
    CHECK_OK(qic_chunk_follow(&chain, second, sizes[1], &size, &written));
    CHECK(chain == 0 && size == sizes[1] && written == REST);
    CHECK_OK(qic_decompressor_chunk(decompressor, second, sizes[1], other + FIRST, REST, &written));
    CHECK_OK(qic_decompressor_chunk(decompressor, frame, sizes[0], other, ROOM, &written));
    CHECK(written == FIRST && memcmp(other, content, SIZE) == 0);
    chain = 7;
    CHECK_STATUS(qic_chunk_follow(&chain, frame, frame_size, &size, &written), QIC_ERR_ARGUMENT);
}

int main(void) {
    uint64_t seed = 1;
    for (size_t i = 0; i < SIZE; i++) content[i] = (uint8_t)"aaaabbcd"[check_random(&seed) % 8];
    in_memory();
    empty_and_bad_arguments();

    qic_compressor *compressor;
    qic_decompressor *decompressor;
    CHECK_OK(qic_compressor_new(NULL, &compressor));
    CHECK_OK(qic_decompressor_new(NULL, &decompressor));
    streams(compressor, decompressor);
    chunks(compressor, decompressor);
    qic_compressor_free(compressor);
    qic_decompressor_free(decompressor);
    return 0;
}
