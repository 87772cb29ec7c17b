/* What the example codecs share: the command line, and a container for packets.
 *
 * A packet has no magic, length or checksum, so the container adds them:
 *
 *     "QIC", the codec's letter, a version byte
 *     for each packet: its size (LEB128), its bytes, a CRC-32 (little-endian)
 *
 * Each CRC covers the file so far, without the earlier CRCs, and is checked before its packet is
 * decoded. The last packet ends with the CRC-32 of the original file.
 *
 * No file grows by more than 0.1% and 64 bytes. For that the encoder holds its packets back until
 * they are small enough. If they never are, it drops them and keeps the input as plain bytes. */
#ifndef EXAMPLES_CODEC_H
#define EXAMPLES_CODEC_H

#include "files.h"

#include <qic.h>

enum { MAX_VERBATIM_PIECE = 1 << 20 };

/* This file's contexts for bins; a codec's own start at SHARED_CONTEXTS. Values have theirs. */
enum {
    NUMBER_CONTEXT = 0,
    LENGTH_CONTEXT = QIC_INT_CONTEXTS,
    SHARED_CONTEXTS = 2 * QIC_INT_CONTEXTS
};

typedef struct codec codec;

/* One version of a codec's files. */
typedef struct {
    uint32_t contexts;
    int32_t model; /* What QIC_MODEL_ADAPTIVE learns is carried from packet to packet. */
    void (*decode)(codec *);
} codec_version;

enum { MAX_VERSIONS = 3 };

typedef struct {
    const char *name, *summary;
    char letter;
    int usual_version; /* what `encode` writes unless it calls use_version */
    void (*encode)(codec *);
    /* Tells the decoder that only plain bytes follow: at the start, or after commit_packets. */
    void (*encode_end)(codec *, int at_start);
    codec_version versions[MAX_VERSIONS]; /* from version 1 on */
} codec_kind;

/* How far the two files have come. */
typedef struct {
    uint64_t original_size, coded_size;
    uint32_t coded_crc;
} progress;

/* One run of a codec. It has either an encoder or a decoder. */
struct codec {
    const codec_kind *kind;
    int version;
    qic_encoder *encoder;
    qic_decoder *decoder;
    input_file input;
    output_file output;
    buffer packet; /* the decoder's */
    progress now;
    uint32_t original_crc;

    /* The encoder can go back to `committed`. */
    progress committed;
    buffer held;           /* the coded bytes since then */
    buffer window;         /* the input since then at least, and what was peeked at */
    uint64_t window_start; /* its place in the input */
    int input_ended, has_grown;
};

/* Errors */

/* Gives up on the input, as in "a.pbm: the header is cut short". */
#define refuse(c, format, ...) fail("%s: " format, (c)->input.name, __VA_ARGS__)

static inline void require(const codec *c, int condition, const char *otherwise) {
    if (!condition) refuse(c, "%s", otherwise);
}

void require_ok(const codec *c, qic_status status);

/* Says that the input is not compressed as what it is, from `place` on. */
void report_plain(const codec *c, uint64_t place, const char *cause);

/* The original file: the encoder reads it and the decoder writes it. */

typedef struct {
    const uint8_t *data;
    size_t size;
} span;

/* The next `size` bytes, or fewer at the end of the input. They last until the next peek or read,
 * and for good once the end has been met. Memory follows what is really there. */
span peek_original(codec *c, size_t size);

/* The same, and goes past them. */
span read_original(codec *c, size_t size);

void write_original(codec *c, const uint8_t *data, size_t size);

static inline uint32_t little_endian(const uint8_t *bytes, int count) {
    uint32_t value = 0;
    while (count--) value = value << 8 | bytes[count];
    return value;
}

/* Packets */

/* For an input that the usual version cannot hold. Call it before anything is coded. */
void use_version(codec *c, int version);

/* Ends the encoder's packet, and opens the next one. */
void write_packet(codec *c);

/* The decoder's side of write_packet. */
void next_packet(codec *c);

/* For a codec that streams and carries no model, when its packets so far decode to just what it has
 * read: sends them on if they are small enough. After a result of 0, `encode` should return. */
int commit_packets(codec *c);

/* Header fields. A checksum stops accidents but not forgers, so every field has its range. */

void encode_number(codec *c, uint32_t value);
uint32_t decode_number(codec *c, uint32_t min, uint32_t max);

/* Bytes that a codec keeps without understanding them: headers, tags, whatever trails. */

void encode_verbatim(codec *c, const uint8_t *data, size_t size);

/* The same, for all that is left of the input. */
void encode_rest(codec *c);

/* Writes what either of those coded to the output. */
void decode_verbatim(codec *c);

/* Appends a piece of it to `bytes` instead, and returns whether another follows. */
int decode_piece(codec *c, buffer *bytes);

/* The program */

void encode_file(codec *c, const codec_kind *kind);
void decode_file(codec *c, const codec_kind *kind);
int codec_main(int argc, char **argv, const codec_kind *kind);

#endif
