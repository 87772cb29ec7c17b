/* Whose a written file is, and who may use it. */
#ifndef EXAMPLES_PERMISSIONS_H
#define EXAMPLES_PERMISSIONS_H

#include "fail.h"

#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    uid_t owner;
    gid_t group;
    mode_t mode;
} permissions;

permissions permissions_of(const struct stat *file);

/* Those of any new file, except that one made from a regular file is as private as that. */
permissions permissions_made_from(const struct stat *source);

/* As far as the user may, and the file system can. The order never opens the file to a group that
 * it was not meant for. */
void set_permissions(int descriptor, permissions wanted);

#endif
