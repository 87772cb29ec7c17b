#include "image.h"

void allocate_rows(image *im) {
    for (component *p = im->components; p < im->components + im->count; p++) {
        int kept = im->scans == 1 ? p->down : p->height;
        block *blocks = allocate((size_t)kept * (size_t)p->width, sizeof *blocks);
        p->rows = allocate((size_t)p->height, sizeof *p->rows);
        for (int y = 0; y < p->height; y++) p->rows[y] = blocks + y % kept * p->width;
    }
}

void free_rows(image *im) {
    for (component *p = im->components; p < im->components + im->count; p++) {
        free(p->rows[0]);
        free(p->rows);
    }
}
