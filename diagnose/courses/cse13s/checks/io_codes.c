#include "handout.h"
#include "io.h"

enum { BLOCK_BITS = 8 * BLOCK };

static uint8_t data[3 * BLOCK];

static uint8_t bit_of_data(size_t at) {
    return data[at / 8] >> at % 8 & 1;
}

// Each block has zeros where the one before has ones, so a stale bit shows.
static void fill_data(void) {
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = i < BLOCK ? (uint8_t)next_random() : (uint8_t)~data[i - BLOCK];
    }
}

// Returns a descriptor for the first size bytes of data, after skipped calls of read_bit.
static int bits_read(size_t size, size_t skipped) {
    uint8_t bit;
    int fd = file_with("in", data, size);
    for (size_t at = 0; at < skipped; at++) {
        read_bit(fd, &bit);
    }
    return fd;
}

static void want_next_bits(int fd, size_t from, size_t to) {
    for (size_t at = from; at < to; at++) {
        uint8_t bit = 2;
        if (!read_bit(fd, &bit)) {
            suspect(true, NULL, "returns false while there are bits left",
                    "Is the end counted in bits or in bytes, and is it kept between calls?");
            expected("call %zu to return true, and got false", at + 1);
        } else if (bit != bit_of_data(at)) {
            expected("call %zu to give the bit %d, and got %d", at + 1, bit_of_data(at), bit);
        }
    }
}

CHECK(read_bit_starts_from_the_low_bit, "read_bit", ROUND_TRIP, "gives the wrong bit",
      "Each byte is given out from its least significant bit up, as 0 or 1. The buffer and the "
      "index must last between calls, and a block is read only when the last is used up.") {
    memcpy(data, "\x0d\xa6\xff", 3);
    calls("read_bit on a file of the bytes 0d a6 ff");
    want_next_bits(bits_read(3, 0), 0, 23);
}

CHECK(read_bit_gives_a_whole_block, "read_bit", ROUND_TRIP, "goes wrong inside a block",
      "A block has 8 * BLOCK bits. Does the index count bits, and can its type hold that many?",
      .after = "read_bit_starts_from_the_low_bit") {
    fill_data();
    calls("read_bit on a file of 2 blocks");
    want_next_bits(bits_read(2 * BLOCK, 0), 0, BLOCK_BITS - 1);
}

CHECK(read_bit_is_true_at_the_end_of_a_block, "read_bit", ROUND_TRIP,
      "returns false at the end of a block", "The end of the buffer is not the end of the file.",
      .after = "read_bit_starts_from_the_low_bit read_bit_gives_a_whole_block") {
    uint8_t bit;
    calls("%d calls of read_bit on a file of 2 blocks", BLOCK_BITS);
    want_bool("the last", true, read_bit(bits_read(2 * BLOCK, BLOCK_BITS - 1), &bit));
}

CHECK(read_bit_goes_on_to_the_next_block, "read_bit", ROUND_TRIP,
      "goes wrong after the first block",
      "When the buffer is used up, it is filled again and the index starts over, in that call.",
      .after = "read_bit_starts_from_the_low_bit read_bit_gives_a_whole_block") {
    fill_data();
    calls("read_bit on a file of 2 blocks and 5 bytes");
    int fd = bits_read(2 * BLOCK + 5, BLOCK_BITS);
    want_next_bits(fd, BLOCK_BITS, 2 * BLOCK_BITS - 1);
    read_bit(fd, &(uint8_t){0});
    want_next_bits(fd, 2 * BLOCK_BITS, 2 * BLOCK_BITS + 39);
}

CHECK(read_bit_is_true_for_the_last_bit, "read_bit", ROUND_TRIP,
      "returns false along with the last bit",
      "The result says whether this call gave a bit, not whether another follows.",
      .after = "read_bit_starts_from_the_low_bit") {
    uint8_t bit;
    calls("8 calls of read_bit on a file of 1 byte");
    want_bool("the eighth", true, read_bit(bits_read(1, 7), &bit));
}

// A module that says false one call early is not asked again: another check has that fault.
static void want_end(size_t size) {
    uint8_t bit;
    calls("%zu calls of read_bit on a file of %zu byte%s", 8 * size + 1, size,
          size == 1 ? "" : "s");
    int fd = bits_read(size, 8 * size - 1);
    NEED(read_bit(fd, &bit));
    want_bool("the last", false, read_bit(fd, &bit));
}

CHECK(read_bit_is_false_after_the_last_bit, "read_bit", HANDOUT,
      "does not return false at the end of the file",
      "How many bits did the last read bring, and is that number kept between calls?") {
    want_end(1);
}

CHECK(read_bit_is_false_after_a_whole_block, "read_bit", HANDOUT,
      "misses an end that falls on a block boundary", "What if the next read brings 0 bytes?",
      .after =
          "read_bit_is_false_after_the_last_bit read_bit_gives_a_whole_block "
          "read_bit_goes_on_to_the_next_block") {
    want_end(BLOCK);
}

// Writes the first count bits of data as codes of 1 to longest bits, or of exactly -longest,
// flushes them, and returns the file.
static uint8_t *written(size_t count, int longest, size_t *size) {
    int fd = create_file("out");
    for (size_t at = 0, codes = 0; at < count; codes++) {
        Code c = code_init();
        uint32_t length = longest < 0 ? (uint32_t)-longest : 1 + codes % (uint32_t)longest;
        for (uint32_t i = 0; i < length && at < count; i++) {
            NEED(code_push_bit(&c, bit_of_data(at++)));
        }
        write_code(fd, &c);
    }
    flush_codes(fd);
    return (uint8_t *)read_file("out", size);
}

// Bytes after the right ones are left to another check.
static void want_start(size_t right_size, const uint8_t *got, size_t size) {
    want_bytes(data, right_size, got, size < right_size ? size : right_size);
}

CHECK(write_code_starts_from_the_low_bit, "write_code", ROUND_TRIP, "writes the wrong bits",
      "Bit i of the code goes to the buffer's next free bit, from the low end of each byte. The "
      "buffer's index is not the code's, and lasts between calls.") {
    size_t size;
    memcpy(data, "\x0d\xa6", 2);
    calls("write_code with the bits 1 0 1 1, 0 0 0 0, 0 1 1 0 and 0 1 0 1, and flush_codes");
    uint8_t *got = written(16, -4, &size);
    suspect(size < 2, "flush_codes", "does not write the bytes in the buffer",
            "It writes what write_code has buffered. Do they share the buffer and the index?");
    suspect(size >= 2 && got[0] == 0xb0, NULL, "fills each byte from its high end", NULL);
    want_start(2, got, size);
}

CHECK(flush_codes_writes_the_last_byte, "flush_codes", ROUND_TRIP,
      "loses the last, partly filled byte", "3 bits / 8 is 0. How many bytes do 3 bits need?",
      .after = "write_code_starts_from_the_low_bit") {
    size_t size;
    data[0] = 0x05;
    calls("write_code with the bits 1 0 1, and flush_codes");
    uint8_t *got = written(3, -3, &size);
    suspect(size > 0, NULL, "spoils the last, partly filled byte",
            "Only the bits above the last code are zeroed.");
    got[0] &= 7;
    want_start(1, got, size);
}

CHECK(write_code_takes_codes_of_any_length, "write_code", ROUND_TRIP,
      "goes wrong on codes of mixed lengths",
      "A code can be longer than a byte, and can start anywhere in one.",
      .after = "write_code_starts_from_the_low_bit") {
    size_t size;
    fill_data();
    calls("write_code with codes of 1 to 24 bits, 304 bits in all, and flush_codes");
    uint8_t *got = written(304, 24, &size);
    suspect(size < 38 && memcmp(got, data, size) == 0, "flush_codes",
            "does not write all the bytes in the buffer", "Does its count use bits or bytes?");
    want_start(38, got, size);
}

#define AFTER_SHORT_WRITES "write_code_starts_from_the_low_bit write_code_takes_codes_of_any_length"

CHECK(write_code_goes_on_to_the_next_block, "write_code", ROUND_TRIP,
      "goes wrong when its buffer fills",
      "The buffer is full at 8 * BLOCK bits, even in the middle of a code. Then BLOCK bytes go "
      "out, and the index starts over.",
      .after = AFTER_SHORT_WRITES) {
    size_t size, stale = 0, wrong = 0;
    fill_data();
    calls("write_code with 2 blocks and 40 bytes of bits, and flush_codes");
    uint8_t *got = written(2 * BLOCK_BITS + 320, 13, &size);
    for (size_t i = 0; i < size && i < 2 * BLOCK + 40; i++) {
        wrong += got[i] != data[i];
        stale += got[i] != data[i] && i >= BLOCK && (got[i] & data[i]) == data[i];
    }
    suspect(wrong > 0 && stale == wrong, NULL, "leaves stale bits in the second block",
            "The buffer still holds the block before. What makes a bit 0?");
    suspect(wrong == 0 && size / BLOCK == 2 && size < 2 * BLOCK + 40, "flush_codes",
            "does not write all the bytes after the last whole block", NULL);
    want_start(2 * BLOCK + 40, got, size);
}

CHECK(write_code_ends_on_a_block_boundary, "write_code", ROUND_TRIP,
      "loses a block that ends with the last code",
      "When the buffer is exactly full, which function writes it?",
      .after = AFTER_SHORT_WRITES " write_code_goes_on_to_the_next_block") {
    size_t size;
    fill_data();
    calls("write_code with exactly a block of bits, and flush_codes");
    uint8_t *got = written(BLOCK_BITS, -8, &size);
    want_start(BLOCK, got, size);
}

CHECK(flush_codes_writes_no_more, "flush_codes", HANDOUT, "writes more bytes than the bits need",
      "16 bits need 2 bytes, and 17 need 3. Does its count use bits or bytes?") {
    size_t size;
    calls("write_code with 16 bits, and flush_codes");
    free(written(16, -4, &size));
    NEED(size >= 2);
    want_number("the number of bytes", 2, (long long)size);
}

CHECK(flush_codes_zeroes_the_padding, "flush_codes", HANDOUT, "does not zero the padding",
      "The last byte of the buffer still has bits of the block before.",
      .after = AFTER_SHORT_WRITES
      " write_code_goes_on_to_the_next_block "
      "flush_codes_writes_the_last_byte") {
    size_t size;
    memset(data, 0xff, sizeof data);
    calls("write_code with a block of ones and 3 more, and flush_codes");
    uint8_t *got = written(BLOCK_BITS + 3, -8, &size);
    NEED(size > BLOCK);
    if (got[BLOCK] != 7) {
        expected("the last byte to be 07, and got %02x", got[BLOCK]);
    }
}

CHECK(write_code_takes_255_bits, "write_code", HANDOUT, "goes wrong on a long code",
      "A code has up to 256 bits. Does it, or its length, pass through a smaller type?",
      .after = AFTER_SHORT_WRITES) {
    size_t size;
    fill_data();
    calls("write_code with a code of 255 bits and one of 1, and flush_codes");
    uint8_t *got = written(256, -255, &size);
    want_start(32, got, size);
}
