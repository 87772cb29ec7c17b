/* A codec for unordered symbols: each byte under the one before it. A binary coder gets its bits
 * from the top, each under those above it, and RANGE_MIXED branches on the first three. */
#include "backend.h"

INLINE uint32_t text_contexts(backend kind, int32_t setting) {
    (void)setting;
    return takes_values(kind) ? 256 : 256 * 256;
}

INLINE uint32_t code_byte(channel *coding, uint32_t context, uint32_t byte) {
    uint32_t node = 1;
    if (takes_values(coding->kind)) {
        if (coding->decoding) return qic_get_value(coding->cursor, context);
        qic_put_value(coding->cursor, context, byte);
        return byte;
    }
#pragma GCC unroll 8
    for (int bit = 7; bit >= 0; bit--) {
        int form = bit > 4 ? WITH_IF : BRANCHLESS;
        uint32_t bin = byte >> bit & 1;
        if (coding->decoding) bin = get_bin(coding, form, context << 8 | node);
        else put_bin(coding, form, context << 8 | node, bin);
        node = 2 * node + bin;
    }
    return node;
}

INLINE void code_text(channel *coding, const layout *where, uint8_t *data, size_t size) {
    uint8_t last = 0;
    (void)where;
    for (size_t i = 0; i < size; i++) {
        if (coding->decoding) last = data[i] = (uint8_t)code_byte(coding, last, 0);
        else code_byte(coding, last, data[i]), last = data[i];
    }
}

VALUE_CODECS(text_contexts, code_text);
