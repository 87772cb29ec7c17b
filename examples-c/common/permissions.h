/* Whose a written file is, and who may use it. */
#ifndef EXAMPLES_PERMISSIONS_H
#define EXAMPLES_PERMISSIONS_H

#include "fail.h"

#include <sys/stat.h>
#include <unistd.h>

#define SAME_OWNER ((uid_t)-1)
#define SAME_GROUP ((gid_t)-1)

typedef struct {
    uid_t owner;
    gid_t group;
    mode_t mode;
} permissions;

static inline permissions permissions_of(const struct stat *file) {
    return (permissions){file->st_uid, file->st_gid, file->st_mode & 0777};
}

/* Those of any new file, except that one made from a regular file is as private as that. */
static inline permissions permissions_made_from(const struct stat *source) {
    permissions result = {SAME_OWNER, SAME_GROUP, 0666};
    if (S_ISREG(source->st_mode)) result = permissions_of(source);
    mode_t mask = umask(0);
    umask(mask);
    result.mode = (result.mode | 0600) & 0666 & ~mask;
    return result;
}

/* As far as the user may, and the file system can. The order never opens the file to a group that
 * it was not meant for. */
static inline void set_permissions(int descriptor, permissions wanted) {
    if (fchown(descriptor, SAME_OWNER, wanted.group) != 0) {
        mode_t for_all = wanted.mode & wanted.mode >> 3 & 07;
        wanted.mode = (wanted.mode & 0700) | for_all << 3 | for_all;
    }
    (void)fchmod(descriptor, wanted.mode);
    (void)!fchown(descriptor, wanted.owner, SAME_GROUP);
}

#endif
