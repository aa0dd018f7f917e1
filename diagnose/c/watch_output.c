// Takes a snapshot at the call during which a given bit is appended to a file.
#define _GNU_SOURCE

#include "watch_calls.h"

#include <fcntl.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>

enum { MOST_STREAMS = 32 };

static bool is_looking;
static uint64_t wanted_bit;
// NULL is standard output.
static const char *path;

static FILE *streams[MOST_STREAMS];
static uint64_t piped_bytes;

// Once a function with a known width is called, the widths tell more than the file's size.
static uint64_t bits_so_far;
static int open_bit_writers;

bool watch_start_output(void) {
    is_looking = getenv("WATCH_BIT") != NULL;
    wanted_bit = watch_setting("WATCH_BIT");
    path = getenv("WATCH_FILE");
    watch_add_stream(stdout);
    return is_looking;
}

void watch_add_stream(FILE *stream) {
    for (size_t i = 0; is_looking && i < MOST_STREAMS; i++) {
        if (streams[i] == NULL || streams[i] == stream) {
            streams[i] = stream;
            return;
        }
    }
}

void watch_remove_stream(const FILE *stream) {
    for (size_t i = 0; is_looking && i < MOST_STREAMS; i++) {
        if (streams[i] == stream) {
            streams[i] = NULL;
        }
    }
}

void watch_count_written(long file, long size) {
    if (file == 1 && size > 0) {
        piped_bytes += (uint64_t)size;
    }
}

static bool describe(long file, struct stat *status) {
    return watch_system(SYS_fstat, file, (long)status, 0, 0) == 0;
}

static uint64_t logical_size(void) {
    struct stat output = {0}, other = {0};
    if (path == NULL ? !describe(1, &output)
                     : watch_system(SYS_newfstatat, AT_FDCWD, (long)path, (long)&output, 0) != 0) {
        return path == NULL ? piped_bytes : 0;
    }
    if (!S_ISREG(output.st_mode)) {
        return piped_bytes;
    }
    uint64_t size = (uint64_t)output.st_size;
    for (size_t i = 0; i < MOST_STREAMS; i++) {
        size_t pending = streams[i] == NULL ? 0 : __fpending(streams[i]);
        if (pending != 0 && describe(streams[i]->_fileno, &other) &&
            other.st_dev == output.st_dev && other.st_ino == output.st_ino) {
            size += pending;
        }
    }
    return size;
}

static void found(void) {
    is_looking = false;
    watch_snapshot(WATCH_WRITE, NULL, 0);
}

void watch_output_before(struct watch_call *call) {
    if (!is_looking) {
        return;
    }
    if (call->function->bits != 0 && open_bit_writers++ == 0) {
        bits_so_far += call->function->bits;
        if (bits_so_far > wanted_bit) {
            found();
        }
    } else if (bits_so_far == 0) {
        call->output_size = logical_size();
    }
}

void watch_output_after(const struct watch_call *call) {
    uint64_t byte = wanted_bit / 8;
    if (call->function->bits != 0) {
        open_bit_writers--;
    } else if (is_looking && bits_so_far == 0 && call->output_size <= byte &&
               byte < logical_size()) {
        found();
    }
}
