#include "check.h"
#include "header.h"

#include <stddef.h>

static void has_the_hand_outs_layout(void) {
    EXPECT_EQ(16, sizeof(Header));
    EXPECT_EQ(0, offsetof(Header, magic));
    EXPECT_EQ(4, offsetof(Header, permissions));
    EXPECT_EQ(6, offsetof(Header, tree_size));
    EXPECT_EQ(8, offsetof(Header, file_size));
}

static void has_a_tag_and_lies_in_memory_as_in_the_file(void) {
    struct Header header = {0xDEADBEEF, 0100644, 14, 6};
    EXPECT_EQ(0, memcmp(&header, "\xef\xbe\xad\xde\xa4\x81\x0e\0\6\0\0\0\0\0\0", 16));
}

int main(void) {
    RUN(has_the_hand_outs_layout);
    RUN(has_a_tag_and_lies_in_memory_as_in_the_file);
    return 0;
}
