#include "fail.h"

#include <stdarg.h>

const char *program_name = "qic";

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

int report_errno(const char *action, const char *name) {
    fprintf(stderr, "%s: cannot %s %s: %s\n", program_name, action, name, strerror(errno));
    return 0;
}

void fail_errno(const char *action, const char *name) {
    report_errno(action, name);
    exit(1);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory) fail("out of memory");
    return memory;
}
