/* Huff0 and FSE. Only zstd's static library has them, and no installed header declares them.
   link: -l:libzstd.a -Wl,--exclude-libs,ALL
*/
#include "coder.h"
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#if ZSTD_VERSION_NUMBER < 10504 || ZSTD_VERSION_NUMBER >= 10600
#error "the declarations below are those of zstd 1.5.4 and later 1.5 releases"
#endif

size_t HUF_compress4X_repeat(void *, size_t, const void *, size_t, unsigned, unsigned, void *,
                             size_t, size_t *, int *, int);
size_t HUF_decompress4X_hufOnly_wksp(uint32_t *, void *, size_t, const void *, size_t, void *,
                                     size_t, int);
size_t HIST_count_wksp(unsigned *, unsigned *, const void *, size_t, void *, size_t);
unsigned FSE_optimalTableLog(unsigned, size_t, unsigned);
size_t FSE_normalizeCount(short *, unsigned, const unsigned *, size_t, unsigned, unsigned);
size_t FSE_writeNCount(void *, size_t, const short *, unsigned, unsigned);
size_t FSE_buildCTable_wksp(unsigned *, const short *, unsigned, unsigned, void *, size_t);
size_t FSE_compress_usingCTable(void *, size_t, const void *, size_t, const unsigned *);
size_t FSE_decompress_wksp_bmi2(void *, size_t, const void *, size_t, unsigned, void *, size_t, int);

enum {
    HUFF_BLOCK = 128 * 1024, /* the most that Huff0 takes */
    HUFF_LOG = 11,           /* zstd's choice, and what its fastest decoder needs */
    MAX_LOG = 12,
    LENGTH_BYTES = 3
};

typedef struct {
    uint64_t work[8192];
    uint32_t table[1 + (1 << MAX_LOG)];
    int bmi2;
} workspace;

static void *open_workspace(int32_t setting) {
    workspace *space = calloc(1, sizeof *space);
    (void)setting;
#ifdef __x86_64__
    if (space) space->bmi2 = __builtin_cpu_supports("bmi2") != 0;
#endif
    return space;
}

/* Both coders leave it to the caller to store what does not shrink, or is one repeated byte. */
static size_t or_stored(size_t coded, const uint8_t *data, size_t size, uint8_t *packet) {
    if (ZSTD_isError(coded)) return CODER_FAILED;
    if (coded != 0 && coded < size) return coded;
    memcpy(packet, data, size);
    return size;
}

static int was_stored(const uint8_t *packet, size_t packet_size, uint8_t *data, size_t size) {
    if (packet_size == size) memcpy(data, packet, size);
    else if (packet_size == 1) memset(data, packet[0], size);
    else return 0;
    return 1;
}

/* Every block but the last is led by its length. */
static size_t huff_encode(void *state, const layout *where, const uint8_t *data, size_t size,
                          uint8_t *packet, size_t capacity) {
    workspace *space = state;
    size_t used = 0;
    (void)where;
    for (size_t at = 0; at < size; at += HUFF_BLOCK) {
        int last = size - at <= HUFF_BLOCK;
        size_t block = last ? size - at : HUFF_BLOCK, start = used + (last ? 0 : LENGTH_BYTES);
        size_t coded = HUF_compress4X_repeat(packet + start, capacity - start, data + at, block, 255,
                                             HUFF_LOG, space->work, sizeof space->work, NULL, NULL,
                                             space->bmi2);
        coded = or_stored(coded, data + at, block, packet + start);
        if (coded == CODER_FAILED) return coded;
        for (size_t i = 0; used + i < start; i++) packet[used + i] = (uint8_t)(coded >> 8 * i);
        used = start + coded;
    }
    return used;
}

static int huff_decode(void *state, const layout *where, const uint8_t *packet,
                       size_t packet_size, uint8_t *data, size_t size) {
    workspace *space = state;
    const uint8_t *end = packet + packet_size;
    (void)where;
    for (size_t at = 0; at < size; at += HUFF_BLOCK) {
        size_t block = size - at, coded = (size_t)(end - packet);
        if (block > HUFF_BLOCK) {
            block = HUFF_BLOCK;
            coded = packet[0] | (size_t)packet[1] << 8 | (size_t)packet[2] << 16;
            packet += LENGTH_BYTES;
        }
        space->table[0] = MAX_LOG * 0x01000001u; /* an empty table that states its capacity */
        if (!was_stored(packet, coded, data + at, block) &&
            HUF_decompress4X_hufOnly_wksp(space->table, data + at, block, packet, coded, space->work,
                                          sizeof space->work, space->bmi2) != block)
            return -1;
        packet += coded;
    }
    return 0;
}

static size_t fse_encode(void *state, const layout *where, const uint8_t *data, size_t size,
                         uint8_t *packet, size_t capacity) {
    workspace *space = state;
    unsigned counts[256], largest = 255;
    short shares[256];
    (void)where;
    if (HIST_count_wksp(counts, &largest, data, size, space->work, sizeof space->work) == size) {
        packet[0] = data[0];
        return size != 0;
    }
    unsigned log = FSE_optimalTableLog(MAX_LOG, size, largest);
    if (ZSTD_isError(FSE_normalizeCount(shares, log, counts, size, largest, size >= 2048)))
        return CODER_FAILED;
    size_t header = FSE_writeNCount(packet, capacity, shares, largest, log);
    if (ZSTD_isError(header) || ZSTD_isError(FSE_buildCTable_wksp(space->table, shares, largest, log,
                                                                  space->work, sizeof space->work)))
        return CODER_FAILED;
    size_t body = FSE_compress_usingCTable(packet + header, capacity - header, data, size, space->table);
    return or_stored(body == 0 || ZSTD_isError(body) ? body : header + body, data, size, packet);
}

static int fse_decode(void *state, const layout *where, const uint8_t *packet,
                      size_t packet_size, uint8_t *data, size_t size) {
    workspace *space = state;
    (void)where;
    if (was_stored(packet, packet_size, data, size)) return 0;
    return FSE_decompress_wksp_bmi2(data, size, packet, packet_size, MAX_LOG, space->work,
                                    sizeof space->work, space->bmi2) != size;
}

const coder huff0 = {open_workspace, free, NULL, huff_encode, huff_decode};
const coder fse = {open_workspace, free, NULL, fse_encode, fse_decode};
