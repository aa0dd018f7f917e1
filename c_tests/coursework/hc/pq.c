// A student's queue: a sorted list.
#include "pq.h"

typedef struct Element {
    Node *tree;
    struct Element *next;
} Element;

struct PriorityQueue {
    Element *list;
};

PriorityQueue *pq_create(void) {
    return calloc(1, sizeof(PriorityQueue));
}

void pq_free(PriorityQueue **q) {
    while (!pq_is_empty(*q)) {
        dequeue(*q);
    }
    free(*q);
    *q = NULL;
}

bool pq_is_empty(PriorityQueue *q) {
    return q->list == NULL;
}

bool pq_size_is_1(PriorityQueue *q) {
    return q->list != NULL && q->list->next == NULL;
}

static bool is_less(const Node *a, const Node *b) {
    return a->weight < b->weight || (a->weight == b->weight && a->symbol < b->symbol);
}

void enqueue(PriorityQueue *q, Node *tree) {
    Element **place = &q->list, *element = malloc(sizeof *element);
    while (*place != NULL && !is_less(tree, (*place)->tree)) {
        place = &(*place)->next;
    }
    *element = (Element){tree, *place};
    *place = element;
}

Node *dequeue(PriorityQueue *q) {
    Element *first = q->list;
    Node *tree = first->tree;
    q->list = first->next;
    free(first);
    return tree;
}

void pq_print(PriorityQueue *q) {
    for (Element *element = q->list; element != NULL; element = element->next) {
        node_print_tree(element->tree);
    }
}
