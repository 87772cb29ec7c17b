/* Codes blocks of quantised coefficients, as a transform codec would, and decodes them again.
 * cc hello-blocks.c $(pkg-config --cflags --libs qic) */
#include <qic/packet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 1000 };

static void check(qic_status status) {
    if (status == QIC_OK) return;
    fprintf(stderr, "hello-blocks: %s\n", qic_status_string(status));
    exit(1);
}

int main(void) {
    static int16_t blocks[BLOCKS][8 * 8];
    static uint8_t packet[sizeof blocks];
    size_t size;
    int wrong = 0;
    uint32_t noise = 1;
    for (int i = 0; i < BLOCKS; i++)
        for (int k = 0; k < 64; k++) { /* they get smaller away from the first corner */
            noise = noise * 1664525 + 1013904223;
            blocks[i][k] = (int16_t)(((int)(noise >> 28) - 8) * (i % 2 + 1) / (1 + 3 * (k % 8 + k / 8)));
        }

    qic_encoder *encoder;
    check(qic_encoder_new(NULL, &encoder));
    for (uint32_t i = 0; i < BLOCKS; i++)
        qic_encode_block16(encoder, i % 2, blocks[i], 8, 8, 8); /* the context: which plane */
    check(qic_encoder_finish(encoder, packet, sizeof packet, &size)); /* any error shows here */
    qic_encoder_free(encoder);

    qic_decoder *decoder;
    check(qic_decoder_new(NULL, &decoder));
    check(qic_decoder_start(decoder, packet, size));
    for (uint32_t i = 0; i < BLOCKS; i++) {
        int16_t block[8 * 8];
        qic_decode_block16(decoder, i % 2, block, 8, 8, 8);
        wrong += memcmp(block, blocks[i], sizeof block) != 0;
    }
    check(qic_decoder_finish(decoder));
    qic_decoder_free(decoder);

    printf("%d blocks in a packet of %zu bytes; %d came back wrong\n", BLOCKS, size, wrong);
    return wrong != 0;
}
