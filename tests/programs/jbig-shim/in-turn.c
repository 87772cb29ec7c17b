/* in-turn FILE... > pixels: decodes fax files one after another, with one decoder. */
#include "check.h"

#include <jbig85.h>

static int print_row(const struct jbg85_dec_state *state, unsigned char *row, size_t size,
                     unsigned long y, void *unused) {
    (void)state, (void)y, (void)unused;
    return fwrite(row, 1, size, stdout) != size;
}

int main(int argc, char **argv) {
    static unsigned char bytes[1 << 16], lines[1 << 10];
    struct jbg85_dec_state decoder;
    for (int i = 1; i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        CHECK(file);
        size_t size = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        jbg85_dec_init(&decoder, lines, sizeof lines, print_row, NULL);
        int status = jbg85_dec_in(&decoder, bytes, size, NULL);
        CHECK_EQ(status == JBG_EAGAIN ? jbg85_dec_end(&decoder) : status, JBG_EOK);
    }
    return 0;
}
