// Who may use the output. The rule, which only this file implements:
//
// A new file is no more open than its input. Content that was already there is never opened to
// more people. Nobody loses a file that is not the writer's, or their access to it.
#ifndef ACCESS_H
#define ACCESS_H

#include "system.h"

#include <stdbool.h>
#include <sys/stat.h>

// Asks for an original's permission bits, in place of the umask's or the old file's.
void ask_for_mode(mode_t mode);

// Sets up a private file in folder that is to be the output, where there was none.
void admit_to_new(int fd, const char *folder);

// Sets up a private file that is to replace old. Returns false if it cannot be made its like.
bool admit_to_replacement(int fd, int old);

// For a file that is to be written in place, while it still has its old content.
void narrow_access(int fd);

// For the same file, once the old content is gone.
void admit_to_rewritten(int fd);

// For a regular file that the shell opened, before anything is written.
void admit_to_redirected(int fd);

#endif
