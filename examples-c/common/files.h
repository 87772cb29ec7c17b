/* Input and output for the example programs. The path "-" is standard input or output. An error
 * ends the program with its cause, but the try_ functions give the cause and return 0.
 *
 * A regular file is written under a temporary name and renamed by close_output, so an exit or a
 * signal before then leaves nothing behind. One output may be open at a time. */
#ifndef EXAMPLES_FILES_H
#define EXAMPLES_FILES_H

#include "buffer.h"
#include "permissions.h"

typedef struct {
    FILE *stream;
    const char *name; /* for messages */
    struct stat status;
} input_file;

typedef struct {
    FILE *stream;
    const char *name;        /* its path, unless it is standard output */
    int is_temporary;        /* not so for a pipe or a device, which is written in place */
    permissions permissions; /* what a temporary file gets once it is whole */
} output_file;

int try_open_input(input_file *input, const char *path);

input_file open_input(const char *path);

/* Returns the number of bytes read, which is below `size` only at the end of the input. */
size_t read_input(input_file *input, void *data, size_t size);

/* Appends up to `size` bytes, and returns how many. Memory follows what is really there, so
 * `size` may come from an untrusted header; SIZE_MAX reads the rest of the input. */
size_t read_into(input_file *input, buffer *bytes, size_t size);

void close_input(input_file *input);

/* What try_open_output replaces beside writable files and links to files. */
enum { REPLACE_READ_ONLY = 1, REPLACE_ANY_LINK = 2 };

/* Opens an output that replaces any file at `path`, but never `input`. A symbolic link is itself
 * replaced, unless it leads to a pipe or a device. `path` must outlive the output. */
int try_open_output(output_file *output, const char *path, const input_file *input, int replace);

output_file open_output(const char *path, const input_file *input);

int try_write_output(output_file *output, const void *data, size_t size);

void write_output(output_file *output, const void *data, size_t size);

/* Closes an output that is not whole. A pipe or a device keeps what it has had. */
void discard_output(output_file *output);

/* Only now does a regular file appear under its name. After a failure, discard the output. */
int try_close_output(output_file *output);

void close_output(output_file *output);

#endif
