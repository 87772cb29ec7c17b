// The limits of docs/limits.md, in a process that the kernel holds to 96 MiB and 20 s of CPU time.
// One step past a limit is QIC_ERR_LIMIT. At the limit a call is accepted, though its memory may
// then not be there.
// harness-no-sanitizers: they reserve terabytes of address space

#define _POSIX_C_SOURCE 200809L
#include "check.h"

#include <sys/resource.h>

#define TERABYTE ((uint64_t)1 << 40)

static void cap(int resource, rlim_t most) {
    const struct rlimit limit = {most, most};
    CHECK_EQ(setrlimit(resource, &limit), 0);
}

static uint32_t allow_all(void *context, uint32_t offset, uint32_t state, uint32_t symbol) {
    (void)context, (void)offset, (void)symbol;
    return state;
}

// With `past` 0, the largest of each; none fits the cap.
static void make_large_objects(uint32_t past, qic_status expected) {
    qic_options options = QIC_OPTIONS_INIT;
    qic_encoder *encoder;
    qic_decoder *decoder;
    options.contexts = QIC_MAX_CONTEXTS + past;
    for (options.model = 0; options.model <= QIC_MODEL_DIRECT; options.model++) {
        CHECK_STATUS(qic_encoder_new(&options, &encoder), expected);
        CHECK_STATUS(qic_decoder_new(&options, &decoder), expected);
    }

    qic_arith_encoder *arith_encoder;
    qic_arith_decoder *arith_decoder;
    const uint32_t contexts = QIC_ARITH_MAX_CONTEXTS + past;
    CHECK_STATUS(qic_arith_encoder_new(contexts, QIC_ARITH_RULE_WINDOW, 10, &arith_encoder),
                 expected);
    CHECK_STATUS(qic_arith_decoder_new(contexts, QIC_ARITH_RULE_WINDOW, 10, &arith_decoder),
                 expected);

    qic_table *table;
    qic_radix_table *powers;
    qic_permutation_table *factorials;
    qic_path_table *paths;
    CHECK_STATUS(qic_table_new((1 << 14) + past, 32, &table), expected);
    CHECK_STATUS(qic_table_new_compact((1 << 20) + past, 32, 100, 1, 0, &table), expected);
    CHECK_STATUS(qic_table_new_compact(1 << 20, 32, 128 + past, 1, 0, &table), expected);
    CHECK_STATUS(qic_radix_table_new((1 << 26) + past, 3, 1, 32, &powers), expected);
    CHECK_STATUS(qic_permutation_table_new((1 << 26) + past, 32, &factorials), expected);
    CHECK_STATUS(qic_path_table_new((1 << 15) - 1 + past, 1 << 10, 2, 32, allow_all, NULL, &paths),
                 expected);
}

static void check_smaller_limits(void) {
    qic_tree_table *ballots;
    CHECK_OK(qic_tree_table_new(4096, 32, &ballots));
    qic_tree_table_free(ballots);
    CHECK_STATUS(qic_tree_table_new(4097, 32, &ballots), QIC_ERR_LIMIT);

    qic_path_table *paths;
    const uint32_t most = UINT32_MAX;
    CHECK_STATUS(qic_path_table_new(most, most, 256, 32, allow_all, NULL, &paths), QIC_ERR_LIMIT);
    CHECK_STATUS(qic_path_table_new_rll(most, 0, most, 32, &paths), QIC_ERR_LIMIT);

    static uint8_t content[QIC_MAX_CHUNK_CONTENT + 1];
    uint8_t chunk[64];
    size_t size;
    qic_compressor *compressor;
    CHECK_OK(qic_compressor_new(NULL, &compressor));
    CHECK_OK(qic_compressor_chunk(compressor, content, sizeof content - 1, chunk, 64, &size));
    CHECK_STATUS(qic_compressor_chunk(compressor, content, sizeof content, chunk, 64, &size),
                 QIC_ERR_LIMIT);
    qic_compressor_free(compressor);
}

static void check_packets_that_claim_terabytes(void) {
    qic_encoder *encoder;
    qic_decoder *decoder;
    uint8_t packet[16], room[64];
    size_t size;
    CHECK_OK(qic_encoder_new(NULL, &encoder));
    CHECK_OK(qic_decoder_new(NULL, &decoder));

    // A codec reads a length from the packet and passes it on.
    qic_encode_uint(encoder, 0, 4);
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    CHECK_STATUS(qic_decode_bits(decoder, room, qic_decode_uint(decoder, 0) * 8 * TERABYTE),
                 QIC_ERR_LIMIT);
    CHECK_STATUS(qic_decoder_finish(decoder), QIC_ERR_LIMIT);

    // Or it loops that many times, and looks at the status now and then.
    CHECK_OK(qic_decoder_start(decoder, packet, size));
    uint64_t bins = 0;
    for (; bins < TERABYTE && qic_decoder_status(decoder) == QIC_OK; bins++)
        qic_decode_bin(decoder, 0);
    CHECK(bins < 100);
    CHECK_STATUS(qic_decoder_finish(decoder), QIC_ERR_CORRUPT);

    // The trailer says that the first section has 2^47 - 1 bytes.
    const uint8_t trailer[] = {0x7F, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xDF};
    CHECK_STATUS(qic_decoder_start(decoder, trailer, sizeof trailer), QIC_ERR_CORRUPT);
    qic_encoder_free(encoder);
    qic_decoder_free(decoder);
}

static void check_frames_that_claim_terabytes(void) {
    // The shortest chunk that claims a full megabyte: a header with no payload.
    uint8_t header[QIC_CHUNK_HEADER_SIZE] = {0x89, 'Q', 'I', 'C', 1, 1, 0, 0, 0x10}, room[64];
    const size_t chunks = TERABYTE / QIC_MAX_CHUNK_CONTENT, size = chunks * sizeof header;
    uint8_t *frame = malloc(size);
    uint64_t chain = 0, claimed;
    size_t written, taken;
    CHECK(frame);
    for (size_t i = 0; i < chunks; i++) {
        CHECK_OK(qic_chunk_link(&chain, header, sizeof header, i + 1 == chunks));
        memcpy(frame + i * sizeof header, header, sizeof header);
    }
    CHECK_OK(qic_frame_content_size(frame, size, &claimed));
    CHECK_EQ(claimed, TERABYTE);
    CHECK_STATUS(qic_decompress(NULL, frame, size, room, sizeof room, &written),
                 SIZE_MAX < TERABYTE ? QIC_ERR_LIMIT : QIC_ERR_BUFFER);

    qic_decompressor *decompressor;
    const uint8_t *content;
    CHECK_OK(qic_decompressor_new(NULL, &decompressor));
    CHECK_STATUS(qic_decompressor_feed(decompressor, frame, size, &taken, &content, &written),
                 QIC_ERR_CORRUPT);

    // One byte more than a chunk may hold.
    header[6] = 1;
    CHECK_STATUS(
        qic_decompressor_chunk(decompressor, header, sizeof header, room, sizeof room, &written),
        QIC_ERR_LIMIT);
    qic_decompressor_free(decompressor);
    free(frame);
}

// Encoding without end meets max_memory, or else the end of memory.
static void check_endless_packet(size_t max_memory, qic_status expected) {
    qic_options options = QIC_OPTIONS_INIT;
    qic_encoder *encoder;
    static uint8_t noise[1 << 20];
    uint64_t seed = 1;
    size_t size;
    qic_status status;
    for (size_t i = 0; i < sizeof noise; i++) noise[i] = (uint8_t)check_random(&seed);
    options.max_memory = max_memory;
    CHECK_OK(qic_encoder_new(&options, &encoder));
    while ((status = qic_encode_bits(encoder, noise, 8 * sizeof noise)) == QIC_OK) {
    }
    CHECK_STATUS(status, expected);
    CHECK_STATUS(qic_encoder_finish(encoder, NULL, 0, &size), expected);
    CHECK_OK(qic_encode_bits(encoder, noise, 800));
    CHECK_OK(qic_encoder_finish(encoder, noise, sizeof noise, &size));
    qic_encoder_free(encoder);
}

int main(void) {
    cap(RLIMIT_AS, 96 << 20);
    cap(RLIMIT_CPU, 20);
    make_large_objects(1, QIC_ERR_LIMIT);
    make_large_objects(0, QIC_ERR_MEMORY);
    check_smaller_limits();
    check_packets_that_claim_terabytes();
    check_frames_that_claim_terabytes();
    check_endless_packet(8 << 20, QIC_ERR_LIMIT);
    check_endless_packet(0, QIC_ERR_MEMORY);
    return 0;
}
