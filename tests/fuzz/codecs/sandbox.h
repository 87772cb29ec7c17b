/* What lets an example codec run again and again in one process. */
#ifndef SANDBOX_H
#define SANDBOX_H

#include <stddef.h>
#include <stdint.h>

/* Memory that is freed after each run, and refused beyond a cap. */
void *sandbox_calloc(size_t count, size_t size);
void *sandbox_realloc(void *block, size_t size);
void sandbox_free(void *block);

/* Collects the output, and refuses it beyond a cap. */
size_t sandbox_write(const void *data, size_t size);

/* Ends the run as a refusal. */
__attribute__((noreturn)) void sandbox_exit(void);

/* Each codec's main, under another name. */
typedef int program(int argc, char **argv);
program audio_main, bilevel_main, gray_main, video_main, jpeg_main;

/* Calls `entry`, and returns 0 if that ends in sandbox_exit. */
int sandbox_run(program *entry);

/* Encodes or decodes a file. Returns whether the codec accepted it. */
int run_codec(program *entry, int encoding, const uint8_t *file, size_t size);

#endif
