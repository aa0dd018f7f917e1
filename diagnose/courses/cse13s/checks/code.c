#include "code.h"
#include "handout.h"

#define UNSET_HINT "What does a new variable hold before anything is stored in it?"
#define BITS_NOT_BYTES "MAX_CODE_SIZE counts bytes. How many bits do they hold?"

// No shift or mask of the bytes in these checks gives it.
enum { UNSET_BIT = 0xe7 };

static Code code_of(uint32_t top, uint8_t every_byte) {
    Code c = {.top = top};
    memset(c.bits, every_byte, sizeof c.bits);
    return c;
}

static void suspect_order(bool is_mirrored) {
    suspect(is_mirrored, NULL, "takes bit 0 to be the high end of a byte",
            "Which end of bits[0] is bit 0 in a bit vector?");
    shared_cause(is_mirrored, "bit order");
}

// A limit at 32 is the size of the array, taken for the number of bits.
static const char *limit_hint(uint32_t limit) {
    return limit == MAX_CODE_SIZE || limit == MAX_CODE_SIZE - 1 ? BITS_NOT_BYTES : NULL;
}

// Applies code_set_bit or code_clr_bit to each bit from..to of a code whose bytes are background.
static void change_bits(bool (*change)(Code *, uint32_t), const char *name, uint8_t background,
                        uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) {
        Code c = code_of(ALPHABET, background), right = c;
        right.bits[i / 8] ^= (uint8_t)(1 << i % 8);
        calls("%s(c, %u) on a code of 256 %s", name, i, background == 0 ? "zeros" : "ones");
        bool accepted = change(&c, i);
        suspect(!accepted, NULL, "returns false for a bit that is in range", limit_hint(i));
        want_bool("it", true, accepted);
        suspect_order(i == 0 && (c.bits[0] ^ background) == 0x80);
        want_bits(right.bits, MAX_CODE_SIZE, c.bits, MAX_CODE_SIZE);
        calls("%s(c, %u) twice", name, i);
        change(&c, i);
        want_bits(right.bits, MAX_CODE_SIZE, c.bits, MAX_CODE_SIZE);
    }
}

static void get_bits(uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) {
        Code one = code_of(ALPHABET, 0), zero = code_of(ALPHABET, 0xff);
        one.bits[i / 8] ^= (uint8_t)(1 << i % 8);
        zero.bits[i / 8] ^= (uint8_t)(1 << i % 8);
        calls("code_get_bit(c, %u) on a code in which only that bit is 1", i);
        bool got = code_get_bit(&one, i);
        if (!got && i == 0) {
            suspect_order(code_get_bit(&one, 7));
            // The report shows the values of the last call.
            code_get_bit(&one, i);
        }
        suspect(!got, NULL, NULL, limit_hint(i));
        want_bool("it", true, got);
        calls("code_get_bit(c, %u) on a code in which only that bit is 0", i);
        want_bool("it", false, code_get_bit(&zero, i));
    }
}

static void want_refusal(bool (*function)(Code *, uint32_t), const char *name) {
    // Ones follow the code, so that a step past its end shows and does no harm.
    Code codes[2] = {code_of(ALPHABET, 0xff), code_of(UINT32_MAX, 0xff)};
    calls("%s(c, 256)", name);
    bool accepted = function(codes, ALPHABET);
    suspect(accepted, NULL, "returns true for bit 256",
            "The bits are numbered from 0, so which is the last?");
    want_bool("it", false, accepted);
}

// Leaves the stack dirty, where a new Code would otherwise be zero by luck.
__attribute__((noinline)) static void dirty_the_stack(void) {
    volatile uint8_t bytes[2048];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = 0xaa;
    }
}

__attribute__((noinline)) static void initialise(Code *c) {
    *c = code_init();
}

static Code new_code(void) {
    Code c;
    calls("code_init");
    dirty_the_stack();
    initialise(&c);
    return c;
}

CHECK(code_init_makes_an_empty_code, "code_init", ROUND_TRIP, "gives a code whose top is not 0") {
    uint32_t top = new_code().top;
    if (top > ALPHABET) {
        suspect(true, NULL, NULL, UNSET_HINT);
        expected("top to be 0, and got a number above %d", ALPHABET);
    }
    want_number("top", 0, top);
}

CHECK(code_init_zeroes_the_bits, "code_init", HANDOUT, "gives a code whose bits are not all 0") {
    Code c = new_code();
    for (int i = 0; i < MAX_CODE_SIZE; i++) {
        if (c.bits[i] != 0) {
            suspect(c.bits[i] == 0xaa, NULL, NULL, UNSET_HINT);
            expected("bits[%d] to be 00, and got %02x", i, c.bits[i]);
        }
    }
}

CHECK(code_size_counts_bits, "code_size", ROUND_TRIP,
      "does not give the number of bits in the code") {
    for (uint32_t top = 0; top <= ALPHABET; top++) {
        Code c = code_of(top, 0);
        calls("code_size of a code whose top is %u", top);
        want_number("the result", top, code_size(&c));
    }
}

CHECK(code_empty_follows_top, "code_empty", ROUND_TRIP, "is wrong about whether a code is empty") {
    for (uint32_t top = 0; top <= 2; top++) {
        Code c = code_of(top, 0);
        calls("code_empty of a code whose top is %u", top);
        want_bool("it", top == 0, code_empty(&c));
    }
}

CHECK(code_full_comes_at_256_bits, "code_full", HANDOUT, "is false for a code of 256 bits") {
    for (uint32_t top = 0; top <= ALPHABET; top++) {
        Code c = code_of(top, 0);
        calls("code_full of a code whose top is %u", top);
        bool is_full = code_full(&c);
        suspect(is_full && top < ALPHABET, NULL, "is true although there is room", limit_hint(top));
        want_bool("it", top == ALPHABET, is_full);
    }
}

CHECK(code_set_bit_sets_one_bit, "code_set_bit", ROUND_TRIP, "leaves the wrong bits") {
    change_bits(code_set_bit, "code_set_bit", 0, 0, 24);
}

CHECK(code_clr_bit_clears_one_bit, "code_clr_bit", ROUND_TRIP, "leaves the wrong bits") {
    change_bits(code_clr_bit, "code_clr_bit", 0xff, 0, 24);
}

CHECK(code_get_bit_gets_one_bit, "code_get_bit", ROUND_TRIP, "gives the wrong bit") {
    get_bits(0, 24);
}

CHECK(code_set_bit_takes_0_to_255, "code_set_bit", HANDOUT, "leaves the wrong bits far into a code",
      .after = "code_set_bit_sets_one_bit") {
    change_bits(code_set_bit, "code_set_bit", 0, 24, ALPHABET);
    want_refusal(code_set_bit, "code_set_bit");
}

CHECK(code_clr_bit_takes_0_to_255, "code_clr_bit", HANDOUT, "leaves the wrong bits far into a code",
      .after = "code_clr_bit_clears_one_bit") {
    change_bits(code_clr_bit, "code_clr_bit", 0xff, 24, ALPHABET);
    want_refusal(code_clr_bit, "code_clr_bit");
}

CHECK(code_get_bit_takes_0_to_255, "code_get_bit", HANDOUT, "gives the wrong bit far into a code",
      .after = "code_get_bit_gets_one_bit") {
    get_bits(24, ALPHABET);
    want_refusal(code_get_bit, "code_get_bit");
}

static uint8_t bit_of_pattern(uint32_t i) {
    return i % 3 != 1;
}

static Code pushed_pattern(uint32_t count) {
    Code c = code_of(0, 0), right = c;
    for (uint32_t i = 0; i < count; i++) {
        right.bits[i / 8] |= (uint8_t)(bit_of_pattern(i) << i % 8);
        calls(i == 0 ? "a push of the bit 1" : "%u pushes, of 1 0 1 over and over", i + 1);
        bool accepted = code_push_bit(&c, bit_of_pattern(i));
        suspect(!accepted, NULL, "returns false although there is room", limit_hint(i));
        want_bool("the last push", true, accepted);
        suspect(c.top != i + 1, NULL, "does not raise top by 1", NULL);
        want_number("top", i + 1, c.top);
        suspect_order(i == 0 && c.bits[0] == 0x80);
        want_bits(right.bits, i / 8 + 1, c.bits, i / 8 + 1);
    }
    return c;
}

CHECK(code_push_bit_appends, "code_push_bit", ROUND_TRIP, "leaves the wrong bits in the code") {
    pushed_pattern(24);
}

CHECK(code_push_bit_takes_256_bits, "code_push_bit", HANDOUT,
      "leaves the wrong bits in a long code", .after = "code_push_bit_appends") {
    Code codes[2] = {pushed_pattern(ALPHABET)};
    calls("257 pushes");
    bool accepted = code_push_bit(codes, 1);
    suspect(accepted, NULL, "returns true when the code is full", NULL);
    want_bool("the last", false, accepted);
}

// Makes a code with the module's own push, whatever that does inside.
static Code pushed(uint32_t count) {
    Code c = code_of(0, 0);
    for (uint32_t i = 0; i < count; i++) {
        code_push_bit(&c, bit_of_pattern(i));
    }
    NEED(c.top == count);
    return c;
}

CHECK(code_pop_bit_alone_lowers_top, "code_pop_bit", ROUND_TRIP, "does not lower top by 1") {
    for (uint32_t top = 1; top <= 24; top++) {
        Code c = code_of(top, 0);
        calls("code_pop_bit of a code whose top is %u", top);
        code_pop_bit(&c, &(uint8_t){0});
        want_number("top", top - 1, c.top);
    }
}

CHECK(code_pop_bit_lowers_top, "code_pop_bit", ROUND_TRIP,
      "does not leave the code as it was before the last push",
      .after = "code_pop_bit_alone_lowers_top") {
    uint8_t bit;
    for (uint32_t count = 1; count <= 24; count++) {
        calls("%u call(s) of code_push_bit, and a pop", count);
        Code c = pushed(count), shorter = pushed(count - 1);
        bool has_popped = code_pop_bit(&c, &bit);
        suspect(!has_popped, NULL, "returns false although the code has a bit", NULL);
        want_bool("the pop", true, has_popped);
        want_number("top", count - 1, c.top);
        // Pushing ones over whatever lies above top leaves only the bits below to differ.
        for (uint32_t top = c.top; top % 8 != 0; top++) {
            code_push_bit(&c, 1);
            code_push_bit(&shorter, 1);
        }
        size_t size = (count + 6) / 8;
        want_bits(shorter.bits, size, c.bits, size);
    }
}

CHECK(a_popped_bit_is_forgotten, "code_push_bit", ROUND_TRIP,
      "and code_pop_bit leave the wrong bits when a 0 replaces a 1",
      .after = "code_pop_bit_alone_lowers_top code_pop_bit_lowers_top") {
    uint8_t bit;
    for (uint32_t below = 0; below < 16; below++) {
        calls(below == 0 ? "a push of 1, a pop and a push of 0"
                         : "%u pushes, then a push of 1, a pop and a push of 0",
              below);
        Code c = pushed(below), right = c;
        code_push_bit(&right, 0);
        code_push_bit(&c, 1);
        code_pop_bit(&c, &bit);
        code_push_bit(&c, 0);
        NEED(c.top == below + 1);
        suspect((c.bits[below / 8] & ~right.bits[below / 8]) != 0, NULL, NULL,
                "The 1 that was popped is still there. Which function clears it, the pop or the "
                "next push?");
        want_bits(right.bits, below / 8 + 1, c.bits, below / 8 + 1);
    }
}

CHECK(code_pop_bit_passes_back_the_bit, "code_pop_bit", HANDOUT,
      "does not pass back the last bit that was pushed", .after = "code_pop_bit_lowers_top") {
    for (uint32_t count = 1; count <= 24; count++) {
        uint8_t bit = UNSET_BIT, right = bit_of_pattern(count - 1);
        calls("%u call(s) of code_push_bit, the last with %d, and a pop", count, right);
        Code c = pushed(count);
        NEED(code_pop_bit(&c, &bit));
        if (bit == UNSET_BIT) {
            suspect(true, NULL, "does not set *bit", NULL);
            expected("the bit %d, and it did not set *bit", right);
        }
        suspect(bit > 1, NULL, NULL, "A bit is 0 or 1. Is the byte both shifted and masked?");
        want_number("the bit", right, bit);
    }
}

CHECK(code_pop_bit_refuses_when_empty, "code_pop_bit", HANDOUT, "does not refuse an empty code") {
    uint8_t bit;
    Code c = code_of(0, 0);
    calls("a pop from a new code");
    want_bool("it", false, code_pop_bit(&c, &bit));
    want_number("top", 0, c.top);
}

CHECK(code_init_allocates_nothing, "code_init", LEAK, NULL,
      "A Code is returned by value. Does it need the heap?") {
    new_code();
}

CHECK(code_print_changes_nothing, "code_print", PRINT, "changes the code") {
    Code c = code_of(10, 0);
    calls("code_print of a code of 10 bits");
    code_print(exact_copy(&c, sizeof c));
    code_print(&c);
    want_number("top", 10, c.top);
}
