#include "check.h"
#include "defines.h"

static void has_the_hand_outs_sizes(void) {
    EXPECT_EQ(4096, BLOCK);
    EXPECT_EQ(256, ALPHABET);
    EXPECT_EQ(32, MAX_CODE_SIZE);
    EXPECT_EQ(767, MAX_TREE_SIZE);
}

#define SPELLING(macro) SPELL(macro)
#define SPELL(text) #text

static void magic_is_spring_2021s_in_hex(void) {
    EXPECT_TEXT("0xDEADBEEF", SPELLING(MAGIC));
}

int main(void) {
    RUN(has_the_hand_outs_sizes);
    RUN(magic_is_spring_2021s_in_hex);
    return 0;
}
