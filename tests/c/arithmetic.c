// The arithmetic coders through the C ABI.

#include "check.h"

#define SIZE 20000
#define KIND QIC_ARITH_BYTE_CONTEXTS

static uint8_t text[SIZE], stream[2 * SIZE], back[SIZE];
static qic_arith_encoder *encoder;
static qic_arith_decoder *decoder;

static void open_coders(int32_t rule, uint32_t rate) {
    qic_arith_encoder_free(encoder);
    qic_arith_decoder_free(decoder);
    CHECK_OK(qic_arith_encoder_new(KIND + 1, rule, rate, &encoder));
    CHECK_OK(qic_arith_decoder_new(KIND + 1, rule, rate, &decoder));
}

static size_t encode(const uint8_t *bytes, size_t count) {
    size_t size = 0, written;
    CHECK_OK(qic_arith_encode_symbol(encoder, KIND, 2, 3));
    CHECK_OK(qic_arith_encode_bytes(encoder, 0, bytes, count));
    CHECK_OK(qic_arith_encoder_flush(encoder));
    do {
        CHECK_OK(qic_arith_encoder_take(encoder, stream + size, 100, &written));
        size += written;
    } while (written == 100);
    return size;
}

static void decode_in_pieces(const uint8_t *bytes, size_t count, size_t size, size_t piece) {
    size_t fed = 2, done = 0, decoded, unread;
    uint32_t kind;
    CHECK_OK(qic_arith_decoder_reset(decoder));
    CHECK_STATUS(qic_arith_decode_symbol(decoder, KIND, 3, &kind), QIC_NEED_INPUT);
    CHECK_OK(qic_arith_decoder_feed(decoder, stream, fed));
    CHECK_OK(qic_arith_decode_symbol(decoder, KIND, 3, &kind));
    CHECK_EQ(kind, 2);
    for (;;) {
        qic_status status = qic_arith_decode_bytes(decoder, 0, back + done, count - done, &decoded);
        done += decoded;
        if (status == QIC_OK) break;
        CHECK_STATUS(status, QIC_NEED_INPUT);
        CHECK(fed < size);
        size_t more = size - fed < piece ? size - fed : piece;
        CHECK_OK(qic_arith_decoder_feed(decoder, stream + fed, more));
        fed += more;
    }
    CHECK_OK(qic_arith_decoder_flush(decoder, &unread));
    CHECK(fed == size && unread == 0 && done == count && memcmp(back, bytes, count) == 0);
}

// These bytes are the format; docs/study/format/arithmetic.md decodes them.
static void the_stored_vectors_hold(void) {
    static const char *const stored[] = {
        "b148cddd5bf5c6906d88c2ad808b74bb37214d9073f68030",
        "b148cddd6df5a995c5c9572f099365aaaa7e3db41d64c120",
        "b594cc625df51e3b77ace259a033e01dd304bc610c1965f3fa2a44ee80",
    };
    static const uint8_t message[] = "abracadabra, abracadabra, abracadabra!";
    for (int32_t rule = QIC_ARITH_RULE_MIXING; rule <= QIC_ARITH_RULE_WINDOW; rule++) {
        char hex[200] = "";
        open_coders(rule, 5);
        size_t size = encode(message, sizeof message - 1);
        for (size_t i = 0; i < size; i++) sprintf(hex + 2 * i, "%02x", stream[i]);
        CHECK(strcmp(hex, stored[rule]) == 0);
        decode_in_pieces(message, sizeof message - 1, size, 1);
    }
}

static void streams_decode_from_pieces_of_any_size(void) {
    for (int32_t rule = QIC_ARITH_RULE_MIXING; rule <= QIC_ARITH_RULE_PRECISE; rule++) {
        open_coders(rule, QIC_ARITH_RATE_DEFAULT);
        size_t size = encode(text, SIZE);
        // Eight bits, each set with probability 1/4, hold 6.49 bits.
        CHECK(size > SIZE * 6.45 / 8 && size < SIZE * 6.65 / 8);
        for (size_t piece = 3; piece < 3 * SIZE; piece *= 7) decode_in_pieces(text, SIZE, size, piece);
    }
}

static void misuse_is_refused(void) {
    qic_arith_encoder *no_encoder;
    qic_arith_decoder *no_decoder;
    size_t size;
    CHECK_STATUS(qic_arith_encoder_new(1, -1, 8, &no_encoder), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_arith_decoder_new(UINT32_MAX, 0, 8, &no_decoder), QIC_ERR_LIMIT);
    CHECK(!no_encoder && !no_decoder);
    CHECK_STATUS(qic_arith_encoder_flush(NULL), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_arith_decoder_reset(NULL), QIC_ERR_ARGUMENT);

    open_coders(QIC_ARITH_RULE_MIXING, 8);
    CHECK_OK(qic_arith_encode_bytes(encoder, 0, NULL, 0));
    CHECK_OK(qic_arith_encoder_take(encoder, NULL, 0, &size));
    CHECK_STATUS(qic_arith_encode_bytes(encoder, 0, NULL, 1), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_arith_encoder_take(encoder, stream, 9, &size), QIC_ERR_ARGUMENT);
    CHECK_OK(qic_arith_encoder_reset(encoder));
    CHECK_EQ(encode(NULL, 0), 2);

    CHECK_OK(qic_arith_decode_bytes(decoder, 0, NULL, 0, &size));
    CHECK_OK(qic_arith_decoder_flush(decoder, NULL));
    CHECK_STATUS(qic_arith_decode_bytes(decoder, 0, back, SIZE_MAX, &size), QIC_ERR_LIMIT);
    CHECK_OK(qic_arith_decoder_reset(decoder));
    CHECK_STATUS(qic_arith_decode_symbol(decoder, 0, 2, NULL), QIC_ERR_ARGUMENT);
    CHECK_OK(qic_arith_decoder_reset(decoder));
    CHECK_OK(qic_arith_decoder_feed(decoder, text, SIZE));
    CHECK_OK(qic_arith_decode_bytes(decoder, 0, back, 100, &size));
    CHECK_STATUS(qic_arith_decoder_flush(decoder, &size), QIC_ERR_CORRUPT);
}

static void zakharovs_code_round_trips(void) {
    static const uint32_t counts[] = {4, 2, 1, 2};
    static const uint8_t example[] = {0, 1, 1, 0, 3, 0, 2, 0, 3};
    size_t size;
    CHECK_STATUS(qic_zakharov_encode(counts, 4, example, 9, NULL, 0, &size), QIC_ERR_BUFFER);
    CHECK_OK(qic_zakharov_encode(counts, 4, example, 9, stream, size, &size));
    CHECK(size == 4 && memcmp(stream, "\x12\x1c\xc3\x80", 4) == 0);
    CHECK_OK(qic_zakharov_decode(counts, 4, stream, 4, back, 9));
    CHECK(memcmp(back, example, 9) == 0);
    CHECK_STATUS(qic_zakharov_decode(counts, 4, stream, 3, back, 9), QIC_ERR_CORRUPT);
    CHECK_STATUS(qic_zakharov_encode(counts, 3, example, 9, stream, 99, &size), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_zakharov_encode(counts, 257, NULL, 0, NULL, 0, &size), QIC_ERR_ARGUMENT);

    CHECK_OK(qic_zakharov_encode(NULL, 256, text, SIZE, stream, sizeof stream, &size));
    CHECK(size > SIZE * 6.49 / 8 && size < SIZE * 7.49 / 8);
    CHECK_OK(qic_zakharov_decode(NULL, 256, stream, size, back, SIZE));
    CHECK(memcmp(back, text, SIZE) == 0);
}

int main(void) {
    uint64_t seed = 1;
    for (int i = 0; i < SIZE; i++) {
        uint32_t random = check_random(&seed);
        text[i] = (uint8_t)(random & random >> 8);
    }
    the_stored_vectors_hold();
    streams_decode_from_pieces_of_any_size();
    misuse_is_refused();
    zakharovs_code_round_trips();
    qic_arith_encoder_free(encoder);
    qic_arith_decoder_free(decoder);
    return 0;
}
