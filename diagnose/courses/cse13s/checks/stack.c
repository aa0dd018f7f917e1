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
    calls("stack_create(%u), and %u of stack_push then as many of stack_pop", capacity, count);
    Stack *s = stack_of(capacity, 0);
    for (uint32_t i = 0; i < count; i++) {
        nodes[i] = leaf((uint8_t)i, 1);
        if (!stack_push(s, nodes[i])) {
            suspect(true, "stack_push", "refuses a node although there is room",
                    "A stack holds as many nodes as its capacity. When is it taken to be full?");
            expected("push %u to return true, and got false", i + 1);
        }
    }
    for (uint32_t pops = 1; pops <= count; pops++) {
        Node *top = NULL;
        bool gave = stack_pop(s, &top);
        if (!gave || top != nodes[count - pops]) {
            expected("pop %u to give the node of push %u, and got %s", pops, count - pops + 1,
                     !gave         ? "false"
                     : top == NULL ? "NULL"
                                   : "another");
        }
    }
}

CHECK(stack_create_makes_a_stack, "stack_create", ROUND_TRIP, "makes no stack", NULL) {
    calls("stack_create(4)");
    if (stack_create(4) == NULL) {
        expected("a stack, and got NULL");
    }
}

CHECK(stack_pop_gives_the_last_push, "stack_pop", ROUND_TRIP,
      "does not pass back the last node pushed",
      "Is top the last node, or the first free place? And the node goes back through n.") {
    push_and_pop(4, 1);
    push_and_pop(4, 3);
}

CHECK(the_stack_holds_its_capacity, "stack_push", ROUND_TRIP, "loses a node in a full stack",
      "Is there room for as many pointers as the capacity?",
      .after = "stack_pop_gives_the_last_push") {
    push_and_pop(4, 4);
    push_and_pop(256, 256);
}

CHECK(stack_size_counts_the_nodes, "stack_size", ROUND_TRIP,
      "does not count the nodes on the stack",
      "It starts at 0. Each push adds one, and each pop takes one away.") {
    Node *top = NULL;
    calls("stack_create(4)");
    want_number("stack_size", 0, stack_size(stack_of(4, 0)));
    calls("stack_create(4), 3 pushes and a pop");
    Stack *s = stack_of(4, 3);
    NEED(stack_pop(s, &top));
    want_number("stack_size", 2, stack_size(s));
}

CHECK(stack_empty_follows_the_size, "stack_empty", ROUND_TRIP, "is wrong about an empty stack",
      "What is top in a new stack?", .after = "stack_size_counts_the_nodes") {
    for (uint32_t held = 0; held <= 1; held++) {
        calls("stack_create(4) and %s", held == 0 ? "no push" : "a push");
        want_bool("stack_empty", held == 0, stack_empty(stack_of(4, held)));
    }
}

CHECK(stack_full_follows_the_size, "stack_full", HANDOUT, "is wrong about a full stack",
      "It is true when the stack holds as many nodes as its capacity.",
      .after = "stack_size_counts_the_nodes the_stack_holds_its_capacity") {
    for (uint32_t held = 0; held <= 4; held++) {
        calls("stack_create(4) and %u pushes", held);
        want_bool("stack_full", held == 4, stack_full(stack_of(4, held)));
    }
}

CHECK(stack_push_refuses_when_full, "stack_push", HANDOUT, "takes a node when the stack is full",
      "Its capacity is fixed, so it must look for room first.",
      .after = "stack_full_follows_the_size") {
    calls("stack_create(4) and 5 pushes");
    want_bool("the fifth", false, stack_push(stack_of(4, 4), leaf('x', 1)));
}

CHECK(stack_pop_refuses_when_empty, "stack_pop", HANDOUT, "gives a node from an empty stack",
      "It must look for a node before it takes one.", .after = "stack_empty_follows_the_size") {
    Node *top = NULL;
    calls("stack_create(4) and a pop");
    want_bool("it", false, stack_pop(stack_of(4, 0), &top));
}

CHECK(stack_delete_stores_null, "stack_delete", HANDOUT, "does not set the pointer to NULL") {
    calls("stack_create(4) and stack_delete");
    Stack *s = stack_of(4, 0);
    stack_delete(&s);
    want_null("the caller's pointer", s);
}

CHECK(stack_delete_frees_the_stack, "stack_delete", LEAK, NULL,
      "Each allocation in stack_create needs a free, the inner ones first.") {
    Node *node = leaf('a', 1), *top = NULL;
    calls("stack_create(4), a push, a pop and stack_delete");
    Stack *s = stack_of(4, 0);
    NEED(stack_push(s, node) && stack_pop(s, &top) && top == node);
    stack_delete(&s);
    free(node);
}

CHECK(stack_print_changes_nothing, "stack_print", PRINT, "changes the stack",
      "A debug function only looks. Does it pop, or move top?",
      .after = "stack_pop_gives_the_last_push") {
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
