/* What the small image codecs here share: NAME encode|decode IN OUT. They read 8-bit PGM files
 * whose header has no comment, as cbench writes them. */
#ifndef CBENCH_PGM_PROGRAM_H
#define CBENCH_PGM_PROGRAM_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The program defines these. */
static void encode(FILE *in, FILE *out);
static void decode(FILE *in, FILE *out);

static void require(int holds, const char *step) {
    if (holds) return;
    fprintf(stderr, "cannot %s\n", step);
    exit(1);
}

static void *read_rest(FILE *in, size_t *size) {
    long start = ftell(in);
    require(start >= 0 && fseek(in, 0, SEEK_END) == 0, "seek");
    *size = (size_t)(ftell(in) - start);
    void *bytes = malloc(*size);
    require(bytes && fseek(in, start, SEEK_SET) == 0 && fread(bytes, 1, *size, in) == *size, "read");
    return bytes;
}

static uint8_t *read_pgm(FILE *in, uint32_t *width, uint32_t *height) {
    size_t size;
    require(fscanf(in, "P5 %u %u %*u%*c", width, height) == 2, "read the header");
    uint8_t *pixels = read_rest(in, &size);
    require(size == (size_t)*width * *height, "read the pixels");
    return pixels;
}

static void write_pgm(FILE *out, const void *pixels, uint32_t width, uint32_t height) {
    fprintf(out, "P5\n%u %u\n255\n", width, height);
    require(fwrite(pixels, width, height, out) == height, "write");
}

int main(int argc, char **argv) {
    require(argc == 4, "run without encode|decode IN OUT");
    FILE *in = fopen(argv[2], "rb"), *out = in ? fopen(argv[3], "wb") : NULL;
    require(out != NULL, "open the files");
    (strcmp(argv[1], "encode") == 0 ? encode : decode)(in, out);
    fclose(in);
    require(fclose(out) == 0, "write");
    return 0;
}

#endif
