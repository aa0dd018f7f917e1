#include "check.h"
#include "pq.h"

// Dequeues a node, frees it, and returns its frequency.
static uint64_t dequeued_frequency(PriorityQueue *q) {
    Node *node = NULL;
    EXPECT(dequeue(q, &node));
    EXPECT(node != NULL);
    uint64_t frequency = node->frequency;
    node_delete(&node);
    return frequency;
}

static void a_new_queue_is_empty(void) {
    Node *node = NULL;
    PriorityQueue *q = pq_create(4);
    EXPECT(q != NULL);
    EXPECT(pq_empty(q));
    REFUTE(pq_full(q));
    EXPECT_EQ(0, pq_size(q));
    REFUTE(dequeue(q, &node));
    pq_delete(&q);
    EXPECT(q == NULL);
}

static void holds_exactly_its_capacity(void) {
    PriorityQueue *q = pq_create(256);
    for (uint32_t i = 0; i < 256; i++) {
        REFUTE(pq_full(q));
        EXPECT(enqueue(q, node_create((uint8_t)i, 256 - i)));
        EXPECT_EQ(i + 1, pq_size(q));
    }
    Node *extra = node_create('x', 1);
    EXPECT(pq_full(q));
    REFUTE(pq_empty(q));
    REFUTE(enqueue(q, extra));
    node_delete(&extra);
    for (uint32_t i = 1; i <= 256; i++) {
        EXPECT_EQ(i, dequeued_frequency(q));
    }
    EXPECT(pq_empty(q));
    pq_delete(&q);
}

static void compares_all_64_bits(void) {
    PriorityQueue *q = pq_create(4);
    EXPECT(enqueue(q, node_create('a', 1ull << 32)));
    EXPECT(enqueue(q, node_create('b', 7)));
    EXPECT(enqueue(q, node_create('c', 3000000000)));
    pq_print(q);
    EXPECT_EQ(7, dequeued_frequency(q));
    EXPECT_EQ(3000000000, dequeued_frequency(q));
    EXPECT_EQ(1ull << 32, dequeued_frequency(q));
    pq_delete(&q);
}

static void gives_the_least_frequency_between_enqueues(void) {
    enum { CAPACITY = 20, FREQUENCIES = 12 };
    uint32_t waiting[FREQUENCIES + 1] = {0}, size = 0;
    PriorityQueue *q = pq_create(CAPACITY);
    for (int step = 0; step < 2000 || size > 0; step++) {
        if (step < 2000 && size < CAPACITY && (size == 0 || next_random() % 2)) {
            uint32_t frequency = 1 + next_random() % FREQUENCIES;
            EXPECT(enqueue(q, node_create((uint8_t)step, frequency)));
            waiting[frequency]++;
            size++;
        } else {
            uint32_t least = 1;
            while (least < FREQUENCIES && waiting[least] == 0) {
                least++;
            }
            EXPECT_EQ(least, dequeued_frequency(q));
            waiting[least]--;
            size--;
        }
        EXPECT_EQ(size, pq_size(q));
    }
    pq_delete(&q);
}

#ifndef HANDOUT_ONLY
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
#endif

int main(void) {
    RUN(a_new_queue_is_empty);
    RUN(holds_exactly_its_capacity);
    RUN(compares_all_64_bits);
    RUN(gives_the_least_frequency_between_enqueues);
#ifndef HANDOUT_ONLY
    RUN(ties_fall_as_in_the_reference_and_printing_changes_nothing);
    RUN(null_and_extreme_capacities_are_harmless);
#endif
    return 0;
}
