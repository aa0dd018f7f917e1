// The functions that checks call. handout.h describes them.
#define _DEFAULT_SOURCE

#include "handout.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/syscall.h>

static Check *checks;

static bool comes_before(const Check *first, const Check *second) {
    int by_file = strcmp(first->file, second->file);
    return by_file != 0 ? by_file < 0 : first->line <= second->line;
}

void add_check(Check *check) {
    Check **place = &checks;
    while (*place != NULL && comes_before(*place, check)) {
        place = &(*place)->next;
    }
    check->next = *place;
    *place = check;
}

const Check *first_check(void) {
    return checks;
}

static void say_formatted(const char *key, const char *format, va_list arguments) {
    char text[512];
    vsnprintf(text, sizeof text, format, arguments);
    say_of_check(key, text);
}

void calls(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_formatted("calls", format, arguments);
    va_end(arguments);
}

// _exit, so that no leak report buries the failure.
void expected(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_formatted("expected", format, arguments);
    va_end(arguments);
    _exit(1);
}

void suspect(bool has_symptom, const char *function, const char *problem, const char *hint) {
    if (has_symptom) {
        say_of_check("function", function);
        say_of_check("problem", problem);
        say_of_check("hint", hint);
    }
}

void shared_cause(bool has_symptom, const char *cause) {
    if (has_symptom) {
        say_of_check("cause", cause);
    }
}

void blocked(void) {
    say_of_check("end", "blocked");
    _exit(1);
}

void want_number(const char *what, long long right, long long got) {
    if (right != got) {
        expected("%s to be %lld, and got %lld", what, right, got);
    }
}

void want_bool(const char *what, bool right, bool got) {
    if (right != got) {
        expected("%s to return %s, and got %s", what, right ? "true" : "false",
                 got ? "true" : "false");
    }
}

void want_null(const char *what, const void *got) {
    if (got != NULL) {
        expected("%s to be NULL, and it is not", what);
    }
}

void *want_pointer(const char *what, void *got) {
    if (got == NULL) {
        expected("%s, and got NULL", what);
    }
    return got;
}

enum { FEW_BYTES = 8 };

// "2 bytes, 4c 61", or the size alone if there are many.
static void describe(char text[static 64], const uint8_t *bytes, size_t size) {
    int length = snprintf(text, 64, "%zu byte%s", size, size == 1 ? "" : "s");
    for (size_t i = 0; size <= FEW_BYTES && i < size; i++) {
        length += snprintf(text + length, 5, "%s %02x", i == 0 ? "," : "", bytes[i]);
    }
}

static size_t common_size(const uint8_t *a, size_t a_size, const uint8_t *b, size_t b_size) {
    size_t same = 0;
    while (same < a_size && same < b_size && a[same] == b[same]) {
        same++;
    }
    return same;
}

static _Noreturn void report_bytes(const uint8_t *right, size_t right_size, const uint8_t *got,
                                   size_t got_size, const char *remark) {
    size_t same = common_size(right, right_size, got, got_size);
    bool are_many = right_size > FEW_BYTES || got_size > FEW_BYTES;
    if (are_many && same < right_size && same < got_size) {
        expected("byte %zu to be %02x, and got %02x%s", same, right[same], got[same], remark);
    }
    char texts[2][64];
    describe(texts[0], right, right_size);
    describe(texts[1], got, got_size);
    expected("%s, and got %s%s", texts[0], texts[1], remark);
}

void want_bytes(const void *right, size_t right_size, const void *got, size_t got_size) {
    if (right_size != got_size || common_size(right, right_size, got, got_size) < right_size) {
        report_bytes(right, right_size, got, got_size, "");
    }
}

void want_bits(const void *right, size_t right_size, const void *got, size_t got_size) {
    const uint8_t *ours = right, *theirs = got;
    size_t same = common_size(ours, right_size, theirs, got_size);
    if (same < right_size && same < got_size) {
        char remark[80];
        size_t bit = 8 * same + (size_t)__builtin_ctz(ours[same] ^ theirs[same]);
        snprintf(remark, sizeof remark, " (the first wrong bit is bit %zu, counting from 0)", bit);
        report_bytes(ours, right_size, theirs, got_size, remark);
    }
    want_bytes(right, right_size, got, got_size);
}

void want_leading_bits(const void *right, size_t right_size, const void *got, size_t got_size) {
    if (common_size(right, right_size, got, got_size) < right_size) {
        want_bits(right, right_size, got, got_size);
    }
}

void want_file(const char *name, const void *right, size_t size) {
    size_t got_size;
    void *got = read_file(name, &got_size);
    want_bytes(right, size, got, got_size);
    free(got);
}

// The kernel refuses a wild pointer where a plain read would crash, and no sanitizer sees the call.
bool peek(void *to, const void *from, size_t size) {
    int ends[2];
    if (pipe(ends) != 0) {
        return false;
    }
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    bool is_readable = syscall(SYS_write, (long)ends[1], from, size) == (long)size &&
                       read(ends[0], to, size) == (ssize_t)size;
    close(ends[0]);
    close(ends[1]);
    return is_readable;
}

// The machine has refused something, which says nothing about the coursework.
static _Noreturn void cannot(const char *what) {
    fprintf(stderr, "The check cannot %s: %s\n", what, strerror(errno));
    blocked();
}

int create_file(const char *name) {
    int fd = open(name, O_RDWR | O_CREAT | O_TRUNC, 0644);
    if (fd < 0) {
        cannot("create a file");
    }
    return fd;
}

int file_with(const char *name, const void *bytes, size_t size) {
    int fd = create_file(name);
    if (pwrite(fd, bytes, size, 0) != (ssize_t)size) {
        cannot("write a file");
    }
    return fd;
}

void *read_file(const char *name, size_t *size) {
    int fd = open(name, O_RDONLY);
    if (fd < 0) {
        expected("to read the file \"%s\", and got the error \"%s\"", name, strerror(errno));
    }
    off_t end = lseek(fd, 0, SEEK_END);
    void *bytes = end < 0 ? NULL : calloc((size_t)end + 1, 1);
    if (bytes == NULL || pread(fd, bytes, (size_t)end, 0) != end) {
        cannot("read a file");
    }
    close(fd);
    *size = (size_t)end;
    return bytes;
}

void *exact_copy(const void *bytes, size_t size) {
    void *copy = malloc(size);
    if (copy == NULL) {
        cannot("get memory");
    }
    return memcpy(copy, bytes, size);
}

uint32_t next_random(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(state >> 33);
}
