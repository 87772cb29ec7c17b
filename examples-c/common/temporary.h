/* The file that an output is written to until it is whole. Only its writer can read it, and an exit
 * or a signal removes it. There is one at a time. */
#ifndef EXAMPLES_TEMPORARY_H
#define EXAMPLES_TEMPORARY_H

#include "buffer.h"

#include <signal.h>
#include <unistd.h>

static char *volatile temporary_path;

static inline void forget_temporary(void) {
    char *path = temporary_path;
    temporary_path = NULL;
    free(path);
}

static inline void remove_temporary(void) {
    if (temporary_path) unlink(temporary_path);
}

static inline void remove_temporary_and_die(int number) {
    remove_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

static inline void remove_temporary_on_exit(void) {
    static const int fatal[] = {SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    static int installed;
    if (installed) return;
    installed = 1;
    atexit(remove_temporary);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        if (signal(fatal[i], remove_temporary_and_die) == SIG_IGN) signal(fatal[i], SIG_IGN);
}

/* Creates it in the folder of `path`, since rename stays on one file system. NULL sets errno. */
static inline FILE *open_temporary(const char *path) {
    static const char pattern[] = ".qic-XXXXXX";
    const char *slash = strrchr(path, '/');
    buffer name = {0};
    buffer_append(&name, path, slash ? (size_t)(slash + 1 - path) : 0);
    buffer_append(&name, pattern, sizeof pattern);
    remove_temporary_on_exit();
    temporary_path = (char *)name.data;
    int descriptor = mkstemp(temporary_path), cause = errno;
    if (descriptor < 0) {
        forget_temporary();
        errno = cause;
        return NULL;
    }
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) fail("out of memory");
    return stream;
}

#endif
