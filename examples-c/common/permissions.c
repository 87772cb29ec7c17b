#include "permissions.h"

#define SAME_OWNER ((uid_t)-1)
#define SAME_GROUP ((gid_t)-1)

permissions permissions_of(const struct stat *file) {
    return (permissions){file->st_uid, file->st_gid, file->st_mode & 0777};
}

permissions permissions_made_from(const struct stat *source) {
    permissions result = {SAME_OWNER, SAME_GROUP, 0666};
    if (S_ISREG(source->st_mode)) result = permissions_of(source);
    mode_t mask = umask(0);
    umask(mask);
    result.mode = (result.mode | 0600) & 0666 & ~mask;
    return result;
}

void set_permissions(int descriptor, permissions wanted) {
    if (fchown(descriptor, SAME_OWNER, wanted.group) != 0) {
        mode_t for_all = wanted.mode & wanted.mode >> 3 & 07;
        wanted.mode = (wanted.mode & 0700) | for_all << 3 | for_all;
    }
    (void)fchmod(descriptor, wanted.mode);
    (void)!fchown(descriptor, wanted.owner, SAME_GROUP);
}
