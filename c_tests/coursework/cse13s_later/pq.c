// A heap that counts from 1.
#include "pq.h"

#include <stdlib.h>

struct PriorityQueue {
    uint32_t count, capacity;
    Node **heap;
};

PriorityQueue *pq_create(uint32_t capacity) {
    PriorityQueue *q = malloc(sizeof *q);
    if (q) {
        *q = (PriorityQueue){0, capacity, calloc(capacity + 1, sizeof(Node *))};
    }
    return q;
}

void pq_delete(PriorityQueue **q) {
    free((*q)->heap);
    free(*q);
    *q = NULL;
}

bool pq_empty(PriorityQueue *q) {
    return q->count == 0;
}

bool pq_full(PriorityQueue *q) {
    return q->count == q->capacity;
}

uint32_t pq_size(PriorityQueue *q) {
    return q->count;
}

bool enqueue(PriorityQueue *q, Node *n) {
    if (pq_full(q)) {
        return false;
    }
    uint32_t at = ++q->count;
    for (; at > 1 && node_cmp(q->heap[at / 2], n); at /= 2) {
        q->heap[at] = q->heap[at / 2];
    }
    q->heap[at] = n;
    return true;
}

static void sink(PriorityQueue *q, Node *n) {
    uint32_t at = 1;
    for (uint32_t child; (child = 2 * at) <= q->count; at = child) {
        child += child < q->count && node_cmp(q->heap[child], q->heap[child + 1]);
        if (!node_cmp(n, q->heap[child])) {
            break;
        }
        q->heap[at] = q->heap[child];
    }
    q->heap[at] = n;
}

bool dequeue(PriorityQueue *q, Node **n) {
    if (pq_empty(q)) {
        return false;
    }
    *n = q->heap[1];
    sink(q, q->heap[q->count--]);
    return true;
}

void pq_print(PriorityQueue *q) {
    for (uint32_t at = 1; at <= q->count; at++) {
        node_print(q->heap[at]);
    }
}
