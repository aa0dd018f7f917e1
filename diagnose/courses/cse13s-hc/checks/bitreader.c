#include "bitreader.h"
#include "handout.h"

#define AFTER_BITS "bit_read_bit_starts_at_the_lowest_bit bit_read_bit_goes_on_to_the_next_byte"
#define LOWEST_FIRST "Every bit comes from bit_read_bit, and the first is the lowest."

static BitReader *reader_of(const char *bytes, size_t size) {
    close(file_with("in", bytes, size));
    BitReader *reader = bit_read_open("in");
    NEED(reader != NULL);
    return reader;
}

static void want_next_bits(BitReader *reader, const char *digits) {
    for (int i = 0; digits[i] != '\0'; i++) {
        int got = bit_read_bit(reader);
        suspect(got > 1, NULL, "returns more than one bit",
                "The result is 0 or 1. Is the byte both shifted and masked?");
        if (got != digits[i] - '0') {
            expected("call %d to give %c, and got %d", i + 1, digits[i], got);
        }
    }
}

// The number starts one bit into the file.
static BitReader *before_number(const char *function) {
    calls("bit_read_bit and %s on the bytes 8b 03 49 20 01 00", function);
    BitReader *reader = reader_of("\x8b\x03\x49\x20\x01", 6);
    bit_read_bit(reader);
    return reader;
}

static void want_value(uint32_t right, uint32_t got) {
    if (right != got) {
        expected("0x%" PRIx32 ", and got 0x%" PRIx32, right, got);
    }
}

CHECK(bit_read_open_opens_the_file, "bit_read_open", ROUND_TRIP, "does not open a file that exists",
      "It opens the file for reading, and returns the new BitReader.") {
    close(file_with("in", "x", 1));
    calls("bit_read_open of a file of 1 byte");
    if (bit_read_open("in") == NULL) {
        expected("a BitReader, and got NULL");
    }
    suspect(true, NULL, "changes the file", "The mode is \"rb\".");
    want_file("in", "x", 1);
}

CHECK(bit_read_bit_starts_at_the_lowest_bit, "bit_read_bit", ROUND_TRIP, "gives a wrong bit",
      "The lowest bit comes first. A new reader has no byte yet, so its position starts at 8.") {
    calls("8 calls of bit_read_bit on the bytes 0b 00");
    want_next_bits(reader_of("\x0b", 2), "11010000");
}

CHECK(bit_read_bit_goes_on_to_the_next_byte, "bit_read_bit", ROUND_TRIP,
      "goes wrong after its first byte",
      "After 8 bits it reads another byte, and the position goes back to 0.",
      .after = "bit_read_bit_starts_at_the_lowest_bit") {
    calls("24 calls of bit_read_bit on the bytes 0b 00 41 00");
    want_next_bits(reader_of("\x0b\x00\x41", 4), "110100000000000010000010");
}

CHECK(bit_read_bit_takes_the_byte_ff, "bit_read_bit", ROUND_TRIP,
      "takes the byte ff for the end of the file",
      "fgetc returns an int, so that EOF differs from every byte. Is it compared before it is "
      "narrowed?",
      .after = AFTER_BITS) {
    calls("16 calls of bit_read_bit on the bytes ff 02 00");
    want_next_bits(reader_of("\xff\x02", 3), "1111111101000000");
}

CHECK(bit_read_bit_reads_the_last_bit, "bit_read_bit", ROUND_TRIP, "goes wrong in the last byte",
      "The end of the file matters only when a bit beyond it is asked for.", .after = AFTER_BITS) {
    calls("8 calls of bit_read_bit on the one byte 81");
    want_next_bits(reader_of("\x81", 1), "10000001");
}

CHECK(bit_read_uint8_reads_8_bits, "bit_read_uint8", ROUND_TRIP, "gives a wrong value",
      LOWEST_FIRST, .after = AFTER_BITS) {
    want_value(0xc5, bit_read_uint8(before_number("bit_read_uint8")));
}

CHECK(bit_read_uint16_reads_16_bits, "bit_read_uint16", ROUND_TRIP, "gives a wrong value",
      LOWEST_FIRST " Does the value pass through a narrower type?",
      .after = AFTER_BITS " bit_read_uint8_reads_8_bits") {
    want_value(0x81c5, bit_read_uint16(before_number("bit_read_uint16")));
}

CHECK(bit_read_uint32_reads_32_bits, "bit_read_uint32", ROUND_TRIP, "gives a wrong value",
      LOWEST_FIRST " Does the value pass through a narrower type?",
      .after = AFTER_BITS " bit_read_uint8_reads_8_bits") {
    want_value(0x902481c5, bit_read_uint32(before_number("bit_read_uint32")));
}

CHECK(bit_read_open_gives_null_on_failure, "bit_read_open", HANDOUT,
      "does not return NULL when the file cannot be opened", "Is the result of fopen tested?") {
    calls("bit_read_open of a file that does not exist");
    want_null("the result", bit_read_open("missing"));
}

CHECK(bit_read_close_stores_null, "bit_read_close", HANDOUT, "does not set the pointer to NULL") {
    calls("bit_read_open and bit_read_close");
    BitReader *reader = reader_of("x", 1);
    bit_read_close(&reader);
    want_null("the caller's pointer", reader);
    calls("bit_read_close of a pointer that is NULL already");
    bit_read_close(&reader);
}

CHECK(bit_read_close_closes_the_file, "bit_read_close", HANDOUT, "leaves the file open",
      "valgrind reports a stream that is never closed.") {
    int first_free = file_with("in", "x", 1);
    close(first_free);
    calls("bit_read_open and bit_read_close");
    BitReader *reader = reader_of("x", 1);
    bit_read_close(&reader);
    if (fcntl(first_free, F_GETFD) >= 0) {
        expected("the file to be closed, and it is open");
    }
}

CHECK(bit_read_close_frees_the_reader, "bit_read_close", LEAK, NULL,
      "Is the BitReader freed, and before its pointer is lost?") {
    calls("bit_read_open and bit_read_close");
    BitReader *reader = reader_of("x", 1);
    bit_read_close(&reader);
}

CHECK(bit_read_open_leaves_nothing_on_failure, "bit_read_open", LEAK, NULL,
      "If fopen fails, a BitReader that was allocated must be freed.",
      .after = "bit_read_open_gives_null_on_failure") {
    calls("bit_read_open of a file that does not exist");
    NEED(bit_read_open("missing") == NULL);
}
