/* A lossless wavelet codec on libqic's blocks, as a program, to stand beside those of JPEG 2000.
 * Its file is the width and the height in this machine's byte order, and one packet. */
#include "pgm_program.h"
#include "wavelet.h"
#include <qic/packet.h>

static void encode_block(void *encoder, uint32_t band, int16_t *corner, uint32_t width, uint32_t height, size_t stride) {
    qic_encode_block16(encoder, band, corner, width, height, (ptrdiff_t)stride);
}

static void decode_block(void *decoder, uint32_t band, int16_t *corner, uint32_t width, uint32_t height, size_t stride) {
    qic_decode_block16(decoder, band, corner, width, height, (ptrdiff_t)stride);
}

static void encode(FILE *in, FILE *out) {
    plane shape;
    qic_encoder *encoder = NULL;
    uint8_t *pixels = read_pgm(in, &shape.width, &shape.height);
    /* The second half is the transform's scratch, and then takes the packet. */
    size_t area = (size_t)shape.width * shape.height, room = 2 * area + 1024, size;
    int16_t *samples = malloc(2 * area + room);
    require(samples && !qic_encoder_new(NULL, &encoder), "start");
    for (size_t i = 0; i < area; i++) samples[i] = (int16_t)(pixels[i] - 128);
    forward_wavelet(samples, samples + area, shape.width, shape.height);
    visit_code_blocks(samples, shape.width, shape.height, encode_block, encoder);
    require(!qic_encoder_finish(encoder, (uint8_t *)(samples + area), room, &size), "encode");
    require(fwrite(&shape, sizeof shape, 1, out) && fwrite(samples + area, 1, size, out) == size, "write");
    qic_encoder_free(encoder);
    free(samples);
    free(pixels);
}

static void decode(FILE *in, FILE *out) {
    plane shape;
    qic_decoder *decoder = NULL;
    require(fread(&shape, sizeof shape, 1, in), "read the header");
    size_t area = (size_t)shape.width * shape.height, size;
    uint8_t *packet = read_rest(in, &size);
    int16_t *samples = calloc(area, 2 * sizeof *samples);
    require(samples && !qic_decoder_new(NULL, &decoder) && !qic_decoder_start(decoder, packet, size), "start");
    visit_code_blocks(samples, shape.width, shape.height, decode_block, decoder);
    require(!qic_decoder_finish(decoder), "decode");
    inverse_wavelet(samples, samples + area, shape.width, shape.height);
    uint8_t *pixels = (uint8_t *)(samples + area);
    for (size_t i = 0; i < area; i++) pixels[i] = (uint8_t)(samples[i] + 128);
    write_pgm(out, pixels, shape.width, shape.height);
    qic_decoder_free(decoder);
    free(samples);
    free(packet);
}
