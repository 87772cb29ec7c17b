/* Errors for the example programs: say the cause, and exit with status 1.
 *
 * Include this before any system header, since it asks for POSIX. */
#ifndef EXAMPLES_FAIL_H
#define EXAMPLES_FAIL_H

#ifndef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#endif
#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Starts every message. Set it first in main. */
extern const char *program_name;

__attribute__((noreturn, cold, format(printf, 1, 2))) void fail(const char *format, ...);

/* As in "cannot open a.pbm: No such file or directory". Returns 0, and the program goes on. */
__attribute__((cold)) int report_errno(const char *action, const char *name);

__attribute__((noreturn, cold)) void fail_errno(const char *action, const char *name);

/* Zeroed memory, never NULL. */
__attribute__((malloc)) void *allocate(size_t count, size_t size);

#endif
