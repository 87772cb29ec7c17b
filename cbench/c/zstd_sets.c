/* Sorted values as gaps, in 7-bit groups, through zstd. The setting is zstd's level.
   link: -lzstd
*/
#include "coder.h"
#include <stdlib.h>
#include <zstd.h>

typedef struct {
    ZSTD_CCtx *compressor;
    ZSTD_DCtx *decompressor;
    uint8_t *varints;
    size_t room;
    int level;
} gap_coder;

static void close_gaps(void *state) {
    gap_coder *gaps = state;
    ZSTD_freeCCtx(gaps->compressor);
    ZSTD_freeDCtx(gaps->decompressor);
    free(gaps->varints);
    free(gaps);
}

static void *open_gaps(int32_t level) {
    gap_coder *gaps = calloc(1, sizeof *gaps);
    if (!gaps) return NULL;
    gaps->level = level;
    gaps->compressor = ZSTD_createCCtx();
    gaps->decompressor = ZSTD_createDCtx();
    if (gaps->compressor && gaps->decompressor) return gaps;
    close_gaps(gaps);
    return NULL;
}

static uint8_t *room_for(gap_coder *gaps, size_t count) {
    if (gaps->room < 5 * count) {
        free(gaps->varints);
        gaps->varints = malloc(5 * count);
        gaps->room = gaps->varints ? 5 * count : 0;
    }
    return gaps->varints;
}

static size_t encode(void *state, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    gap_coder *gaps = state;
    const uint32_t *values = (const uint32_t *)data;
    uint8_t *next = room_for(gaps, size / 4);
    uint32_t previous = 0;
    (void)where;
    if (!next) return CODER_FAILED;
    for (size_t i = 0; i < size / 4; i++) {
        uint32_t gap = values[i] - previous;
        previous += gap;
        for (; gap >= 128; gap >>= 7) *next++ = (uint8_t)(gap | 128);
        *next++ = (uint8_t)gap;
    }
    size_t written = ZSTD_compressCCtx(gaps->compressor, packet, capacity, gaps->varints,
                                       (size_t)(next - gaps->varints), gaps->level);
    return ZSTD_isError(written) ? CODER_FAILED : written;
}

static int decode(void *state, const layout *where, const uint8_t *packet,
                  size_t packet_size, uint8_t *data, size_t size) {
    gap_coder *gaps = state;
    uint32_t *values = (uint32_t *)data, value = 0;
    uint8_t *next = room_for(gaps, size / 4);
    (void)where;
    if (!next || ZSTD_isError(ZSTD_decompressDCtx(gaps->decompressor, next, gaps->room, packet, packet_size)))
        return -1;
    for (size_t i = 0; i < size / 4; i++) {
        int shift = 0;
        for (; *next >= 128; shift += 7) value += (uint32_t)(*next++ & 127) << shift;
        value += (uint32_t)*next++ << shift;
        values[i] = value;
    }
    return 0;
}

const coder sets = {open_gaps, close_gaps, NULL, encode, decode};
