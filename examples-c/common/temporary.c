#include "temporary.h"

#include "buffer.h"

#include <signal.h>
#include <unistd.h>

static char *volatile temporary_path;

void forget_temporary(void) {
    char *path = temporary_path;
    temporary_path = NULL;
    free(path);
}

void remove_temporary(void) {
    if (temporary_path) unlink(temporary_path);
}

static void remove_temporary_and_die(int number) {
    remove_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

static void remove_temporary_on_exit(void) {
    static const int fatal[] = {SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    static int installed;
    if (installed) return;
    installed = 1;
    atexit(remove_temporary);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        if (signal(fatal[i], remove_temporary_and_die) == SIG_IGN) signal(fatal[i], SIG_IGN);
}

FILE *open_temporary(const char *path) {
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

int rename_temporary(const char *path) { return rename(temporary_path, path) == 0; }
