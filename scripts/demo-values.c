/* demo-values FILE: round-trips a photograph through the benchmarks' test codec, on libqic's values
 * and on a range coder. Exits with OTHER_FORM unless FILE is one raw 8-bit PGM image. */
#include "common/files.h"

#include "../cbench/c/gray.h"
#include <ctype.h>
#include <time.h>

enum { OTHER_FORM = 3, LEAST_ROUNDS = 3, MOST_ROUNDS = 15, PIXELS_TO_TIME = 6000000 };

VALUE_CODECS(gray_contexts, code_gray);

typedef struct {
    const char *name;
    const coder *calls;
    int32_t model;
    void *state;
    size_t bytes;
    double encoding, decoding; /* the best times, in seconds */
} contender;

/* The text ends in a zero byte. Gives 0 for anything but a number from 1 to `max`. */
static uint32_t header_number(char **text, uint32_t max) {
    while (isspace((uint8_t)**text) || **text == '#') *text += **text == '#' ? strcspn(*text, "\r\n") : 1;
    unsigned long number = isdigit((uint8_t)**text) ? strtoul(*text, text, 10) : 0;
    return number <= max ? (uint32_t)number : 0;
}

static const uint8_t *read_photograph(const char *path, buffer *file, plane *shape) {
    input_file input = open_input(path);
    read_into(&input, file, SIZE_MAX);
    close_input(&input);
    *buffer_reserve(file, 1) = 0;
    char *text = (char *)file->data;
    if (strncmp(text, "P5", 2) != 0) exit(OTHER_FORM);
    text += 2;
    shape->width = header_number(&text, MAX_WIDTH);
    shape->height = header_number(&text, INT32_MAX);
    if (shape->width < 2 || !shape->height || !header_number(&text, 255) || !isspace((uint8_t)*text++))
        exit(OTHER_FORM);
    size_t left = file->size - (size_t)(text - (char *)file->data);
    if (left != (uint64_t)shape->width * shape->height) exit(OTHER_FORM);
    return (uint8_t *)text;
}

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void keep_least(double *best, double seconds) {
    if (*best == 0 || seconds < *best) *best = seconds;
}

static void round_trip(contender *one, const plane *shape, const uint8_t *pixels, size_t count,
                       buffer *packet, uint8_t *decoded) {
    layout whole = {.planes = shape};
    one->calls->restart(one->state);
    double start = thread_seconds();
    one->bytes = one->calls->encode(one->state, &whole, pixels, count, packet->data, packet->size);
    keep_least(&one->encoding, thread_seconds() - start);
    if (one->bytes == CODER_FAILED) fail("%s failed to encode", one->name);

    memset(decoded, ~pixels[0], count);
    one->calls->restart(one->state);
    start = thread_seconds();
    int status = one->calls->decode(one->state, &whole, packet->data, one->bytes, decoded, count);
    keep_least(&one->decoding, thread_seconds() - start);
    if (status || memcmp(pixels, decoded, count) != 0) fail("%s changed the image", one->name);
}

static void print_row(const contender *one, const contender *peer, size_t count) {
    printf("%-17s %10zu %8.1f %8.1f", one->name, one->bytes, (double)count / one->encoding / 1e6,
           (double)count / one->decoding / 1e6);
    if (one != peer)
        printf("    %6.3f %6.2fx %6.2fx", (double)one->bytes / (double)peer->bytes,
               peer->encoding / one->encoding, peer->decoding / one->decoding);
    putchar('\n');
}

int main(int argc, char **argv) {
    program_name = "demo";
    contender all[] = {
        {.name = "libqic, adaptive", .calls = &values, .model = QIC_MODEL_ADAPTIVE},
        {.name = "libqic, counted", .calls = &values, .model = QIC_MODEL_COUNTED},
        {.name = "range coder", .calls = &range_if},
        {.name = "range coder", .calls = &range_branchless},
        {.name = "range coder", .calls = &range_mixed},
    };
    contender *peer = all + 2, *end = all + sizeof all / sizeof *all;
    buffer file = {0}, packet = {0};
    plane shape;
    if (argc != 2) fail("usage: demo-values FILE.pgm");
    const uint8_t *pixels = read_photograph(argv[1], &file, &shape);
    size_t count = (size_t)shape.width * shape.height;
    uint8_t *decoded = allocate(count, 1);
    /* An adaptive bin takes little more than a bit on average, and a pixel has at most 17. */
    buffer_extend(&packet, 3 * count + 65536);

    for (contender *one = all; one < end; one++)
        if (!(one->state = one->calls->open(one->model))) fail("out of memory");
    for (size_t round = 0; round < LEAST_ROUNDS || (round < MOST_ROUNDS && round * count < PIXELS_TO_TIME); round++)
        for (contender *one = all; one < end; one++) round_trip(one, &shape, pixels, count, &packet, decoded);
    for (contender *form = peer; form < end; form++) {
        keep_least(&peer->encoding, form->encoding);
        keep_least(&peer->decoding, form->decoding);
    }

    printf("\nOne lossless codec on three entropy coders: %lu x %lu pixels, CPU level %s\n\n",
           (unsigned long)shape.width, (unsigned long)shape.height, qic_cpu_level());
    printf("%-28s %17s    %s\n", "", "Mpixel/s", "beside the range coder");
    printf("%-17s %10s %8s %8s    %6s %7s %7s\n", "", "bytes", "encode", "decode", "size", "encode", "decode");
    print_row(peer, peer, count);
    for (contender *one = all; one < peer; one++) print_row(one, peer, count);
    printf("\nThe range coder is the fastest of three inlined forms. Each round trip gave the same pixels.\n");

    for (contender *one = all; one < end; one++) one->calls->close(one->state);
    free(file.data);
    free(packet.data);
    free(decoded);
    return fflush(stdout) != 0;
}
