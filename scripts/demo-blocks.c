/* demo-blocks FILE: round-trips the DCT coefficients of a photograph or of a JPEG file through
 * libqic's blocks, the benchmarks' coder in AV1's manner, and libjpeg's Huffman coder.
 * It reads JPEG only if built WITH_LIBJPEG, and has the Huffman coder only WITH_HUFFMAN. */
#include "demo.h"

#include "../cbench/c/blocks.h"
#include "../cbench/c/dct_image.h"
#ifdef WITH_HUFFMAN
#include "../cbench/c/huffman.h"
#elif defined WITH_LIBJPEG
#include "../cbench/c/jpeg_file.h"
#endif
#include <math.h>

/* Steps that grow with frequency, much as JPEG's do at quality 75. */
static double step_at(int index) { return 6 + 2.5 * (index % 8 + index / 8); }

/* Transforms each row into a column, so twice is the two-dimensional DCT. */
static void transform_rows(const double *basis, const double *from, double *to) {
    for (int row = 0; row < 8; row++) {
        for (int frequency = 0; frequency < 8; frequency++) {
            double sum = 0;
            for (int x = 0; x < 8; x++) sum += basis[8 * frequency + x] * from[8 * row + x];
            to[8 * frequency + row] = sum;
        }
    }
}

/* The last row and column are repeated to fill the blocks. */
static dct_image transform(const uint8_t *pixels, plane shape) {
    dct_image image = {(shape.width + 7) / 8, (shape.height + 7) / 8, 1, {{1, 1, NULL}}};
    size_t count = count_blocks(&image);
    dct_block *blocks = image.components->blocks = allocate(count, sizeof *blocks);
    double basis[64], block[64], halfway[64];
    for (int i = 0; i < 64; i++) basis[i] = cos(M_PI * (i / 8) * (i % 8 + 0.5) / 8) * (i < 8 ? sqrt(0.125) : 0.5);
    for (size_t at = 0; at < count; at++) {
        for (size_t i = 0; i < 64; i++) {
            size_t x = at % image.columns * 8 + i % 8, y = at / image.columns * 8 + i / 8;
            block[i] = pixels[(y < shape.height ? y : shape.height - 1) * shape.width +
                              (x < shape.width ? x : shape.width - 1)] - 128;
        }
        transform_rows(basis, block, halfway);
        transform_rows(basis, halfway, block);
        for (int i = 0; i < 64; i++) blocks[at][i] = (int16_t)lrint(block[i] / step_at(i));
    }
    return image;
}

static dct_image read_image(const buffer *file, int is_jpeg) {
    plane shape;
#ifdef WITH_LIBJPEG
    dct_image image;
    if (is_jpeg && read_jpeg(file->data, file->size, &image)) return image;
    if (is_jpeg) fprintf(stderr, "demo: cannot read the coefficients: %s\n", libjpeg_message);
#endif
    if (is_jpeg) exit(OTHER_FORM);
    const uint8_t *pixels = read_photograph(file, &shape);
    return transform(pixels, shape);
}

static contender on_image(const char *name, const coder *calls, const dct_image *image, int for_huffman) {
    size_t count = count_blocks(image);
    block_shape *shapes = allocate(count, sizeof *shapes);
    dct_block *blocks = allocate(count, sizeof *blocks);
    list_blocks(image, for_huffman, shapes, blocks);
    return (contender){name, calls, .where = {.blocks = shapes, .block_count = count}, .data = blocks,
                       .size = count * sizeof *blocks};
}

int main(int argc, char **argv) {
    program_name = "demo";
    if (argc != 2) fail("usage: demo-blocks FILE.pgm | FILE.jpg");
    buffer file = read_file(argv[1]);
    int is_jpeg = *file.data == 0xFF;
    dct_image image = read_image(&file, is_jpeg);
    contender all[] = {
        on_image("libqic", &qic_blocks, &image, 0),
        on_image("AV1's manner", &levels, &image, 0),
#ifdef WITH_HUFFMAN
        on_image("libjpeg's Huffman", &huffman, &image, 1),
#endif
    };
    size_t count = sizeof all / sizeof *all, blocks = count_blocks(&image), coefficients = 64 * blocks;
    const contender *ours = all, *peer = all + 1, *third = all + 2, *failed = race(all, count, coefficients);
    if (failed && failed != third) fail("%s changed the coefficients", failed->name);

    printf("\nBlocks: the entropy stage alone on %zu DCT blocks of 8x8, CPU level %s\n\n", blocks, qic_cpu_level());
    print_header("Mcoefficient/s", "beside AV1's manner");
    print_row(peer, peer, coefficients);
    if (count > 2 && !failed) print_row(third, peer, coefficients);
    print_row(ours, peer, coefficients);
    putchar('\n');
    if (is_jpeg) printf("These are the file's own coefficients. It has %zu bytes.\n", file.size);
    puts(count == 2 ? "Huffman is left out, for want of jpeglib.h or jpegint.h (Debian's libjpeg-dev)."
         : failed   ? "Huffman is left out, since a baseline JPEG scan cannot hold these blocks."
                    : "Huffman has the standard tables.");
    puts("Each round trip gave the same coefficients.");

    for (size_t i = 0; i < count; i++) {
        free((void *)all[i].where.blocks);
        free((void *)all[i].data);
    }
    free_dct_image(&image);
    free(file.data);
    return fflush(stdout) != 0;
}
