#include "check.h"
#include "io.h"

#include <errno.h>
#include <signal.h>
#include <sys/time.h>

// More than a pipe holds.
static uint8_t data[40 * BLOCK], got[sizeof data];

static void ignore_signal(int number) {
    (void)number;
}

static void interrupt_soon(int flags, suseconds_t interval) {
    struct sigaction action = {.sa_handler = ignore_signal, .sa_flags = flags};
    struct itimerval timer = {.it_value = {.tv_usec = 20000}, .it_interval = {.tv_usec = interval}};
    sigaction(SIGALRM, &action, NULL);
    setitimer(ITIMER_REAL, &timer, NULL);
}

static void read_from_slow_pipe(int flags) {
    int ends[2];
    EXPECT_EQ(0, pipe(ends));
    if (fork() == 0) {
        for (int piece = 0; piece < 3; piece++) {
            EXPECT_EQ(100, write(ends[1], data + 100 * piece, 100));
            usleep(30000);
        }
        _exit(0);
    }
    close(ends[1]);
    fcntl(ends[0], F_SETFL, flags);
    errno = 0;
    EXPECT_EQ(250, read_bytes(ends[0], got, 250));
    EXPECT_EQ(50, read_bytes(ends[0], got + 250, BLOCK));
    EXPECT_EQ(0, memcmp(data, got, 300));
}

static void write_to_slow_pipe(int flags) {
    int ends[2];
    EXPECT_EQ(0, pipe(ends));
    pid_t reader = fork();
    if (reader == 0) {
        int copy = create_file("copy");
        close(ends[1]);
        usleep(80000);
        for (ssize_t size; (size = read(ends[0], got, sizeof got)) > 0;) {
            EXPECT_EQ(size, write(copy, got, (size_t)size));
        }
        _exit(0);
    }
    fcntl(ends[1], F_SETFL, flags);
    EXPECT_EQ(sizeof data, write_bytes(ends[1], data, sizeof data));
    close(ends[1]);
    while (waitpid(reader, NULL, 0) < 0 && errno == EINTR) {
    }
    EXPECT_FILE("copy", data, sizeof data);
}

static void transfers_survive_signals_and_leave_errno_alone(void) {
    interrupt_soon(0, 5000);
    read_from_slow_pipe(0);
    EXPECT_EQ(0, errno);
    write_to_slow_pipe(0);
}

static void transfers_wait_on_a_non_blocking_descriptor(void) {
    read_from_slow_pipe(O_NONBLOCK);
    write_to_slow_pipe(O_NONBLOCK);
}

static void transfers_neither_read_ahead_nor_hold_back(void) {
    int fd = create_file("out");
    EXPECT_EQ(9, write_bytes(fd, data, 9));
    EXPECT_FILE("out", data, 9);
    lseek(fd, 0, SEEK_SET);
    EXPECT_EQ(4, read_bytes(fd, got, 4));
    EXPECT_EQ(4, lseek(fd, 0, SEEK_CUR));
    EXPECT(bytes_read == 4 && bytes_written == 9);
}

static void errors_set_errno_and_null_is_harmless(void) {
    int fd = file_with("in", data, 9);
    errno = 0;
    EXPECT(read_bytes(-1, got, 1) == 0 && errno == EBADF);
    errno = 0;
    EXPECT(write_bytes(-1, data, 1) == 0 && errno == EBADF);
    EXPECT_EQ(0, read_bytes(fd, got, 0) + read_bytes(fd, got, -1) + read_bytes(fd, NULL, 1));
    EXPECT_EQ(0, write_bytes(fd, data, 0) + write_bytes(fd, data, -1) + write_bytes(fd, NULL, 1));
    REFUTE(read_bit(fd, NULL) || read_bit(-1, got));
    write_code(fd, NULL);
    flush_codes(fd);
    EXPECT_EQ(0, bytes_read + bytes_written);
}

static void bits_written_are_read_back_and_counted(void) {
    Code dirty = {3, {0xfd, 0xff}}, empty = {0, {0xff}};
    int fd = create_file("out");
    uint8_t bit;
    for (int round = 0; round < 2; round++) {
        write_code(fd, &dirty);
        write_code(fd, &empty);
        flush_codes(fd);
        flush_codes(fd);
    }
    EXPECT_FILE("out", "\5\5", 2);
    lseek(fd, 0, SEEK_SET);
    for (int at = 0; at < 20; at++) {
        EXPECT_EQ(at < 16, read_bit(fd, &bit));
        EXPECT_EQ(at < 16 && (5 >> at % 8 & 1), bit);
    }
    EXPECT(bytes_read == 2 && bytes_written == 2);
}

static void a_new_file_drops_the_buffered_bits(void) {
    int ones = file_with("ones", "\xff\xff", 2), zeros = file_with("zeros", "\0\0", 2);
    uint8_t bit;
    EXPECT(read_bit(ones, &bit) && bit == 1);
    EXPECT(read_bit(zeros, &bit) && bit == 0);
    lseek(ones, 0, SEEK_SET);
    dup2(ones, zeros);
    EXPECT_EQ(1, read_bytes(zeros, got, 1));
    EXPECT(read_bit(zeros, &bit) && bit == 1);
}

static void write_codes_nowhere(void) {
    Code c = {256, {0}};
    redirect(STDERR_FILENO, "errors");
    for (int i = 0; i < 1000; i++) {
        write_code(-1, &c);
    }
    flush_codes(-1);
}

static void only_the_first_failed_write_is_reported(void) {
    const char *line =
        "libhuffman: write_code cannot write to descriptor -1: Bad file descriptor\n";
    EXPECT_EQ(0, exit_status_of(write_codes_nowhere));
    EXPECT_FILE("errors", line, strlen(line));
}

static void read_bytes_starts_a_reused_descriptor_afresh(void) {
    uint8_t bit;
    int first = file_with("ones", "\xff", 1);
    EXPECT(read_bit(first, &bit));
    close(first);
    EXPECT_EQ(first, file_with("zeros", "", 1));
    EXPECT(read_bit(first, &bit) && bit == 1);
    EXPECT_EQ(0, read_bytes(first, &bit, 0));
    EXPECT(read_bit(first, &bit) && bit == 0);
}

int main(void) {
    RUN(read_bytes_starts_a_reused_descriptor_afresh);
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)(next_random() % 255 + 1);
    }
    RUN(transfers_survive_signals_and_leave_errno_alone);
    RUN(transfers_wait_on_a_non_blocking_descriptor);
    RUN(transfers_neither_read_ahead_nor_hold_back);
    RUN(errors_set_errno_and_null_is_harmless);
    RUN(bits_written_are_read_back_and_counted);
    RUN(a_new_file_drops_the_buffered_bits);
    RUN(only_the_first_failed_write_is_reported);
    return 0;
}
