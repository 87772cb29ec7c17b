/* A codec for 32-bit values of at most 25 bits, each under the size of the two before it. */
#include "signed.h"

INLINE uint32_t series_contexts(backend kind, int32_t setting) {
    (void)setting;
    return signed_contexts(kind, 27);
}

INLINE void code_series(channel *coding, const layout *where, uint8_t *data, size_t size) {
    int32_t *series = (void *)data, last = 0, earlier = 0;
    (void)where;
    for (size_t i = 0; i < size / sizeof *series; i++) {
        uint32_t context = 31 - __builtin_clz(2 * (uint32_t)(abs(last) + abs(earlier)) + 1);
        earlier = last;
        if (coding->decoding) last = series[i] = get_signed(coding, context);
        else put_signed(coding, context, last = series[i]);
    }
}

VALUE_CODECS(series_contexts, code_series);
CODEC(bins, BINS, series_contexts, code_series);
