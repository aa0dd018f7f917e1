#include "path.h"

#include <stdio.h>
#include <string.h>

size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash == NULL ? 0 : (size_t)(slash + 1 - path);
}

void copy_folder(const char *path, char folder[static PATH_MAX]) {
    if (folder_length(path) == 0) {
        path = "./";
    }
    snprintf(folder, PATH_MAX, "%.*s", (int)folder_length(path), path);
}
