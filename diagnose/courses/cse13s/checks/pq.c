#include "pq.h"
#include "nodes.h"

enum { MOST_STEPS = 1024, DEQUEUE = 0 };

// A series of calls: each step is a frequency to enqueue, or DEQUEUE.
typedef struct Script {
    uint32_t capacity;
    int length;
    uint64_t steps[MOST_STEPS];
} Script;

static PriorityQueue *queue_of(uint32_t capacity, uint32_t nodes) {
    PriorityQueue *q = pq_create(capacity);
    NEED(q != NULL);
    for (uint32_t i = 1; i <= nodes; i++) {
        NEED(enqueue(q, leaf((uint8_t)i, i)));
    }
    return q;
}

static void describe(const Script *script, int length) {
    char text[400] = "";
    int used = 0, enqueues = 0;
    for (int i = 0; i < length; i++) {
        unsigned long long step = script->steps[i];
        bool continues = i > 0 && script->steps[i - 1] != DEQUEUE;
        const char *form = step == DEQUEUE ? ", dequeue"
                           : continues     ? " %llu"
                                           : ", enqueue of %llu";
        enqueues += step != DEQUEUE;
        used += i < 12 ? snprintf(text + used, 32, form, step) : 0;
    }
    if (length <= 12) {
        calls("pq_create(%u)%s (the numbers are frequencies)", script->capacity, text);
    } else {
        calls("pq_create(%u), %d enqueues and %d dequeues", script->capacity, enqueues,
              length - enqueues);
    }
}

// Every dequeue must give a node that is waiting, and if in_order, one of least frequency.
static void play(const Script *script, bool in_order) {
    Node *waiting[MOST_STEPS];
    int size = 0;
    describe(script, script->length);
    PriorityQueue *q = queue_of(script->capacity, 0);
    for (int i = 0; i < script->length; i++) {
        Node *node = script->steps[i] == DEQUEUE ? NULL : leaf((uint8_t)i, script->steps[i]);
        if (node != NULL) {
            waiting[size++] = node;
            if (!enqueue(q, node)) {
                NEED(!in_order);
                describe(script, i + 1);
                suspect(true, "enqueue", "refuses a node although there is room", NULL);
                expected("the last enqueue to return true, and got false");
            }
            continue;
        }
        bool gave = dequeue(q, &node);
        int at = 0;
        uint64_t least = UINT64_MAX;
        for (int j = 0; j < size; j++) {
            at = waiting[j] == node ? j : at;
            least = waiting[j]->frequency < least ? waiting[j]->frequency : least;
        }
        if (!gave || size == 0 || waiting[at] != node) {
            NEED(!in_order);
            describe(script, i + 1);
            expected("the last dequeue to give a node that is in the queue, and got %s",
                     !gave          ? "false"
                     : node == NULL ? "NULL"
                                    : "one that is not");
        } else if (in_order && node->frequency != least) {
            describe(script, i + 1);
            want_number("the frequency of the last node out", (long long)least,
                        (long long)node->frequency);
        }
        waiting[at] = waiting[--size];
    }
}

// Fills queues and empties them, the small ones first. With joins, as build_tree does.
static void play_all(bool joins, bool in_order) {
    static Script script;
    static const int sizes[] = {2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 6, 7, 9, 20, 256};
    for (size_t round = 0; round < COUNT(sizes); round++) {
        int nodes = sizes[round];
        // The spare place leaves a fault in the capacity to its own check.
        script = (Script){.capacity = (uint32_t)nodes + 1};
        for (int i = 0; i < nodes; i++) {
            script.steps[script.length++] = 1 + next_random() % (3 * (uint32_t)nodes);
        }
        for (int left = nodes; left > 0; left--) {
            script.steps[script.length++] = DEQUEUE;
            if (joins && left > 1) {
                script.steps[script.length++] = DEQUEUE;
                script.steps[script.length++] = 1 + next_random() % (3 * (uint32_t)nodes);
            }
        }
        play(&script, in_order);
    }
}

CHECK(pq_create_makes_a_queue, "pq_create", ROUND_TRIP, "makes no queue", NULL) {
    calls("pq_create(4)");
    if (pq_create(4) == NULL) {
        expected("a queue, and got NULL");
    }
}

CHECK(dequeue_gives_back_the_node, "dequeue", ROUND_TRIP,
      "does not pass back the node that was enqueued",
      "The queue holds pointers, not copies, and the pointer goes back to the caller through n.") {
    play(&(Script){4, 2, {5, DEQUEUE}}, false);
}

CHECK(pq_size_counts_the_nodes, "pq_size", ROUND_TRIP, "does not count the nodes in the queue",
      "It starts at 0. Each enqueue adds one, and each dequeue takes one away.") {
    Node *node = NULL;
    calls("pq_create(4)");
    want_number("pq_size", 0, pq_size(queue_of(4, 0)));
    calls("pq_create(4) and 3 enqueues");
    PriorityQueue *q = queue_of(4, 3);
    want_number("pq_size", 3, pq_size(q));
    for (int round = 1; round <= 5; round++) {
        calls("pq_create(4), 3 enqueues, and %d of dequeue then enqueue", round);
        NEED(dequeue(q, &node) && enqueue(q, leaf('a', 9)));
        want_number("pq_size", 3, pq_size(q));
    }
}

CHECK(pq_size_counts_a_full_queue, "pq_size", ROUND_TRIP, "miscounts a full queue",
      "Can it tell a full queue from an empty one, and count past 255?",
      .after = "pq_size_counts_the_nodes") {
    calls("pq_create(256) and 256 enqueues");
    want_number("pq_size", 256, pq_size(queue_of(256, 256)));
}

CHECK(the_queue_loses_no_node, "dequeue", ROUND_TRIP, "loses a node, or gives one out twice",
      "When nodes move in enqueue or dequeue, is one overwritten before it is saved?",
      .after = "dequeue_gives_back_the_node") {
    play_all(false, false);
}

CHECK(the_queue_reuses_its_places, "dequeue", ROUND_TRIP,
      "loses a node when enqueues and dequeues are mixed",
      "build_tree enqueues more nodes in all than the capacity. Does every index wrap around, or "
      "come back down?",
      .after = "dequeue_gives_back_the_node the_queue_loses_no_node") {
    play_all(true, false);
}

CHECK(the_queue_holds_its_capacity, "enqueue", ROUND_TRIP, "refuses a node although there is room",
      "A file with all 256 byte values fills pq_create(256) exactly. Is one place never used?",
      .after = "dequeue_gives_back_the_node the_queue_loses_no_node") {
    for (uint32_t capacity = 4; capacity <= 256; capacity *= 64) {
        calls("pq_create(%u) and %u enqueues", capacity, capacity);
        PriorityQueue *q = queue_of(capacity, 0);
        for (uint32_t held = 0; held < capacity; held++) {
            if (!enqueue(q, leaf((uint8_t)held, capacity - held))) {
                calls("pq_create(%u) and %u enqueues", capacity, held);
                suspect(pq_full(q), "pq_full", "says that the queue is full too soon", NULL);
                expected("one more enqueue to return true, and got false");
            }
        }
    }
}

CHECK(pq_empty_follows_the_size, "pq_empty", ROUND_TRIP, "is wrong about an empty queue",
      "It depends on the nodes in the queue now, not on the capacity.",
      .after = "pq_size_counts_the_nodes dequeue_gives_back_the_node") {
    Node *node = NULL;
    calls("pq_create(4)");
    want_bool("pq_empty", true, pq_empty(queue_of(4, 0)));
    calls("pq_create(4) and an enqueue");
    PriorityQueue *q = queue_of(4, 1);
    want_bool("pq_empty", false, pq_empty(q));
    calls("pq_create(4), an enqueue and a dequeue");
    NEED(dequeue(q, &node));
    want_bool("pq_empty", true, pq_empty(q));
}

#define ORDER_HINT                                                                                 \
    "The lowest frequency comes out first. Follow these calls by hand: which way does each "       \
    "comparison go, and which places does it reach?"

CHECK(the_least_frequency_comes_first, "dequeue", HANDOUT,
      "does not keep the least frequency first", ORDER_HINT) {
    play_all(false, true);
}

CHECK(the_order_survives_joins, "dequeue", HANDOUT,
      "loses the order when enqueues and dequeues are mixed", ORDER_HINT, .after = "the_least_frequency_comes_first") {
    play_all(true, true);
}

CHECK(the_order_uses_64_bits, "dequeue", HANDOUT, "misorders large frequencies",
      "A frequency has 64 bits. Does it, or a difference of two, pass through a smaller type?",
      .after = "the_least_frequency_comes_first the_order_survives_joins") {
    play(&(Script){4, 6, {1ull << 32, 7, 3000000000, DEQUEUE, DEQUEUE, DEQUEUE}}, true);
}

CHECK(pq_full_follows_the_size, "pq_full", HANDOUT, "is wrong about a full queue",
      "It is true when the queue holds as many nodes as its capacity.",
      .after = "pq_size_counts_the_nodes the_queue_holds_its_capacity") {
    for (uint32_t held = 0; held <= 4; held++) {
        calls("pq_create(4) and %u enqueues", held);
        want_bool("pq_full", held == 4, pq_full(queue_of(4, held)));
    }
}

CHECK(enqueue_refuses_when_full, "enqueue", HANDOUT, "takes a node when the queue is full",
      "It must look for room before it stores anything.", .after = "pq_full_follows_the_size") {
    calls("pq_create(4) and 5 enqueues");
    want_bool("the fifth", false, enqueue(queue_of(4, 4), leaf('x', 1)));
}

CHECK(dequeue_refuses_when_empty, "dequeue", HANDOUT, "gives a node from an empty queue",
      "It must look for a node before it takes one.", .after = "pq_empty_follows_the_size") {
    Node *node = NULL;
    calls("pq_create(4) and a dequeue");
    want_bool("it", false, dequeue(queue_of(4, 0), &node));
}

CHECK(pq_delete_stores_null, "pq_delete", HANDOUT, "does not set the pointer to NULL") {
    calls("pq_create(4) and pq_delete");
    PriorityQueue *q = queue_of(4, 0);
    pq_delete(&q);
    want_null("the caller's pointer", q);
}

CHECK(pq_delete_frees_the_queue, "pq_delete", LEAK, NULL,
      "Each allocation in pq_create needs a free, the inner ones first.") {
    calls("pq_create(4) and pq_delete");
    PriorityQueue *q = queue_of(4, 0);
    pq_delete(&q);
}

CHECK(dequeue_frees_what_enqueue_made, "dequeue", LEAK, NULL,
      "What enqueue allocates for a node must be freed when the node leaves.") {
    Node *node = leaf('a', 1), *out = NULL;
    calls("pq_create(4), an enqueue, a dequeue and pq_delete");
    PriorityQueue *q = queue_of(4, 0);
    NEED(enqueue(q, node) && dequeue(q, &out) && out == node);
    pq_delete(&q);
    free(node);
}

CHECK(pq_print_changes_nothing, "pq_print", PRINT, "changes the queue",
      "A debug function only looks. Does it dequeue, or move an index?",
      .after = "dequeue_gives_back_the_node the_queue_loses_no_node") {
    Node *node = NULL;
    calls("pq_create(4), 3 enqueues and pq_print");
    PriorityQueue *q = queue_of(4, 3);
    pq_print(q);
    int left = 0;
    while (left < 3 && dequeue(q, &node)) {
        left++;
    }
    want_number("the number of nodes left", 3, left);
}
