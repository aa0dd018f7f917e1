// One block, which fills from its end.
#include "stack.h"
#include "tally.h"

#include <stdlib.h>

struct Stack {
    uint32_t room, capacity;
    Node *items[];
};

Stack *stack_create(uint32_t capacity) {
    TALLY();
    Stack *s = malloc(sizeof *s + capacity * sizeof(Node *));
    if (s != NULL) {
        s->room = s->capacity = capacity;
    }
    return s;
}

void stack_delete(Stack **s) {
    TALLY();
    free(*s);
    *s = NULL;
}

bool stack_empty(Stack *s) {
    return s->room == s->capacity;
}

bool stack_full(Stack *s) {
    return s->room == 0;
}

uint32_t stack_size(Stack *s) {
    return s->capacity - s->room;
}

bool stack_push(Stack *s, Node *n) {
    TALLY();
    if (stack_full(s)) {
        return false;
    }
    s->items[--s->room] = n;
    return true;
}

bool stack_pop(Stack *s, Node **n) {
    TALLY();
    if (stack_empty(s)) {
        return false;
    }
    *n = s->items[s->room++];
    return true;
}

void stack_print(Stack *s) {
    for (uint32_t i = s->room; i < s->capacity; i++) {
        node_print(s->items[i]);
    }
}
