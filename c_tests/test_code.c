#include "check.h"
#include "code.h"

static void bits_are_low_first_whatever_top_is(void) {
    struct Code c = code_init();
    EXPECT(code_push_bit(&c, 0) && code_push_bit(&c, 0x80) && code_set_bit(&c, 255));
    EXPECT_EQ(0x02, c.bits[0]);
    EXPECT_EQ(0x80, c.bits[31]);
    EXPECT(code_get_bit(&c, 255) && code_size(&c) == 2);
}

static void garbage_past_top_is_ignored(void) {
    Code c;
    c.top = 0;
    for (uint8_t i = 0; i < 4; i++) {
        code_push_bit(&c, i % 2);
    }
    redirect(STDOUT_FILENO, "printed");
    code_print(&c);
    memset(&c, 0xff, sizeof c);
    EXPECT(code_full(&c) && !code_push_bit(&c, 1) && !code_pop_bit(&c, &(uint8_t){0}));
    c.top = 0;
    code_print(&c);
    EXPECT_PRINTED("[0101]\n[]\n");
}

static void null_is_harmless(void) {
    Code c = {1, {1}};
    EXPECT(code_pop_bit(&c, NULL));
    REFUTE(code_pop_bit(NULL, &c.bits[1]) || code_push_bit(NULL, 1));
    REFUTE(code_set_bit(NULL, 0) || code_clr_bit(NULL, 0) || code_get_bit(NULL, 0));
    EXPECT(code_empty(NULL) && !code_full(NULL) && code_size(NULL) == 0 && c.top == 0);
    code_print(NULL);
}

int main(void) {
    RUN(bits_are_low_first_whatever_top_is);
    RUN(garbage_past_top_is_ignored);
    RUN(null_is_harmless);
    return 0;
}
