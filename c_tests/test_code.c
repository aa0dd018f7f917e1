#include "check.h"
#include "code.h"

static void a_new_code_is_empty_and_zeroed(void) {
    uint8_t bit;
    Code c = code_init();
    EXPECT_EQ(0, c.top);
    for (int i = 0; i < MAX_CODE_SIZE; i++) {
        EXPECT_EQ(0, c.bits[i]);
    }
    EXPECT(code_empty(&c));
    REFUTE(code_full(&c));
    REFUTE(code_pop_bit(&c, &bit));
    EXPECT_EQ(0, code_size(&c));
}

static void holds_256_bits_and_pops_them_in_reverse(void) {
    uint8_t bits[256], popped = 2;
    Code c = code_init();
    // The second round overwrites what the first left behind.
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 256; i++) {
            bits[i] = next_random() % 2;
            REFUTE(code_full(&c));
            EXPECT(code_push_bit(&c, bits[i]));
            EXPECT_EQ(i + 1, code_size(&c));
        }
        EXPECT(code_full(&c));
        REFUTE(code_push_bit(&c, 1));
        code_print(&c);
        for (int i = 255; i >= 0; i--) {
            REFUTE(code_empty(&c));
            EXPECT(code_pop_bit(&c, &popped));
            EXPECT_EQ(bits[i], popped);
        }
        EXPECT(code_empty(&c));
    }
}

#if defined HAS_code_set_bit && defined HAS_code_clr_bit && defined HAS_code_get_bit
#define HAS_SINGLE_BITS
static void sets_clears_and_gets_single_bits(void) {
    Code c = code_init();
    for (uint32_t i = 0; i < 256; i++) {
        code_push_bit(&c, i % 2);
    }
    for (uint32_t i = 0; i < 256; i++) {
        EXPECT_EQ(i % 2, code_get_bit(&c, i));
        EXPECT(i % 3 == 0 ? code_set_bit(&c, i) : code_clr_bit(&c, i));
    }
    for (uint32_t i = 0; i < 256; i++) {
        EXPECT_EQ(i % 3 == 0, code_get_bit(&c, i));
    }
    REFUTE(code_set_bit(&c, 256));
    REFUTE(code_clr_bit(&c, 256));
    REFUTE(code_get_bit(&c, 256));
}
#endif

#ifndef HANDOUT_ONLY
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
#endif

int main(void) {
    RUN(a_new_code_is_empty_and_zeroed);
    RUN(holds_256_bits_and_pops_them_in_reverse);
#ifdef HAS_SINGLE_BITS
    RUN(sets_clears_and_gets_single_bits);
#endif
#ifndef HANDOUT_ONLY
    RUN(bits_are_low_first_whatever_top_is);
    RUN(garbage_past_top_is_ignored);
    RUN(null_is_harmless);
#endif
    return 0;
}
