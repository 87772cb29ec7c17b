/* Input and output for the example programs. The path "-" is standard input or output, and any
 * error ends the program with its cause.
 *
 * A regular file is written under a temporary name and renamed by close_output, so an exit or a
 * signal before then leaves nothing behind. One output may be open at a time. */
#ifndef EXAMPLES_FILES_H
#define EXAMPLES_FILES_H

#include "buffer.h"

#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    FILE *stream;
    const char *name; /* for messages */
    struct stat status;
} input_file;

typedef struct {
    FILE *stream;
    const char *name; /* for messages */
    char *final_path; /* NULL for a pipe or a device, which is written in place */
} output_file;

static inline input_file open_input(const char *path) {
    input_file input = {.stream = stdin, .name = "standard input"};
    if (strcmp(path, "-") != 0) {
        input.name = path;
        input.stream = fopen(path, "rb");
    }
    if (!input.stream || fstat(fileno(input.stream), &input.status) != 0)
        fail_errno("open", input.name);
    return input;
}

/* Returns the number of bytes read, which is below `size` only at the end of the input. */
static inline size_t read_input(input_file *input, void *data, size_t size) {
    size_t count = fread(data, 1, size, input->stream);
    if (ferror(input->stream)) fail_errno("read", input->name);
    return count;
}

/* Appends up to `size` bytes, and returns how many. Memory follows what is really there, so
 * `size` may come from an untrusted header; SIZE_MAX reads the rest of the input. */
static inline size_t read_into(input_file *input, buffer *bytes, size_t size) {
    const size_t max_step = 1 << 20;
    size_t total = 0, step, count;
    do {
        step = size - total < max_step ? size - total : max_step;
        count = read_input(input, buffer_reserve(bytes, step), step);
        bytes->size += count;
        total += count;
    } while (count == step && total < size);
    return total;
}

static inline void close_input(input_file *input) {
    if (input->stream != stdin) fclose(input->stream);
}

static char *volatile temporary_path;

static inline void remove_temporary(void) {
    if (temporary_path) unlink(temporary_path);
}

static inline void remove_temporary_and_die(int number) {
    remove_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

static inline void remove_temporary_on_exit(void) {
    static const int fatal[] = {SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ};
    static int installed;
    if (installed) return;
    installed = 1;
    atexit(remove_temporary);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        if (signal(fatal[i], remove_temporary_and_die) == SIG_IGN) signal(fatal[i], SIG_IGN);
}

/* Creates the temporary file in the folder of `path`, since rename stays on one file system. */
static inline FILE *open_temporary(const char *path, mode_t mode) {
    static const char pattern[] = ".qic-XXXXXX";
    const char *slash = strrchr(path, '/');
    buffer name = {0};
    buffer_append(&name, path, slash ? (size_t)(slash + 1 - path) : 0);
    buffer_append(&name, pattern, sizeof pattern);
    remove_temporary_on_exit();
    temporary_path = (char *)name.data;
    int descriptor = mkstemp(temporary_path);
    if (descriptor < 0) return NULL;
    (void)fchmod(descriptor, mode); /* Some file systems have no modes. */
    return fdopen(descriptor, "wb");
}

static inline int same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Opens an output that replaces any file at `path`, but never `input`. */
static inline output_file open_output(const char *path, const input_file *input) {
    output_file output = {.stream = stdout, .name = path};
    struct stat target, standard;
    int is_dash = strcmp(path, "-") == 0;
    if (is_dash) output.name = "standard output";
    int exists = (is_dash ? fstat(STDOUT_FILENO, &target) : stat(path, &target)) == 0;
    if (exists && S_ISREG(target.st_mode) && same_file(&target, &input->status))
        fail("%s is the input file; choose another output", output.name);
    /* /dev/stdout may lead to a file that the shell has opened for appending. */
    if (is_dash ||
        (exists && fstat(STDOUT_FILENO, &standard) == 0 && same_file(&target, &standard)))
        return output;

    if (!exists) {
        mode_t mask = umask(0);
        umask(mask);
        output.final_path = strcpy(allocate(strlen(path) + 1, 1), path);
        output.stream = open_temporary(path, 0666 & ~mask);
    } else if (S_ISREG(target.st_mode) && strncmp(path, "/dev/fd/", 8) != 0) {
        /* Through a symbolic link, the file is replaced and the link stays. */
        output.final_path = realpath(path, NULL);
        if (!output.final_path || access(path, W_OK) != 0) fail_errno("write", path);
        output.stream = open_temporary(output.final_path, target.st_mode & 0777);
    } else {
        output.stream = fopen(path, "ab");
    }
    if (!output.stream) fail_errno("create", path);
    return output;
}

static inline void write_output(output_file *output, const void *data, size_t size) {
    if (size && fwrite(data, 1, size, output->stream) != size) fail_errno("write", output->name);
}

/* Only now does a regular file appear under its name. */
static inline void close_output(output_file *output) {
    if ((output->stream == stdout ? fflush(stdout) : fclose(output->stream)) != 0)
        fail_errno("write", output->name);
    if (!output->final_path) return;
    char *temporary = temporary_path;
    if (rename(temporary, output->final_path) != 0) fail_errno("create", output->name);
    temporary_path = NULL;
    free(temporary);
    free(output->final_path);
}

#endif
