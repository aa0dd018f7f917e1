#include "code.h"
#include "handout.h"

#define BITS_NOT_BYTES "MAX_CODE_SIZE counts bytes. How many bits do they hold?"
#define ARITHMETIC "Bit i is in byte i / 8, at place i % 8 from the low end. No other bit changes."
#define RANGE "The bits are numbered from 0, so which is the last?"

static Code code_of(uint32_t top, uint8_t every_byte) {
    Code c = {.top = top};
    memset(c.bits, every_byte, sizeof c.bits);
    return c;
}

static void suspect_order(bool is_mirrored) {
    suspect(is_mirrored, NULL, "starts from the high end of a byte",
            "Bit 0 of a code is the least significant bit of bits[0], as in a bit vector.");
    shared_cause(is_mirrored, "bit order");
}

// Applies code_set_bit or code_clr_bit to each bit from..to of a code whose bytes are background.
static void change_bits(bool (*change)(Code *, uint32_t), const char *name, uint8_t background,
                        uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) {
        Code c = code_of(ALPHABET, background), right = c;
        right.bits[i / 8] ^= (uint8_t)(1 << i % 8);
        calls("%s(c, %u) on a code of 256 %s", name, i, background == 0 ? "zeros" : "ones");
        bool accepted = change(&c, i);
        suspect(!accepted, NULL, "refuses a bit that is in range", i > 0 ? BITS_NOT_BYTES : NULL);
        want_bool("it", true, accepted);
        suspect_order(i == 0 && (c.bits[0] ^ background) == 0x80);
        want_bytes(right.bits, MAX_CODE_SIZE, c.bits, MAX_CODE_SIZE);
        calls("%s(c, %u) twice", name, i);
        change(&c, i);
        want_bytes(right.bits, MAX_CODE_SIZE, c.bits, MAX_CODE_SIZE);
    }
}

static void get_bits(uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) {
        Code one = code_of(ALPHABET, 0), zero = code_of(ALPHABET, 0xff);
        one.bits[i / 8] ^= (uint8_t)(1 << i % 8);
        zero.bits[i / 8] ^= (uint8_t)(1 << i % 8);
        calls("code_get_bit(c, %u) on a code in which only that bit is 1", i);
        suspect_order(i == 0 && !code_get_bit(&one, 0) && code_get_bit(&one, 7));
        want_bool("it", true, code_get_bit(&one, i));
        calls("code_get_bit(c, %u) on a code in which only that bit is 0", i);
        want_bool("it", false, code_get_bit(&zero, i));
    }
}

static void want_refusal(bool (*function)(Code *, uint32_t), const char *name) {
    // Ones follow the code, so that a step past its end shows and does no harm.
    Code codes[2] = {code_of(ALPHABET, 0xff), code_of(UINT32_MAX, 0xff)};
    calls("%s(c, 256)", name);
    want_bool("it", false, function(codes, ALPHABET));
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

CHECK(code_init_makes_an_empty_code, "code_init", ROUND_TRIP, "does not set top to 0",
      "A new variable holds whatever was there before.") {
    if (new_code().top != 0) {
        expected("top to be 0, and it is not");
    }
}

CHECK(code_init_zeroes_the_bits, "code_init", HANDOUT, "does not zero the bits",
      "A new variable holds whatever was there before, in each of its MAX_CODE_SIZE bytes.") {
    Code c = new_code();
    for (int i = 0; i < MAX_CODE_SIZE; i++) {
        if (c.bits[i] != 0) {
            expected("bits[%d] to be 0, and it is not", i);
        }
    }
}

CHECK(code_size_counts_bits, "code_size", ROUND_TRIP, "does not count the bits pushed", NULL) {
    for (uint32_t top = 0; top <= ALPHABET; top++) {
        Code c = code_of(top, 0);
        calls("%u pushes", top);
        want_number("code_size", top, code_size(&c));
    }
}

CHECK(code_empty_follows_top, "code_empty", ROUND_TRIP, "is wrong about an empty code", NULL) {
    for (uint32_t top = 0; top <= 2; top++) {
        Code c = code_of(top, 0);
        calls("%u pushes", top);
        want_bool("code_empty", top == 0, code_empty(&c));
    }
}

CHECK(code_full_comes_at_256_bits, "code_full", HANDOUT, "is wrong about a full code",
      "A code is full at ALPHABET bits.") {
    for (uint32_t top = 0; top <= ALPHABET; top++) {
        Code c = code_of(top, 0);
        calls("%u pushes", top);
        bool is_early = top < ALPHABET && code_full(&c);
        suspect(is_early, NULL, "says that the code is full too soon",
                top / 8 == 3 || top / 8 == 4 ? BITS_NOT_BYTES : NULL);
        want_bool("code_full", top == ALPHABET, code_full(&c));
    }
}

CHECK(code_set_bit_sets_one_bit, "code_set_bit", ROUND_TRIP, "sets the wrong bits", ARITHMETIC) {
    change_bits(code_set_bit, "code_set_bit", 0, 0, 24);
}

CHECK(code_clr_bit_clears_one_bit, "code_clr_bit", ROUND_TRIP, "clears the wrong bits, or none",
      ARITHMETIC) {
    change_bits(code_clr_bit, "code_clr_bit", 0xff, 0, 24);
}

CHECK(code_get_bit_gets_one_bit, "code_get_bit", ROUND_TRIP, "gives the wrong bit",
      "Bit i is in byte i / 8, at place i % 8 from the low end. Is the result just that bit?") {
    get_bits(0, 24);
}

CHECK(code_set_bit_takes_0_to_255, "code_set_bit", HANDOUT, "has the wrong range", RANGE,
      .after = "code_set_bit_sets_one_bit") {
    change_bits(code_set_bit, "code_set_bit", 0, 24, ALPHABET);
    want_refusal(code_set_bit, "code_set_bit");
}

CHECK(code_clr_bit_takes_0_to_255, "code_clr_bit", HANDOUT, "has the wrong range", RANGE,
      .after = "code_clr_bit_clears_one_bit") {
    change_bits(code_clr_bit, "code_clr_bit", 0xff, 24, ALPHABET);
    want_refusal(code_clr_bit, "code_clr_bit");
}

CHECK(code_get_bit_takes_0_to_255, "code_get_bit", HANDOUT, "has the wrong range",
      "A code has the bits 0 to 255. MAX_CODE_SIZE counts bytes, not bits.",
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
        calls(i == 0 ? "a push of the bit 1" : "%u pushes of the bits 1 0 1 1 0 1 ...", i + 1);
        bool accepted = code_push_bit(&c, bit_of_pattern(i));
        suspect(!accepted, NULL, "refuses a bit although there is room",
                i > 0 ? BITS_NOT_BYTES : "It returns true when it has pushed the bit.");
        want_bool("the last push", true, accepted);
        want_number("top", i + 1, c.top);
        suspect_order(i == 0 && c.bits[0] == 0x80);
        want_bytes(right.bits, i / 8 + 1, c.bits, i / 8 + 1);
    }
    return c;
}

CHECK(code_push_bit_appends, "code_push_bit", ROUND_TRIP, "does not store the bit at top",
      "Bit i is in byte i / 8, at place i % 8 from the low end, and top moves after that.") {
    pushed_pattern(24);
}

CHECK(code_push_bit_takes_256_bits, "code_push_bit", HANDOUT, "does not stop at 256 bits",
      "It must look for room before it stores anything.", .after = "code_push_bit_appends") {
    Code codes[2] = {pushed_pattern(ALPHABET)};
    calls("257 pushes");
    want_bool("the last", false, code_push_bit(codes, 1));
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

CHECK(code_pop_bit_lowers_top, "code_pop_bit", ROUND_TRIP, "does not remove exactly one bit",
      "The bits below the one popped must stay as they are.") {
    uint8_t bit;
    for (uint32_t count = 1; count <= 24; count++) {
        calls("%u pushes and a pop", count);
        Code c = pushed(count), shorter = pushed(count - 1);
        want_bool("the pop", true, code_pop_bit(&c, &bit));
        want_number("top", count - 1, c.top);
        // Pushing ones over whatever lies above top leaves only the bits below to differ.
        while (c.top % 8 != 0 && code_push_bit(&c, 1) && code_push_bit(&shorter, 1)) {
        }
        want_bytes(shorter.bits, shorter.top / 8, c.bits, shorter.top / 8);
    }
}

CHECK(a_popped_bit_is_forgotten, "code_push_bit", ROUND_TRIP,
      "leaves a stale 1 where it pushes a 0",
      "A popped 1 is still in the array. Which function clears it, the pop or the next push?",
      .after = "code_pop_bit_lowers_top") {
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
        want_bytes(right.bits, below / 8 + 1, c.bits, below / 8 + 1);
    }
}

CHECK(code_pop_bit_passes_back_the_bit, "code_pop_bit", HANDOUT, "passes back the wrong bit",
      "top is one past the last bit, and the result is 0 or 1.",
      .after = "code_pop_bit_lowers_top") {
    for (uint32_t count = 1; count <= 24; count++) {
        uint8_t bit = 2;
        calls("%u pushes, the last of %d, and a pop", count, bit_of_pattern(count - 1));
        Code c = pushed(count);
        NEED(code_pop_bit(&c, &bit));
        want_number("the bit", bit_of_pattern(count - 1), bit);
    }
}

CHECK(code_pop_bit_refuses_when_empty, "code_pop_bit", HANDOUT, "pops from an empty code",
      "It must look for a bit before it lowers top.") {
    uint8_t bit;
    Code c = code_of(0, 0);
    calls("a pop from a new code");
    want_bool("it", false, code_pop_bit(&c, &bit));
    want_number("top", 0, c.top);
}

CHECK(code_init_allocates_nothing, "code_init", LEAK, NULL,
      "A Code is returned by value, and has no destructor. Does it need the heap?") {
    new_code();
}

CHECK(code_print_changes_nothing, "code_print", PRINT, "changes the code",
      "A debug function only looks. Does it pop?") {
    Code c = code_of(10, 0);
    calls("code_print of a code of 10 bits");
    code_print(exact_copy(&c, sizeof c));
    code_print(&c);
    want_number("top", 10, c.top);
}
