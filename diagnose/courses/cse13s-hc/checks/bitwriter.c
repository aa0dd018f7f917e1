#include "bitwriter.h"
#include "handout.h"

#define AFTER_BITS                                                                                 \
    "bit_write_bit_fills_a_byte_from_its_lowest_bit bit_write_bit_starts_each_byte_empty"
#define LOWEST_FIRST "Every bit goes through bit_write_bit, the lowest first."

static BitWriter *new_writer(void) {
    BitWriter *writer = bit_write_open("out");
    NEED(writer != NULL);
    return writer;
}

static BitWriter *with_bits(const char *digits) {
    BitWriter *writer = new_writer();
    for (; *digits != '\0'; digits++) {
        bit_write_bit(writer, *digits == '1');
    }
    return writer;
}

static void want_written(BitWriter *writer, const char *bytes, size_t size) {
    bit_write_close(&writer);
    want_file("out", bytes, size);
}

static size_t size_written(void) {
    size_t size;
    free(read_file("out", &size));
    return size;
}

CHECK(bit_write_open_creates_the_file, "bit_write_open", ROUND_TRIP, "does not create its file",
      "It opens the file for writing, and returns the new BitWriter.") {
    calls("bit_write_open of a new name");
    if (bit_write_open("out") == NULL) {
        expected("a BitWriter, and got NULL");
    } else if (access("out", F_OK) != 0) {
        expected("a file of that name, and got none");
    }
}

CHECK(bit_write_bit_fills_a_byte_from_its_lowest_bit, "bit_write_bit", ROUND_TRIP,
      "puts a bit in the wrong place",
      "The first bit is the byte's lowest, and the position and the byte both start at 0.") {
    size_t size;
    calls("bit_write_bit of 1 1 0 1 0 0 0 0 1, and bit_write_close");
    BitWriter *writer = with_bits("110100001");
    bit_write_close(&writer);
    char *got = read_file("out", &size);
    suspect(size == 0, "bit_write_close", "leaves the file empty",
            "Is a full byte written, and is the stream closed?");
    want_bytes("\x0b", 1, got, size > 0);
    free(got);
}

CHECK(bit_write_bit_starts_each_byte_empty, "bit_write_bit", ROUND_TRIP,
      "goes wrong after its first byte",
      "Once a byte is written, both the byte and the position go back to 0.",
      .after = "bit_write_bit_fills_a_byte_from_its_lowest_bit") {
    size_t size;
    calls("bit_write_bit of eight 1s, then 0 1 0 0 0 0 0 0 1, and bit_write_close");
    BitWriter *writer = with_bits("11111111010000001");
    bit_write_close(&writer);
    char *got = read_file("out", &size);
    want_bytes("\xff\x02", 2, got, size < 2 ? size : 2);
    free(got);
}

CHECK(bit_write_close_writes_a_partial_byte, "bit_write_close", ROUND_TRIP,
      "loses the last, partly filled byte",
      "If any bit is waiting, that byte is written before the file is closed.",
      .after = AFTER_BITS) {
    calls("bit_write_bit of 1 0 1, and bit_write_close");
    want_written(with_bits("101"), "\x05", 1);
}

CHECK(
    bit_write_close_writes_a_full_last_byte, "bit_write_close", ROUND_TRIP,
    "loses a last byte that is exactly full",
    "If bit_write_bit writes a full byte only when the next bit comes, eight bits can be waiting.",
    .after = AFTER_BITS " bit_write_close_writes_a_partial_byte") {
    calls("bit_write_bit of 1 0 0 0 0 0 1 0, and bit_write_close");
    BitWriter *writer = with_bits("10000010");
    bit_write_close(&writer);
    want_number("the bytes in the file, at least,", 1, size_written() > 0);
}

CHECK(bit_write_close_adds_nothing, "bit_write_close", HANDOUT, "writes a byte too many",
      "A byte is written at the end only if it holds a bit.",
      .after = AFTER_BITS " bit_write_close_writes_a_full_last_byte") {
    calls("bit_write_bit of 1 0 0 0 0 0 1 0, and bit_write_close");
    want_written(with_bits("10000010"), "A", 1);
    calls("bit_write_open and bit_write_close");
    want_written(with_bits(""), "", 0);
}

#define AFTER_CLOSING AFTER_BITS " bit_write_close_writes_a_partial_byte"

CHECK(bit_write_uint8_writes_8_bits, "bit_write_uint8", ROUND_TRIP, "writes wrong bits",
      LOWEST_FIRST, .after = AFTER_CLOSING) {
    calls("bit_write_bit of 1, bit_write_uint8 of 0xc5, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint8(writer, 0xc5);
    want_written(writer, "\x8b\x01", 2);
}

CHECK(bit_write_uint16_writes_16_bits, "bit_write_uint16", ROUND_TRIP, "writes wrong bits",
      LOWEST_FIRST " Does the value pass through a narrower type?",
      .after = AFTER_CLOSING " bit_write_uint8_writes_8_bits") {
    calls("bit_write_bit of 1, bit_write_uint16 of 0x81c5, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint16(writer, 0x81c5);
    want_written(writer, "\x8b\x03\x01", 3);
}

CHECK(bit_write_uint32_writes_32_bits, "bit_write_uint32", ROUND_TRIP, "writes wrong bits",
      LOWEST_FIRST " Does the value pass through a narrower type?",
      .after = AFTER_CLOSING " bit_write_uint8_writes_8_bits") {
    calls("bit_write_bit of 1, bit_write_uint32 of 0x902481c5, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint32(writer, 0x902481c5);
    want_written(writer, "\x8b\x03\x49\x20\x01", 5);
}

CHECK(bit_write_open_empties_an_old_file, "bit_write_open", HANDOUT, "keeps what the file held",
      "The mode is \"wb\".", .after = AFTER_CLOSING) {
    close(file_with("out", "old content", 11));
    calls("bit_write_open of a file of 11 bytes, bit_write_bit of 1, and bit_write_close");
    want_written(with_bits("1"), "\x01", 1);
}

CHECK(bit_write_open_gives_null_on_failure, "bit_write_open", HANDOUT,
      "does not return NULL when the file cannot be opened", "Is the result of fopen tested?") {
    calls("bit_write_open in a folder that does not exist");
    want_null("the result", bit_write_open("no/such"));
}

CHECK(bit_write_close_stores_null, "bit_write_close", HANDOUT, "does not set the pointer to NULL") {
    calls("bit_write_open and bit_write_close");
    BitWriter *writer = new_writer();
    bit_write_close(&writer);
    want_null("the caller's pointer", writer);
    calls("bit_write_close of a pointer that is NULL already");
    bit_write_close(&writer);
}

CHECK(bit_write_close_frees_the_writer, "bit_write_close", LEAK, NULL,
      "Is the BitWriter freed, and before its pointer is lost?") {
    calls("bit_write_open and bit_write_close");
    BitWriter *writer = new_writer();
    bit_write_close(&writer);
}

CHECK(bit_write_open_leaves_nothing_on_failure, "bit_write_open", LEAK, NULL,
      "If fopen fails, a BitWriter that was allocated must be freed.",
      .after = "bit_write_open_gives_null_on_failure") {
    calls("bit_write_open in a folder that does not exist");
    NEED(bit_write_open("no/such") == NULL);
}
