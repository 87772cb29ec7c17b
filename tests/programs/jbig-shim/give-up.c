/* Leaves libjbig's coders in the middle of an image, in each way that it allows, and goes on. */
#include "check.h"

#include <jbig.h>
#include <jbig85.h>

enum { ROW_BYTES = 32, HEIGHT = 100, STRIPE = 32, NEVER = HEIGHT, HEADER_SIZE = 20 };

static unsigned char image[HEIGHT][ROW_BYTES], decoded[HEIGHT][ROW_BYTES], lines[3 * ROW_BYTES];
static unsigned char file[2 * sizeof image];
static size_t file_size;
static unsigned long interrupt_at;
static struct jbg85_enc_state encoder;
static struct jbg85_dec_state decoder;

static void append(unsigned char *bytes, size_t size, void *unused) {
    (void)unused;
    CHECK(size <= sizeof file - file_size);
    memcpy(file + file_size, bytes, size);
    file_size += size;
}

static void encode(int options, int rows) {
    file_size = 0;
    jbg85_enc_init(&encoder, 8 * ROW_BYTES, HEIGHT, append, NULL);
    jbg85_enc_options(&encoder, options, STRIPE, 0);
    for (int y = 0; y < rows; y++)
        jbg85_enc_lineout(&encoder, image[y], y > 0 ? image[y - 1] : NULL, y > 1 ? image[y - 2] : NULL);
}

static int take_row(const struct jbg85_dec_state *state, unsigned char *row, size_t size,
                    unsigned long y, void *unused) {
    (void)state, (void)unused;
    CHECK(y < HEIGHT && size == ROW_BYTES);
    memcpy(decoded[y], row, size);
    return y == interrupt_at;
}

static int start_decoding(unsigned char *bytes, size_t size, unsigned long last_row, size_t *taken) {
    interrupt_at = last_row;
    memset(decoded, 0, sizeof decoded);
    jbg85_dec_init(&decoder, lines, sizeof lines, take_row, NULL);
    return jbg85_dec_in(&decoder, bytes, size, taken);
}

/* Resumes after the interruption, if there is one. */
static void decode_whole(unsigned long pause_at) {
    size_t taken;
    int status = start_decoding(file, file_size, pause_at, &taken);
    if (status == JBG_EOK_INTR) status = jbg85_dec_in(&decoder, file + taken, file_size - taken, NULL);
    while (status == JBG_EAGAIN || status == JBG_EOK_INTR) status = jbg85_dec_end(&decoder);
    CHECK_EQ(status, JBG_EOK);
    CHECK(memcmp(decoded, image, sizeof image) == 0);
}

static void interrupt_the_fax_decoder(void) {
    for (unsigned long row = 0; row < HEIGHT; row++) {
        int status = start_decoding(file, file_size, row, NULL);
        if (status == JBG_EAGAIN) status = jbg85_dec_end(&decoder);
        CHECK_EQ(status, JBG_EOK_INTR);
        decode_whole(NEVER);
        decode_whole(row);
    }
}

static int decode_with_the_full_decoder(unsigned char *bytes, size_t size) {
    struct jbg_dec_state full;
    jbg_dec_init(&full);
    int status = jbg_dec_in(&full, bytes, size, NULL);
    CHECK(status != JBG_EOK || memcmp(jbg_dec_getimage(&full, 0), image, sizeof image) == 0);
    jbg_dec_free(&full);
    return status;
}

/* The transmission stops, without a word or with the marker ABORT. */
static void cut_the_file(void) {
    static unsigned char cut[sizeof file];
    for (size_t size = HEADER_SIZE; size < file_size - 2; size += 37) {
        if (file[size - 1] == 0xFF) continue;
        memcpy(cut, file, size);
        memcpy(cut + size, "\xFF\x04", 2);
        CHECK_EQ(start_decoding(cut, size, NEVER, NULL), JBG_EAGAIN);
        CHECK_EQ(start_decoding(cut, size + 2, NEVER, NULL), JBG_EABORT);
        decode_whole(NEVER);
        CHECK_EQ(decode_with_the_full_decoder(cut, size), JBG_EAGAIN);
        CHECK_EQ(decode_with_the_full_decoder(cut, size + 2), JBG_EABORT);
        CHECK_EQ(decode_with_the_full_decoder(file, file_size), JBG_EOK);
    }
}

int main(void) {
    uint64_t seed = 1;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < ROW_BYTES; x++)
            image[y][x] = (unsigned char)(check_random(&seed) % 4 ? 0 : check_random(&seed));

    encode(JBG_TPBON | JBG_VLENGTH, HEIGHT);
    interrupt_the_fax_decoder();

    encode(JBG_TPBON, STRIPE + 5);
    jbg85_enc_abort(&encoder);
    CHECK_EQ(start_decoding(file, file_size, NEVER, NULL), JBG_EABORT);

    encode(JBG_TPBON, HEIGHT);
    interrupt_the_fax_decoder();
    cut_the_file();
    return 0;
}
