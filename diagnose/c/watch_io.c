// Wrappers of the C library's I/O. library_calls.rs names each one's arguments, in the same order.
#define _GNU_SOURCE

#include "watch_calls.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 4, SHOWN_BYTES = 64, NULL_STREAM = -2 };

struct io_call {
    struct watch_call call;
    struct watch_object objects[2];
    // The arguments, the result and errno. A stream is given by its descriptor.
    long values[MOST_ARGUMENTS + 2];
};

static long descriptor(const FILE *stream) {
    return stream == NULL ? NULL_STREAM : stream->_fileno;
}

static struct watch_object bytes(const void *start, size_t size) {
    return (struct watch_object){size == 0 ? NULL : start, size < SHOWN_BYTES ? size : SHOWN_BYTES};
}

static struct watch_object text(const char *start) {
    return bytes(start, SHOWN_BYTES);
}

static void enter(struct io_call *io, struct watch_function *function, const void *caller) {
    io->call =
        (struct watch_call){function, caller, io->values, sizeof io->values, io->objects, 2, 0, 0};
    watch_enter(&io->call);
}

static void leave(struct io_call *io, long result) {
    io->values[MOST_ARGUMENTS] = result;
    io->values[MOST_ARGUMENTS + 1] = errno;
    watch_leave(&io->call);
}

static void note_closing(long file, const void *caller) {
    if (file == STDOUT_FILENO || file == STDERR_FILENO) {
        watch_state->closers[file - STDOUT_FILENO] = (uintptr_t)caller;
    }
}

#define LIST(...) __VA_ARGS__
#define CALLER __builtin_return_address(0)
#define NO_OBJECTS ({NULL, 0})
#define NOTHING (void)0

// The body of a wrapper. `afterwards` and `logged_result` may use `result`.
#define WATCH(name, type, real_call, logged_values, logged_objects, afterwards, logged_result)     \
    if (!watch_wants_calls) {                                                                      \
        return real_call;                                                                          \
    }                                                                                              \
    static struct watch_function function = {#name, 0, NULL};                                      \
    struct io_call io = {.objects = {LIST logged_objects}, .values = {LIST logged_values}};        \
    enter(&io, &function, CALLER);                                                                 \
    type result = real_call;                                                                       \
    afterwards;                                                                                    \
    leave(&io, (long)(logged_result));                                                             \
    return result

// `symbol` is logged as `name`, which is what the student wrote.
#define WRAP_AS(symbol, name, type, parameters, arguments, values, objects, afterwards, logged)    \
    type __real_##symbol parameters;                                                               \
    type __wrap_##symbol parameters {                                                              \
        WATCH(name, type, __real_##symbol arguments, values, objects, afterwards, logged);         \
    }

#define WRAP(name, type, parameters, arguments, values, objects, afterwards)                       \
    WRAP_AS(name, name, type, parameters, arguments, values, objects, afterwards, result)

#define WRAP_OPEN(symbol)                                                                          \
    int __real_##symbol(const char *path, int flags, ...);                                         \
    int __wrap_##symbol(const char *path, int flags, ...) {                                        \
        va_list rest;                                                                              \
        va_start(rest, flags);                                                                     \
        unsigned mode = va_arg(rest, unsigned);                                                    \
        va_end(rest);                                                                              \
        WATCH(open, int, __real_##symbol(path, flags, mode), ((long)path, flags, mode),            \
              (text(path)), NOTHING, result);                                                      \
    }

#define WRAP_FOPEN(symbol)                                                                         \
    WRAP_AS(symbol, fopen, FILE *, (const char *path, const char *mode), (path, mode),             \
            ((long)path, (long)mode), (text(path), text(mode)), watch_add_stream(result),          \
            descriptor(result))

#define WRAP_LSEEK(symbol)                                                                         \
    WRAP_AS(symbol, lseek, off_t, (int file, off_t offset, int whence), (file, offset, whence),    \
            (file, offset, whence), NO_OBJECTS, NOTHING, result)

#define WRAP_FSTAT(symbol)                                                                         \
    WRAP_AS(symbol, fstat, int, (int file, struct stat *status), (file, status), (file),           \
            NO_OBJECTS, NOTHING, result)

#define WRAP_CREAT(symbol)                                                                         \
    WRAP_AS(symbol, creat, int, (const char *path, mode_t mode), (path, mode), ((long)path, mode), \
            (text(path)), NOTHING, result)

#define WRAP_STREAM(symbol, name, type)                                                            \
    WRAP_AS(symbol, name, type, (FILE * stream), (stream), (descriptor(stream)), NO_OBJECTS,       \
            NOTHING, result)

#define WRAP_PUTC(name)                                                                            \
    WRAP(name, int, (int byte, FILE *stream), (byte, stream), (byte, descriptor(stream)),          \
         NO_OBJECTS, watch_count_written(descriptor(stream), result != EOF))

// clang-format off
WRAP_OPEN(open)
WRAP_OPEN(open64)
WRAP_CREAT(creat)
WRAP_CREAT(creat64)
WRAP_FOPEN(fopen)
WRAP_FOPEN(fopen64)
WRAP_LSEEK(lseek)
WRAP_LSEEK(lseek64)
WRAP_FSTAT(fstat)
WRAP_FSTAT(fstat64)
WRAP_STREAM(fgetc, fgetc, int)
WRAP_STREAM(getc, getc, int)
WRAP_STREAM(fflush, fflush, int)
WRAP_STREAM(ftell, ftell, long)
WRAP_PUTC(fputc)
WRAP_PUTC(putc)

WRAP_AS(fdopen, fdopen, FILE *, (int file, const char *mode), (file, mode),
        (file, (long)mode), (text(mode)), watch_add_stream(result), descriptor(result))
WRAP(read, ssize_t, (int file, void *buffer, size_t count), (file, buffer, count),
     (file, (long)buffer, (long)count), (bytes(buffer, count)), NOTHING)
WRAP(write, ssize_t, (int file, const void *buffer, size_t count), (file, buffer, count),
     (file, (long)buffer, (long)count), (bytes(buffer, count)), watch_count_written(file, result))
WRAP(fread, size_t, (void *buffer, size_t size, size_t count, FILE *stream),
     (buffer, size, count, stream), ((long)buffer, (long)size, (long)count, descriptor(stream)),
     (bytes(buffer, size * count)), NOTHING)
WRAP(fwrite, size_t, (const void *buffer, size_t size, size_t count, FILE *stream),
     (buffer, size, count, stream), ((long)buffer, (long)size, (long)count, descriptor(stream)),
     (bytes(buffer, size * count)), watch_count_written(descriptor(stream), (long)(size * result)))
WRAP(fgets, char *, (char *line, int size, FILE *stream), (line, size, stream),
     ((long)line, size, descriptor(stream)), (text(line)), NOTHING)
WRAP(fputs, int, (const char *line, FILE *stream), (line, stream),
     ((long)line, descriptor(stream)), (text(line)),
     watch_count_written(descriptor(stream), (long)watch_length(line)))
WRAP(puts, int, (const char *line), (line), ((long)line), (text(line)),
     watch_count_written(STDOUT_FILENO, (long)watch_length(line) + 1))
WRAP(putchar, int, (int byte), (byte), (byte), NO_OBJECTS, watch_count_written(STDOUT_FILENO, 1))
WRAP(getchar, int, (void), (), (0), NO_OBJECTS, NOTHING)
WRAP(fseek, int, (FILE *stream, long offset, int whence), (stream, offset, whence),
     (descriptor(stream), offset, whence), NO_OBJECTS, NOTHING)
WRAP(fchmod, int, (int file, mode_t mode), (file, mode), (file, mode), NO_OBJECTS, NOTHING)
WRAP(chmod, int, (const char *path, mode_t mode), (path, mode), ((long)path, mode), (text(path)),
     NOTHING)
WRAP(unlink, int, (const char *path), (path), ((long)path), (text(path)), NOTHING)
WRAP(remove, int, (const char *path), (path), ((long)path), (text(path)), NOTHING)
// clang-format on

int __real_close(int file);
int __wrap_close(int file) {
    note_closing(file, CALLER);
    WATCH(close, int, __real_close(file), (file), NO_OBJECTS, NOTHING, result);
}

int __real_fclose(FILE *stream);
int __wrap_fclose(FILE *stream) {
    if (stream == stdout || stream == stderr) {
        note_closing(stream == stdout ? STDOUT_FILENO : STDERR_FILENO, CALLER);
    }
    WATCH(fclose, int, __real_fclose(stream), (descriptor(stream)), NO_OBJECTS,
          watch_remove_stream(stream), result);
}

void __real_rewind(FILE *stream);
void __wrap_rewind(FILE *stream) {
    static struct watch_function function = {"rewind", 0, NULL};
    struct io_call io = {.values = {descriptor(stream)}};
    enter(&io, &function, CALLER);
    __real_rewind(stream);
    leave(&io, 0);
}

static int print(struct watch_function *function, const void *caller, FILE *stream,
                 const char *format, va_list rest) {
    if (!watch_wants_calls) {
        return vfprintf(stream, format, rest);
    }
    struct io_call io = {.objects = {text(format)}, .values = {descriptor(stream), (long)format}};
    enter(&io, function, caller);
    int result = vfprintf(stream, format, rest);
    watch_count_written(descriptor(stream), result);
    leave(&io, result);
    return result;
}

int __wrap_printf(const char *format, ...) {
    static struct watch_function function = {"printf", 0, NULL};
    va_list rest;
    va_start(rest, format);
    int result = print(&function, CALLER, stdout, format, rest);
    va_end(rest);
    return result;
}

int __wrap_fprintf(FILE *stream, const char *format, ...) {
    static struct watch_function function = {"fprintf", 0, NULL};
    va_list rest;
    va_start(rest, format);
    int result = print(&function, CALLER, stream, format, rest);
    va_end(rest);
    return result;
}
