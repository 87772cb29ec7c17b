/* The command line that the five codecs share. */
#include "codec.h"

#include <time.h>

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void report(const codec *c, int encoding, double seconds) {
    double original = (double)c->now.original_size, coded = (double)c->now.coded_size;
    fprintf(stderr, "%s: %.0f -> %.0f bytes (%.2f:1) in %.2f ms, %.1f MB/s, CPU level %s\n",
            encoding ? "encoded" : "decoded", encoding ? original : coded,
            encoding ? coded : original, original / coded, seconds * 1e3, original / seconds / 1e6,
            qic_cpu_level());
}

int codec_main(int argc, char **argv, const codec_kind *kind) {
    program_name = kind->name;
    int help = argc == 2 && (strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "--help") == 0);
    int verbose = argc > 1 && strcmp(argv[1], "-v") == 0;
    char **words = argv + 1 + verbose;
    const char *action = argc == 4 + verbose ? words[0] : "";
    int encoding = strcmp(action, "encode") == 0;
    if (!encoding && strcmp(action, "decode") != 0) {
        fprintf(
            help ? stdout : stderr,
            "usage: %s [-v] encode|decode IN OUT\n%s\n"
            "IN or OUT may be - for a pipe. -v prints the sizes, the speed and the CPU level.\n",
            kind->name, kind->summary);
        return help ? 0 : 2;
    }

    codec c = {.input = open_input(words[1])};
    c.output = open_output(words[2], &c.input);
    double start = seconds_now();
    (encoding ? encode_file : decode_file)(&c, kind);
    double seconds = seconds_now() - start;
    close_output(&c.output);
    close_input(&c.input);
    if (verbose) report(&c, encoding, seconds);
    return 0;
}
