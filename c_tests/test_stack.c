#include "check.h"
#include "stack.h"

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

int main(void) {
    RUN(prints_from_the_bottom_and_leaves_its_nodes_to_the_caller);
    RUN(null_is_harmless);
    return 0;
}
