#include "access.h"

#include "attributes.h"
#include "input.h"

#include <unistd.h>

#define ANY_GROUP ((gid_t)-1)
#define SAME_OWNER ((uid_t)-1)

// Permission bits, and the group that they are meant for.
typedef struct Access {
    mode_t mode;
    gid_t group;
} Access;

static bool is_mode_asked;
static mode_t asked_mode;

void ask_for_mode(mode_t mode) {
    is_mode_asked = true;
    asked_mode = mode & 0777;
}

static bool singles_out_group(mode_t mode) {
    return (mode >> 3 & 7) != (mode & 7);
}

// What is safe in any group: the group and the others each get what both have.
static mode_t without_group(mode_t mode) {
    mode_t common = mode >> 3 & mode & 7;
    return (mode & 0700) | common << 3 | common;
}

// An original's bits are for the group of the file that they came with, if that can read it.
static Access access_as_asked(const Input *input) {
    mode_t withheld = input->status.st_mode & ~input->bits;
    Access access = {asked_mode & ~withheld, ANY_GROUP};
    if (S_ISREG(input->status.st_mode) && singles_out_group(access.mode)) {
        access.group = input->status.st_gid;
        if ((access.mode & 044) == 040 && !(input->bits & 044)) {
            access.mode = without_group(access.mode);
        }
    }
    return access;
}

// What the inputs allow, of the bits that the output would usually have.
static Access allowed_access(mode_t usual) {
    Access access = {usual & 0777, ANY_GROUP};
    const Input *input;
    for (size_t i = 0; (input = nth_input(i)) != NULL; i++) {
        if (is_mode_asked) {
            return access_as_asked(input);
        }
        access.mode &=
            (input->bits & S_IRGRP ? 0777 : 0707) & (input->bits & S_IROTH ? 0777 : 0770);
        if (singles_out_group(input->bits & 044)) {
            if (access.group != ANY_GROUP && access.group != input->status.st_gid) {
                access.mode = without_group(access.mode);
            }
            access.group = input->status.st_gid;
        }
    }
    return access;
}

static mode_t mode_in_group(Access access, gid_t group) {
    return access.group == ANY_GROUP || access.group == group ? access.mode
                                                              : without_group(access.mode);
}

// A failed fchmod is let pass everywhere: some file systems have no modes.
static void give_group_and_mode(int fd, Access access) {
    bool has_group = access.group == ANY_GROUP || !singles_out_group(access.mode) ||
                     fchown(fd, SAME_OWNER, access.group) == 0;
    fchmod(fd, has_group ? access.mode : without_group(access.mode));
}

// The mode of an old file with new content. Its owner, its group and its ACL never change.
static mode_t mode_for_old(int fd, const struct stat *status) {
    if (status->st_uid != geteuid() || has_acl(fd)) {
        return status->st_mode & 0777;
    }
    return mode_in_group(allowed_access(status->st_mode), status->st_gid);
}

static mode_t bits_within_umask(void) {
    mode_t mask = umask(0);
    umask(mask);
    return 0777 & ~mask;
}

void admit_to_new(int fd, const char *folder) {
    // The folder's default ACL may name people who cannot read the input.
    bool may_inherit = (allowed_access(0777).mode & 044) == 044;
    // As acl(5) says, a default ACL takes the place of the umask.
    mode_t usual;
    if (!may_inherit || !find_default_bits(folder, &usual)) {
        usual = bits_within_umask();
    }
    Access access = allowed_access(0666 & usual);
    if (!may_inherit && !remove_acl(fd)) {
        access.mode &= 0700;
    }
    give_group_and_mode(fd, access);
}

bool admit_to_replacement(int fd, int old) {
    struct stat status;
    if (fstat(old, &status) < 0 || fchown(fd, status.st_uid, status.st_gid) < 0 ||
        !remove_acl(fd) || !copy_attributes(old, fd)) {
        return false;
    }
    fchmod(fd, mode_for_old(old, &status));
    return true;
}

static void narrow_to(int fd, const struct stat *status, mode_t mode) {
    if (status->st_mode & ~mode & 077) {
        fchmod(fd, status->st_mode & (07700 | mode));
    }
}

void narrow_access(int fd) {
    struct stat status;
    if (fstat(fd, &status) == 0) {
        narrow_to(fd, &status, mode_for_old(fd, &status));
    }
}

void admit_to_rewritten(int fd) {
    struct stat status;
    if (fstat(fd, &status) == 0 && mode_for_old(fd, &status) != (status.st_mode & 0777)) {
        fchmod(fd, mode_for_old(fd, &status));
    }
}

void admit_to_redirected(int fd) {
    struct stat status;
    if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode) || status.st_uid != geteuid()) {
        return;
    }
    Access access = allowed_access(status.st_mode);
    if (status.st_size > 0 || has_acl(fd)) {
        narrow_to(fd, &status, mode_in_group(access, status.st_gid));
    } else if (status.st_gid == getegid()) {
        // The shell has just made it, so it counts as new.
        fchmod(fd, 0600);
        give_group_and_mode(fd, access);
    } else {
        fchmod(fd, mode_in_group(access, status.st_gid));
    }
}
