// System calls, and the files in ../records.
#define _GNU_SOURCE

#include "watch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { LONGEST_PATH = 1024, LONGEST_NAME = 32, MOST_MAPPINGS = 8 };

// Absolute, since the program may change its working folder. Empty if there is none.
static char folder[LONGEST_PATH];

static struct {
    void *start;
    size_t size;
} mappings[MOST_MAPPINGS];
static size_t mapping_count;

static long call_kernel(long number, long a, long b, long c, long d, long e) {
#if defined(__x86_64__)
    register long r10 __asm__("r10") = d;
    register long r8 __asm__("r8") = e;
    register long r9 __asm__("r9") = 0;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
#elif defined(__aarch64__)
    register long x8 __asm__("x8") = number;
    register long x0 __asm__("x0") = a;
    register long x1 __asm__("x1") = b;
    register long x2 __asm__("x2") = c;
    register long x3 __asm__("x3") = d;
    register long x4 __asm__("x4") = e;
    register long x5 __asm__("x5") = 0;
    __asm__ volatile("svc 0"
                     : "+r"(x0)
                     : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5)
                     : "memory");
    return x0;
#else
    int saved = errno;
    long result = syscall(number, a, b, c, d, e, 0L);
    result = result == -1 ? -errno : result;
    errno = saved;
    return result;
#endif
}

long watch_system(long number, long a, long b, long c, long d) {
    return call_kernel(number, a, b, c, d, 0);
}

void watch_quit(int status) {
    for (;;) {
        watch_system(SYS_exit_group, status, 0, 0, 0);
    }
}

// `volatile` keeps the compiler from calling memcpy, which AddressSanitizer checks.
void watch_copy(void *to, const void *from, size_t size) {
    typedef uint64_t __attribute__((aligned(1), may_alias)) word;
    size_t done = 0;
    for (; done + sizeof(word) <= size; done += sizeof(word)) {
        *(volatile word *)((char *)to + done) = *(const word *)((const char *)from + done);
    }
    for (; done < size; done++) {
        ((volatile char *)to)[done] = ((const char *)from)[done];
    }
}

size_t watch_length(const char *text) {
    size_t length = 0;
    while (((const volatile char *)text)[length] != '\0') {
        length++;
    }
    return length;
}

// The kernel reads the new mask before it finds that the request means nothing.
bool watch_is_readable(uintptr_t address) {
    long aligned = (long)(address & ~(uintptr_t)7);
    return aligned != 0 && watch_system(SYS_rt_sigprocmask, -1, aligned, 0, 8) == -EINVAL;
}

uint64_t watch_setting(const char *name) {
    const char *digit = getenv(name);
    uint64_t number = 0;
    for (; digit != NULL && *digit >= '0' && *digit <= '9'; digit++) {
        number = number * 10 + (uint64_t)(*digit - '0');
    }
    return number;
}

void watch_find_records(void) {
    static const char sibling[] = "/../records/";
    long size = watch_system(SYS_getcwd, (long)folder, sizeof folder - sizeof sibling, 0, 0);
    if (size > 0) {
        watch_copy(folder + size - 1, sibling, sizeof sibling);
    }
    if (size <= 0 || watch_system(SYS_faccessat, AT_FDCWD, (long)folder, W_OK, 0) != 0) {
        folder[0] = '\0';
    }
}

bool watch_has_records(void) {
    return folder[0] != '\0';
}

int watch_open(const char *name) {
    if (!watch_has_records()) {
        return -1;
    }
    char path[LONGEST_PATH + LONGEST_NAME];
    size_t length = watch_length(folder);
    watch_copy(path, folder, length);
    watch_copy(path + length, name, watch_length(name) + 1);
    long flags = O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC;
    // The program's own mask could make a record that cannot be opened again.
    long mask = watch_system(SYS_umask, 0, 0, 0, 0);
    long file = watch_system(SYS_openat, AT_FDCWD, (long)path, flags, 0644);
    watch_system(SYS_umask, mask, 0, 0, 0);
    return (int)file;
}

void watch_append(const char *name, const void *bytes, size_t size) {
    int file = watch_open(name);
    if (file >= 0) {
        watch_system(SYS_write, file, (long)bytes, (long)size, 0);
        watch_system(SYS_close, file, 0, 0, 0);
    }
}

static void *map(void *start, size_t size, int flags, int file) {
    long result =
        call_kernel(SYS_mmap, (long)start, (long)size, PROT_READ | PROT_WRITE, flags, file);
    return result < 0 ? NULL : (void *)result;
}

void *watch_allocate(size_t size) {
    return map(NULL, size, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1);
}

void *watch_map(const char *name, size_t size) {
    int file = mapping_count < MOST_MAPPINGS ? watch_open(name) : -1;
    if (file < 0) {
        return watch_allocate(size);
    }
    void *start = NULL;
    if (watch_system(SYS_ftruncate, file, (long)size, 0, 0) == 0) {
        start = map(NULL, size, MAP_SHARED, file);
    }
    watch_system(SYS_close, file, 0, 0, 0);
    if (start == NULL) {
        return watch_allocate(size);
    }
    mappings[mapping_count].start = start;
    mappings[mapping_count++].size = size;
    return start;
}

void watch_leave_records(void) {
    folder[0] = '\0';
    for (size_t i = 0; i < mapping_count; i++) {
        map(mappings[i].start, mappings[i].size, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1);
    }
    mapping_count = 0;
}
