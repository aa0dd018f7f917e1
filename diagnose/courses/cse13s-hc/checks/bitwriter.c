#include "bitwriter.h"
#include "handout.h"

#define AFTER_BITS                                                                                 \
    "bit_write_bit_fills_a_byte_from_its_lowest_bit bit_write_bit_starts_each_byte_empty"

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
    size_t got_size;
    bit_write_close(&writer);
    void *got = read_file("out", &got_size);
    want_bits(bytes, size, got, got_size);
}

// The bytes after these are left to other checks.
static void want_start(const char *bytes, size_t size) {
    size_t got_size;
    void *got = read_file("out", &got_size);
    want_leading_bits(bytes, size, got, got_size);
}

static size_t size_written(void) {
    size_t size;
    free(read_file("out", &size));
    return size;
}

// Ones on both sides of a number show where it starts and ends.
static void want_number_between_ones(BitWriter *writer, const char *bytes, size_t size) {
    bit_write_bit(writer, 1);
    want_written(writer, bytes, size);
}

CHECK(bit_write_open_creates_the_file, "bit_write_open", ROUND_TRIP,
      "does not give a BitWriter with a new file") {
    calls("bit_write_open of a new name");
    want_pointer("a BitWriter", bit_write_open("out"));
    if (access("out", F_OK) != 0) {
        expected("a file of that name, and got none");
    }
}

// A writer may hold its bytes back until it is closed, so this judges only those that are out.
CHECK(bit_write_bit_alone_writes_the_right_bytes, "bit_write_bit", ROUND_TRIP,
      "writes the wrong bits") {
    calls("bit_write_bit of 1 1 0 1 0 0 0 0, 0 0 1 0 0 0 0 1 and 1, and no bit_write_close");
    with_bits("11010000001000011");
    fflush(NULL);
    size_t size = size_written();
    want_start("\x0b\x84", size < 2 ? size : 2);
}

CHECK(bit_write_bit_fills_a_byte_from_its_lowest_bit, "bit_write_bit", ROUND_TRIP,
      "and bit_write_close do not write the first byte as it was given",
      .after = "bit_write_bit_alone_writes_the_right_bytes") {
    calls("bit_write_bit of 1 1 0 1 0 0 0 0 1, and bit_write_close");
    BitWriter *writer = with_bits("110100001");
    bit_write_close(&writer);
    if (size_written() == 0) {
        fflush(NULL);
        suspect(size_written() > 0, "bit_write_close", "leaves bytes in the stream's buffer",
                "Is the stream closed?");
        expected("the file to start with the byte 0b, and it is empty");
    }
    want_start("\x0b", 1);
}

CHECK(bit_write_bit_starts_each_byte_empty, "bit_write_bit", ROUND_TRIP,
      "and bit_write_close do not write two bytes as they were given",
      .after =
          "bit_write_bit_alone_writes_the_right_bytes "
          "bit_write_bit_fills_a_byte_from_its_lowest_bit") {
    calls("bit_write_bit of eight 1s, then 0 1 0 0 0 0 0 0 1, and bit_write_close");
    BitWriter *writer = with_bits("11111111010000001");
    bit_write_close(&writer);
    want_start("\xff\x02", 2);
}

CHECK(bit_write_close_writes_a_partial_byte, "bit_write_close", ROUND_TRIP,
      "does not leave a last, partly filled byte in the file as it was given",
      .after = AFTER_BITS) {
    calls("bit_write_bit of 1 0 1, and bit_write_close");
    want_written(with_bits("101"), "\x05", 1);
    calls("bit_write_bit of 1, and bit_write_close");
    want_written(with_bits("1"), "\x01", 1);
    calls("bit_write_bit of 0 0, and bit_write_close");
    want_written(with_bits("00"), "", 1);
    calls("bit_write_bit of seven 1s, and bit_write_close");
    want_written(with_bits("1111111"), "\x7f", 1);
}

CHECK(bit_write_close_writes_a_full_last_byte, "bit_write_close", ROUND_TRIP,
      "does not leave a last byte that is exactly full in the file",
      .after = AFTER_BITS " bit_write_close_writes_a_partial_byte") {
    calls("bit_write_bit of 1 0 0 0 0 0 1 0, and bit_write_close");
    BitWriter *writer = with_bits("10000010");
    bit_write_close(&writer);
    suspect(size_written() == 0, NULL, NULL,
            "When eight bits are waiting, which function writes them?");
    want_start("A", 1);
}

CHECK(bit_write_close_adds_nothing, "bit_write_close", HANDOUT,
      "leaves more bytes in the file than the bits need",
      .after = AFTER_BITS " bit_write_close_writes_a_full_last_byte") {
    calls("bit_write_bit of 1 0 0 0 0 0 1 0, and bit_write_close");
    BitWriter *writer = with_bits("10000010");
    bit_write_close(&writer);
    NEED(size_written() > 0);
    want_number("the number of bytes", 1, (long long)size_written());
}

CHECK(bit_write_close_alone_writes_nothing, "bit_write_close", HANDOUT,
      "leaves something in the file although no bit was written",
      .after = AFTER_BITS " bit_write_close_adds_nothing") {
    calls("bit_write_open and bit_write_close");
    want_written(new_writer(), "", 0);
}

#define AFTER_CLOSING AFTER_BITS " bit_write_close_writes_a_partial_byte"

CHECK(bit_write_uint8_writes_8_bits, "bit_write_uint8", ROUND_TRIP,
      "leaves the wrong bits in the file", .after = AFTER_CLOSING) {
    calls("bit_write_bit of 1, bit_write_uint8 of 0xc5, bit_write_bit of 1, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint8(writer, 0xc5);
    want_number_between_ones(writer, "\x8b\x03", 2);
}

CHECK(bit_write_uint16_writes_16_bits, "bit_write_uint16", ROUND_TRIP,
      "leaves the wrong bits in the file",
      .after = AFTER_CLOSING " bit_write_uint8_writes_8_bits") {
    calls(
        "bit_write_bit of 1, bit_write_uint16 of 0x81c5, bit_write_bit of 1, and bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint16(writer, 0x81c5);
    want_number_between_ones(writer, "\x8b\x03\x03", 3);
}

CHECK(bit_write_uint32_writes_32_bits, "bit_write_uint32", ROUND_TRIP,
      "leaves the wrong bits in the file",
      .after = AFTER_CLOSING " bit_write_uint8_writes_8_bits") {
    calls(
        "bit_write_bit of 1, bit_write_uint32 of 0x902481c5, bit_write_bit of 1, and "
        "bit_write_close");
    BitWriter *writer = with_bits("1");
    bit_write_uint32(writer, 0x902481c5);
    want_number_between_ones(writer, "\x8b\x03\x49\x20\x03", 5);
}

CHECK(bit_write_open_empties_an_old_file, "bit_write_open", HANDOUT,
      "does not replace what a file held", "In which mode is the file opened?",
      .after = AFTER_CLOSING) {
    close(file_with("out", "old content", 11));
    calls("bit_write_open of a file of 11 bytes, bit_write_bit of 1, and bit_write_close");
    want_written(with_bits("1"), "\x01", 1);
}

CHECK(bit_write_open_gives_null_on_failure, "bit_write_open", HANDOUT,
      "does not return NULL when the file cannot be opened", "Is the result of fopen tested?") {
    calls("bit_write_open in a folder that does not exist");
    want_null("the result", bit_write_open("no/such"));
}

CHECK(bit_write_close_stores_null, "bit_write_close", HANDOUT,
      "does not set the caller's pointer to NULL") {
    calls("bit_write_open and bit_write_close");
    BitWriter *writer = new_writer();
    bit_write_close(&writer);
    want_null("the caller's pointer", writer);
}

CHECK(bit_write_close_takes_null, "bit_write_close", HANDOUT,
      "changes a pointer that is NULL already") {
    BitWriter *writer = NULL;
    calls("bit_write_close of a pointer that is NULL already");
    bit_write_close(&writer);
    want_null("the caller's pointer", writer);
}

CHECK(bit_write_close_frees_the_writer, "bit_write_close", LEAK, NULL) {
    calls("bit_write_open and bit_write_close");
    BitWriter *writer = new_writer();
    bit_write_close(&writer);
}

CHECK(bit_write_open_leaves_nothing_on_failure, "bit_write_open", LEAK, NULL,
      "What becomes of the BitWriter when the file cannot be opened?",
      .after = "bit_write_open_gives_null_on_failure") {
    calls("bit_write_open in a folder that does not exist");
    NEED(bit_write_open("no/such") == NULL);
}
