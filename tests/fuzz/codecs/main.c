/* The libFuzzer target for the example codecs. An input's first byte chooses the codec. The rest is
 * decoded if it starts as a coded file does; otherwise it is encoded, must not grow beyond
 * the bound, and must come back. */
#include "sandbox.h"

#include "common/crc32.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

/* A short file may rightly stand for a vast one. The caps keep each run short. */
enum { MAX_BLOCKS = 64, MAX_BLOCK_SIZE = 8 << 20, MAX_OUTPUT = 1 << 18 };

static jmp_buf way_out;
static void *blocks[MAX_BLOCKS];
static uint8_t output[MAX_OUTPUT];
static size_t output_size;
static int capped;

static void **place_of(void *block) {
    for (int i = 0; i < MAX_BLOCKS; i++)
        if (blocks[i] == block) return &blocks[i];
    abort();
}

static int exceeds(size_t size, size_t cap) {
    capped |= size > cap;
    return size > cap;
}

void *sandbox_calloc(size_t count, size_t size) {
    return exceeds(count, MAX_BLOCK_SIZE / size) ? NULL : (*place_of(NULL) = calloc(count, size));
}

void *sandbox_realloc(void *block, size_t size) {
    void **place = place_of(block);
    return exceeds(size, MAX_BLOCK_SIZE) ? NULL : (*place = realloc(block, size));
}

void sandbox_free(void *block) {
    *place_of(block) = NULL;
    free(block);
}

size_t sandbox_write(const void *data, size_t size) {
    if (exceeds(size, MAX_OUTPUT - output_size)) return 0;
    memcpy(output + output_size, data, size);
    output_size += size;
    return size;
}

void sandbox_exit(void) { longjmp(way_out, 1); }

int sandbox_run(program *entry) {
    output_size = capped = 0;
    if (setjmp(way_out) == 0) {
        entry(0, NULL);
        return 1;
    }
    for (int i = 0; i < MAX_BLOCKS; i++) sandbox_free(blocks[i]);
    return 0;
}

/* A run that meets a cap leaves behind what libjpeg has allocated. */
const char *__lsan_default_suppressions(void) { return "leak:libjpeg"; }

/* Makes each packet's checksum right, as a forger would. */
static void forge(uint8_t *file, size_t size) {
    uint32_t crc = 0;
    for (size_t checked = 0, at = 5; at < size; checked = at += 4) {
        uint64_t length = 0;
        for (unsigned shift = 0, byte = 0x80; byte & 0x80 && shift < 35 && at < size; shift += 7)
            length |= (uint64_t)((byte = file[at++]) & 0x7F) << shift;
        if (length + 4 > size - at) return;
        at += length;
        crc = crc32_update(crc, file + checked, at - checked);
        for (int i = 0; i < 4; i++) file[at + i] = (uint8_t)(crc >> 8 * i);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
    static program *const codecs[] = {audio_main, bilevel_main, gray_main, video_main, jpeg_main};
    static uint8_t coded[MAX_OUTPUT];
    if (size < 2 || size > MAX_OUTPUT) return 0;
    program *codec = codecs[*input++ % (sizeof codecs / sizeof *codecs)];
    size--;
    if (size > 3 && memcmp(input, "QIC", 3) == 0) {
        forge(memcpy(coded, input, size), size);
        run_codec(codec, 0, coded, size);
    } else if (run_codec(codec, 1, input, size)) {
        if (output_size > size + size / 1000 + 64) abort();
        int accepted = run_codec(codec, 0, memcpy(coded, output, output_size), output_size);
        if (accepted ? output_size != size || memcmp(output, input, size) != 0 : !capped) abort();
    }
    return 0;
}
