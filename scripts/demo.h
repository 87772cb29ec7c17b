/* What the demo's programs share: reading a photograph, and timing coders in turns. */
#ifndef DEMO_H
#define DEMO_H

#include "common/files.h"

#include "../cbench/c/coder.h"
#include <ctype.h>
#include <time.h>

/* The exit status for a file that is left to the example programs. */
enum { OTHER_FORM = 3 };

enum { LEAST_ROUNDS = 3, MOST_ROUNDS = 15, SAMPLES_TO_TIME = 6000000 };

typedef struct {
    const char *name;
    const coder *calls;
    int32_t setting;
    layout where;
    const void *data;
    size_t size; /* of the data */
    void *state;
    size_t bytes;
    double encoding, decoding; /* the best times, in seconds */
} contender;

/* A zero byte follows the file's own. */
static buffer read_file(const char *path) {
    buffer file = {0};
    input_file input = open_input(path);
    read_into(&input, &file, SIZE_MAX);
    close_input(&input);
    *buffer_reserve(&file, 1) = 0;
    return file;
}

/* Gives 0 for anything but a number from 1 to `max`. */
static uint32_t header_number(char **text, uint32_t max) {
    while (isspace((uint8_t)**text) || **text == '#') *text += **text == '#' ? strcspn(*text, "\r\n") : 1;
    unsigned long number = isdigit((uint8_t)**text) ? strtoul(*text, text, 10) : 0;
    return number <= max ? (uint32_t)number : 0;
}

/* Exits with OTHER_FORM unless the file is one raw 8-bit PGM image. */
static const uint8_t *read_photograph(const buffer *file, plane *shape) {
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

/* Returns whether the data came back. `decoded` has room for it. */
static int round_trip(contender *one, buffer *packet, uint8_t *decoded) {
    if (!one->state && !(one->state = one->calls->open(one->setting))) fail("out of memory");
    if (one->calls->restart) one->calls->restart(one->state);
    double start = thread_seconds();
    one->bytes = one->calls->encode(one->state, &one->where, one->data, one->size, packet->data, packet->size);
    keep_least(&one->encoding, thread_seconds() - start);
    if (one->bytes > packet->size) return 0;

    memset(decoded, ~*(const uint8_t *)one->data, one->size);
    if (one->calls->restart) one->calls->restart(one->state);
    start = thread_seconds();
    int status = one->calls->decode(one->state, &one->where, packet->data, one->bytes, decoded, one->size);
    keep_least(&one->decoding, thread_seconds() - start);
    return status == 0 && memcmp(one->data, decoded, one->size) == 0;
}

/* Times the coders on data of equal size, and closes them. Returns the first whose round trip
 * failed, or NULL. The others are timed all the same. */
static const contender *race(contender *all, size_t count, size_t samples) {
    const contender *failed = NULL;
    buffer packet = {0};
    uint8_t *decoded = allocate(all->size, 1);
    /* An adaptive bin takes little more than a bit on average, and a byte makes at most 22. */
    buffer_extend(&packet, 4 * all->size + 65536);
    for (size_t round = 0; round < LEAST_ROUNDS || (round < MOST_ROUNDS && round * samples < SAMPLES_TO_TIME); round++)
        for (contender *one = all; one < all + count; one++)
            if (!round_trip(one, &packet, decoded) && (!failed || one < failed)) failed = one;
    for (contender *one = all; one < all + count; one++) one->calls->close(one->state);
    free(packet.data);
    free(decoded);
    return failed;
}

static void print_header(const char *unit, const char *beside) {
    printf("%-28s %17s    %s\n", "", unit, beside);
    printf("%-17s %10s %8s %8s    %6s %7s %7s\n", "", "bytes", "encode", "decode", "size", "encode", "decode");
}

static void print_row(const contender *one, const contender *peer, size_t count) {
    printf("%-17s %10zu %8.1f %8.1f", one->name, one->bytes, (double)count / one->encoding / 1e6,
           (double)count / one->decoding / 1e6);
    if (one != peer)
        printf("    %6.3f %6.2fx %6.2fx", (double)one->bytes / (double)peer->bytes,
               peer->encoding / one->encoding, peer->decoding / one->decoding);
    putchar('\n');
}

#endif
