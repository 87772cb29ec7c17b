/* A codec for bilevel pages, under JBIG's template: 3, 5 and 2 pixels of the rows down to the
 * pixel's own. A plane's width is in bytes.
   link: -ljbig
*/
#define WITH_QM
#include "backend.h"

INLINE uint32_t fax_contexts(backend kind, int32_t setting) {
    (void)kind, (void)setting;
    return 1024;
}

/* Bytes x - 1 and x of a row. */
INLINE uint32_t window_at(const uint8_t *row, size_t x) { return (x ? row[x - 1] << 8 : 0) | row[x]; }

INLINE void code_row(channel *coding, const uint8_t *far_row, const uint8_t *near_row, uint8_t *row,
                     size_t x, size_t end, size_t width) {
    uint32_t far = window_at(far_row, x), near = window_at(near_row, x), own = x ? row[x - 1] : 0;
    for (; x < end; x++) {
        uint32_t byte = coding->decoding ? 0 : row[x];
        far = far << 8 | (x + 1 < width ? far_row[x + 1] : 0);
        near = near << 8 | (x + 1 < width ? near_row[x + 1] : 0);
#pragma GCC unroll 8
        for (int bit = 7; bit >= 0; bit--) {
            uint32_t context = (far >> bit & 7 << 7) | (near >> (bit + 4) & 31 << 2) | (own & 3);
            uint32_t pixel = byte >> bit & 1;
            if (coding->decoding) pixel = get_bin(coding, WITH_IF, context);
            else put_bin(coding, WITH_IF, context, pixel);
            own = 2 * own + pixel;
        }
        if (coding->decoding) row[x] = (uint8_t)own;
    }
}

INLINE void code_page(channel *coding, const layout *where, uint8_t *data, size_t size) {
    static uint8_t white[MAX_WIDTH];
    size_t width = where->planes->width, x = where->start % width, y = where->start / width;
    for (uint8_t *row = data - x; size > 0; x = 0, y++, row += width) {
        size_t count = size < width - x ? size : width - x;
        code_row(coding, y > 1 ? row - 2 * width : white, y ? row - width : white, row, x, x + count, width);
        size -= count;
    }
}

CODEC(range_if, RANGE_IF, fax_contexts, code_page);
CODEC(range_branchless, RANGE_BRANCHLESS, fax_contexts, code_page);
CODEC(bins, BINS, fax_contexts, code_page);
CODEC(bin_calls, BIN_CALLS, fax_contexts, code_page);
CODEC(qm, QM, fax_contexts, code_page);
