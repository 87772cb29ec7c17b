#include "codec.h"

#include "crc32.h"

/* The most input that packets which have grown may wait for smaller ones to make up for them. */
enum { MAX_UNCOMMITTED = 16 << 20 };

void require_ok(const codec *c, qic_status status) {
    if (status != QIC_OK) refuse(c, "%s", qic_status_string(status));
}

void report_plain(const codec *c, uint64_t place, const char *cause) {
    fprintf(stderr, "%s: %s: kept as plain bytes from byte %llu on: %s\n", program_name,
            c->input.name, (unsigned long long)place, cause);
}

static qic_options codec_options(const codec_version *version) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = version->contexts > SHARED_CONTEXTS ? version->contexts : SHARED_CONTEXTS;
    options.model = version->model;
    options.carry = version->model == QIC_MODEL_ADAPTIVE;
    return options;
}

/* The original file */

static void extend_window(codec *c, size_t size) {
    buffer *window = &c->window;
    size_t done = (size_t)(c->committed.original_size - c->window_start);
    if (done) memmove(window->data, window->data + done, window->size -= done);
    c->window_start += done;
    size_t count = read_into(&c->input, window, size);
    c->original_crc = crc32_update(c->original_crc, window->data + window->size - count, count);
    c->input_ended = count < size;
}

span peek_original(codec *c, size_t size) {
    size_t ahead = (size_t)(c->window_start + c->window.size - c->now.original_size);
    if (ahead < size && !c->input_ended) extend_window(c, size - ahead);
    size_t at = (size_t)(c->now.original_size - c->window_start);
    ahead = c->window.size - at;
    return (span){c->window.data + at, ahead < size ? ahead : size};
}

span read_original(codec *c, size_t size) {
    span bytes = peek_original(c, size);
    c->now.original_size += bytes.size;
    return bytes;
}

void write_original(codec *c, const uint8_t *data, size_t size) {
    require_ok(c, qic_decoder_status(c->decoder));
    c->original_crc = crc32_update(c->original_crc, data, size);
    c->now.original_size += size;
    write_output(&c->output, data, size);
}

/* Packets */

void use_version(codec *c, int version) {
    const qic_options options = codec_options(&c->kind->versions[version - 1]);
    qic_encoder_free(c->encoder);
    require_ok(c, qic_encoder_new(&options, &c->encoder));
    c->version = version;
}

/* Adds bytes that are already in place. */
static void add_coded(codec *c, size_t size) {
    c->now.coded_crc = crc32_update(c->now.coded_crc, buffer_extend(&c->held, size), size);
    c->now.coded_size += size;
}

static void write_coded(codec *c, const uint8_t *data, size_t size) {
    memcpy(buffer_reserve(&c->held, size), data, size);
    add_coded(c, size);
}

static void release_held(codec *c) {
    write_output(&c->output, c->held.data, c->held.size);
    c->held.size = 0;
    c->committed = c->now;
}

int commit_packets(codec *c) {
    /* This leaves room to keep any rest as plain bytes. */
    if (c->now.coded_size <= c->now.original_size + c->now.original_size / 2000 + 16)
        release_held(c);
    c->has_grown = c->now.original_size - c->committed.original_size > MAX_UNCOMMITTED;
    return !c->has_grown;
}

static const uint8_t *read_coded(codec *c, size_t size) {
    c->packet.size = 0;
    require(c, read_into(&c->input, &c->packet, size) == size, "the file is cut short or damaged");
    c->now.coded_crc = crc32_update(c->now.coded_crc, c->packet.data, size);
    c->now.coded_size += size;
    return c->packet.data;
}

void write_packet(codec *c) {
    size_t size;
    qic_status status = qic_encoder_finish(c->encoder, NULL, 0, &size); /* It asks for the size. */
    if (status != QIC_ERR_BUFFER) require_ok(c, status);

    const uint8_t magic[] = {'Q', 'I', 'C', (uint8_t)c->kind->letter, (uint8_t)c->version};
    if (c->now.coded_size == 0) write_coded(c, magic, sizeof magic);
    size_t rest = size;
    for (; rest >= 0x80; rest >>= 7) write_coded(c, &(uint8_t){(uint8_t)(rest | 0x80)}, 1);
    write_coded(c, &(uint8_t){(uint8_t)rest}, 1);
    uint8_t *packet = buffer_reserve(&c->held, size + 64); /* and for what follows */
    if (size) require_ok(c, qic_encoder_finish(c->encoder, packet, size, &size));
    add_coded(c, size);
    uint8_t crc[4];
    for (int i = 0; i < 4; i++) crc[i] = (uint8_t)(c->now.coded_crc >> 8 * i);
    buffer_append(&c->held, crc, sizeof crc);
    c->now.coded_size += sizeof crc;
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
    require(c, little_endian(crc, 4) == c->now.coded_crc, "the file is damaged: wrong checksum");
    c->now.coded_size += sizeof crc;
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

/* Plain bytes */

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

void encode_rest(codec *c) {
    for (;;) {
        span piece = read_original(c, MAX_VERBATIM_PIECE);
        if (!encode_piece(c, piece.data, piece.size) || !commit_packets(c)) return;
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

static void write_last_packet(codec *c) {
    qic_encode_bypass(c->encoder, c->original_crc, 32);
    write_packet(c);
}

static void go_back_and_keep_plain(codec *c) {
    int at_start = c->committed.coded_size == 0;
    c->now = c->committed;
    c->held.size = 0;
    report_plain(c, c->now.original_size, "coding would make it larger");
    use_version(c, at_start ? c->kind->usual_version : c->version);
    c->kind->encode_end(c, at_start);
    encode_rest(c);
    write_last_packet(c);
}

void encode_file(codec *c, const codec_kind *kind) {
    c->kind = kind;
    use_version(c, kind->usual_version);
    kind->encode(c);
    if (!c->has_grown) write_last_packet(c);
    if (c->has_grown || c->now.coded_size > c->now.original_size + c->now.original_size / 1000 + 64)
        go_back_and_keep_plain(c);
    release_held(c);
    qic_encoder_free(c->encoder);
    free(c->held.data);
    free(c->window.data);
}

void decode_file(codec *c, const codec_kind *kind) {
    uint8_t magic[5];
    c->now.coded_size = read_input(&c->input, magic, sizeof magic);
    if (c->now.coded_size < sizeof magic || memcmp(magic, "QIC", 3) != 0 ||
        magic[3] != kind->letter)
        refuse(c, "not a file that %s wrote", kind->name);
    if (magic[4] < 1 || magic[4] > MAX_VERSIONS || !kind->versions[magic[4] - 1].decode)
        refuse(c, "damaged, or of a later version (%d)", magic[4]);
    c->version = magic[4];
    const codec_version *version = &kind->versions[c->version - 1];
    const qic_options options = codec_options(version);
    c->now.coded_crc = crc32_update(0, magic, sizeof magic);
    require_ok(c, qic_decoder_new(&options, &c->decoder));
    open_packet(c);
    version->decode(c);
    uint32_t crc = qic_decode_bypass(c->decoder, 32);
    require_ok(c, qic_decoder_finish(c->decoder));
    require(c, crc == c->original_crc, "the file is damaged: wrong checksum after decoding");
    require(c, read_input(&c->input, magic, 1) == 0, "the file is damaged: data follows its end");
    qic_decoder_free(c->decoder);
    free(c->packet.data);
}
