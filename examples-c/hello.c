/* Codes a string bit by bit, as a codec would, and decodes it again.
 * cc hello.c $(pkg-config --cflags --libs qic) */
#include <qic.h>
#include <stdio.h>
#include <stdlib.h>

static void check(qic_status status) {
    if (status == QIC_OK) return;
    fprintf(stderr, "hello: %s\n", qic_status_string(status));
    exit(1);
}

int main(void) {
    const char text[] = "Hello, woooooooooooooooooooooooooooooooooooooooooooooooooooooooorld!";
    char decoded[sizeof text] = {0};
    uint8_t packet[256];
    size_t size;

    qic_encoder *encoder;
    check(qic_encoder_new(NULL, &encoder));
    for (size_t i = 0; i < 8 * sizeof text; i++) /* the context: the bit's place in its byte */
        qic_encode_bin(encoder, i % 8, text[i / 8] >> i % 8 & 1);
    check(qic_encoder_finish(encoder, packet, sizeof packet, &size)); /* any error shows here */
    qic_encoder_free(encoder);

    qic_decoder *decoder;
    check(qic_decoder_new(NULL, &decoder));
    check(qic_decoder_start(decoder, packet, size));
    for (size_t i = 0; i < 8 * sizeof text; i++)
        decoded[i / 8] |= (char)(qic_decode_bin(decoder, i % 8) << i % 8);
    check(qic_decoder_finish(decoder));
    qic_decoder_free(decoder);

    printf("%s\n%zu bytes in a packet of %zu\n", decoded, sizeof text, size);
    return 0;
}
