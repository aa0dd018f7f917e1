#include "bitwriter.h"
#include "handout.h"

// Opens the file "out", and writes a bit for each digit.
static BitWriter *with_bits(const char *digits) {
    BitWriter *writer = bit_write_open("out");
    NEED(writer != NULL);
    for (; *digits != '\0'; digits++) {
        bit_write_bit(writer, *digits == '1');
    }
    return writer;
}

static void close_and_want(BitWriter *writer, const char *right, size_t right_size) {
    size_t size;
    bit_write_close(&writer);
    void *got = read_file("out", &size);
    want_bits(right, right_size, got, size);
}

CHECK(bit_write_open_gives_a_writer, "bit_write_open", ROUND_TRIP, "returns NULL") {
    calls("bit_write_open of a new name");
    want_pointer("a BitWriter", bit_write_open("out"));
}

CHECK(bit_write_bit_fills_bytes, "bit_write_bit", ROUND_TRIP,
      "and bit_write_close do not write two bytes as they were given") {
    size_t size;
    calls("bit_write_bit of 1 1 0 1 0 0 0 0, 0 0 1 0 0 0 0 1 and 1, and bit_write_close");
    BitWriter *writer = with_bits("11010000001000011");
    bit_write_close(&writer);
    uint8_t *got = read_file("out", &size);
    // Each hint is given only with the bytes that its mistake makes.
    suspect(got[0] == 0xd0, NULL, NULL,
            "The bits are there, in reverse. Which end of a byte does the first go to?");
    suspect(size > 1 && got[1] == (0x0b | 0x84), NULL, NULL,
            "The second byte has the ones of the first too. What does a new byte start as?");
    // The last, partly filled byte is left to the next check.
    want_leading_bits("\x0b\x84", 2, got, size);
}

CHECK(bit_write_close_writes_the_last_byte, "bit_write_close", ROUND_TRIP,
      "does not end the file with the last bits that were written",
      .after = "bit_write_bit_fills_bytes") {
    calls("bit_write_bit of 1, and bit_write_close");
    close_and_want(with_bits("1"), "\x01", 1);
    calls("bit_write_bit of 1 0 0 0 0 0 1 0, and bit_write_close");
    close_and_want(with_bits("10000010"), "\x41", 1);
}

#define AFTER_BITS "bit_write_bit_fills_bytes bit_write_close_writes_the_last_byte"

// The ones on both sides of each number show where it starts and ends.
CHECK(bit_write_uint8_writes_8_bits, "bit_write_uint8", ROUND_TRIP,
      "leaves the wrong bits in the file", .after = AFTER_BITS) {
    calls("the bit 1, bit_write_uint8 of 0xc5, the bit 1, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint8(writer, 0xc5);
    bit_write_bit(writer, 1);
    close_and_want(writer, "\x8b\x03", 2);
}

CHECK(bit_write_uint16_writes_16_bits, "bit_write_uint16", ROUND_TRIP,
      "leaves the wrong bits in the file", .after = AFTER_BITS " bit_write_uint8_writes_8_bits") {
    calls("the bit 1, bit_write_uint16 of 0x81c5, the bit 1, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint16(writer, 0x81c5);
    bit_write_bit(writer, 1);
    close_and_want(writer, "\x8b\x03\x03", 3);
}

CHECK(bit_write_uint32_writes_32_bits, "bit_write_uint32", ROUND_TRIP,
      "leaves the wrong bits in the file", .after = AFTER_BITS " bit_write_uint8_writes_8_bits") {
    calls("the bit 1, bit_write_uint32 of 0x902481c5, the bit 1, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint32(writer, 0x902481c5);
    bit_write_bit(writer, 1);
    close_and_want(writer, "\x8b\x03\x49\x20\x03", 5);
}

CHECK(bit_write_close_stores_null, "bit_write_close", HANDOUT,
      "does not set the caller's pointer to NULL") {
    calls("bit_write_open and bit_write_close");
    BitWriter *writer = with_bits("");
    bit_write_close(&writer);
    want_null("the caller's pointer", writer);
}

CHECK(bit_write_close_frees_the_writer, "bit_write_close", LEAK,
      "does not free all that bit_write_open allocated") {
    calls("bit_write_open and bit_write_close");
    BitWriter *writer = with_bits("");
    bit_write_close(&writer);
}
