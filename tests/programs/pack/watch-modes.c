/* Preloaded, this prints every mode that a program gives a file. */
#define _GNU_SOURCE
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int fchmod(int descriptor, mode_t mode) {
    struct stat before;
    if (fstat(descriptor, &before) == 0) printf("%o %o\n", before.st_mode & 0777, mode);
    return (int)syscall(SYS_fchmod, descriptor, mode);
}
