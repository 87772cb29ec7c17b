/* What the example codecs share: the command line, and a container for packets.
 *
 * A packet has no magic, length or checksum, so the container adds them:
 *
 *     "QIC", the codec's letter, a version byte
 *     for each packet: its size (LEB128), its bytes, a CRC-32 (little-endian)
 *
 * Each CRC covers the file so far, without the earlier CRCs, and is checked before its packet is
 * decoded. The last packet ends with the CRC-32 of the original file. */
#ifndef EXAMPLES_CODEC_H
#define EXAMPLES_CODEC_H

#include "files.h"

#include "crc32.h"

#include <qic.h>
#include <time.h>

enum { MAX_VERBATIM_PIECE = 1 << 20 };

/* This file's contexts for bins; a codec's own start at SHARED_CONTEXTS. Values have theirs. */
enum {
    NUMBER_CONTEXT = 0,
    LENGTH_CONTEXT = QIC_INT_CONTEXTS,
    SHARED_CONTEXTS = 2 * QIC_INT_CONTEXTS
};

/* One run of a codec. It has either an encoder or a decoder. */
typedef struct {
    qic_encoder *encoder;
    qic_decoder *decoder;
    input_file input;
    output_file output;
    buffer packet;
    uint64_t original_size, coded_size;
    uint32_t original_crc, coded_crc;
} codec;

/* One version of a codec's files. */
typedef struct {
    uint32_t contexts;
    int32_t model; /* What QIC_MODEL_ADAPTIVE learns is carried from packet to packet. */
    void (*decode)(codec *);
} codec_version;

typedef struct {
    const char *name, *summary;
    char letter;
    void (*encode)(codec *);
    codec_version versions[2]; /* from version 1 on; `encode` writes the last */
} codec_kind;

/* Gives up on the input, as in "a.pbm: the header is cut short". */
#define refuse(c, format, ...) fail("%s: " format, (c)->input.name, __VA_ARGS__)

static inline void require(const codec *c, int condition, const char *otherwise) {
    if (!condition) refuse(c, "%s", otherwise);
}

static inline void require_ok(const codec *c, qic_status status) {
    if (status != QIC_OK) refuse(c, "%s", qic_status_string(status));
}

/* The original file: the encoder reads it and the decoder writes it. */

static inline size_t read_original(codec *c, buffer *bytes, size_t size) {
    size = read_into(&c->input, bytes, size);
    c->original_crc = crc32_update(c->original_crc, bytes->data + bytes->size - size, size);
    c->original_size += size;
    return size;
}

static inline void write_original(codec *c, const uint8_t *data, size_t size) {
    require_ok(c, qic_decoder_status(c->decoder));
    c->original_crc = crc32_update(c->original_crc, data, size);
    c->original_size += size;
    write_output(&c->output, data, size);
}

/* The container */

static inline void write_coded(codec *c, const uint8_t *data, size_t size) {
    c->coded_crc = crc32_update(c->coded_crc, data, size);
    c->coded_size += size;
    write_output(&c->output, data, size);
}

static inline const uint8_t *read_coded(codec *c, size_t size) {
    c->packet.size = 0;
    require(c, read_into(&c->input, &c->packet, size) == size, "the file is cut short or damaged");
    c->coded_crc = crc32_update(c->coded_crc, c->packet.data, size);
    c->coded_size += size;
    return c->packet.data;
}

/* Writes the encoder's packet. The encoder then has the next one open. */
static inline void write_packet(codec *c) {
    size_t size;
    qic_status status = qic_encoder_finish(c->encoder, c->packet.data, c->packet.capacity, &size);
    if (status == QIC_ERR_BUFFER)
        status = qic_encoder_finish(c->encoder, buffer_reserve(&c->packet, size), size, &size);
    require_ok(c, status);

    size_t rest = size;
    for (; rest >= 0x80; rest >>= 7) write_coded(c, &(uint8_t){(uint8_t)(rest | 0x80)}, 1);
    write_coded(c, &(uint8_t){(uint8_t)rest}, 1);
    write_coded(c, c->packet.data, size);
    uint8_t crc[4];
    for (int i = 0; i < 4; i++) crc[i] = (uint8_t)(c->coded_crc >> 8 * i);
    write_output(&c->output, crc, sizeof crc);
    c->coded_size += sizeof crc;
}

static inline uint32_t little_endian(const uint8_t *bytes, int count) {
    uint32_t value = 0;
    while (count--) value = value << 8 | bytes[count];
    return value;
}

static inline void open_packet(codec *c) {
    size_t size = 0;
    for (unsigned shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
        require(c, shift < 32, "the file is damaged: a packet's size is too long");
        byte = *read_coded(c, 1);
        size |= (size_t)(byte & 0x7F) << shift;
    }
    const uint8_t *packet = read_coded(c, size);
    uint8_t crc[4];
    require(c, read_input(&c->input, crc, sizeof crc) == sizeof crc,
            "the file is cut short or damaged");
    require(c, little_endian(crc, 4) == c->coded_crc, "the file is damaged: wrong checksum");
    c->coded_size += sizeof crc;
    require_ok(c, qic_decoder_start(c->decoder, packet, size));
}

/* The decoder's side of write_packet. */
static inline void next_packet(codec *c) {
    require_ok(c, qic_decoder_finish(c->decoder));
    open_packet(c);
}

/* Header fields */

static inline void encode_number(codec *c, uint32_t value) {
    qic_encode_uint(c->encoder, NUMBER_CONTEXT, value);
}

/* A checksum stops accidents but not forgers, so every field has its range. */
static inline uint32_t decode_number(codec *c, uint32_t min, uint32_t max) {
    uint32_t value = qic_decode_uint(c->decoder, NUMBER_CONTEXT);
    require_ok(c, qic_decoder_status(c->decoder));
    require(c, min <= value && value <= max, "the file is damaged: a field is out of range");
    return value;
}

/* Bytes that a codec keeps without understanding them: headers, tags, whatever trails. */

/* Returns whether the piece was a full one, which another follows. */
static inline int encode_piece(codec *c, const uint8_t *data, size_t size) {
    int full = size >= MAX_VERBATIM_PIECE;
    if (full) size = MAX_VERBATIM_PIECE;
    qic_encode_uint(c->encoder, LENGTH_CONTEXT, (uint32_t)size);
    qic_encode_symbols8(c->encoder, data, size);
    if (full) write_packet(c);
    return full;
}

static inline void encode_verbatim(codec *c, const uint8_t *data, size_t size) {
    for (size_t done = 0; encode_piece(c, data + done, size - done);) done += MAX_VERBATIM_PIECE;
}

/* Like encode_verbatim, for the few bytes in `start` and all that is left of the input. */
static inline void encode_rest(codec *c, buffer *start) {
    read_original(c, start, MAX_VERBATIM_PIECE - start->size);
    while (encode_piece(c, start->data, start->size)) {
        start->size = 0;
        read_original(c, start, MAX_VERBATIM_PIECE);
    }
}

/* Appends a piece to `bytes`, and returns whether another follows. */
static inline int decode_piece(codec *c, buffer *bytes) {
    uint32_t size = qic_decode_uint(c->decoder, LENGTH_CONTEXT);
    require(c, size <= MAX_VERBATIM_PIECE, "the file is damaged: a field is out of range");
    require_ok(c, qic_decode_symbols8(c->decoder, buffer_extend(bytes, size), size));
    if (size == MAX_VERBATIM_PIECE) next_packet(c);
    return size == MAX_VERBATIM_PIECE;
}

static inline void decode_verbatim(codec *c) {
    buffer piece = {0};
    for (int more = 1; more; piece.size = 0) {
        more = decode_piece(c, &piece);
        write_original(c, piece.data, piece.size);
    }
    free(piece.data);
}

/* The program */

static inline uint8_t last_version(const codec_kind *kind) {
    return kind->versions[1].decode ? 2 : 1;
}

static inline qic_options codec_options(const codec_version *version) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = version->contexts > SHARED_CONTEXTS ? version->contexts : SHARED_CONTEXTS;
    options.model = version->model;
    options.carry = version->model == QIC_MODEL_ADAPTIVE;
    return options;
}

static inline void encode_file(codec *c, const codec_kind *kind) {
    const uint8_t magic[] = {'Q', 'I', 'C', (uint8_t)kind->letter, last_version(kind)};
    const qic_options options = codec_options(&kind->versions[last_version(kind) - 1]);
    require_ok(c, qic_encoder_new(&options, &c->encoder));
    write_coded(c, magic, sizeof magic);
    kind->encode(c);
    qic_encode_bypass(c->encoder, c->original_crc, 32);
    write_packet(c);
    qic_encoder_free(c->encoder);
}

static inline void decode_file(codec *c, const codec_kind *kind) {
    uint8_t magic[5];
    c->coded_size = read_input(&c->input, magic, sizeof magic);
    if (c->coded_size < sizeof magic || memcmp(magic, "QIC", 3) != 0 || magic[3] != kind->letter)
        refuse(c, "not a file that %s wrote", kind->name);
    if (magic[4] < 1 || magic[4] > last_version(kind))
        refuse(c, "damaged, or of a later version (%d)", magic[4]);
    const codec_version *version = &kind->versions[magic[4] - 1];
    const qic_options options = codec_options(version);
    c->coded_crc = crc32_update(0, magic, sizeof magic);
    require_ok(c, qic_decoder_new(&options, &c->decoder));
    open_packet(c);
    version->decode(c);
    uint32_t crc = qic_decode_bypass(c->decoder, 32);
    require_ok(c, qic_decoder_finish(c->decoder));
    require(c, crc == c->original_crc, "the file is damaged: wrong checksum after decoding");
    require(c, read_input(&c->input, magic, 1) == 0, "the file is damaged: data follows its end");
    qic_decoder_free(c->decoder);
}

static inline double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static inline void report(const codec *c, int encoding, double seconds) {
    double original = (double)c->original_size, coded = (double)c->coded_size;
    fprintf(stderr, "%s: %.0f -> %.0f bytes (%.2f:1) in %.2f ms, %.1f MB/s, CPU level %s\n",
            encoding ? "encoded" : "decoded", encoding ? original : coded,
            encoding ? coded : original, original / coded, seconds * 1e3, original / seconds / 1e6,
            qic_cpu_level());
}

static inline int codec_main(int argc, char **argv, const codec_kind *kind) {
    program_name = kind->name;
    int help = argc == 2 && (strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "--help") == 0);
    int verbose = argc > 1 && strcmp(argv[1], "-v") == 0;
    char **words = argv + 1 + verbose;
    const char *action = argc == 4 + verbose ? words[0] : "";
    int encoding = strcmp(action, "encode") == 0;
    if (!encoding && strcmp(action, "decode") != 0) {
        fprintf(
            help ? stdout : stderr,
            "usage: %s [-v] encode|decode IN OUT\n%s\n"
            "IN or OUT may be - for a pipe. -v prints the sizes, the speed and the CPU level.\n",
            kind->name, kind->summary);
        return help ? 0 : 2;
    }

    codec c = {.input = open_input(words[1])};
    c.output = open_output(words[2], &c.input);
    double start = seconds_now();
    (encoding ? encode_file : decode_file)(&c, kind);
    double seconds = seconds_now() - start;
    close_output(&c.output);
    close_input(&c.input);
    free(c.packet.data);
    if (verbose) report(&c, encoding, seconds);
    return 0;
}

#endif
