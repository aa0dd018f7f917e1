#include "bitreader.h"
#include "handout.h"

#define AFTER_BITS "bit_read_bit_starts_at_the_lowest_bit bit_read_bit_goes_on_to_the_next_byte"

static BitReader *reader_of(const char *bytes, size_t size) {
    close(file_with("in", bytes, size));
    BitReader *reader = bit_read_open("in");
    NEED(reader != NULL);
    return reader;
}

static void want_next_bits(BitReader *reader, const char *digits) {
    for (int i = 0; digits[i] != '\0'; i++) {
        int got = bit_read_bit(reader);
        suspect(got > 1, NULL, "returns a number that is not 0 or 1",
                "Is the byte both shifted and masked?");
        if (got != digits[i] - '0') {
            expected("call %d to give %c, and got %d", i + 1, digits[i], got);
        }
    }
}

// The number starts one bit into the file, and a second one follows it.
static BitReader *before_numbers(const char *function) {
    calls("bit_read_bit, and %s twice, on the bytes 8b 03 49 20 b5 66 3c 9e 00", function);
    BitReader *reader = reader_of("\x8b\x03\x49\x20\xb5\x66\x3c\x9e", 9);
    bit_read_bit(reader);
    return reader;
}

static void want_value(const char *which, uint32_t right, uint32_t got) {
    if (right != got) {
        bool is_cut =
            (right > 0xff && got == (right & 0xff)) || (right > 0xffff && got == (right & 0xffff));
        suspect(is_cut, NULL, NULL,
                "Only the low bits are there. How many are read, and can the variable's type hold "
                "them?");
        expected("the %s to be 0x%" PRIx32 ", and got 0x%" PRIx32, which, right, got);
    }
}

CHECK(bit_read_open_opens_the_file, "bit_read_open", ROUND_TRIP,
      "returns NULL for a file that exists") {
    close(file_with("in", "x", 1));
    calls("bit_read_open of a file of 1 byte");
    want_pointer("a BitReader", bit_read_open("in"));
    suspect(true, NULL, "changes the file", "In which mode is the file opened?");
    want_file("in", "x", 1);
}

CHECK(bit_read_bit_starts_at_the_lowest_bit, "bit_read_bit", ROUND_TRIP, "gives a wrong bit") {
    calls("8 calls of bit_read_bit on the bytes 0b 00");
    want_next_bits(reader_of("\x0b", 2), "11010000");
}

CHECK(bit_read_bit_goes_on_to_the_next_byte, "bit_read_bit", ROUND_TRIP,
      "gives a wrong bit after the first byte", .after = "bit_read_bit_starts_at_the_lowest_bit") {
    calls("24 calls of bit_read_bit on the bytes 0b 00 41 00");
    want_next_bits(reader_of("\x0b\x00\x41", 4), "110100000000000010000010");
}

CHECK(bit_read_bit_takes_the_byte_ff, "bit_read_bit", ROUND_TRIP,
      "gives a wrong bit in a file with the byte ff",
      "fgetc returns an int: can ff be told from EOF where they are "
      "compared?",
      .after = AFTER_BITS) {
    calls("16 calls of bit_read_bit on the bytes ff 02 00");
    want_next_bits(reader_of("\xff\x02", 3), "1111111101000000");
}

CHECK(bit_read_bit_reads_the_last_bit, "bit_read_bit", ROUND_TRIP,
      "gives a wrong bit in the last byte", .after = AFTER_BITS) {
    calls("8 calls of bit_read_bit on the one byte 81");
    want_next_bits(reader_of("\x81", 1), "10000001");
}

CHECK(bit_read_uint8_reads_8_bits, "bit_read_uint8", ROUND_TRIP, "gives a wrong value",
      .after = AFTER_BITS) {
    BitReader *reader = before_numbers("bit_read_uint8");
    want_value("first", 0xc5, bit_read_uint8(reader));
    want_value("second", 0x81, bit_read_uint8(reader));
}

CHECK(bit_read_uint16_reads_16_bits, "bit_read_uint16", ROUND_TRIP, "gives a wrong value",
      .after = AFTER_BITS " bit_read_uint8_reads_8_bits") {
    BitReader *reader = before_numbers("bit_read_uint16");
    want_value("first", 0x81c5, bit_read_uint16(reader));
    want_value("second", 0x9024, bit_read_uint16(reader));
}

CHECK(bit_read_uint32_reads_32_bits, "bit_read_uint32", ROUND_TRIP, "gives a wrong value",
      .after = AFTER_BITS " bit_read_uint8_reads_8_bits") {
    BitReader *reader = before_numbers("bit_read_uint32");
    want_value("first", 0x902481c5, bit_read_uint32(reader));
    want_value("second", 0x4f1e335a, bit_read_uint32(reader));
}

CHECK(bit_read_open_gives_null_on_failure, "bit_read_open", HANDOUT,
      "does not return NULL when the file cannot be opened", "Is the result of fopen tested?") {
    calls("bit_read_open of a file that does not exist");
    want_null("the result", bit_read_open("missing"));
}

CHECK(bit_read_close_stores_null, "bit_read_close", HANDOUT,
      "does not set the caller's pointer to NULL") {
    calls("bit_read_open and bit_read_close");
    BitReader *reader = reader_of("x", 1);
    bit_read_close(&reader);
    want_null("the caller's pointer", reader);
}

CHECK(bit_read_close_takes_null, "bit_read_close", HANDOUT,
      "changes a pointer that is NULL already") {
    BitReader *reader = NULL;
    calls("bit_read_close of a pointer that is NULL already");
    bit_read_close(&reader);
    want_null("the caller's pointer", reader);
}

CHECK(bit_read_close_closes_the_file, "bit_read_close", HANDOUT, "leaves the file open") {
    int first_free = file_with("in", "x", 1);
    close(first_free);
    calls("bit_read_open and bit_read_close");
    BitReader *reader = reader_of("x", 1);
    bit_read_close(&reader);
    if (fcntl(first_free, F_GETFD) >= 0) {
        expected("the file to be closed, and it is open");
    }
}

CHECK(bit_read_close_frees_the_reader, "bit_read_close", LEAK, NULL) {
    calls("bit_read_open and bit_read_close");
    BitReader *reader = reader_of("x", 1);
    bit_read_close(&reader);
}

CHECK(bit_read_open_leaves_nothing_on_failure, "bit_read_open", LEAK, NULL,
      "What becomes of the BitReader when the file cannot be opened?",
      .after = "bit_read_open_gives_null_on_failure") {
    calls("bit_read_open of a file that does not exist");
    NEED(bit_read_open("missing") == NULL);
}
