#include "pq.h"
#include "handout.h"

// Makes a queue, and enqueues a leaf for each weight.
static PriorityQueue *queue_of(size_t count, const int weights[]) {
    PriorityQueue *q = pq_create();
    NEED(q != NULL);
    for (size_t i = 0; i < count; i++) {
        enqueue(q, exact_copy(&(Node){.symbol = 'a', .weight = weights[i]}, sizeof(Node)));
    }
    return q;
}

CHECK(pq_create_makes_a_queue, "pq_create", ROUND_TRIP, "returns NULL") {
    calls("pq_create");
    want_pointer("a queue", pq_create());
}

CHECK(a_new_queue_is_empty, "pq_is_empty", ROUND_TRIP, "is false for a new queue") {
    calls("pq_create");
    want_bool("pq_is_empty", true, pq_is_empty(queue_of(0, NULL)));
}

// If the check that .after names fails too, this one is not reported.
CHECK(an_enqueue_ends_the_emptiness, "pq_is_empty", ROUND_TRIP, "is true after an enqueue",
      .after = "a_new_queue_is_empty") {
    calls("pq_create and an enqueue");
    want_bool("pq_is_empty", false, pq_is_empty(queue_of(1, (int[]){5})));
}

CHECK(pq_size_is_1_tells_one_from_two, "pq_size_is_1", ROUND_TRIP,
      "does not tell one tree from two",
      .after = "a_new_queue_is_empty an_enqueue_ends_the_emptiness") {
    calls("pq_create and an enqueue");
    want_bool("pq_size_is_1", true, pq_size_is_1(queue_of(1, (int[]){5})));
    calls("pq_create and two enqueues");
    want_bool("pq_size_is_1", false, pq_size_is_1(queue_of(2, (int[]){5, 7})));
}

// Enqueues the weights, and replaces them with those that dequeue gives.
static void pass_through(size_t count, int weights[]) {
    char text[40] = "";
    for (size_t i = 0; i < count; i++) {
        snprintf(text + strlen(text), 8, " %d", weights[i]);
    }
    calls("enqueue of the weights%s, and a dequeue for each", text);
    PriorityQueue *q = queue_of(count, weights);
    for (size_t i = 0; i < count; i++) {
        Node *tree = NULL;
        if (!dequeue(q, &tree)) {
            expected("every tree to come back, and %zu went in and %zu came out", count, i);
        }
        want_pointer("a tree in *tree", tree);
        weights[i] = (int)tree->weight;
    }
}

// Each case has the weights from 1 to its count, and the smallest cases are first.
static struct {
    size_t count;
    int weights[4];
} cases[] = {{1, {1}}, {2, {1, 2}}, {2, {2, 1}}, {3, {1, 3, 2}}, {4, {2, 4, 1, 3}}};

// The title names both functions, since either may hold the fault.
CHECK(every_tree_comes_back, "enqueue", ROUND_TRIP, "and dequeue do not give back each tree once",
      .after = "a_new_queue_is_empty an_enqueue_ends_the_emptiness") {
    for (size_t i = 0; i < COUNT(cases); i++) {
        pass_through(cases[i].count, cases[i].weights);
        for (int weight = 1; weight <= (int)cases[i].count; weight++) {
            int times = 0;
            for (size_t j = 0; j < cases[i].count; j++) {
                times += cases[i].weights[j] == weight;
            }
            if (times != 1) {
                expected("the weight %d to come out once, and it came %d times", weight, times);
            }
        }
    }
}

CHECK(the_least_weight_comes_first, "enqueue", HANDOUT,
      "and dequeue do not give the least weight first", .after = "every_tree_comes_back") {
    for (size_t i = 0; i < COUNT(cases); i++) {
        pass_through(cases[i].count, cases[i].weights);
        for (size_t j = 0; j < cases[i].count; j++) {
            if (cases[i].weights[j] != (int)j + 1) {
                expected("dequeue %zu to give the weight %zu, and got %d", j + 1, j + 1,
                         cases[i].weights[j]);
            }
        }
    }
}

CHECK(dequeue_refuses_when_empty, "dequeue", HANDOUT, "returns true for a new queue",
      .after = "a_new_queue_is_empty") {
    Node *tree = NULL;
    calls("pq_create and a dequeue");
    want_bool("dequeue", false, dequeue(queue_of(0, NULL), &tree));
}

CHECK(pq_free_stores_null, "pq_free", HANDOUT, "does not set the caller's pointer to NULL") {
    calls("pq_create and pq_free");
    PriorityQueue *q = queue_of(0, NULL);
    pq_free(&q);
    want_null("the caller's pointer", q);
}

CHECK(pq_free_frees_the_queue, "pq_free", LEAK, "does not free all that pq_create allocated") {
    calls("pq_create and pq_free");
    PriorityQueue *q = queue_of(0, NULL);
    pq_free(&q);
}

CHECK(dequeue_frees_the_element, "dequeue", LEAK, "does not free all that enqueue allocated",
      .after = "every_tree_comes_back pq_free_frees_the_queue") {
    Node *tree = NULL;
    calls("pq_create, an enqueue, a dequeue and pq_free");
    PriorityQueue *q = queue_of(1, (int[]){5});
    NEED(dequeue(q, &tree));
    pq_free(&q);
    free(tree);
}
