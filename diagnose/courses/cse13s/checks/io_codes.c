#include "handout.h"
#include "io.h"

enum { BLOCK_BITS = 8 * BLOCK, UNSET_BIT = 0xe7 };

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
        uint8_t bit = UNSET_BIT;
        if (!read_bit(fd, &bit)) {
            suspect(true, NULL, "returns false while there are bits left", NULL);
            expected("call %zu to return true, and got false", at + 1);
        } else if (bit == UNSET_BIT) {
            suspect(true, NULL, "does not set *bit", NULL);
            expected("call %zu to give the bit %d, and it did not set *bit", at + 1,
                     bit_of_data(at));
        } else if (bit != bit_of_data(at)) {
            suspect(bit > 1, NULL, NULL, "A bit is 0 or 1. Is the byte both shifted and masked?");
            expected("call %zu to give the bit %d, and got %d", at + 1, bit_of_data(at), bit);
        }
    }
}

CHECK(read_bit_starts_from_the_low_bit, "read_bit", ROUND_TRIP, "gives the wrong bit") {
    memcpy(data, "\x0d\xa6\xff", 3);
    calls("read_bit on a file of the bytes 0d a6 ff");
    want_next_bits(bits_read(3, 0), 0, 23);
}

CHECK(read_bit_gives_a_whole_block, "read_bit", ROUND_TRIP, "gives the wrong bit inside a block",
      .after = "read_bit_starts_from_the_low_bit") {
    fill_data();
    calls("read_bit on a file of 2 blocks");
    want_next_bits(bits_read(2 * BLOCK, 0), 0, BLOCK_BITS - 1);
}

CHECK(read_bit_is_true_at_the_end_of_a_block, "read_bit", ROUND_TRIP,
      "returns false at the end of a block", "Is the end of the buffer the end of the file?",
      .after = "read_bit_starts_from_the_low_bit read_bit_gives_a_whole_block") {
    uint8_t bit;
    calls("%d calls of read_bit on a file of 2 blocks", BLOCK_BITS);
    want_bool("the last", true, read_bit(bits_read(2 * BLOCK, BLOCK_BITS - 1), &bit));
}

CHECK(read_bit_goes_on_to_the_next_block, "read_bit", ROUND_TRIP,
      "gives the wrong bit after the first block",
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
      "Does the result say that this call gave a bit, or that another follows?",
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
      "returns true after the last bit") {
    want_end(1);
}

CHECK(read_bit_is_false_after_a_whole_block, "read_bit", HANDOUT,
      "returns true after the last bit of a file of exactly one block",
      "What happens when the next read brings 0 bytes?",
      .after =
          "read_bit_is_false_after_the_last_bit read_bit_gives_a_whole_block "
          "read_bit_goes_on_to_the_next_block") {
    want_end(BLOCK);
}

// Writes the first count bits of data, in codes whose lengths go round from shortest to longest.
static int write_codes(size_t count, uint32_t shortest, uint32_t longest) {
    int fd = create_file("out");
    for (size_t at = 0, codes = 0; at < count; codes++) {
        Code c = code_init();
        uint32_t length = shortest + (uint32_t)codes % (longest - shortest + 1);
        for (uint32_t i = 0; i < length && at < count; i++) {
            NEED(code_push_bit(&c, bit_of_data(at++)));
        }
        write_code(fd, &c);
    }
    return fd;
}

// The same, but it flushes them and returns the file.
static uint8_t *written(size_t count, uint32_t shortest, uint32_t longest, size_t *size) {
    flush_codes(write_codes(count, shortest, longest));
    return read_file("out", size);
}

// Bytes after the right ones are left to another check.
static void want_start(size_t right_size, const uint8_t *got, size_t size) {
    suspect(size < right_size && memcmp(got, data, size) == 0, "write_code",
            "and flush_codes write too few bytes", NULL);
    want_leading_bits(data, right_size, got, size);
}

// The same for count bits. Those above them in the last byte are left to another check too.
static void want_first_bits(size_t count, const uint8_t *got, size_t size) {
    size_t last = count / 8;
    uint8_t mask = (uint8_t)((1 << count % 8) - 1);
    if (size <= last || memcmp(got, data, last) != 0 || (got[last] & mask) != data[last]) {
        want_start(last + 1, got, size);
    }
}

CHECK(write_code_writes_one_code, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits") {
    size_t size;
    data[0] = 0x8d;
    calls("write_code with the bits 1 0 1 1 0 0 0 1, and flush_codes");
    uint8_t *got = written(8, 8, 8, &size);
    suspect(got[0] == 0xb1, NULL, NULL,
            "The bits are there, in reverse. Which end of a byte does the first go to?");
    want_start(1, got, size);
}

CHECK(write_code_starts_from_the_low_bit, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits for several codes",
      .after = "write_code_writes_one_code") {
    size_t size;
    memcpy(data, "\x0d\xa6", 2);
    calls("write_code with the bits 1 0 1 1, 0 0 0 0, 0 1 1 0 and 0 1 0 1, and flush_codes");
    uint8_t *got = written(16, 4, 4, &size);
    want_start(2, got, size);
}

CHECK(flush_codes_writes_the_last_byte, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits in a partly filled byte",
      .after = "write_code_writes_one_code write_code_starts_from_the_low_bit") {
    size_t size;
    data[0] = 0x05;
    calls("write_code with the bits 1 0 1, and flush_codes");
    uint8_t *got = written(3, 3, 3, &size);
    if (size == 0) {
        suspect(true, "flush_codes", "writes nothing for a partly filled byte",
                "How many bytes do 3 bits need?");
        want_bits(data, 1, got, 0);
    }
    want_first_bits(3, got, size);
}

CHECK(flush_codes_writes_a_last_bit, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits when one is left over",
      .after = "write_code_writes_one_code flush_codes_writes_the_last_byte") {
    size_t size;
    data[0] = 0xff, data[1] = 0x01;
    calls("write_code with 9 ones, and flush_codes");
    uint8_t *got = written(9, 9, 9, &size);
    want_first_bits(9, got, size);
}

CHECK(flush_codes_writes_seven_last_bits, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits when seven are left over",
      .after =
          "write_code_writes_one_code flush_codes_writes_the_last_byte "
          "flush_codes_writes_a_last_bit") {
    size_t size;
    data[0] = 0x7f;
    calls("write_code with 7 ones, and flush_codes");
    uint8_t *got = written(7, 7, 7, &size);
    want_first_bits(7, got, size);
}

CHECK(write_code_takes_codes_of_any_length, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits for codes of mixed lengths",
      .after = "write_code_writes_one_code write_code_starts_from_the_low_bit") {
    size_t size;
    fill_data();
    calls("write_code with codes of 1 to 24 bits, 304 bits in all, and flush_codes");
    uint8_t *got = written(304, 1, 24, &size);
    suspect(size == (304 - 256) / 8, NULL, NULL,
            "304 bits went in and 48 came out, which is 256 fewer. How far can the index's type "
            "count?");
    want_start(38, got, size);
}

#define AFTER_SHORT_WRITES                                                                         \
    "write_code_writes_one_code write_code_starts_from_the_low_bit "                               \
    "write_code_takes_codes_of_any_length"

static void suspect_stale_bits(const uint8_t *got, size_t size) {
    size_t wrong = 0, stale = 0;
    for (size_t i = 0; i < size && i < 2 * BLOCK; i++) {
        wrong += got[i] != data[i];
        stale += got[i] != data[i] && i >= BLOCK && got[i] == (data[i] | data[i - BLOCK]);
    }
    suspect(wrong > 0 && stale == wrong, NULL, NULL,
            "Each wrong bit is a 1 that the block before had in that place. What makes a bit of "
            "the buffer 0?");
}

// What write_code writes with no help from flush_codes.
static uint8_t *unflushed(size_t *size) {
    fill_data();
    calls("write_code with 2 blocks and 40 bytes of bits, and no flush_codes");
    write_codes(2 * BLOCK_BITS + 320, 1, 13);
    return read_file("out", size);
}

CHECK(write_code_alone_writes_the_right_bits, "write_code", ROUND_TRIP,
      "writes the wrong bits when its buffer fills", .after = AFTER_SHORT_WRITES) {
    size_t size;
    uint8_t *got = unflushed(&size);
    NEED(size > 0);
    suspect_stale_bits(got, size);
    want_bits(data, size < 2 * BLOCK + 40 ? size : 2 * BLOCK + 40, got, size);
}

CHECK(write_code_goes_on_to_the_next_block, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits for more than a block",
      .after = AFTER_SHORT_WRITES " write_code_alone_writes_the_right_bits") {
    size_t size;
    fill_data();
    calls("write_code with 2 blocks and 40 bytes of bits, and flush_codes");
    uint8_t *got = written(2 * BLOCK_BITS + 320, 1, 13, &size);
    suspect_stale_bits(got, size);
    want_start(2 * BLOCK + 40, got, size);
}

CHECK(write_code_alone_writes_a_full_buffer, "write_code", HANDOUT,
      "does not write a block when it has the bits for one",
      .after = AFTER_SHORT_WRITES " write_code_goes_on_to_the_next_block") {
    size_t size;
    unflushed(&size);
    if (size < BLOCK) {
        expected("at least %d bytes in the file, and got %zu", BLOCK, size);
    }
}

CHECK(write_code_ends_on_a_block_boundary, "write_code", ROUND_TRIP,
      "and flush_codes write the wrong bits for exactly a block",
      .after = AFTER_SHORT_WRITES " write_code_goes_on_to_the_next_block") {
    size_t size;
    fill_data();
    calls("write_code with exactly a block of bits, and flush_codes");
    uint8_t *got = written(BLOCK_BITS, 8, 8, &size);
    suspect(size == 0, NULL, NULL, "When the buffer is exactly full, which function writes it?");
    want_start(BLOCK, got, size);
}

CHECK(flush_codes_writes_no_more, "write_code", HANDOUT,
      "and flush_codes write more bytes than the bits need") {
    size_t size;
    calls("write_code with 16 bits, and flush_codes");
    free(written(16, 4, 4, &size));
    NEED(size >= 2);
    suspect(size == 3, NULL, NULL, "How many bytes do 16 bits need, and how many do 17?");
    suspect(size == 16, NULL, NULL, "Is the count that is written in bits or in bytes?");
    want_number("the number of bytes", 2, (long long)size);
}

CHECK(flush_codes_alone_writes_nothing, "flush_codes", HANDOUT,
      "writes something although there are no bits", .after = "flush_codes_writes_no_more") {
    calls("flush_codes, with no write_code before it");
    flush_codes(create_file("out"));
    want_file("out", "", 0);
}

CHECK(flush_codes_zeroes_the_padding, "flush_codes", HANDOUT,
      "leaves a wrong last byte after a whole block",
      .after = AFTER_SHORT_WRITES
      " write_code_goes_on_to_the_next_block "
      "flush_codes_writes_the_last_byte") {
    size_t size;
    memset(data, 0xff, sizeof data);
    calls("write_code with a block of ones and 3 more, and flush_codes");
    uint8_t *got = written(BLOCK_BITS + 3, 8, 8, &size);
    NEED(size > BLOCK);
    if (got[BLOCK] != 7) {
        suspect(
            (got[BLOCK] & 7) == 7, NULL, NULL,
            "The block before had ones in that byte. What clears the bits above the last code?");
        expected("the last byte to be 07, and got %02x", got[BLOCK]);
    }
}

CHECK(write_code_takes_255_bits, "write_code", HANDOUT,
      "and flush_codes write the wrong bits for a code of 255 bits", .after = AFTER_SHORT_WRITES) {
    size_t size;
    fill_data();
    calls("write_code with a code of 255 bits and one of 1, and flush_codes");
    uint8_t *got = written(256, 255, 255, &size);
    want_start(32, got, size);
}
