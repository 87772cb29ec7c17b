#include "files.h"

#include "temporary.h"

int try_open_input(input_file *input, const char *path) {
    *input = (input_file){.stream = stdin, .name = "standard input"};
    if (strcmp(path, "-") != 0) {
        input->name = path;
        input->stream = fopen(path, "rb");
    }
    if (input->stream && fstat(fileno(input->stream), &input->status) == 0) return 1;
    return report_errno("open", input->name);
}

input_file open_input(const char *path) {
    input_file input;
    if (!try_open_input(&input, path)) exit(1);
    return input;
}

size_t read_input(input_file *input, void *data, size_t size) {
    size_t count = fread(data, 1, size, input->stream);
    if (ferror(input->stream)) fail_errno("read", input->name);
    return count;
}

size_t read_into(input_file *input, buffer *bytes, size_t size) {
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

void close_input(input_file *input) {
    if (input->stream != stdin) fclose(input->stream);
}

static int same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* These are links to what the process has open, perhaps a file that the shell appends to. */
static int names_descriptor(const char *path) {
    return strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/dev/std", 8) == 0 ||
           strncmp(path, "/proc/", 6) == 0;
}

int try_open_output(output_file *output, const char *path, const input_file *input, int replace) {
    struct stat entry, target, standard;
    int is_dash = strcmp(path, "-") == 0;
    *output = (output_file){.stream = stdout, .name = is_dash ? "standard output" : path};
    int has_target = (is_dash ? fstat(STDOUT_FILENO, &target) : stat(path, &target)) == 0;
    if (has_target && S_ISREG(target.st_mode) && same_file(&target, &input->status)) {
        fprintf(stderr, "%s: %s is the input file; choose another output\n", program_name,
                output->name);
        return 0;
    }
    if (is_dash) return 1;

    int exists = lstat(path, &entry) == 0;
    if (!exists && errno != ENOENT) return report_errno("create", path);
    if (has_target && !(S_ISLNK(entry.st_mode) && replace & REPLACE_ANY_LINK)) {
        if (fstat(STDOUT_FILENO, &standard) == 0 && same_file(&target, &standard)) return 1;
        if (!S_ISREG(target.st_mode) || (S_ISLNK(entry.st_mode) && names_descriptor(path)))
            return (output->stream = fopen(path, "ab")) || report_errno("create", path);
    }

    int is_file = exists && S_ISREG(entry.st_mode);
    if (is_file && !(replace & REPLACE_READ_ONLY) && access(path, W_OK) != 0)
        return report_errno("write", path);
    output->is_temporary = 1;
    output->permissions = is_file ? permissions_of(&entry) : permissions_made_from(&input->status);
    return (output->stream = open_temporary(path)) || report_errno("create", path);
}

output_file open_output(const char *path, const input_file *input) {
    output_file output;
    if (!try_open_output(&output, path, input, 0)) exit(1);
    return output;
}

int try_write_output(output_file *output, const void *data, size_t size) {
    return !size || fwrite(data, 1, size, output->stream) == size ||
           report_errno("write", output->name);
}

void write_output(output_file *output, const void *data, size_t size) {
    if (!try_write_output(output, data, size)) exit(1);
}

void discard_output(output_file *output) {
    if (output->stream && output->stream != stdout) fclose(output->stream);
    remove_temporary();
    forget_temporary();
}

int try_close_output(output_file *output) {
    FILE *stream = output->stream;
    if (fflush(stream) != 0) return report_errno("write", output->name);
    if (output->is_temporary) set_permissions(fileno(stream), output->permissions);
    output->stream = NULL;
    if (stream != stdout && fclose(stream) != 0) return report_errno("write", output->name);
    if (output->is_temporary && !rename_temporary(output->name))
        return report_errno("create", output->name);
    forget_temporary();
    return 1;
}

void close_output(output_file *output) {
    if (!try_close_output(output)) exit(1);
}
