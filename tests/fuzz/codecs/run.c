/* Takes the place of the codecs' command line, and runs one on a file in memory. */
#include "common/codec.h"

#include "sandbox.h"

static codec state;
static int is_encoding;

int codec_main(int argc, char **argv, const codec_kind *kind) {
    (void)argc, (void)argv;
    (is_encoding ? encode_file : decode_file)(&state, kind);
    return 0;
}

int run_codec(program *entry, int encoding, const uint8_t *file, size_t size) {
    is_encoding = encoding;
    state = (codec){.input = {.stream = fmemopen((void *)file, size, "rb"), .name = "input"},
                    .output = {.name = "output"}};
    if (!state.input.stream) abort();
    int accepted = sandbox_run(entry);
    if (!accepted) {
        qic_encoder_free(state.encoder);
        qic_decoder_free(state.decoder);
    }
    fclose(state.input.stream);
    return accepted;
}
