// A driver that defines the counters, and uses some of the library's names for other things.
#include "../check.h"
#include "io.h"

uint64_t bytes_read = 100, bytes_written = 200;

int encode(int number) {
    return number + 1;
}

int dump_tree(const char *text) {
    return (int)strlen(text);
}

int main(void) {
    uint8_t buffer[3];
    EXPECT_EQ(3, read_bytes(file_with("in", "abc", 3), buffer, 3));
    EXPECT_EQ(2, write_bytes(create_file("out"), buffer, 2));
    EXPECT(bytes_read == 103 && bytes_written == 202);
    EXPECT_EQ(5, encode(dump_tree("four")));
    return 0;
}
