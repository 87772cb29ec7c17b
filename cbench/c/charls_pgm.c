/* CharLS as a program, since Debian packages none: charls_pgm encode|decode IN OUT.
   It reads 8-bit PGM files whose header has no comment, as cbench writes them.
   link: -lcharls
*/
#include <charls/charls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(int holds, const char *step) {
    if (holds) return;
    fprintf(stderr, "charls_pgm: cannot %s\n", step);
    exit(1);
}

static void *read_rest(FILE *in, size_t *size) {
    long start = ftell(in);
    require(start >= 0 && fseek(in, 0, SEEK_END) == 0, "seek");
    *size = (size_t)(ftell(in) - start);
    void *bytes = malloc(*size);
    require(bytes && fseek(in, start, SEEK_SET) == 0 && fread(bytes, 1, *size, in) == *size, "read");
    return bytes;
}

static void encode(FILE *in, FILE *out) {
    charls_frame_info frame = {0, 0, 8, 1};
    size_t size, written;
    require(fscanf(in, "P5 %u %u %*u%*c", &frame.width, &frame.height) == 2, "read the header");
    void *pixels = read_rest(in, &size), *coded = malloc(2 * size + 1024);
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
    fprintf(out, "P5\n%u %u\n255\n", frame.width, frame.height);
    require(fwrite(pixels, 1, size, out) == size, "write");
    charls_jpegls_decoder_destroy(decoder);
    free(pixels);
    free(coded);
}

int main(int argc, char **argv) {
    require(argc == 4, "run without encode|decode IN OUT");
    FILE *in = fopen(argv[2], "rb"), *out = in ? fopen(argv[3], "wb") : NULL;
    require(out != NULL, "open the files");
    (strcmp(argv[1], "encode") == 0 ? encode : decode)(in, out);
    fclose(in);
    require(fclose(out) == 0, "write");
    return 0;
}
