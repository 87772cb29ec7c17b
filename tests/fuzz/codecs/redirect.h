/* Included before each source of the codecs, which then run unchanged in the sandbox. */
#include "common/fail.h"

#include "sandbox.h"

#include <qic.h>

static inline const char *unless_internal(qic_status status) {
    if (status == QIC_ERR_INTERNAL) abort();
    return qic_status_string(status);
}

#define qic_status_string unless_internal
#define calloc sandbox_calloc
#define realloc sandbox_realloc
#define free sandbox_free
#define exit(status) sandbox_exit()
#define fwrite(data, one, size, stream) sandbox_write(data, size)
