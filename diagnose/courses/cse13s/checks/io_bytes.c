#include "handout.h"
#include "io.h"

#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

static uint8_t buffer[3 * BLOCK];

static void fill_buffer(void) {
    for (size_t i = 0; i < sizeof buffer; i++) {
        buffer[i] = (uint8_t)next_random();
    }
}

static void want_read(int fd, int asked, const char *right) {
    int got = read_bytes(fd, buffer, asked);
    want_number("the last result", (long long)strlen(right), got);
    want_bytes(right, strlen(right), buffer, (size_t)got);
}

CHECK(read_bytes_reads_what_is_asked, "read_bytes", ROUND_TRIP,
      "gives the wrong bytes or the wrong count") {
    int fd = file_with("in", "abcdefghij", 10);
    calls("read_bytes of 4 from a file of 10 bytes");
    want_read(fd, 4, "abcd");
    calls("read_bytes of 4, twice, from a file of 10 bytes");
    want_read(fd, 4, "efgh");
}

CHECK(read_bytes_reads_one_byte, "read_bytes", ROUND_TRIP,
      "goes wrong when it is asked for one byte", .after = "read_bytes_reads_what_is_asked") {
    calls("read_bytes of 1 from a file of 1 byte");
    want_read(file_with("in", "a", 1), 1, "a");
}

CHECK(read_bytes_stops_at_the_end, "read_bytes", ROUND_TRIP,
      "gives the wrong result at the end of the file", .after = "read_bytes_reads_what_is_asked") {
    int fd = file_with("in", "abc", 3);
    calls("read_bytes of BLOCK from a file of 3 bytes");
    want_read(fd, BLOCK, "abc");
    calls("read_bytes of BLOCK, twice, from a file of 3 bytes");
    want_read(fd, BLOCK, "");
}

CHECK(read_bytes_reads_whole_blocks, "read_bytes", ROUND_TRIP,
      "gives the wrong result for a whole block", .after = "read_bytes_reads_what_is_asked") {
    uint8_t *block = exact_copy(buffer, BLOCK);
    fill_buffer();
    int fd = file_with("in", buffer, sizeof buffer);
    calls("read_bytes of BLOCK from a file of 3 blocks");
    want_number("the result", BLOCK, read_bytes(fd, block, BLOCK));
    want_bytes(buffer, BLOCK, block, BLOCK);
}

static int bytes_in_pipe(int fd) {
    int count = 0;
    ioctl(fd, FIONREAD, &count);
    return count;
}

// Each piece is sent once the last has been read, so every read is short.
static int trickling_pipe(void) {
    int ends[2];
    NEED(pipe(ends) == 0);
    if (fork() == 0) {
        close(ends[0]);
        for (int piece = 0; piece < 3; piece++) {
            for (int waits = 0; bytes_in_pipe(ends[1]) > 0 && waits < 20000; waits++) {
                usleep(200);
            }
            NEED(write(ends[1], &"abcdefghi"[3 * piece], 3) == 3);
        }
        _exit(0);
    }
    close(ends[1]);
    return ends[0];
}

CHECK(read_bytes_loops_over_short_reads, "read_bytes", HANDOUT, "gives the wrong bytes from a pipe",
      .after = "read_bytes_reads_what_is_asked read_bytes_stops_at_the_end") {
    calls("read_bytes of 8 from a pipe that gives 3 bytes at a time");
    int got = read_bytes(trickling_pipe(), buffer, 8);
    suspect(got != 8, NULL, "returns the wrong count for a pipe", NULL);
    suspect(got == 3, NULL, NULL,
            "read may give fewer bytes than it is asked for. Which result means the end?");
    suspect(got == 9, NULL, NULL, "After a short read, how many bytes are still wanted?");
    suspect(got == 8 && buffer[0] == 'g', NULL, NULL,
            "After a short read, where in the buffer do the next bytes belong?");
    want_number("the result", 8, got);
    want_bytes("abcdefgh", 8, buffer, 8);
}

CHECK(read_bytes_takes_0, "read_bytes", HANDOUT, "does not return 0 when it is asked for 0 bytes",
      .after = "read_bytes_reads_what_is_asked") {
    calls("read_bytes of 0 from a file of 3 bytes");
    want_read(file_with("in", "abc", 3), 0, "");
}

CHECK(read_bytes_counts, "read_bytes", HANDOUT,
      "does not leave the total of its calls in bytes_read",
      .after = "read_bytes_reads_what_is_asked read_bytes_stops_at_the_end",
      .unless = "prints statistics on standard error for -v") {
    int fd = file_with("in", "abcdef", 6);
    calls("read_bytes of 4, twice, from a file of 6 bytes");
    read_bytes(fd, buffer, 4);
    read_bytes(fd, buffer, 4);
    want_number("bytes_read", 6, (long long)bytes_read);
}

CHECK(write_bytes_writes_what_is_given, "write_bytes", ROUND_TRIP,
      "writes the wrong bytes or returns the wrong count") {
    int fd = create_file("out");
    calls("write_bytes of the 3 bytes abc");
    write_bytes(fd, exact_copy("abc", 3), 3);
    want_file("out", "abc", 3);
    calls("write_bytes of abc, then of de");
    write_bytes(fd, exact_copy("de", 2), 2);
    want_file("out", "abcde", 5);
}

CHECK(write_bytes_writes_one_byte, "write_bytes", ROUND_TRIP,
      "goes wrong when it is given one byte", .after = "write_bytes_writes_what_is_given") {
    calls("write_bytes of the 1 byte 00");
    write_bytes(create_file("out"), exact_copy("", 1), 1);
    want_file("out", "", 1);
}

CHECK(write_bytes_writes_whole_blocks, "write_bytes", ROUND_TRIP,
      "does not write a whole block as it is given", .after = "write_bytes_writes_what_is_given") {
    fill_buffer();
    calls("write_bytes of BLOCK");
    write_bytes(create_file("out"), exact_copy(buffer, BLOCK), BLOCK);
    want_file("out", buffer, BLOCK);
}

CHECK(write_bytes_returns_the_count, "write_bytes", HANDOUT, "returns the wrong count",
      .after = "write_bytes_writes_what_is_given") {
    int fd = create_file("out");
    calls("write_bytes of 3, twice");
    want_number("the first result", 3, write_bytes(fd, buffer, 3));
    want_number("the second result", 3, write_bytes(fd, buffer, 3));
}

enum { PAST_A_PIPE = 20 * BLOCK };
static int interruption[2];

static void note_interruption(int number) {
    (void)number;
    NEED(write(interruption[1], "", 1) == 1);
}

static void report_excess(int number) {
    (void)number;
    expected("%d bytes to come through, and got more", PAST_A_PIPE);
}

// Lets the pipe fill, cuts the blocked write short with a signal, and then copies it all to "out".
static _Noreturn void interrupt_and_drain(int from) {
    int copy = create_file("out");
    for (int waits = 0; bytes_in_pipe(from) < 1 << 16 && waits < 250; waits++) {
        usleep(200);
    }
    kill(getppid(), SIGUSR1);
    NEED(read(interruption[0], buffer, 1) == 1);
    // A writer that runs away gets a closed pipe.
    ssize_t total = 0;
    for (ssize_t size; total <= PAST_A_PIPE && (size = read(from, buffer, BLOCK)) > 0;) {
        total += write(copy, buffer, (size_t)size);
    }
    _exit(total > PAST_A_PIPE);
}

CHECK(write_bytes_loops_over_short_writes, "write_bytes", HANDOUT,
      "gets the wrong bytes through a full pipe, or returns the wrong count",
      "When write takes only some of the bytes, where do the rest start, "
      "and how many are they?",
      .after = "write_bytes_writes_what_is_given write_bytes_writes_whole_blocks") {
    static uint8_t data[4 * PAST_A_PIPE];
    int ends[2], status;
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)next_random();
    }
    NEED(pipe(ends) == 0 && pipe(interruption) == 0);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = note_interruption, .sa_flags = SA_RESTART},
              NULL);
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = report_excess}, NULL);
    pid_t reader = fork();
    if (reader == 0) {
        close(ends[1]);
        interrupt_and_drain(ends[0]);
    }
    close(ends[0]);
    calls("write_bytes of %d to a pipe that takes only part of them at first", PAST_A_PIPE);
    write_bytes(ends[1], data, PAST_A_PIPE);
    close(ends[1]);
    NEED(waitpid(reader, &status, 0) == reader);
    if (status != 0) {
        report_excess(SIGPIPE);
    }
    want_file("out", data, PAST_A_PIPE);
}

CHECK(write_bytes_takes_0, "write_bytes", HANDOUT,
      "does not write nothing and return 0 when it is given 0 bytes",
      .after = "write_bytes_writes_what_is_given") {
    calls("write_bytes of 0");
    want_number("the result", 0, write_bytes(create_file("out"), buffer, 0));
    want_file("out", "", 0);
}

CHECK(write_bytes_counts, "write_bytes", HANDOUT,
      "does not leave the total of its calls in bytes_written",
      .after = "write_bytes_writes_what_is_given",
      .unless = "prints statistics on standard error for -v") {
    int fd = create_file("out");
    calls("write_bytes of 3, twice");
    write_bytes(fd, buffer, 3);
    write_bytes(fd, buffer, 3);
    want_number("bytes_written", 6, (long long)bytes_written);
}
