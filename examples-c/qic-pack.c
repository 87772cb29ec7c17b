/* Compresses files and pipes to libqic frames, in constant memory and with gzip's habits. */

#include "common/files.h"

#include <getopt.h>
#include <qic.h>
#include <time.h>

#define SUFFIX ".qic"

static const char usage[] =
    "Usage: qic-pack [OPTION]... [FILE]...\n"
    "Compresses each FILE to FILE" SUFFIX ", and keeps FILE. With no FILE, or -, it is a filter.\n"
    "\n"
    "  -d, --decompress   FILE" SUFFIX " to FILE\n"
    "  -t, --test         check the files and write nothing\n"
    "  -c, --stdout       write to standard output\n"
    "  -o, --output OUT   write to OUT\n"
    "  -f, --force        replace an existing file; allow frames to or from a terminal\n"
    "  -k, --keep         keep the input, as is always done\n"
    "  -q, --quiet        show no progress\n"
    "  -1 to -3, --fast   fastest\n"
    "  -4 to -6           the default\n"
    "  -7 to -9, --best   smallest: also models each byte by those before it\n"
    "  -h, --help         this text\n"
    "  -V, --version      the library's version\n";

typedef struct {
    int decompress, test, force, quiet;
    const char *output_path;
    qic_options options;
} settings;

/* One input on its way through. */
typedef struct {
    input_file input;
    char *output_path;
    output_file output; /* with no stream under --test */
    uint64_t bytes_in, bytes_out;
    int io_failed; /* and its cause has been given */
    int wants_progress, shows_progress;
    double next_progress;
} job;

static uint8_t piece[1 << 18];

/* Reports a fault of one input, after which the others go on. Returns 0. */
static int refuse(const char *name, const char *reason) {
    fprintf(stderr, "%s: %s: %s\n", program_name, name, reason);
    return 0;
}

static void show_progress(job *work) {
    struct timespec time;
    if (!work->wants_progress || clock_gettime(CLOCK_MONOTONIC, &time) != 0) return;
    double now = (double)time.tv_sec + (double)time.tv_nsec / 1e9;
    if (now < work->next_progress) return;
    work->next_progress = now + 0.2;
    work->shows_progress = 1;
    fprintf(stderr, "\033[K%.1f MB in, %.1f MB out", work->bytes_in / 1e6, work->bytes_out / 1e6);
    if (S_ISREG(work->input.status.st_mode) && work->input.status.st_size > 0)
        fprintf(stderr, ", %.0f%% done", 100.0 * work->bytes_in / work->input.status.st_size);
    fputc('\r', stderr);
}

/* Returns 0 at the end of the input, and once reading or writing has failed. */
static size_t next_piece(job *work) {
    if (work->io_failed) return 0;
    size_t size = fread(piece, 1, sizeof piece, work->input.stream);
    if (ferror(work->input.stream)) {
        work->io_failed = 1;
        return report_errno("read", work->input.name);
    }
    work->bytes_in += size;
    return size;
}

/* Nothing follows a failure, so that a frame never ends as if its content were whole. */
static void emit(job *work, const uint8_t *bytes, size_t size) {
    if (work->io_failed) return;
    if (work->output.stream) work->io_failed = !try_write_output(&work->output, bytes, size);
    work->bytes_out += size;
    show_progress(work);
}

/* Returns NULL, or what went wrong. */
static const char *compress(job *work, const qic_options *options) {
    qic_compressor *compressor;
    const uint8_t *bytes;
    size_t size, taken, count;
    qic_status status = qic_compressor_new(options, &compressor);
    while (status == QIC_OK && (size = next_piece(work)) > 0) {
        for (size_t at = 0; status == QIC_OK && at < size; at += taken) {
            status = qic_compressor_feed(compressor, piece + at, size - at, &taken, &bytes, &count);
            emit(work, bytes, count);
        }
    }
    if (status == QIC_OK) status = qic_compressor_finish(compressor, &bytes, &count);
    if (status == QIC_OK) emit(work, bytes, count);
    qic_compressor_free(compressor);
    return status == QIC_OK ? NULL : qic_status_string(status);
}

/* Frames that follow one another give their contents one after another. */
static const char *decompress(job *work, const qic_options *options) {
    qic_decompressor *decompressor;
    const uint8_t *bytes;
    size_t size, taken, count;
    int after_frame = 0;
    uint64_t frame_start = 0;
    qic_status status = qic_decompressor_new(options, &decompressor);
    while (status == QIC_OK && (size = next_piece(work)) > 0) {
        for (size_t at = 0; status == QIC_OK && at < size; at += taken) {
            if (qic_decompressor_ended(decompressor)) {
                qic_decompressor_finish(decompressor);
                after_frame = 1;
                frame_start = work->bytes_out;
            }
            status =
                qic_decompressor_feed(decompressor, piece + at, size - at, &taken, &bytes, &count);
            emit(work, bytes, count);
        }
    }
    int ran_out = status == QIC_OK;
    if (ran_out) status = qic_decompressor_finish(decompressor);
    qic_decompressor_free(decompressor);
    if (status != QIC_ERR_CORRUPT) return status == QIC_OK ? NULL : qic_status_string(status);
    if (work->bytes_out > frame_start) return ran_out ? "cut short" : "damaged";
    if (after_frame) return "what follows the last whole frame is damaged, cut short or no frame";
    return "damaged, cut short or not in qic format";
}

/* The length of `path` without the suffix, or 0 if it has none or no name before it. */
static size_t stem_length(const char *path) {
    size_t length = strlen(path), suffix = strlen(SUFFIX);
    if (length <= suffix || strcmp(path + length - suffix, SUFFIX) != 0) return 0;
    return path[length - suffix - 1] == '/' ? 0 : length - suffix;
}

/* Where the output for `path` goes, to be freed; or NULL, once the reason has been given. */
static char *name_output(const char *path, const settings *how) {
    const char *given = how->output_path ? how->output_path : strcmp(path, "-") == 0 ? "-" : NULL;
    if (given) return strcpy(allocate(strlen(given) + 1, 1), given);
    size_t stem = stem_length(path);
    if (how->decompress && stem) return memcpy(allocate(stem + 1, 1), path, stem);
    if (!how->decompress && (!stem || how->force))
        return strcat(strcpy(allocate(strlen(path) + sizeof SUFFIX, 1), path), SUFFIX);
    refuse(path, how->decompress ? "does not end in " SUFFIX "; name the output with -o or -c"
                                 : "already ends in " SUFFIX "; -f compresses it again");
    return NULL;
}

static int may_write(const char *path, const settings *how) {
    struct stat target;
    if (how->force) return 1;
    if (strcmp(path, "-") == 0)
        return how->decompress || !isatty(STDOUT_FILENO) ||
               refuse("standard output", "is a terminal; -f writes frames to it, -h gives help");
    /* Writing to a pipe or to a device such as /dev/null replaces nothing. */
    int found = (how->output_path ? stat(path, &target) : lstat(path, &target)) == 0;
    if (found && (S_ISCHR(target.st_mode) || S_ISFIFO(target.st_mode))) return 1;
    return lstat(path, &target) != 0 || refuse(path, "already exists; -f replaces it");
}

/* Runs the coder, and tells whether all went well. */
static int convert(job *work, const settings *how) {
    int shares_terminal = work->output.stream && isatty(fileno(work->output.stream));
    work->wants_progress = !how->quiet && isatty(STDERR_FILENO) && !shares_terminal;
    const char *fault = (how->decompress ? decompress : compress)(work, &how->options);
    if (work->shows_progress) fputs("\033[K", stderr);
    return !work->io_failed && (!fault || refuse(work->input.name, fault));
}

/* Gives a whole file its name, and its source's times, owner, group and mode. */
static int deliver(job *work, const settings *how) {
    const struct stat *source = &work->input.status;
    output_file *output = &work->output;
    /* The name may have been taken in the meantime. */
    if (output->is_temporary && !may_write(work->output_path, how)) return 0;
    if (output->is_temporary && S_ISREG(source->st_mode)) {
        if (fflush(output->stream) != 0) return report_errno("write", output->name);
#ifdef __APPLE__
        struct timespec times[2] = {{source->st_atime, source->st_atimensec},
                                    {source->st_mtime, source->st_mtimensec}};
#else
        struct timespec times[2] = {source->st_atim, source->st_mtim};
#endif
        (void)futimens(fileno(output->stream), times); /* Some file systems have none. */
        output->permissions = permissions_of(source);
    }
    return try_close_output(output);
}

static int convert_to(job *work, const settings *how) {
    /* Only a link that the user has named may lead the output to a device. */
    int replace = REPLACE_READ_ONLY | (how->output_path ? 0 : REPLACE_ANY_LINK);
    if (!try_open_output(&work->output, work->output_path, &work->input, replace)) return 0;
    if (convert(work, how) && deliver(work, how)) return 1;
    discard_output(&work->output);
    return 0;
}

static int process(const char *path, const settings *how) {
    job work = {0};
    if (!try_open_input(&work.input, path)) return 0;
    int done;
    if (S_ISDIR(work.input.status.st_mode))
        done = refuse(work.input.name, "is a directory");
    else if (how->decompress && !how->force && isatty(fileno(work.input.stream)))
        done = refuse(work.input.name, "is a terminal; -f reads frames from it, -h gives help");
    else if (how->test)
        done = convert(&work, how);
    else
        done = (work.output_path = name_output(path, how)) && may_write(work.output_path, how) &&
               convert_to(&work, how);
    free(work.output_path);
    close_input(&work.input);
    return done;
}

static settings read_settings(int argc, char **argv) {
    static const struct option names[] = {
        {"decompress", no_argument, NULL, 'd'}, {"test", no_argument, NULL, 't'},
        {"stdout", no_argument, NULL, 'c'},     {"output", required_argument, NULL, 'o'},
        {"force", no_argument, NULL, 'f'},      {"keep", no_argument, NULL, 'k'},
        {"quiet", no_argument, NULL, 'q'},      {"fast", no_argument, NULL, '1'},
        {"best", no_argument, NULL, '9'},       {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},    {NULL, 0, NULL, 0}};
    static const int32_t levels[] = {QIC_LEVEL_FAST, QIC_LEVEL_DEFAULT, QIC_LEVEL_BEST};
    settings how = {.options = QIC_OPTIONS_INIT};
    for (int letter; (letter = getopt_long(argc, argv, "123456789cdfhko:qtV", names, NULL)) != -1;) {
        switch (letter) {
        case 'c': how.output_path = "-"; break;
        case 'd': how.decompress = 1; break;
        case 'f': how.force = 1; break;
        case 'k': break;
        case 'o': how.output_path = optarg; break;
        case 'q': how.quiet = 1; break;
        case 't': how.decompress = how.test = 1; break;
        case 'h': fputs(usage, stdout); exit(0);
        case 'V': printf("qic-pack, libqic %s\n", qic_version_string()); exit(0);
        case '?': fail("-h gives help");
        default: how.options.level = levels[(letter - '1') / 3];
        }
    }
    if (how.output_path && strcmp(how.output_path, "-") != 0 && argc - optind > 1)
        fail("-o takes one input; -c joins several");
    return how;
}

int main(int argc, char **argv) {
    program_name = "qic-pack";
    settings how = read_settings(argc, argv);
    int all_done = optind < argc || process("-", &how);
    /* Standard output would have a gap after a failed write. */
    for (int i = optind; i < argc && !ferror(stdout); i++) all_done &= process(argv[i], &how);
    return !all_done;
}
