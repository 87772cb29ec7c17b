// A process whose memory has run out before its first call. Nothing aborts, not even the choice of
// kernels, and all works once memory is back.
// harness-flags: -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign

#include "check.h"

#include <errno.h>

static int exhausted = 1;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);

void *__wrap_malloc(size_t size) { return exhausted ? NULL : __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) {
    return exhausted ? NULL : __real_calloc(count, size);
}
void *__wrap_realloc(void *block, size_t size) {
    return exhausted ? NULL : __real_realloc(block, size);
}
int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    return exhausted ? ENOMEM : __real_posix_memalign(block, alignment, size);
}

int main(void) {
    const char *asked = getenv("QIC_CPU");
    CHECK(strcmp(qic_cpu_level(), asked ? asked : qic_cpu_level()) == 0);

    for (; exhausted >= 0; exhausted--) {
        const qic_status expected = exhausted ? QIC_ERR_MEMORY : QIC_OK;
        const uint8_t content[100] = {1, 2, 3};
        uint8_t frame[124];
        size_t size;
        qic_encoder *encoder;
        qic_arith_decoder *decoder;
        qic_table *table;
        CHECK_STATUS(qic_compress(NULL, content, 100, frame, sizeof frame, &size), expected);
        CHECK_STATUS(qic_encoder_new(NULL, &encoder), expected);
        CHECK_STATUS(qic_arith_decoder_new(1, QIC_ARITH_RULE_MIXING, 8, &decoder), expected);
        CHECK_STATUS(qic_table_new(64, 32, &table), expected);
        qic_encoder_free(encoder);
        qic_arith_decoder_free(decoder);
        qic_table_free(table);
    }
    return 0;
}
