// A sorted list: first in, first out on a tie. Like the reference, it frees the nodes left in it.
#include "pq.h"
#include "tally.h"

#include <stdlib.h>

typedef struct Link {
    Node *node;
    struct Link *next;
} Link;

struct PriorityQueue {
    uint32_t size, capacity;
    Link *head;
};

PriorityQueue *pq_create(uint32_t capacity) {
    TALLY();
    PriorityQueue *q = calloc(1, sizeof *q);
    if (q != NULL) {
        q->capacity = capacity;
    }
    return q;
}

void pq_delete(PriorityQueue **q) {
    TALLY();
    for (Node *n; (*q)->head != NULL && dequeue(*q, &n);) {
        node_delete(&n);
    }
    free(*q);
    *q = NULL;
}

bool pq_empty(PriorityQueue *q) {
    return q->head == NULL;
}

bool pq_full(PriorityQueue *q) {
    return q->size == q->capacity;
}

uint32_t pq_size(PriorityQueue *q) {
    return q->size;
}

bool enqueue(PriorityQueue *q, Node *n) {
    TALLY();
    Link **place = &q->head;
    while (*place != NULL && (*place)->node->frequency <= n->frequency) {
        place = &(*place)->next;
    }
    Link *link = pq_full(q) ? NULL : malloc(sizeof *link);
    if (link == NULL) {
        return false;
    }
    *link = (Link){n, *place};
    *place = link;
    q->size++;
    return true;
}

bool dequeue(PriorityQueue *q, Node **n) {
    TALLY();
    Link *first = q->head;
    if (first == NULL) {
        return false;
    }
    *n = first->node;
    q->head = first->next;
    q->size--;
    free(first);
    return true;
}

void pq_print(PriorityQueue *q) {
    for (Link *link = q->head; link != NULL; link = link->next) {
        node_print(link->node);
    }
}
