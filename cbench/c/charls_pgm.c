/* CharLS as a program, since Debian packages none.
   link: -lcharls
*/
#include "pgm_program.h"
#include <charls/charls.h>

static void encode(FILE *in, FILE *out) {
    charls_frame_info frame = {0, 0, 8, 1};
    void *pixels = read_pgm(in, &frame.width, &frame.height);
    size_t size = (size_t)frame.width * frame.height, written = 0;
    void *coded = malloc(2 * size + 1024);
    charls_jpegls_encoder *encoder = charls_jpegls_encoder_create();
    require(coded && encoder && !charls_jpegls_encoder_set_frame_info(encoder, &frame) &&
                !charls_jpegls_encoder_set_destination_buffer(encoder, coded, 2 * size + 1024) &&
                !charls_jpegls_encoder_encode_from_buffer(encoder, pixels, size, 0) &&
                !charls_jpegls_encoder_get_bytes_written(encoder, &written),
            "encode");
    require(fwrite(coded, 1, written, out) == written, "write");
    charls_jpegls_encoder_destroy(encoder);
    free(coded);
    free(pixels);
}

static void decode(FILE *in, FILE *out) {
    charls_frame_info frame;
    size_t coded_size;
    void *coded = read_rest(in, &coded_size);
    charls_jpegls_decoder *decoder = charls_jpegls_decoder_create();
    require(decoder && !charls_jpegls_decoder_set_source_buffer(decoder, coded, coded_size) &&
                !charls_jpegls_decoder_read_header(decoder) &&
                !charls_jpegls_decoder_get_frame_info(decoder, &frame),
            "read the header");
    size_t size = (size_t)frame.width * frame.height;
    void *pixels = malloc(size);
    require(pixels && !charls_jpegls_decoder_decode_to_buffer(decoder, pixels, size, 0), "decode");
    write_pgm(out, pixels, frame.width, frame.height);
    charls_jpegls_decoder_destroy(decoder);
    free(pixels);
    free(coded);
}
