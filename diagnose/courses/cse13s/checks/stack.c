#include "stack.h"
#include "nodes.h"

static Stack *stack_of(uint32_t capacity, uint32_t nodes) {
    Stack *s = stack_create(capacity);
    NEED(s != NULL);
    for (uint32_t i = 0; i < nodes; i++) {
        NEED(stack_push(s, leaf((uint8_t)i, 1)));
    }
    return s;
}

static void push_and_pop(uint32_t capacity, uint32_t count) {
    Node *nodes[256];
    calls("stack_create(%u), %u call(s) of stack_push and as many of stack_pop", capacity, count);
    Stack *s = stack_of(capacity, 0);
    for (uint32_t i = 0; i < count; i++) {
        nodes[i] = leaf((uint8_t)i, i + 1);
        if (!stack_push(s, nodes[i])) {
            suspect(true, "stack_push", "returns false although there is room", NULL);
            expected("push %u to return true, and got false", i + 1);
        }
    }
    for (uint32_t left = count; left > 0; left--) {
        char wish[80];
        Node *top = unset_node();
        if (!stack_pop(s, &top)) {
            suspect(true, "stack_pop", "returns false although a node that was pushed is left",
                    NULL);
            expected("pop %u to return true, and got false: %u went in and %u came out",
                     count - left + 1, count, count - left);
        } else if (top == nodes[left - 1]) {
            continue;
        }
        snprintf(wish, sizeof wish, "pop %u to give the node of push %u", count - left + 1, left);
        for (uint32_t i = 0; i < count; i++) {
            if (top == nodes[i]) {
                expected("%s, and got the node of push %u", wish, i + 1);
            }
        }
        wrong_node(wish, nodes[left - 1], top);
    }
}

CHECK(stack_create_makes_a_stack, "stack_create", ROUND_TRIP, "returns NULL") {
    calls("stack_create(4)");
    want_pointer("a stack", stack_create(4));
}

CHECK(a_new_stack_has_size_0, "stack_size", ROUND_TRIP, "is not 0 for a new stack") {
    calls("stack_create(4)");
    want_number("stack_size", 0, stack_size(stack_of(4, 0)));
}

CHECK(a_new_stack_is_empty, "stack_empty", ROUND_TRIP, "is false for a new stack",
      .after = "a_new_stack_has_size_0") {
    calls("stack_create(4)");
    want_bool("stack_empty", true, stack_empty(stack_of(4, 0)));
}

CHECK(a_new_stack_is_not_full, "stack_full", ROUND_TRIP, "is true for a new stack") {
    calls("stack_create(4)");
    want_bool("stack_full", false, stack_full(stack_of(4, 0)));
}

CHECK(stack_push_takes_a_node, "stack_push", ROUND_TRIP, "returns false for a new stack",
      .after = "a_new_stack_is_not_full") {
    calls("stack_create(4) and a push");
    want_bool("stack_push", true, stack_push(stack_of(4, 0), leaf('a', 1)));
}

CHECK(a_push_raises_the_size, "stack_push", ROUND_TRIP, "does not raise stack_size by 1",
      .after = "a_new_stack_has_size_0 stack_push_takes_a_node") {
    for (uint32_t held = 1; held <= 3; held++) {
        calls("stack_create(4) and %u call(s) of stack_push", held);
        want_number("stack_size", held, stack_size(stack_of(4, held)));
    }
}

CHECK(a_push_ends_the_emptiness, "stack_empty", ROUND_TRIP, "is true after a push",
      .after = "a_new_stack_is_empty a_push_raises_the_size") {
    calls("stack_create(4) and a push");
    want_bool("stack_empty", false, stack_empty(stack_of(4, 1)));
}

#define AFTER_PUSHING                                                                              \
    "a_new_stack_is_empty a_new_stack_is_not_full stack_push_takes_a_node a_push_raises_the_size " \
    "a_push_ends_the_emptiness"

CHECK(stack_pop_gives_the_last_push, "stack_pop", ROUND_TRIP,
      "does not give back the last node that was pushed", .after = AFTER_PUSHING) {
    push_and_pop(4, 1);
    push_and_pop(4, 2);
    push_and_pop(4, 3);
}

CHECK(the_stack_reuses_its_places, "stack_pop", ROUND_TRIP,
      "does not give back a node that was pushed after a pop",
      .after = "stack_pop_gives_the_last_push") {
    calls("stack_create(4) and a push");
    Stack *s = stack_of(4, 1);
    for (int round = 1; round <= 6; round++) {
        Node *node = leaf('a', (uint64_t)round + 1), *top = unset_node();
        calls("stack_create(4), a push, and %d of a push then a pop", round);
        if (!stack_push(s, node)) {
            suspect(true, "stack_push", "returns false although pops have made room", NULL);
            expected("the last push to return true, and got false");
        }
        want_bool("the last pop", true, stack_pop(s, &top));
        if (top != node) {
            suspect(top == unset_node(), "stack_pop", NULL, NULL);
            wrong_node("the last pop to give the node of the last push", node, top);
        }
    }
}

CHECK(the_stack_holds_its_capacity, "stack_push", ROUND_TRIP,
      "and stack_pop do not give back the nodes of a full stack",
      .after = "stack_pop_gives_the_last_push") {
    push_and_pop(4, 4);
    push_and_pop(256, 256);
}

CHECK(stack_size_counts_the_nodes, "stack_size", ROUND_TRIP, "is wrong after a pop",
      .after = AFTER_PUSHING) {
    Node *top = NULL;
    calls("stack_create(4), 3 pushes and a pop");
    Stack *s = stack_of(4, 3);
    NEED(stack_pop(s, &top));
    want_number("stack_size", 2, stack_size(s));
}

CHECK(stack_empty_follows_the_size, "stack_empty", ROUND_TRIP, "is wrong after a pop",
      .after = AFTER_PUSHING " stack_size_counts_the_nodes") {
    for (uint32_t held = 1; held <= 2; held++) {
        Node *top = NULL;
        calls("stack_create(4), %u call(s) of stack_push, and a pop", held);
        Stack *s = stack_of(4, held);
        NEED(stack_pop(s, &top));
        want_bool("stack_empty", held == 1, stack_empty(s));
    }
}

CHECK(stack_full_follows_the_size, "stack_full", HANDOUT,
      "is wrong about whether the stack is full",
      .after = AFTER_PUSHING " the_stack_holds_its_capacity") {
    for (uint32_t held = 0; held <= 4; held++) {
        calls("stack_create(4) and %u call(s) of stack_push", held);
        want_bool("stack_full", held == 4, stack_full(stack_of(4, held)));
    }
}

CHECK(stack_push_refuses_when_full, "stack_push", HANDOUT, "returns true when the stack is full",
      .after = "stack_full_follows_the_size") {
    calls("stack_create(4) and 5 pushes");
    want_bool("the fifth", false, stack_push(stack_of(4, 4), leaf('x', 1)));
}

CHECK(stack_pop_refuses_when_empty, "stack_pop", HANDOUT, "returns true for a new stack",
      .after = "a_new_stack_is_empty") {
    Node *top = NULL;
    calls("stack_create(4) and a pop");
    want_bool("it", false, stack_pop(stack_of(4, 0), &top));
}

CHECK(stack_delete_stores_null, "stack_delete", HANDOUT,
      "does not set the caller's pointer to NULL") {
    calls("stack_create(4) and stack_delete");
    Stack *s = stack_of(4, 0);
    stack_delete(&s);
    want_null("the caller's pointer", s);
}

CHECK(stack_delete_leaves_popped_nodes_alone, "stack_delete", ROUND_TRIP,
      "does not leave a node alone that was popped before",
      .after = "stack_pop_gives_the_last_push") {
    Node *node = leaf('a', 7), *top = NULL;
    calls("stack_create(4), a push, a pop and stack_delete");
    Stack *s = stack_of(4, 0);
    NEED(stack_push(s, node) && stack_pop(s, &top) && top == node);
    NEED(node->left == NULL && node->right == NULL && node->frequency == 7);
    stack_delete(&s);
    free_own_leaf(node, 7);
}

CHECK(stack_delete_frees_a_new_stack, "stack_delete", LEAK, NULL,
      "Does each allocation in stack_create have its free?") {
    calls("stack_create(4) and stack_delete");
    Stack *s = stack_of(4, 0);
    stack_delete(&s);
}

CHECK(stack_delete_frees_the_stack, "stack_delete", LEAK, NULL,
      .after = "stack_delete_leaves_popped_nodes_alone stack_delete_frees_a_new_stack") {
    Node *node = leaf('a', 1), *top = NULL;
    calls("stack_create(4), a push, a pop and stack_delete");
    Stack *s = stack_of(4, 0);
    NEED(stack_push(s, node) && stack_pop(s, &top) && top == node);
    stack_delete(&s);
    free(node);
}

CHECK(stack_print_changes_nothing, "stack_print", PRINT,
      "leaves fewer nodes to pop than were pushed", .after = "stack_pop_gives_the_last_push") {
    Node *top = NULL;
    calls("stack_create(4), 3 pushes and stack_print");
    Stack *s = stack_of(4, 3);
    stack_print(s);
    int left = 0;
    while (left < 3 && stack_pop(s, &top)) {
        left++;
    }
    want_number("the number of nodes left", 3, left);
}
