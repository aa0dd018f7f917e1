#include "pq.h"
#include "nodes.h"

enum { MOST_TREES = 256 };

// The trees that a case has enqueued, in that order.
static Node *trees[MOST_TREES];

static PriorityQueue *new_queue(void) {
    PriorityQueue *q = pq_create();
    NEED(q != NULL);
    return q;
}

// Leaves are written as "a5 b2": each is a symbol and a weight.
static size_t count_of(const char *leaves) {
    return (strlen(leaves) + 1) / 3;
}

static PriorityQueue *queue_of(const char *leaves, const char *and_then) {
    calls("pq_create and enqueue of %s (each is a symbol and its weight)%s", leaves, and_then);
    PriorityQueue *q = new_queue();
    for (size_t i = 0; i < count_of(leaves); i++) {
        trees[i] = leaf((uint8_t)leaves[3 * i], (uint32_t)(leaves[3 * i + 1] - '0'));
        enqueue(q, trees[i]);
    }
    return q;
}

// The hand-out has dequeue end the program if the queue is empty, so no check lets it come to that.
static Node *next_tree(PriorityQueue *q) {
    NEED(!pq_is_empty(q));
    return dequeue(q);
}

// Fails, because a call of dequeue gave what is none of the trees.
static _Noreturn void report_stranger(size_t call, const Node *got, size_t count) {
    char wish[80];
    Node seen;
    snprintf(wish, sizeof wish, "call %zu of dequeue to give a tree that went in", call);
    suspect(true, "dequeue", "gives something that was not enqueued", NULL);
    if (got == NULL || !peek(&seen, got, sizeof seen)) {
        expected("%s, and got %s", wish, got == NULL ? "NULL" : "a pointer that leads nowhere");
    }
    for (size_t i = 0; i < count; i++) {
        if (seen.symbol == trees[i]->symbol && seen.weight == trees[i]->weight) {
            suspect(
                true, NULL, "gives back a copy, and not the tree that went in",
                "Is it the pointer that is stored and returned, or the node that it points to?");
            expected("%s, and got a node with the same content at another address", wish);
        }
    }
    expected("%s, and got a pointer to none of them", wish);
}

// Dequeues all the trees, each of which must come once, and notes their places in `trees`.
static void drain(PriorityQueue *q, size_t count, size_t places[]) {
    bool has_come[MOST_TREES] = {false};
    for (size_t i = 0; i < count; i++) {
        if (pq_is_empty(q)) {
            suspect(true, "enqueue", "and dequeue give back fewer trees than went in", NULL);
            expected(
                "every tree to come back, and %zu went in and %zu came out before pq_is_empty "
                "returned true",
                count, i);
        }
        Node *got = dequeue(q);
        size_t place = 0;
        while (place < count && trees[place] != got) {
            place++;
        }
        if (place == count) {
            report_stranger(i + 1, got, count);
        } else if (has_come[place]) {
            suspect(true, "dequeue", "gives the same tree twice", NULL);
            expected("call %zu of dequeue to give a new tree, and got that of enqueue %zu again",
                     i + 1, place + 1);
        }
        has_come[place] = true;
        places[i] = place;
    }
}

static void want_all_back(const char *leaves, size_t places[]) {
    drain(queue_of(leaves, ", and a dequeue for each"), count_of(leaves), places);
}

static void want_order(const char *leaves, const char *right) {
    size_t places[8];
    char got[3 * COUNT(places) + 1] = "";
    want_all_back(leaves, places);
    for (size_t i = 0; i < count_of(leaves); i++) {
        snprintf(got + strlen(got), 4, "%s%.2s", i == 0 ? "" : " ", leaves + 3 * places[i]);
    }
    if (strcmp(right, got) != 0) {
        expected("the order %s, and got %s", right, got);
    }
}

CHECK(pq_create_makes_a_queue, "pq_create", ROUND_TRIP, "returns NULL") {
    calls("pq_create");
    want_pointer("a queue", pq_create());
}

CHECK(a_new_queue_is_empty, "pq_is_empty", ROUND_TRIP, "is false for a new queue") {
    calls("pq_create");
    want_bool("pq_is_empty", true, pq_is_empty(new_queue()));
}

CHECK(an_enqueue_ends_the_emptiness, "pq_is_empty", ROUND_TRIP, "is true after an enqueue",
      .after = "a_new_queue_is_empty") {
    want_bool("pq_is_empty", false, pq_is_empty(queue_of("a1", "")));
    want_bool("pq_is_empty", false, pq_is_empty(queue_of("a1 b2", "")));
}

#define AFTER_EMPTINESS "a_new_queue_is_empty an_enqueue_ends_the_emptiness"

CHECK(an_enqueue_makes_the_size_1, "pq_size_is_1", ROUND_TRIP, "is false after one enqueue",
      .after = AFTER_EMPTINESS) {
    want_bool("pq_size_is_1", true, pq_size_is_1(queue_of("a1", "")));
}

CHECK(dequeue_gives_back_the_tree, "dequeue", ROUND_TRIP,
      "does not give back the tree that was enqueued", .after = AFTER_EMPTINESS) {
    size_t place;
    want_all_back("a1", &place);
}

// A new tree can go last, first, or between two others.
static const char *const small_cases[] = {"a1 b2",    "b2 a1",    "a1 b2 c3", "a1 c3 b2",
                                          "b2 a1 c3", "b2 c3 a1", "c3 a1 b2", "c3 b2 a1"};

CHECK(dequeue_gives_back_every_tree, "enqueue", ROUND_TRIP,
      "and dequeue do not give back each tree once",
      .after = AFTER_EMPTINESS " dequeue_gives_back_the_tree") {
    size_t places[5];
    for (size_t i = 0; i < COUNT(small_cases); i++) {
        want_all_back(small_cases[i], places);
    }
    want_all_back("a1 b1", places);
    want_all_back("b1 a1 a1", places);
    want_all_back("a5 b2 c8 d6 e1", places);
}

#define AFTER_DRAINING AFTER_EMPTINESS " dequeue_gives_back_the_tree dequeue_gives_back_every_tree"

CHECK(more_enqueues_make_the_size_more_than_1, "pq_size_is_1", ROUND_TRIP,
      "is true after several enqueues", .after = AFTER_DRAINING " an_enqueue_makes_the_size_1") {
    for (size_t i = 0; i < COUNT(small_cases); i++) {
        want_bool("pq_size_is_1", false, pq_size_is_1(queue_of(small_cases[i], "")));
    }
}

CHECK(dequeue_gives_the_least_weight_first, "enqueue", HANDOUT,
      "and dequeue do not give the least weight first", .after = AFTER_DRAINING) {
    for (size_t i = 0; i < COUNT(small_cases); i++) {
        want_order(small_cases[i], count_of(small_cases[i]) == 2 ? "a1 b2" : "a1 b2 c3");
    }
    want_order("a2 b1", "b1 a2");
    want_order("b1 a2", "b1 a2");
    want_order("a5 b2 c8 d6 e1", "e1 b2 a5 d6 c8");
}

#define AFTER_ORDER AFTER_DRAINING " dequeue_gives_the_least_weight_first"

CHECK(enqueue_breaks_a_tie_by_symbol, "enqueue", HANDOUT,
      "and dequeue do not give the lower symbol first at equal weights", .after = AFTER_ORDER) {
    want_order("b3 a3", "a3 b3");
    want_order("a3 b3", "a3 b3");
    want_order("c3 a3 d3 b3", "a3 b3 c3 d3");
}

CHECK(enqueue_puts_a_tree_after_its_equals, "enqueue", HANDOUT,
      "and dequeue do not keep equal trees in the order in which they came",
      .after = AFTER_ORDER " enqueue_breaks_a_tie_by_symbol") {
    size_t places[3];
    want_all_back("a3 a3 a3", places);
    if (places[0] != 0 || places[1] != 1) {
        suspect(true, NULL, NULL, "What does the comparison say of two trees that are equal?");
        expected("the trees of enqueue 1, 2 and 3, and got those of %zu, %zu and %zu",
                 places[0] + 1, places[1] + 1, places[2] + 1);
    }
}

CHECK(enqueue_takes_256_trees, "enqueue", ROUND_TRIP, "and dequeue do not give back 256 trees",
      .after = AFTER_DRAINING) {
    size_t places[MOST_TREES];
    calls("pq_create, 256 calls of enqueue, and a dequeue for each");
    PriorityQueue *q = new_queue();
    for (uint32_t i = 0; i < MOST_TREES; i++) {
        trees[i] = leaf((uint8_t)i, 1 + i * 77 % 256 * 1000);
        enqueue(q, trees[i]);
    }
    drain(q, MOST_TREES, places);
}

CHECK(enqueue_works_after_a_dequeue, "enqueue", ROUND_TRIP,
      "and dequeue do not give back a tree that went into an emptied queue",
      .after = AFTER_DRAINING) {
    size_t place;
    PriorityQueue *q = queue_of("a1", ", a dequeue, another enqueue and a dequeue");
    next_tree(q);
    trees[0] = leaf('b', 2);
    enqueue(q, trees[0]);
    drain(q, 1, &place);
}

CHECK(pq_is_empty_follows_the_queue, "pq_is_empty", ROUND_TRIP,
      "is false after the only tree was dequeued", .after = AFTER_DRAINING) {
    PriorityQueue *q = queue_of("a1", ", and a dequeue");
    next_tree(q);
    want_bool("pq_is_empty", true, pq_is_empty(q));
}

CHECK(pq_size_is_1_tells_one_from_two, "pq_size_is_1", ROUND_TRIP,
      "is false after one of two trees was dequeued",
      .after = AFTER_DRAINING " an_enqueue_makes_the_size_1") {
    PriorityQueue *q = queue_of("a1 b2", ", and a dequeue");
    next_tree(q);
    want_bool("pq_size_is_1", true, pq_size_is_1(q));
}

CHECK(pq_size_is_1_takes_an_empty_queue, "pq_size_is_1", HANDOUT, "is true for a new queue",
      .after = "a_new_queue_is_empty more_enqueues_make_the_size_more_than_1") {
    calls("pq_create");
    want_bool("pq_size_is_1", false, pq_size_is_1(new_queue()));
}

CHECK(pq_free_stores_null, "pq_free", HANDOUT, "does not set the caller's pointer to NULL") {
    calls("pq_create and pq_free");
    PriorityQueue *q = new_queue();
    pq_free(&q);
    want_null("the caller's pointer", q);
}

// If the module has freed the tree too, the allocator has written in it or a sanitizer sees this.
static void free_own_tree(void) {
    if (trees[0]->symbol != 'a' || trees[0]->weight != 1) {
        expected("the tree a1 to be as it was, and it was freed or changed");
    }
    free(trees[0]);
}

CHECK(dequeue_leaves_the_tree_alone, "enqueue", ROUND_TRIP,
      "and dequeue do not leave the tree as it was", .after = AFTER_DRAINING) {
    next_tree(queue_of("a1", ", and a dequeue"));
    free_own_tree();
}

CHECK(pq_free_leaves_a_dequeued_tree_alone, "pq_free", ROUND_TRIP,
      "does not leave a tree alone that was dequeued before",
      .after = AFTER_DRAINING " dequeue_leaves_the_tree_alone") {
    PriorityQueue *q = queue_of("a1", ", a dequeue and pq_free");
    next_tree(q);
    pq_free(&q);
    free_own_tree();
}

CHECK(pq_free_frees_the_queue, "pq_free", LEAK, NULL) {
    calls("pq_create and pq_free");
    PriorityQueue *q = new_queue();
    pq_free(&q);
}

CHECK(dequeue_frees_the_element, "dequeue", LEAK, NULL,
      .after = AFTER_DRAINING " pq_free_frees_the_queue pq_free_leaves_a_dequeued_tree_alone") {
    PriorityQueue *q = queue_of("a1 b2", ", a dequeue for each, and pq_free");
    next_tree(q);
    next_tree(q);
    pq_free(&q);
    free(trees[0]);
    free(trees[1]);
}

CHECK(pq_print_leaves_the_queue, "pq_print", PRINT,
      "leaves fewer trees to dequeue than were enqueued", .after = AFTER_DRAINING) {
    int left = 0;
    PriorityQueue *q = queue_of("a1 b2", ", and pq_print");
    pq_print(q);
    for (; left < 2 && !pq_is_empty(q); left++) {
        dequeue(q);
    }
    want_number("the number of trees left", 2, left);
}
