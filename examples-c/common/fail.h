/* Errors for the example programs: say the cause, and exit with status 1.
 *
 * The helpers in this folder are header-only, so that each program builds from its one .c file.
 * Include them before any system header, since they ask for POSIX. */
#ifndef EXAMPLES_FAIL_H
#define EXAMPLES_FAIL_H

#ifndef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#endif
#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Starts every message. Set it first in main; a program of several files defines PROGRAM_NAME. */
#ifndef PROGRAM_NAME
#define PROGRAM_NAME "qic"
#endif
static const char *program_name = PROGRAM_NAME;

__attribute__((noreturn, cold, format(printf, 1, 2))) static inline void fail(const char *format,
                                                                              ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

/* As in "cannot open a.pbm: No such file or directory". Returns 0, and the program goes on. */
__attribute__((cold)) static inline int report_errno(const char *action, const char *name) {
    fprintf(stderr, "%s: cannot %s %s: %s\n", program_name, action, name, strerror(errno));
    return 0;
}

__attribute__((noreturn, cold)) static inline void fail_errno(const char *action,
                                                              const char *name) {
    report_errno(action, name);
    exit(1);
}

/* Zeroed memory, never NULL. */
static inline void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory) fail("out of memory");
    return memory;
}

#endif
