// The one function of glibc that Debian's build of LLVM's unwinder calls and musl lacks.

#include <stdarg.h>
#include <stdio.h>

int __fprintf_chk(FILE *stream, int level, const char *format, ...) {
    va_list arguments;
    (void)level;
    va_start(arguments, format);
    const int written = vfprintf(stream, format, arguments);
    va_end(arguments);
    return written;
}
