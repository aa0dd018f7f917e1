#include "pq.h"
#include "nodes.h"

#define AFTER_ORDER "dequeue_gives_back_every_tree dequeue_gives_the_least_weight_first"

static PriorityQueue *new_queue(void) {
    PriorityQueue *q = pq_create();
    NEED(q != NULL);
    return q;
}

// Enqueues a leaf for each letter, whose weight is the digit after it.
static PriorityQueue *queue_of(const char *leaves, Node **nodes) {
    calls("pq_create, and enqueue of these symbols and weights: %s", leaves);
    PriorityQueue *q = new_queue();
    for (size_t i = 0; 3 * i < strlen(leaves); i++) {
        nodes[i] = leaf((uint8_t)leaves[3 * i], (uint32_t)(leaves[3 * i + 1] - '0'));
        enqueue(q, nodes[i]);
    }
    return q;
}

// The places in which the leaves were enqueued, in the order that they come out.
static const char *order_of(const char *leaves) {
    static char order[8];
    Node *nodes[8];
    size_t count = (strlen(leaves) + 1) / 3;
    PriorityQueue *q = queue_of(leaves, nodes);
    for (size_t i = 0; i < count; i++) {
        Node *got = dequeue(q);
        order[i] = '?';
        for (size_t j = 0; j < count; j++) {
            order[i] = got == nodes[j] ? (char)('1' + j) : order[i];
        }
    }
    order[count] = '\0';
    return order;
}

static void want_order(const char *leaves, const char *right) {
    const char *got = order_of(leaves);
    if (strcmp(right, got) != 0) {
        expected("dequeue to give them in the order %s, where 1 is the first enqueued, and got %s",
                 right, got);
    }
}

CHECK(pq_create_makes_a_queue, "pq_create", ROUND_TRIP, "makes no queue", NULL) {
    calls("pq_create");
    if (pq_create() == NULL) {
        expected("a queue, and got NULL");
    }
}

CHECK(dequeue_gives_back_every_tree, "dequeue", ROUND_TRIP, "loses a tree",
      "A new element can go first, between two others, or last. Does each case keep the rest of "
      "the list?") {
    const char *got = order_of("a5 b2 c8 d6 e1");
    for (char place = '1'; place <= '5'; place++) {
        if (strchr(got, place) == NULL) {
            expected("5 calls of dequeue to give each tree once, and number %c never came", place);
        }
    }
}

CHECK(dequeue_gives_the_least_weight_first, "enqueue", HANDOUT,
      "does not keep the least weight first",
      "The new element goes before the first one that is greater.",
      .after = "dequeue_gives_back_every_tree") {
    want_order("a5 b2 c8 d6 e1", "52143");
}

CHECK(enqueue_breaks_a_tie_by_symbol, "enqueue", HANDOUT, "does not order equal weights by symbol",
      "At equal weights the lower symbol goes first. Otherwise the file differs from the "
      "reference's.",
      .after = AFTER_ORDER) {
    want_order("c3 a3 d3 b3", "2413");
}

CHECK(
    enqueue_puts_a_tree_after_its_equals, "enqueue", HANDOUT,
    "puts a tree before one that equals it",
    "Parents all have one symbol, so this decides the tree. The comparison is strictly less than.",
    .after = AFTER_ORDER " enqueue_breaks_a_tie_by_symbol") {
    want_order("a3 a3 a3", "123");
}

CHECK(enqueue_takes_256_trees, "enqueue", ROUND_TRIP, "goes wrong on many trees",
      "There can be a leaf for each of the 256 bytes.", .after = "dequeue_gives_back_every_tree") {
    bool has_come[256] = {false};
    calls("256 calls of enqueue, and as many of dequeue");
    PriorityQueue *q = new_queue();
    for (uint32_t i = 0; i < 256; i++) {
        enqueue(q, leaf((uint8_t)i, 1 + i * 77 % 256 * 1000));
    }
    for (int i = 0; i < 256; i++) {
        Node *got = dequeue(q);
        if (got == NULL || has_come[got->symbol]) {
            expected("call %d of dequeue to give another tree, and it does not", i + 1);
        }
        has_come[got->symbol] = true;
    }
}

CHECK(pq_is_empty_follows_the_queue, "pq_is_empty", ROUND_TRIP, "is wrong",
      "A new queue's list starts as NULL, and so it ends.") {
    Node *nodes[1];
    calls("pq_create");
    want_bool("pq_is_empty", true, pq_is_empty(new_queue()));
    PriorityQueue *q = queue_of("a1", nodes);
    want_bool("pq_is_empty", false, pq_is_empty(q));
    calls("one enqueue and one dequeue");
    dequeue(q);
    want_bool("pq_is_empty", true, pq_is_empty(q));
}

CHECK(pq_size_is_1_tells_one_from_two, "pq_size_is_1", ROUND_TRIP, "is wrong",
      "It is true if there is a first element and no second.",
      .after = "dequeue_gives_back_every_tree") {
    Node *nodes[2];
    want_bool("pq_size_is_1", true, pq_size_is_1(queue_of("a1", nodes)));
    PriorityQueue *q = queue_of("a1 b2", nodes);
    want_bool("pq_size_is_1", false, pq_size_is_1(q));
    calls("two calls of enqueue and one of dequeue");
    dequeue(q);
    want_bool("pq_size_is_1", true, pq_size_is_1(q));
}

CHECK(pq_size_is_1_takes_an_empty_queue, "pq_size_is_1", HANDOUT, "is wrong on an empty queue",
      "There may be no first element.") {
    calls("pq_create");
    want_bool("pq_size_is_1", false, pq_size_is_1(new_queue()));
}

CHECK(pq_free_stores_null, "pq_free", HANDOUT, "does not set the pointer to NULL") {
    calls("pq_create and pq_free");
    PriorityQueue *q = new_queue();
    pq_free(&q);
    want_null("the caller's pointer", q);
}

CHECK(pq_free_frees_the_queue, "pq_free", LEAK, NULL,
      "Is the queue freed, and before its pointer is lost?") {
    calls("pq_create and pq_free");
    PriorityQueue *q = new_queue();
    pq_free(&q);
}

CHECK(dequeue_frees_the_element, "dequeue", LEAK, NULL,
      "The list's element is freed, and its tree is not.",
      .after = "pq_free_frees_the_queue dequeue_gives_back_every_tree") {
    Node *nodes[2];
    PriorityQueue *q = queue_of("a1 b2", nodes);
    calls("two calls each of enqueue and dequeue, and pq_free");
    free(dequeue(q));
    free(dequeue(q));
    pq_free(&q);
}

CHECK(pq_print_leaves_the_queue, "pq_print", PRINT, "changes the queue",
      "It walks the list with a pointer of its own.", .after = AFTER_ORDER) {
    Node *nodes[2];
    PriorityQueue *q = queue_of("a1 b2", nodes);
    calls("two calls of enqueue, and pq_print");
    pq_print(q);
    if (pq_is_empty(q) || dequeue(q) != nodes[0]) {
        expected("the first tree to be there still, and it is not");
    }
}
