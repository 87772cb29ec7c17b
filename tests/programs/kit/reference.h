// Reading the tables in tests/reference.

#ifndef REFERENCE_H
#define REFERENCE_H

#include "check.h"

// Opens a table at its first row of figures.
static inline FILE *open_reference(const char *name) {
    char path[100];
    snprintf(path, sizeof path, "tests/reference/%s.tsv", name);
    FILE *file = fopen(path, "r");
    CHECK(file && fscanf(file, "%*[^\n]") == 0);
    return file;
}

static inline int read_row(FILE *file, double *row, int columns) {
    for (int i = 0; i < columns; i++)
        if (fscanf(file, "%lf", &row[i]) != 1) return 0;
    return 1;
}

#endif
