/* Codes a signal's differences as values, as a codec would, and decodes them again.
 * cc hello-values.c $(pkg-config --cflags --libs qic) */
#include <qic/packet.h>
#include <stdio.h>
#include <stdlib.h>

static void check(qic_status status) {
    if (status == QIC_OK) return;
    fprintf(stderr, "hello-values: %s\n", qic_status_string(status));
    exit(1);
}

int main(void) {
    int32_t signal[1000], wrong = 0;
    uint8_t packet[sizeof signal];
    size_t size;
    for (int i = 0; i < 1000; i++) signal[i] = i * (i % 100) / 400;

    qic_encoder *encoder;
    check(qic_encoder_new(NULL, &encoder));
    qic_value_writer *writer = qic_encoder_values(encoder);
    for (int32_t i = 0, last = 0; i < 1000; last = signal[i++])
        qic_put_signed(writer, last > 20, signal[i] - last); /* the context: what came before */
    check(qic_encoder_finish(encoder, packet, sizeof packet, &size)); /* any error shows here */
    qic_encoder_free(encoder);

    qic_decoder *decoder;
    check(qic_decoder_new(NULL, &decoder));
    check(qic_decoder_start(decoder, packet, size));
    qic_value_reader *reader = qic_decoder_values(decoder);
    for (int32_t i = 0, last = 0; i < 1000; i++)
        wrong += (last += qic_get_signed(reader, last > 20)) != signal[i];
    check(qic_decoder_finish(decoder));
    qic_decoder_free(decoder);

    printf("1000 values in a packet of %zu bytes; %d came back wrong\n", size, (int)wrong);
    return wrong != 0;
}
