// Programs that are correct, and unlike the usual one. The argument says which to be.
#include "../check.h"
#include "huffman_codec.h"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>

#ifndef THREAD_LOCAL_BYTES
#define THREAD_LOCAL_BYTES 1
#endif
static __thread volatile char ballast[THREAD_LOCAL_BYTES];

static uint8_t text[8 << 20];
static uint8_t *packed, *restored;
enum { PACKED_BYTES = sizeof text + 1000, LARGE_PAGE = 2 << 20 };

static HuffmanStatus try_round_trip(HuffmanFormat format, size_t original) {
    size_t size;
    HuffmanStatus status = huffman_compress(format, text, original, packed, PACKED_BYTES, &size);
    if (status == HUFFMAN_OK) {
        status = huffman_decompress(format, packed, size, restored, original, &size);
    }
    EXPECT(status != HUFFMAN_OK || (size == original && memcmp(text, restored, size) == 0));
    return status;
}

static void *round_trip(void *unused) {
    const HuffmanFormat all[] = {HUFFMAN_CSE13S_S21, HUFFMAN_CSE13S_HC, HUFFMAN_CS246,
                                 HUFFMAN_ECE368};
    for (size_t i = 0; i < COUNT(all); i++) {
        for (size_t size = 1; size <= 1 << 20; size <<= 4) {
            EXPECT_EQ(HUFFMAN_OK, try_round_trip(all[i], size));
        }
    }
    EXPECT_EQ(HUFFMAN_OK, try_round_trip(HUFFMAN_CS246, sizeof text));
    int in = file_with("in", text, sizeof text), out = create_file("packed");
    EXPECT_EQ(HUFFMAN_OK, huffman_compress_fd(HUFFMAN_CSE13S_S21, in, out));
    lseek(out, 0, SEEK_SET);
    EXPECT_EQ(HUFFMAN_OK, huffman_decompress_fd(HUFFMAN_CSE13S_S21, out, create_file("out")));
    lseek(out, 0, SEEK_SET);
    EXPECT_EQ(HUFFMAN_OK, huffman_print_tree(HUFFMAN_CSE13S_S21, HUFFMAN_STYLE_CODES, out,
                                             create_file("tree")));
    EXPECT_FILE("out", text, sizeof text);
    return unused;
}

static void in_a_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    size_t least = (size_t)sysconf(_SC_THREAD_STACK_MIN), wanted = 32 << 10;
    pthread_attr_init(&attributes);
    EXPECT_EQ(0, pthread_attr_setstacksize(&attributes, wanted > least ? wanted : least));
    EXPECT_EQ(0, pthread_create(&thread, &attributes, round_trip, NULL));
    pthread_join(thread, NULL);
}

static rlim_t spare_bytes;

// Exits with 0 for success, and with 2 for a status that says that memory ran out.
static void with_little_memory(void) {
    char statm[32] = "";
    int fd = open("/proc/self/statm", O_RDONLY);
    EXPECT(read(fd, statm, sizeof statm - 1) > 0);
    rlim_t limit = (rlim_t)(atol(statm) * sysconf(_SC_PAGESIZE)) + spare_bytes;
    setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit});
    HuffmanStatus status = try_round_trip(HUFFMAN_CSE13S_S21, 4 << 20);
    EXPECT(status == HUFFMAN_OK || status == HUFFMAN_NO_MEMORY);
    exit(status == HUFFMAN_OK ? 0 : 2);
}

// Hundreds of processes each touch the buffers afresh, and small pages would be most of their time.
static uint8_t *buffer_of_large_pages(size_t size) {
    void *buffer;
    EXPECT_EQ(0, posix_memalign(&buffer, LARGE_PAGE, size));
#ifdef MADV_HUGEPAGE
    madvise(buffer, size, MADV_HUGEPAGE);
#endif
    return buffer;
}

static void under_every_limit(void) {
    int outcomes[3] = {0};
    // The heap that any program has by then.
    free(malloc(1));
    for (spare_bytes = 0; spare_bytes < 4 << 20; spare_bytes += 12 << 10) {
        int status = exit_status_of(with_little_memory);
        EXPECT_EQ(0, status == 2 ? 0 : status);
        outcomes[status]++;
    }
    EXPECT(outcomes[0] > 0 && outcomes[2] > 0);
}

static void on_a_socket_with_a_time_limit(void) {
    int ends[2];
    struct timeval limit = {.tv_usec = 20000};
    EXPECT_EQ(0, socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
    alarm(60);
    EXPECT_EQ(HUFFMAN_READ_FAILED, huffman_decompress_fd(HUFFMAN_ECE368, ends[0], STDOUT_FILENO));
    EXPECT_EQ(HUFFMAN_WRITE_FAILED,
              huffman_compress_fd(HUFFMAN_ECE368, file_with("in", text, sizeof text), ends[0]));
}

// Shows that a checker of threads is awake.
static void *race(void *unused) {
    static volatile int shared;
    shared++;
    usleep(10000);
    return unused;
}

int main(int argc, char **argv) {
    EXPECT_EQ(2, argc);
    ballast[0] = 1;
    packed = buffer_of_large_pages(PACKED_BYTES);
    restored = buffer_of_large_pages(sizeof text);
    for (size_t i = 0; i < sizeof text; i++) {
        text[i] = (uint8_t)(next_random() % (i % 3 == 0 ? 120 : 9));
    }
    if (strcmp(argv[1], "small-stack") == 0) {
        in_a_small_stack();
    } else if (strcmp(argv[1], "little-memory") == 0) {
        under_every_limit();
    } else if (strcmp(argv[1], "socket") == 0) {
        on_a_socket_with_a_time_limit();
    } else if (strcmp(argv[1], "race") == 0) {
        pthread_t thread;
        pthread_create(&thread, NULL, race, NULL);
        race(NULL);
        pthread_join(thread, NULL);
    } else {
        round_trip(NULL);
    }
    return ballast[0] - 1;
}
