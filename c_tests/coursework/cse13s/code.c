// A popped bit stays in the array.
#include "code.h"
#include "bit_vector.h"
#include "tally.h"

#include <stdio.h>

Code code_init(void) {
    TALLY();
    return (Code){0, {0}};
}

uint32_t code_size(Code *c) {
    return c->top;
}

bool code_empty(Code *c) {
    return c->top == 0;
}

bool code_full(Code *c) {
    return c->top == ALPHABET;
}

bool code_push_bit(Code *c, uint8_t bit) {
    TALLY();
    if (code_full(c)) {
        return false;
    }
    put_bit(c->bits, c->top++, bit);
    return true;
}

bool code_pop_bit(Code *c, uint8_t *bit) {
    TALLY();
    if (code_empty(c)) {
        return false;
    }
    *bit = bit_at(c->bits, --c->top);
    return true;
}

void code_print(Code *c) {
    for (uint32_t i = 0; i < c->top; i++) {
        printf("%d ", bit_at(c->bits, i));
    }
}
