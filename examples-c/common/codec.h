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

#include <qic.h>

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

void require_ok(const codec *c, qic_status status);

size_t read_original(codec *c, buffer *bytes, size_t size);

void write_original(codec *c, const uint8_t *data, size_t size);

/* Writes the encoder's packet. The encoder then has the next one open. */
void write_packet(codec *c);

static inline uint32_t little_endian(const uint8_t *bytes, int count) {
    uint32_t value = 0;
    while (count--) value = value << 8 | bytes[count];
    return value;
}

/* The decoder's side of write_packet. */
void next_packet(codec *c);

void encode_number(codec *c, uint32_t value);

/* A checksum stops accidents but not forgers, so every field has its range. */
uint32_t decode_number(codec *c, uint32_t min, uint32_t max);

void encode_verbatim(codec *c, const uint8_t *data, size_t size);

/* Like encode_verbatim, for the few bytes in `start` and all that is left of the input. */
void encode_rest(codec *c, buffer *start);

/* Appends a piece to `bytes`, and returns whether another follows. */
int decode_piece(codec *c, buffer *bytes);

void decode_verbatim(codec *c);

void encode_file(codec *c, const codec_kind *kind);

void decode_file(codec *c, const codec_kind *kind);

int codec_main(int argc, char **argv, const codec_kind *kind);

#endif
