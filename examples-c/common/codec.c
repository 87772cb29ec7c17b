#include "codec.h"

#include "crc32.h"

void require_ok(const codec *c, qic_status status) {
    if (status != QIC_OK) refuse(c, "%s", qic_status_string(status));
}

/* The original file: the encoder reads it and the decoder writes it. */

size_t read_original(codec *c, buffer *bytes, size_t size) {
    size = read_into(&c->input, bytes, size);
    c->original_crc = crc32_update(c->original_crc, bytes->data + bytes->size - size, size);
    c->original_size += size;
    return size;
}

void write_original(codec *c, const uint8_t *data, size_t size) {
    require_ok(c, qic_decoder_status(c->decoder));
    c->original_crc = crc32_update(c->original_crc, data, size);
    c->original_size += size;
    write_output(&c->output, data, size);
}

/* The container */

static void write_coded(codec *c, const uint8_t *data, size_t size) {
    c->coded_crc = crc32_update(c->coded_crc, data, size);
    c->coded_size += size;
    write_output(&c->output, data, size);
}

static const uint8_t *read_coded(codec *c, size_t size) {
    c->packet.size = 0;
    require(c, read_into(&c->input, &c->packet, size) == size, "the file is cut short or damaged");
    c->coded_crc = crc32_update(c->coded_crc, c->packet.data, size);
    c->coded_size += size;
    return c->packet.data;
}

void write_packet(codec *c) {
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

static void open_packet(codec *c) {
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

void next_packet(codec *c) {
    require_ok(c, qic_decoder_finish(c->decoder));
    open_packet(c);
}

/* Header fields */

void encode_number(codec *c, uint32_t value) {
    qic_encode_uint(c->encoder, NUMBER_CONTEXT, value);
}

uint32_t decode_number(codec *c, uint32_t min, uint32_t max) {
    uint32_t value = qic_decode_uint(c->decoder, NUMBER_CONTEXT);
    require_ok(c, qic_decoder_status(c->decoder));
    require(c, min <= value && value <= max, "the file is damaged: a field is out of range");
    return value;
}

/* Bytes that a codec keeps without understanding them: headers, tags, whatever trails. */

/* Returns whether the piece was a full one, which another follows. */
static int encode_piece(codec *c, const uint8_t *data, size_t size) {
    int full = size >= MAX_VERBATIM_PIECE;
    if (full) size = MAX_VERBATIM_PIECE;
    qic_encode_uint(c->encoder, LENGTH_CONTEXT, (uint32_t)size);
    qic_encode_symbols8(c->encoder, data, size);
    if (full) write_packet(c);
    return full;
}

void encode_verbatim(codec *c, const uint8_t *data, size_t size) {
    for (size_t done = 0; encode_piece(c, data + done, size - done);) done += MAX_VERBATIM_PIECE;
}

void encode_rest(codec *c, buffer *start) {
    read_original(c, start, MAX_VERBATIM_PIECE - start->size);
    while (encode_piece(c, start->data, start->size)) {
        start->size = 0;
        read_original(c, start, MAX_VERBATIM_PIECE);
    }
}

int decode_piece(codec *c, buffer *bytes) {
    uint32_t size = qic_decode_uint(c->decoder, LENGTH_CONTEXT);
    require(c, size <= MAX_VERBATIM_PIECE, "the file is damaged: a field is out of range");
    require_ok(c, qic_decode_symbols8(c->decoder, buffer_extend(bytes, size), size));
    if (size == MAX_VERBATIM_PIECE) next_packet(c);
    return size == MAX_VERBATIM_PIECE;
}

void decode_verbatim(codec *c) {
    buffer piece = {0};
    for (int more = 1; more; piece.size = 0) {
        more = decode_piece(c, &piece);
        write_original(c, piece.data, piece.size);
    }
    free(piece.data);
}

/* Whole files */

static uint8_t last_version(const codec_kind *kind) {
    return kind->versions[1].decode ? 2 : 1;
}

static qic_options codec_options(const codec_version *version) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = version->contexts > SHARED_CONTEXTS ? version->contexts : SHARED_CONTEXTS;
    options.model = version->model;
    options.carry = version->model == QIC_MODEL_ADAPTIVE;
    return options;
}

void encode_file(codec *c, const codec_kind *kind) {
    const uint8_t magic[] = {'Q', 'I', 'C', (uint8_t)kind->letter, last_version(kind)};
    const qic_options options = codec_options(&kind->versions[last_version(kind) - 1]);
    require_ok(c, qic_encoder_new(&options, &c->encoder));
    write_coded(c, magic, sizeof magic);
    kind->encode(c);
    qic_encode_bypass(c->encoder, c->original_crc, 32);
    write_packet(c);
    qic_encoder_free(c->encoder);
}

void decode_file(codec *c, const codec_kind *kind) {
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
