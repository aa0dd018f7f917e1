#include "attributes.h"

#ifdef __linux__
#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/xattr.h>

static const char ACL[] = "system.posix_acl_access";
static const char DEFAULT_ACL[] = "system.posix_acl_default";

// An ACL's value is a version and then entries, each of which starts with its tag and its bits.
enum { VERSION_SIZE = 4, ENTRY_SIZE = 8 };
enum { OWNER = 1, NAMED_USER = 2, OWNING_GROUP = 4, NAMED_GROUP = 8, MASK = 16, OTHERS = 32 };

// Linux's limit, for a value and for the list of names.
enum { MOST_BYTES = 64 << 10 };
static uint8_t value[MOST_BYTES];

bool has_acl(int fd) {
    return fgetxattr(fd, ACL, NULL, 0) > 0;
}

bool remove_acl(int fd) {
    return !has_acl(fd) || fremovexattr(fd, ACL) == 0;
}

mode_t bits_within_acl(int fd, const char *path, mode_t mode) {
    ssize_t size =
        fd < 0 ? getxattr(path, ACL, value, sizeof value) : fgetxattr(fd, ACL, value, sizeof value);
    mode_t mask = mode >> 3 & 7, group = mask, others = mode & 7;
    for (ssize_t at = VERSION_SIZE; at + ENTRY_SIZE <= size; at += ENTRY_SIZE) {
        mode_t tag = value[at], bits = value[at + 2] & mask;
        if (tag == NAMED_USER || tag == OWNING_GROUP) {
            group &= bits;
        }
        if (tag == NAMED_USER || tag == NAMED_GROUP) {
            others &= bits;
        }
    }
    return (mode & 0700) | group << 3 | others;
}

bool find_default_bits(const char *folder, mode_t *bits) {
    ssize_t size = getxattr(folder, DEFAULT_ACL, value, sizeof value);
    mode_t owner = 0, group = 0, others = 0;
    for (ssize_t at = VERSION_SIZE; at + ENTRY_SIZE <= size; at += ENTRY_SIZE) {
        mode_t tag = value[at], allowed = value[at + 2] & 7;
        if (tag == OWNER) {
            owner = allowed;
        } else if (tag == OWNING_GROUP || tag == MASK) {
            // A mask comes after the group's entry, and takes its place in the permission bits.
            group = allowed;
        } else if (tag == OTHERS) {
            others = allowed;
        }
    }
    *bits = owner << 6 | group << 3 | others;
    return size > VERSION_SIZE;
}

bool copy_attributes(int from, int to) {
    static char names[MOST_BYTES];
    ssize_t length = flistxattr(from, names, sizeof names);
    if (length < 0) {
        return errno == ENOTSUP;
    }
    for (const char *name = names; name < names + length; name += strlen(name) + 1) {
        // Powers belong to the old content, and any write removes them.
        if (strcmp(name, "security.capability") != 0) {
            ssize_t size = fgetxattr(from, name, value, sizeof value);
            if (size < 0 || fsetxattr(to, name, value, (size_t)size, 0) < 0) {
                return false;
            }
        }
    }
    return true;
}

#else

bool has_acl(int fd) {
    (void)fd;
    return false;
}

bool remove_acl(int fd) {
    return !has_acl(fd);
}

mode_t bits_within_acl(int fd, const char *path, mode_t mode) {
    (void)fd, (void)path;
    return mode & 0777;
}

bool find_default_bits(const char *folder, mode_t *bits) {
    (void)folder, (void)bits;
    return false;
}

bool copy_attributes(int from, int to) {
    (void)from, (void)to;
    return true;
}

#endif
