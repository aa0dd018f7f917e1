#include "check.h"
#include "stack.h"

static void a_new_stack_is_empty(void) {
    Node *top = NULL;
    Stack *s = stack_create(4);
    EXPECT(s != NULL);
    EXPECT_EQ(0, stack_size(s));
    EXPECT(stack_empty(s));
    REFUTE(stack_pop(s, &top));
    REFUTE(stack_full(s));
    stack_delete(&s);
    EXPECT(s == NULL);
}

static void holds_its_capacity_and_pops_in_reverse(void) {
    enum { CAPACITY = 256 };
    Node *nodes[CAPACITY + 1], *top = NULL;
    Stack *s = stack_create(CAPACITY);
    for (int i = 0; i <= CAPACITY; i++) {
        nodes[i] = node_create((uint8_t)i, 1);
        EXPECT_EQ(i, stack_size(s));
        EXPECT_EQ(i == CAPACITY, stack_full(s));
        EXPECT_EQ(i < CAPACITY, stack_push(s, nodes[i]));
    }
    node_delete(&nodes[CAPACITY]);
    stack_print(s);
    for (int i = CAPACITY - 1; i >= 0; i--) {
        REFUTE(stack_empty(s));
        EXPECT(stack_pop(s, &top));
        EXPECT(top == nodes[i]);
        node_delete(&top);
    }
    EXPECT(stack_empty(s));
    stack_delete(&s);
}

#ifndef HANDOUT_ONLY
static void prints_from_the_bottom_and_leaves_its_nodes_to_the_caller(void) {
    Node a = {NULL, NULL, 'a', 3}, b = {NULL, NULL, 'b', 4};
    Stack *s = stack_create(UINT32_MAX);
    redirect(STDOUT_FILENO, "printed");
    EXPECT(stack_push(s, &a) && stack_push(s, &b));
    stack_print(s);
    EXPECT_PRINTED("[('a', 3), ('b', 4)]\n");
    REFUTE(stack_push(s, NULL) || stack_pop(s, NULL));
    EXPECT_EQ(2, stack_size(s));
    stack_delete(&s);
}

static void null_is_harmless(void) {
    Node leaf = {NULL, NULL, 'a', 1}, *top;
    Stack *none = NULL;
    stack_delete(&none);
    stack_delete(NULL);
    stack_print(NULL);
    EXPECT(stack_empty(NULL) && !stack_full(NULL) && stack_size(NULL) == 0);
    REFUTE(stack_push(NULL, &leaf) || stack_pop(NULL, &top));
}
#endif

int main(void) {
    RUN(a_new_stack_is_empty);
    RUN(holds_its_capacity_and_pops_in_reverse);
#ifndef HANDOUT_ONLY
    RUN(prints_from_the_bottom_and_leaves_its_nodes_to_the_caller);
    RUN(null_is_harmless);
#endif
    return 0;
}
