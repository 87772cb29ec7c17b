/* One example codec, unchanged, in the sandbox. Compile with -DSOURCE='"qic-gray.c"'
 * -DRUN=run_gray. */
#define _XOPEN_SOURCE 700
#include "sandbox.h"

#include <qic.h>
#include <stdio.h>
#include <stdlib.h>

static const char *unless_internal(qic_status status) {
    if (status == QIC_ERR_INTERNAL) abort();
    return qic_status_string(status);
}

#define qic_status_string unless_internal
#define calloc sandbox_calloc
#define realloc sandbox_realloc
#define free sandbox_free
#define exit(status) sandbox_exit()
#define fwrite(data, one, size, stream) sandbox_write(data, size)
#include "common/codec.h"

static codec state;
static int is_encoding;

static int run_kind(const codec_kind *kind) {
    (is_encoding ? encode_file : decode_file)(&state, kind);
    return 0;
}

int codec_entry(int argc, char **argv);
#define main codec_entry
#define codec_main(argc, argv, kind) ((void)argc, (void)argv, run_kind(kind))
#include SOURCE

static void enter(void) { codec_entry(0, NULL); }

int RUN(int encoding, const uint8_t *file, size_t size) {
    is_encoding = encoding;
    state = (codec){.input = {.stream = fmemopen((void *)file, size, "rb"), .name = "input"},
                    .output = {.name = "output"}};
    if (!state.input.stream) abort();
    int accepted = sandbox_run(enter);
    if (accepted) {
        free(state.packet.data);
    } else {
        qic_encoder_free(state.encoder);
        qic_decoder_free(state.decoder);
    }
    fclose(state.input.stream);
    return accepted;
}
