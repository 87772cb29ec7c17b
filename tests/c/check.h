// What every C test uses. A check that fails says where, and ends the test with status 1.

#ifndef CHECK_H
#define CHECK_H

#include <qic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check_true((condition) != 0, #condition, __FILE__, __LINE__)
#define CHECK_EQ(actual, expected) \
    check_equal((long long)(actual), (long long)(expected), #actual, __FILE__, __LINE__)
#define CHECK_STATUS(call, expected) check_status((call), (expected), #call, __FILE__, __LINE__)
#define CHECK_OK(call) check_status((call), QIC_OK, #call, __FILE__, __LINE__)

static inline void check_true(int holds, const char *text, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    exit(1);
}

static inline void check_equal(long long actual, long long expected, const char *text,
                               const char *file, int line) {
    if (actual == expected) return;
    fprintf(stderr, "%s:%d: %s is %lld, not %lld\n", file, line, text, actual, expected);
    exit(1);
}

static inline void check_status(qic_status actual, qic_status expected, const char *text,
                                const char *file, int line) {
    if (actual == expected) return;
    fprintf(stderr, "%s:%d: %s gave \"%s\", not \"%s\"\n", file, line, text,
            qic_status_string(actual), qic_status_string(expected));
    exit(1);
}

// Seeded numbers that are the same everywhere: the high half of Knuth's 64-bit congruential generator.
static inline uint32_t check_random(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*state >> 32);
}

#endif
