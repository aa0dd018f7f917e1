#include "check.h"
#include "pq.h"

static void ties_fall_as_in_the_reference_and_printing_changes_nothing(void) {
    Node nodes[5], *node;
    PriorityQueue *q = pq_create(5);
    redirect(STDOUT_FILENO, "printed");
    pq_print(q);
    for (int i = 0; i < 5; i++) {
        nodes[i] = (Node){NULL, NULL, (uint8_t)('a' + i), 1};
        EXPECT(enqueue(q, &nodes[i]));
    }
    pq_print(q);
    EXPECT_PRINTED("[]\n[('a', 1), ('e', 1), ('d', 1), ('c', 1), ('b', 1)]\n");
    for (const char *symbol = "aed"; *symbol != '\0'; symbol++) {
        EXPECT(dequeue(q, &node));
        EXPECT_EQ(*symbol, node->symbol);
    }
    // The two nodes left are on the stack, so this must not free them.
    pq_delete(&q);
}

static void null_and_extreme_capacities_are_harmless(void) {
    Node leaf = {NULL, NULL, 'a', 1}, *node = &leaf;
    PriorityQueue *none = pq_create(0), *vast = pq_create(UINT32_MAX);
    EXPECT(pq_empty(none) && pq_full(none) && !enqueue(none, node));
    EXPECT(enqueue(vast, node) && !enqueue(vast, NULL) && !dequeue(vast, NULL));
    EXPECT_EQ(1, pq_size(vast));
    pq_delete(&vast);
    pq_delete(&none);
    pq_delete(&none);
    pq_delete(NULL);
    pq_print(NULL);
    EXPECT(pq_empty(NULL) && !pq_full(NULL) && pq_size(NULL) == 0);
    REFUTE(enqueue(NULL, node) || dequeue(NULL, &node));
}

int main(void) {
    RUN(ties_fall_as_in_the_reference_and_printing_changes_nothing);
    RUN(null_and_extreme_capacities_are_harmless);
    return 0;
}
