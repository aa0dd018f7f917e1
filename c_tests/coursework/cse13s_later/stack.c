#include "stack.h"

#include <stdlib.h>

struct Stack {
    uint32_t top, capacity;
    Node **items;
};

Stack *stack_create(uint32_t capacity) {
    Stack *s = malloc(sizeof *s);
    if (s) {
        *s = (Stack){0, capacity, calloc(capacity, sizeof(Node *))};
    }
    return s;
}

void stack_delete(Stack **s) {
    free((*s)->items);
    free(*s);
    *s = NULL;
}

uint32_t stack_size(Stack *s) {
    return s->top;
}

bool stack_empty(Stack *s) {
    return stack_size(s) == 0;
}

bool stack_full(Stack *s) {
    return stack_size(s) == s->capacity;
}

bool stack_push(Stack *s, Node *n) {
    return !stack_full(s) && (s->items[s->top++] = n, true);
}

bool stack_pop(Stack *s, Node **n) {
    return !stack_empty(s) && (*n = s->items[--s->top], true);
}

void stack_print(Stack *s) {
    for (uint32_t i = 0; i < s->top; i++) {
        node_print(s->items[i]);
    }
}
