// Pushing and popping go through the single-bit functions.
#include "code.h"

#include <stdio.h>

Code code_init(void) {
    Code c = {0};
    return c;
}

uint32_t code_size(Code *c) {
    return c->top;
}

bool code_empty(Code *c) {
    return code_size(c) == 0;
}

bool code_full(Code *c) {
    return code_size(c) == 8 * MAX_CODE_SIZE;
}

bool code_set_bit(Code *c, uint32_t i) {
    return i < ALPHABET && (c->bits[i / 8] |= (uint8_t)(1 << i % 8), true);
}

bool code_clr_bit(Code *c, uint32_t i) {
    return i < ALPHABET && (c->bits[i / 8] &= (uint8_t) ~(1 << i % 8), true);
}

bool code_get_bit(Code *c, uint32_t i) {
    return i < ALPHABET && (c->bits[i / 8] >> i % 8 & 1);
}

bool code_push_bit(Code *c, uint8_t bit) {
    return !code_full(c) && (bit ? code_set_bit(c, c->top++) : code_clr_bit(c, c->top++));
}

bool code_pop_bit(Code *c, uint8_t *bit) {
    return !code_empty(c) && (*bit = code_get_bit(c, --c->top), true);
}

void code_print(Code *c) {
    for (uint32_t i = 0; i < c->top; i++) {
        putchar('0' + code_get_bit(c, i));
    }
}
