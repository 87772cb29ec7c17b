/* libjpeg's Huffman coder alone. It is reached through jpegint.h, since the public calls would add
 * the time to fill arrays for a whole image. Include this before any other use of libjpeg. */
#ifndef CBENCH_HUFFMAN_H
#define CBENCH_HUFFMAN_H

#define JPEG_INTERNALS
#include "jpeg_file.h"

typedef struct {
    jpeg_errors errors;
    struct jpeg_compress_struct writer;
    struct jpeg_decompress_struct reader;
} huffman_state;

static void close_huffman(void *state) {
    jpeg_destroy_compress(&((huffman_state *)state)->writer);
    jpeg_destroy_decompress(&((huffman_state *)state)->reader);
    free(state);
}

static int create_codecs(huffman_state *both) {
    both->writer.err = both->reader.err = catch_errors(&both->errors);
    if (setjmp(both->errors.escape)) return 0;
    jpeg_create_compress(&both->writer);
    jpeg_create_decompress(&both->reader);
    return 1;
}

static void *open_huffman(int32_t setting) {
    huffman_state *both = calloc(1, sizeof *both);
    (void)setting;
    if (!both || create_codecs(both)) return both;
    close_huffman(both);
    return NULL;
}

/* The entropy coder never looks at the image's size, only at the blocks of each component in an
 * MCU. The first MCU ends where the component falls back; if it never does, there is only luma. */
static void describe_mcu(j_compress_ptr writer, const layout *where) {
    int counts[MAX_COMPONENTS_IN_MCU] = {0};
    uint32_t last = 0;
    for (size_t i = 0; i < where->block_count && where->blocks[i].context >= last; i++)
        counts[last = where->blocks[i].context]++;
    if (last == 0) counts[0] = 1;
    writer->image_width = writer->image_height = 1;
    writer->input_components = (int)last + 1;
    writer->in_color_space = last == 2 ? JCS_YCbCr : JCS_UNKNOWN;
    jpeg_set_defaults(writer);
    writer->raw_data_in = TRUE;
    for (uint32_t c = 0; c <= last; c++) {
        int down = counts[c] > MAX_SAMP_FACTOR ? 2 : 1;
        writer->comp_info[c].h_samp_factor = counts[c] / down;
        writer->comp_info[c].v_samp_factor = down;
    }
}

static size_t write_scan(j_compress_ptr writer, const layout *where, JBLOCK *block, uint8_t *packet,
                         size_t capacity) {
    unsigned long room = capacity;
    jpeg_mem_dest(writer, &packet, &room);
    describe_mcu(writer, where);
    jpeg_start_compress(writer, TRUE);
    writer->master->pass_startup(writer);
    for (JBLOCK *end = block + where->block_count; block < end;) {
        JBLOCKROW mcu[C_MAX_BLOCKS_IN_MCU];
        for (int i = 0; i < writer->blocks_in_MCU; i++) mcu[i] = block++;
        writer->entropy->encode_mcu(writer, mcu);
    }
    writer->entropy->finish_pass(writer);
    writer->marker->write_file_trailer(writer);
    writer->dest->term_destination(writer);
    return room;
}

static size_t encode_huffman(void *state, const layout *where, const uint8_t *data, size_t size,
                             uint8_t *packet, size_t capacity) {
    huffman_state *both = state;
    (void)size;
    jpeg_abort_compress(&both->writer);
    if (setjmp(both->errors.escape)) return CODER_FAILED;
    return write_scan(&both->writer, where, (void *)data, packet, capacity);
}

static void read_scan(j_decompress_ptr reader, const layout *where, JBLOCK *block) {
    jpeg_read_header(reader, TRUE);
    reader->raw_data_out = TRUE;
    jpeg_start_decompress(reader);
    size_t in_mcu = (size_t)reader->blocks_in_MCU;
    for (size_t done = 0; done < where->block_count; done += in_mcu) {
        JBLOCKROW mcu[D_MAX_BLOCKS_IN_MCU];
        memset(block, 0, in_mcu * sizeof *block);
        for (size_t i = 0; i < in_mcu; i++) mcu[i] = block + i;
        reader->entropy->decode_mcu(reader, mcu);
        if (!where->overwrites) block += in_mcu;
    }
}

static int decode_huffman(void *state, const layout *where, const uint8_t *packet, size_t packet_size,
                          uint8_t *data, size_t size) {
    huffman_state *both = state;
    (void)size;
    jpeg_abort_decompress(&both->reader);
    if (setjmp(both->errors.escape)) return -1;
    jpeg_mem_src(&both->reader, packet, packet_size);
    read_scan(&both->reader, where, (void *)data);
    return 0;
}

/* With the standard tables, which are in the packet. It takes what list_blocks gives for Huffman. */
const coder huffman = {open_huffman, close_huffman, NULL, encode_huffman, decode_huffman};

#endif
