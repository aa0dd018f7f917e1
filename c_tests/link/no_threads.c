// A system that refuses every thread. Prints how many the library asked for.
#include "../check.h"
#include "huffman_codec.h"

#include <errno.h>
#include <pthread.h>

static int requests;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument) {
    (void)thread, (void)attributes, (void)start, (void)argument;
    requests++;
    return EAGAIN;
}

static uint8_t text[8 << 20], packed[sizeof text + 1000], restored[sizeof text];

static void round_trip(size_t original) {
    size_t size;
    EXPECT_EQ(HUFFMAN_OK,
              huffman_compress(HUFFMAN_CSE13S_S21, text, original, packed, sizeof packed, &size));
    EXPECT_EQ(HUFFMAN_OK,
              huffman_decompress(HUFFMAN_CSE13S_S21, packed, size, restored, original, &size));
    EXPECT(size == original && memcmp(text, restored, size) == 0);
}

int main(void) {
    for (size_t i = 0; i < sizeof text; i++) {
        text[i] = (uint8_t)(next_random() % 90);
    }
    round_trip(1 << 20);
    EXPECT_EQ(0, requests);
    round_trip(sizeof text);
    printf("%d", requests);
    return 0;
}
