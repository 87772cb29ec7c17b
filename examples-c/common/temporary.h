/* The file that an output is written to until it is whole. Only its writer can read it, and an exit
 * or a signal removes it. There is one at a time. */
#ifndef EXAMPLES_TEMPORARY_H
#define EXAMPLES_TEMPORARY_H

#include "fail.h"

/* Keeps an exit from removing it. */
void forget_temporary(void);

void remove_temporary(void);

/* Creates it in the folder of `path`, since rename stays on one file system. NULL sets errno. */
FILE *open_temporary(const char *path);

/* Gives it its lasting name. Returns 0, and sets errno, if that fails. */
int rename_temporary(const char *path);

#endif
