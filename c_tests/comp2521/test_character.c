#include "../check.h"
#include "character.h"

static void a_character_has_up_to_four_bytes(void) {
    EXPECT_EQ(4, MAX_CHARACTER_LEN);
}

int main(void) {
    RUN(a_character_has_up_to_four_bytes);
    return 0;
}
