#include "pq.h"
#include "nodes.h"
#include "reach.h"

enum { MOST_STEPS = 1024, MOST_TOLD = 18, DEQUEUE = 0 };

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
    char text[32 * MOST_TOLD] = "";
    int used = 0, enqueues = 0;
    for (int i = 0; i < length; i++) {
        unsigned long long step = script->steps[i];
        bool continues = i > 0 && script->steps[i - 1] != DEQUEUE;
        const char *form = step == DEQUEUE ? ", dequeue"
                           : continues     ? " %llu"
                                           : ", enqueue of %llu";
        enqueues += step != DEQUEUE;
        used += i < MOST_TOLD ? snprintf(text + used, 32, form, step) : 0;
    }
    if (length <= MOST_TOLD) {
        calls("pq_create(%u)%s (the numbers are frequencies)", script->capacity, text);
    } else {
        calls("pq_create(%u), %d enqueues and %d dequeues", script->capacity, enqueues,
              length - enqueues);
    }
}

// Fails, because the dequeue that is the script's step `last` gave a node that is not waiting.
static _Noreturn void report_stranger(Node *const *made, int last, const Node *least,
                                      const Node *got) {
    const char *wish = "the last dequeue to give a node that is in the queue";
    for (int i = 0; i < last; i++) {
        if (got != NULL && got == made[i]) {
            suspect(true, NULL, "gives the same node twice", NULL);
            expected("%s, and got the one with the frequency %" PRIu64 ", which came out before",
                     wish, got->frequency);
        }
    }
    wrong_node(wish, least, got);
}

// A node to which the queue pointed before an enqueue, and not after it.
typedef struct Loss {
    uint64_t frequency; // It is 0 if no node was lost.
    int step;
} Loss;

// Enqueues the last of the waiting nodes. Only the first loss is noted, and only in a small queue.
static bool watched_enqueue(PriorityQueue *q, Node *const *waiting, int size, int step,
                            Loss *loss) {
    uint64_t held[MOST_TOLD] = {0};
    int watched = step < MOST_TOLD && loss->frequency == 0 ? size - 1 : 0;
    for (int i = 0; i < watched; i++) {
        held[i] = leads_to(q, waiting[i]) && block_size(waiting[i]) > 0 ? waiting[i]->frequency : 0;
    }
    bool is_taken = enqueue(q, waiting[size - 1]);
    for (int i = 0; i < watched; i++) {
        if (held[i] > 0 && !leads_to(q, waiting[i])) {
            *loss = (Loss){held[i], step};
        }
    }
    return is_taken;
}

// For when a dequeue has gone wrong. Fails, if an enqueue had lost a node before that.
static void report_loss(const Script *script, Loss loss) {
    if (loss.frequency > 0) {
        describe(script, loss.step + 1);
        suspect(true, "enqueue", "loses a node that was in the queue", NULL);
        expected("the queue to hold the node with the frequency %" PRIu64
                 ", and nothing in it points to that node any more",
                 loss.frequency);
    }
}

// Every dequeue must give a node that is waiting, and if in_order, one of least frequency.
static void play(const Script *script, bool in_order) {
    Node *made[MOST_STEPS] = {NULL}, *waiting[MOST_STEPS];
    int size = 0, came_out = 0;
    Loss loss = {0};
    describe(script, script->length);
    PriorityQueue *q = queue_of(script->capacity, 0);
    for (int i = 0; i < script->length; i++) {
        if (script->steps[i] != DEQUEUE) {
            made[i] = waiting[size++] = leaf((uint8_t)i, script->steps[i]);
            if (!watched_enqueue(q, waiting, size, i, &loss)) {
                NEED(!in_order);
                describe(script, i + 1);
                suspect(true, "enqueue", "returns false although there is room", NULL);
                expected("the last enqueue to return true, and got false");
            }
            continue;
        }
        NEED(size > 0);
        Node *node = unset_node(), *least = waiting[0];
        if (!dequeue(q, &node)) {
            NEED(!in_order);
            report_loss(script, loss);
            describe(script, i + 1);
            suspect(true, NULL, "returns false although a node that was enqueued is left", NULL);
            expected("the last dequeue to return true, and got false: %d went in and %d came out",
                     size + came_out, came_out);
        }
        int at = 0;
        for (int j = 0; j < size; j++) {
            at = waiting[j] == node ? j : at;
            least = waiting[j]->frequency < least->frequency ? waiting[j] : least;
        }
        if (waiting[at] != node) {
            NEED(!in_order);
            report_loss(script, loss);
            describe(script, i + 1);
            report_stranger(made, i, least, node);
        } else if (in_order && node->frequency != least->frequency) {
            describe(script, i + 1);
            want_number("the frequency of the last node out", (long long)least->frequency,
                        (long long)node->frequency);
        }
        waiting[at] = waiting[--size];
        came_out++;
    }
}

// Every order of two and of three frequencies, so that a failure is as small as it can be.
static void play_smallest(bool in_order) {
    static const uint64_t orders[][3] = {{1, 2, 3}, {1, 3, 2}, {2, 1, 3},
                                         {2, 3, 1}, {3, 1, 2}, {3, 2, 1}};
    play(&(Script){4, 4, {1, 2, DEQUEUE, DEQUEUE}}, in_order);
    play(&(Script){4, 4, {2, 1, DEQUEUE, DEQUEUE}}, in_order);
    play(&(Script){4, 4, {1, 1, DEQUEUE, DEQUEUE}}, in_order);
    for (size_t i = 0; i < COUNT(orders); i++) {
        const uint64_t *order = orders[i];
        play(&(Script){4, 6, {order[0], order[1], order[2], DEQUEUE, DEQUEUE, DEQUEUE}}, in_order);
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

CHECK(pq_create_makes_a_queue, "pq_create", ROUND_TRIP, "returns NULL") {
    calls("pq_create(4)");
    want_pointer("a queue", pq_create(4));
}

CHECK(a_new_queue_has_size_0, "pq_size", ROUND_TRIP, "is not 0 for a new queue") {
    calls("pq_create(4)");
    want_number("pq_size", 0, pq_size(queue_of(4, 0)));
}

CHECK(a_new_queue_is_empty, "pq_empty", ROUND_TRIP, "is false for a new queue",
      .after = "a_new_queue_has_size_0") {
    calls("pq_create(4)");
    want_bool("pq_empty", true, pq_empty(queue_of(4, 0)));
}

CHECK(a_new_queue_is_not_full, "pq_full", ROUND_TRIP, "is true for a new queue") {
    calls("pq_create(4)");
    want_bool("pq_full", false, pq_full(queue_of(4, 0)));
}

CHECK(enqueue_takes_a_node, "enqueue", ROUND_TRIP, "returns false for a new queue",
      .after = "a_new_queue_is_not_full") {
    calls("pq_create(4) and an enqueue");
    want_bool("enqueue", true, enqueue(queue_of(4, 0), leaf('a', 1)));
}

CHECK(an_enqueue_raises_the_size, "enqueue", ROUND_TRIP,
      "does not leave pq_size at the number of nodes",
      .after = "a_new_queue_has_size_0 enqueue_takes_a_node") {
    for (uint32_t held = 1; held <= 3; held++) {
        calls("pq_create(4) and %u call(s) of enqueue", held);
        want_number("pq_size", held, pq_size(queue_of(4, held)));
    }
}

CHECK(an_enqueue_ends_the_emptiness, "pq_empty", ROUND_TRIP, "is true after an enqueue",
      .after = "a_new_queue_is_empty an_enqueue_raises_the_size") {
    calls("pq_create(4) and an enqueue");
    want_bool("pq_empty", false, pq_empty(queue_of(4, 1)));
}

#define AFTER_ENQUEUING                                                                            \
    "a_new_queue_is_empty a_new_queue_is_not_full enqueue_takes_a_node "                           \
    "an_enqueue_raises_the_size an_enqueue_ends_the_emptiness"

CHECK(dequeue_gives_back_the_node, "dequeue", ROUND_TRIP,
      "does not give back the node that was enqueued", .after = AFTER_ENQUEUING) {
    play(&(Script){4, 2, {5, DEQUEUE}}, false);
}

CHECK(pq_size_counts_the_nodes, "pq_size", ROUND_TRIP, "is wrong after a dequeue",
      .after = AFTER_ENQUEUING) {
    Node *node = NULL;
    calls("pq_create(4), an enqueue and a dequeue");
    PriorityQueue *q = queue_of(4, 1);
    NEED(dequeue(q, &node));
    want_number("pq_size", 0, pq_size(q));
    calls("pq_create(4) and 3 enqueues");
    q = queue_of(4, 3);
    for (int round = 1; round <= 5; round++) {
        calls("pq_create(4), 3 enqueues, and %d of dequeue then enqueue", round);
        NEED(dequeue(q, &node) && enqueue(q, leaf('a', 9)));
        want_number("pq_size", 3, pq_size(q));
    }
}

CHECK(pq_size_counts_a_full_queue, "pq_size", ROUND_TRIP, "is wrong for a full queue",
      .after = "an_enqueue_raises_the_size") {
    calls("pq_create(4) and 4 enqueues");
    want_number("pq_size", 4, pq_size(queue_of(4, 4)));
    calls("pq_create(256) and 256 enqueues");
    uint32_t size = pq_size(queue_of(256, 256));
    suspect(size == 0, NULL, NULL, "Can the count's type hold 256?");
    want_number("pq_size", 256, size);
}

CHECK(the_queue_loses_no_node, "dequeue", ROUND_TRIP,
      "does not give back each node that was enqueued", .after = "dequeue_gives_back_the_node") {
    play_smallest(false);
    play_all(false, false);
}

CHECK(the_queue_reuses_its_places, "dequeue", ROUND_TRIP,
      "does not give back each node when enqueues and dequeues are mixed",
      .after = "dequeue_gives_back_the_node the_queue_loses_no_node") {
    play_all(true, false);
}

CHECK(the_queue_holds_its_capacity, "enqueue", ROUND_TRIP, "returns false although there is room",
      .after = AFTER_ENQUEUING " dequeue_gives_back_the_node the_queue_loses_no_node") {
    for (uint32_t capacity = 4; capacity <= 256; capacity *= 64) {
        calls("pq_create(%u) and %u enqueues", capacity, capacity);
        PriorityQueue *q = queue_of(capacity, 0);
        for (uint32_t held = 0; held < capacity; held++) {
            if (!enqueue(q, leaf((uint8_t)held, capacity - held))) {
                calls("pq_create(%u) and %u enqueues", capacity, held);
                suspect(held == capacity - 1, NULL, NULL,
                        "It takes all but one. Is one place never used?");
                suspect(pq_full(q), "pq_full", "is true although there is room", NULL);
                expected("one more enqueue to return true, and got false");
            }
        }
    }
}

CHECK(pq_empty_follows_the_size, "pq_empty", ROUND_TRIP, "is wrong after a dequeue",
      .after = AFTER_ENQUEUING " pq_size_counts_the_nodes dequeue_gives_back_the_node") {
    for (uint32_t held = 1; held <= 2; held++) {
        Node *node = NULL;
        calls("pq_create(4), %u call(s) of enqueue, and a dequeue", held);
        PriorityQueue *q = queue_of(4, held);
        NEED(dequeue(q, &node));
        want_bool("pq_empty", held == 1, pq_empty(q));
    }
}

CHECK(the_least_frequency_comes_first, "dequeue", HANDOUT,
      "does not give the least frequency first") {
    play_smallest(true);
    play_all(false, true);
}

CHECK(the_order_survives_joins, "dequeue", HANDOUT,
      "does not give the least frequency first when enqueues and dequeues are mixed",
      .after = "the_least_frequency_comes_first") {
    play_all(true, true);
}

CHECK(the_order_uses_64_bits, "dequeue", HANDOUT,
      "does not give the least frequency first when some are large",
      "Does a frequency, or a difference of two, pass through "
      "a type of fewer than 64 bits?",
      .after = "the_least_frequency_comes_first the_order_survives_joins") {
    play(&(Script){4, 6, {1ull << 32, 7, 3000000000, DEQUEUE, DEQUEUE, DEQUEUE}}, true);
}

CHECK(pq_full_follows_the_size, "pq_full", HANDOUT, "is wrong about whether the queue is full",
      .after = AFTER_ENQUEUING " the_queue_holds_its_capacity") {
    for (uint32_t held = 0; held <= 4; held++) {
        calls("pq_create(4) and %u call(s) of enqueue", held);
        want_bool("pq_full", held == 4, pq_full(queue_of(4, held)));
    }
}

CHECK(enqueue_refuses_when_full, "enqueue", HANDOUT, "returns true when the queue is full",
      .after = "pq_full_follows_the_size") {
    calls("pq_create(4) and 5 enqueues");
    want_bool("the fifth", false, enqueue(queue_of(4, 4), leaf('x', 1)));
}

CHECK(dequeue_refuses_when_empty, "dequeue", HANDOUT, "returns true for a new queue",
      .after = "a_new_queue_is_empty") {
    Node *node = NULL;
    calls("pq_create(4) and a dequeue");
    want_bool("it", false, dequeue(queue_of(4, 0), &node));
}

CHECK(pq_delete_stores_null, "pq_delete", HANDOUT, "does not set the caller's pointer to NULL") {
    calls("pq_create(4) and pq_delete");
    PriorityQueue *q = queue_of(4, 0);
    pq_delete(&q);
    want_null("the caller's pointer", q);
}

CHECK(pq_delete_leaves_dequeued_nodes_alone, "pq_delete", ROUND_TRIP,
      "does not leave a node alone that was dequeued before",
      .after = "dequeue_gives_back_the_node the_queue_loses_no_node") {
    for (uint32_t count = 1; count <= 3; count++) {
        Node *nodes[3], *out = NULL;
        calls("pq_create(4), %u call(s) of enqueue, as many of dequeue, and pq_delete", count);
        PriorityQueue *q = queue_of(4, 0);
        for (uint32_t i = 0; i < count; i++) {
            nodes[i] = leaf('a', i + 1);
            NEED(enqueue(q, nodes[i]));
        }
        for (uint32_t i = 0; i < count; i++) {
            NEED(dequeue(q, &out));
        }
        for (uint32_t i = 0; i < count; i++) {
            NEED(nodes[i]->left == NULL && nodes[i]->right == NULL && nodes[i]->frequency == i + 1);
        }
        pq_delete(&q);
        for (uint32_t i = 0; i < count; i++) {
            free_own_leaf(nodes[i], i + 1);
        }
    }
}

CHECK(pq_delete_frees_the_queue, "pq_delete", LEAK, NULL,
      "Does each allocation in pq_create have its free?") {
    calls("pq_create(4) and pq_delete");
    PriorityQueue *q = queue_of(4, 0);
    pq_delete(&q);
}

CHECK(dequeue_frees_what_enqueue_made, "dequeue", LEAK, NULL,
      .after = "pq_delete_frees_the_queue pq_delete_leaves_dequeued_nodes_alone") {
    Node *node = leaf('a', 1), *out = NULL;
    calls("pq_create(4), an enqueue, a dequeue and pq_delete");
    PriorityQueue *q = queue_of(4, 0);
    NEED(enqueue(q, node) && dequeue(q, &out) && out == node);
    pq_delete(&q);
    free(node);
}

CHECK(pq_print_changes_nothing, "pq_print", PRINT,
      "leaves fewer nodes to dequeue than were enqueued",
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
