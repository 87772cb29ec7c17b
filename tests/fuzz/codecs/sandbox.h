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

/* Encodes or decodes a file. Returns whether the codec accepted it. */
typedef int codec_runner(int encoding, const uint8_t *file, size_t size);
codec_runner run_audio, run_bilevel, run_gray, run_video, run_jpeg;

/* Calls `body`, and returns 0 if that ends in sandbox_exit. */
int sandbox_run(void (*body)(void));

#endif
