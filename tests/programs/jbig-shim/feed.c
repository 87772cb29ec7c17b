/* feed N < file.jbg > pixels: gives libjbig's decoder N bytes at a time. */
#include <jbig.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    unsigned char piece[64];
    size_t step = argc == 2 ? strtoul(argv[1], NULL, 10) : 0, size;
    if (step < 1 || step > sizeof piece) return 2;
    struct jbg_dec_state decoder;
    jbg_dec_init(&decoder);
    int status = JBG_EAGAIN;
    while (status == JBG_EAGAIN && (size = fread(piece, 1, step, stdin)) > 0)
        status = jbg_dec_in(&decoder, piece, size, NULL);
    if (status == JBG_EOK)
        fwrite(jbg_dec_getimage(&decoder, 0), 1, jbg_dec_getsize(&decoder), stdout);
    jbg_dec_free(&decoder);
    return status != JBG_EOK;
}
