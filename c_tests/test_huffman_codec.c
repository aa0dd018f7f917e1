// No hand-out has this header, so all of this is libhuffman's own promise.
#include "check.h"
#include "huffman.h"
#include "huffman_codec.h"
#include "io.h"

#include <pthread.h>

#define EXPECT_ERROR(status, words, call)                                                          \
    (EXPECT_EQ(status, call), EXPECT(strstr(huffman_error_message(), words) != NULL))

// Enough for threads in both directions.
enum { LARGE = 8 << 20 };
static const uint8_t BANANA[] =
    "\xef\xbe\xad\xde\x80\x81\x0e\0\6\0\0\0\0\0\0\0LaLnLbL\0L\xffIIII\x93";
static uint8_t text[LARGE];

static void *allocate(size_t size) {
    void *block = malloc(size);
    EXPECT(block != NULL);
    return block;
}

static void bulk_calls_round_trip_and_keep_the_counters(void) {
    uint64_t hist[ALPHABET] = {0}, bits = 0;
    Code table[ALPHABET];
    int in = file_with("in", text, LARGE), packed = create_file("packed");
    EXPECT_EQ(HUFFMAN_OK, huffman_fill_histogram(in, hist));
    EXPECT_EQ(LARGE, bytes_read);
    Node *root = build_tree(hist);
    build_codes(root, table);
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        bits += hist[symbol] == 0 ? 0 : hist[symbol] * table[symbol].top;
    }
    lseek(in, 0, SEEK_SET);
    EXPECT_EQ(HUFFMAN_OK, huffman_write_codes(in, packed, hist, table, LARGE));
    EXPECT_EQ((bits + 7) / 8, bytes_written);
    lseek(packed, 0, SEEK_SET);
    bytes_read = bytes_written = 0;
    EXPECT_EQ(HUFFMAN_OK, huffman_decode_symbols(packed, create_file("out"), root, LARGE));
    EXPECT(bytes_read == (bits + 7) / 8 && bytes_written == LARGE);
    EXPECT_FILE("out", text, LARGE);
    delete_tree(&root);
}

static void bulk_calls_notice_a_changed_input(void) {
    uint64_t hist[ALPHABET] = {['a'] = 1, ['b'] = 1};
    Code table[ALPHABET] = {['a'] = {1, {0}}, ['b'] = {1, {0xff}}};
    int out = create_file("out");
    EXPECT_EQ(HUFFMAN_OK, huffman_write_codes(file_with("in", "abbx", 4), out, hist, table, 3));
    EXPECT_FILE("out", "\6", 1);
    EXPECT_ERROR(HUFFMAN_INPUT_CHANGED, "offset 3",
                 huffman_write_codes(file_with("in", "abbx", 4), out, hist, table, 4));
    EXPECT_ERROR(HUFFMAN_INPUT_CHANGED, "2 of 3 bytes",
                 huffman_write_codes(file_with("in", "ab", 2), out, hist, table, 3));
}

static void bad_arguments_are_named(void) {
    uint64_t hist[ALPHABET] = {['a'] = 1};
    Code table[ALPHABET] = {{0, {0}}};
    Node leaf = {NULL, NULL, 'a', 0}, lame = {&leaf, NULL, '$', 0}, cycle = {&leaf, &cycle, '$', 0};
    size_t size;
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "hist is NULL", huffman_fill_histogram(0, NULL));
    EXPECT_ERROR(HUFFMAN_READ_FAILED, "Bad file descriptor", huffman_fill_histogram(-1, hist));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "0x61 has 0 bits",
                 huffman_write_codes(0, 1, hist, table, 1));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "root is NULL", huffman_decode_symbols(0, 1, NULL, 1));
    EXPECT_ERROR(HUFFMAN_BAD_TREE, "single leaf", huffman_decode_symbols(0, 1, &leaf, 1));
    EXPECT_ERROR(HUFFMAN_BAD_TREE, "one child", huffman_decode_symbols(0, 1, &lame, 1));
    EXPECT_ERROR(HUFFMAN_BAD_TREE, "cycle", huffman_decode_symbols(0, 1, &cycle, 1));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "6 is not", huffman_compress_fd((HuffmanFormat)6, 0, 1));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "3 is not",
                 huffman_print_tree(HUFFMAN_CS246, (HuffmanStyle)3, 0, 1));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "input is NULL",
                 huffman_compress(HUFFMAN_CS246, NULL, 1, NULL, 0, &size));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "output_size",
                 huffman_decompress(HUFFMAN_CS246, text, 1, NULL, 0, NULL));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "rereadable", huffman_spool(0, NULL));
    EXPECT_ERROR(HUFFMAN_BAD_ARGUMENT, "header is NULL", huffman_check_header(NULL, 16));
    EXPECT_EQ(HUFFMAN_OK, huffman_decode_symbols(0, 1, &leaf, 0));
    EXPECT_TEXT("", huffman_error_message());
}

static void a_buffer_compresses_to_the_references_bytes(void) {
    uint8_t out[sizeof BANANA];
    size_t size;
    EXPECT_EQ(HUFFMAN_OK,
              huffman_compress(HUFFMAN_CSE13S_S21, (uint8_t *)"banana", 6, out, sizeof out, &size));
    EXPECT(size == sizeof BANANA && memcmp(out, BANANA, size) == 0);
    EXPECT_ERROR(HUFFMAN_TRUNCATED, "4 of 6 bytes",
                 huffman_decompress(HUFFMAN_CSE13S_F22, BANANA, sizeof BANANA - 1, out, 6, &size));
    EXPECT_EQ(0, size);
}

typedef HuffmanStatus BufferCall(HuffmanFormat, const uint8_t *, size_t, uint8_t *, size_t,
                                 size_t *);

// Asks for the size, tries one byte less, and returns the result in a block of exactly that size.
static uint8_t *call_exactly(BufferCall *call, HuffmanFormat format, const uint8_t *in,
                             size_t *size) {
    size_t needed, in_size = *size;
    EXPECT_ERROR(HUFFMAN_OUTPUT_TOO_SMALL, "needs", call(format, in, in_size, NULL, 0, &needed));
    uint8_t *out = allocate(needed);
    out[needed - 1] = 0x5a;
    EXPECT_EQ(HUFFMAN_OUTPUT_TOO_SMALL, call(format, in, in_size, out, needed - 1, size));
    EXPECT(*size == needed && out[needed - 1] == 0x5a);
    EXPECT_EQ(HUFFMAN_OK, call(format, in, in_size, out, needed, size));
    EXPECT_EQ(needed, *size);
    return out;
}

static void round_trip_buffers(HuffmanFormat format, size_t original) {
    size_t size = original;
    uint8_t *packed = call_exactly(huffman_compress, format, text, &size);
    EXPECT(size <= huffman_compress_bound(original));
    uint8_t *restored = call_exactly(huffman_decompress, format, packed, &size);
    EXPECT(size == original && memcmp(text, restored, size) == 0);
    free(packed);
    free(restored);
}

static void *round_trip_one_format(void *format) {
    round_trip_buffers(*(HuffmanFormat *)format, 1);
    round_trip_buffers(*(HuffmanFormat *)format, 70000);
    return NULL;
}

static void whole_file_calls_are_safe_from_many_threads(void) {
    HuffmanFormat formats[] = {HUFFMAN_CSE13S_S21, HUFFMAN_CSE13S_F22, HUFFMAN_CS246,
                               HUFFMAN_ECE368};
    pthread_t threads[COUNT(formats)];
    for (size_t i = 0; i < COUNT(formats); i++) {
        EXPECT_EQ(0, pthread_create(&threads[i], NULL, round_trip_one_format, &formats[i]));
    }
    for (size_t i = 0; i < COUNT(formats); i++) {
        EXPECT_EQ(0, pthread_join(threads[i], NULL));
    }
    EXPECT_TEXT("", huffman_error_message());
    EXPECT_EQ(0, bytes_read + bytes_written);
}

static void round_trip_large_buffers(void) {
    round_trip_buffers(HUFFMAN_ECE368, LARGE);
}

static void a_child_can_use_threads_after_its_parent_did(void) {
    round_trip_large_buffers();
    EXPECT_EQ(0, exit_status_of(round_trip_large_buffers));
}

static void a_pipe_is_spooled(void) {
    int ends[2], packed = create_file("packed"), same;
    EXPECT(pipe(ends) == 0 && write(ends[1], "banana", 6) == 6 && close(ends[1]) == 0);
    EXPECT_EQ(HUFFMAN_OK, huffman_compress_fd(HUFFMAN_CSE13S_S21, ends[0], packed));
    EXPECT_FILE("packed", BANANA, sizeof BANANA);
    EXPECT(huffman_spool(packed, &same) == HUFFMAN_OK && same == packed);
    lseek(packed, 0, SEEK_SET);
    EXPECT_EQ(HUFFMAN_OK, huffman_decompress_fd(HUFFMAN_CSE13S_S21, packed, create_file("out")));
    EXPECT_FILE("out", "banana", 6);
}

static void a_caller_learns_what_follows_a_file(void) {
    uint8_t both[2000], text[6];
    size_t size, ignored;
    HuffmanTrailer trailer;
    const HuffmanFormat all[] = {HUFFMAN_CSE13S_S21, HUFFMAN_CSE13S_HC, HUFFMAN_CS246,
                                 HUFFMAN_ECE368};
    for (size_t i = 0; i < COUNT(all); i++) {
        HuffmanFormat it = all[i];
        EXPECT_EQ(HUFFMAN_OK,
                  huffman_compress(it, (const uint8_t *)"banana", 6, both, sizeof both, &size));
        memcpy(both + size, both, size);
        for (size_t extra = 0; extra <= size; extra += extra == 0 ? 1 : size - 1) {
            EXPECT_EQ(HUFFMAN_OK, huffman_decompress(it, both, size + extra, text, 6, &ignored));
            EXPECT_EQ(HUFFMAN_OK, huffman_find_trailer(-1, &trailer));
            EXPECT(trailer.offset == size && trailer.size == extra && !trailer.is_lower_bound);
            EXPECT_EQ(extra == size, trailer.starts_file);
        }
        EXPECT_EQ(HUFFMAN_BAD_ARGUMENT, huffman_find_trailer(-1, &trailer));
    }
}

static void an_edition_is_found_by_its_name(void) {
    HuffmanFormat format;
    uint32_t magic;
    uint64_t hist[ALPHABET] = {5};
    EXPECT_EQ(HUFFMAN_OK, huffman_find_edition("f22", &format, &magic));
    EXPECT(format == HUFFMAN_CSE13S_F22 && magic == 0xBEEFBBAD);
    EXPECT_EQ(HUFFMAN_OK, huffman_pad_histogram(format, hist));
    EXPECT(hist[0] == 5 && hist[1] == 1 && hist[255] == 0);
    EXPECT_EQ(HUFFMAN_BAD_ARGUMENT, huffman_find_edition("hc", &format, &magic));
    EXPECT_EQ(HUFFMAN_BAD_ARGUMENT, huffman_pad_histogram(HUFFMAN_CS246, hist));
    EXPECT_EQ(HUFFMAN_BAD_ARGUMENT, huffman_write_tree(STDOUT_FILENO, NULL));
}

int main(void) {
    RUN(a_caller_learns_what_follows_a_file);
    RUN(an_edition_is_found_by_its_name);
    for (size_t i = 0; i < LARGE; i++) {
        text[i] = (uint8_t)(next_random() % 100 * (i % 7 + 1) / 7);
    }
    RUN(bulk_calls_round_trip_and_keep_the_counters);
    RUN(bulk_calls_notice_a_changed_input);
    RUN(bad_arguments_are_named);
    RUN(a_buffer_compresses_to_the_references_bytes);
    RUN(whole_file_calls_are_safe_from_many_threads);
    RUN(a_child_can_use_threads_after_its_parent_did);
    RUN(a_pipe_is_spooled);
    return 0;
}
