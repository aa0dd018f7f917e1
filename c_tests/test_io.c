#include "check.h"
#include "io.h"

#include <errno.h>
#include <signal.h>
#include <sys/time.h>

// More than a pipe holds.
static uint8_t data[40 * BLOCK], got[sizeof data];

static int bit_of_data(size_t at) {
    return data[at / 8] >> at % 8 & 1;
}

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

static void read_bytes_stops_at_nbytes_and_at_the_end(void) {
    int fd = file_with("in", data, BLOCK + 30);
    EXPECT_EQ(16, read_bytes(fd, got, 16));
    EXPECT_EQ(0, got[16]);
    EXPECT_EQ(BLOCK, read_bytes(fd, got + 16, BLOCK));
    EXPECT_EQ(14, read_bytes(fd, got + 16 + BLOCK, BLOCK));
    EXPECT_EQ(0, memcmp(data, got, BLOCK + 30));
    EXPECT_EQ(0, read_bytes(fd, got, BLOCK));
}

static void read_bytes_loops_over_short_reads(void) {
    read_from_slow_pipe(0);
}

static void write_bytes_loops_over_short_writes(void) {
    // The signal cuts the first write short, and never makes one fail.
    interrupt_soon(SA_RESTART, 0);
    write_to_slow_pipe(0);
}

static void read_bits(size_t size) {
    int fd = file_with("in", data, size);
    uint8_t bit = 2;
    for (size_t at = 0; at < 8 * size; at++) {
        bool read_bit_while_a_bit_is_left = read_bit(fd, &bit);
        EXPECT(read_bit_while_a_bit_is_left);
        EXPECT_EQ(bit_of_data(at), bit);
    }
    REFUTE(read_bit(fd, &bit));
}

static void read_bit_gives_each_byte_low_bit_first(void) {
    read_bits(2 * BLOCK + 5);
}

static void read_bit_ends_on_a_block_boundary(void) {
    read_bits(BLOCK);
}

// Writes the first bits of data, as codes of all lengths.
static void write_bits(size_t count) {
    int fd = create_file("out");
    for (size_t at = 0, length = 1; at < count; length = length % 255 + 1) {
        Code c = code_init();
        while (c.top < length && at < count) {
            code_push_bit(&c, (uint8_t)bit_of_data(at++));
        }
        write_code(fd, &c);
    }
    flush_codes(fd);
    data[count / 8] &= (uint8_t)((1 << count % 8) - 1);
    EXPECT_FILE("out", data, (count + 7) / 8);
}

static void flush_codes_zeroes_the_padding(void) {
    memset(data, 0xff, 16);
    write_bits(8 * 2 * BLOCK + 11);
}

static void write_code_ends_on_a_byte_boundary(void) {
    write_bits(64);
}

static void write_code_ends_on_a_block_boundary(void) {
    write_bits(8 * BLOCK);
}

#ifndef HANDOUT_ONLY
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
#endif

int main(void) {
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)(next_random() % 255 + 1);
    }
    RUN(read_bytes_stops_at_nbytes_and_at_the_end);
    RUN(read_bytes_loops_over_short_reads);
    RUN(write_bytes_loops_over_short_writes);
    RUN(read_bit_gives_each_byte_low_bit_first);
    RUN(read_bit_ends_on_a_block_boundary);
    RUN(flush_codes_zeroes_the_padding);
    RUN(write_code_ends_on_a_byte_boundary);
    RUN(write_code_ends_on_a_block_boundary);
#ifndef HANDOUT_ONLY
    RUN(transfers_survive_signals_and_leave_errno_alone);
    RUN(transfers_wait_on_a_non_blocking_descriptor);
    RUN(transfers_neither_read_ahead_nor_hold_back);
    RUN(errors_set_errno_and_null_is_harmless);
    RUN(bits_written_are_read_back_and_counted);
    RUN(a_new_file_drops_the_buffered_bits);
    RUN(only_the_first_failed_write_is_reported);
#endif
    return 0;
}
