// A queue of trees, with the lightest first.
#ifndef _PQ_H
#define _PQ_H

#include "node.h"

// Students' files rely on these.
#include <assert.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>

typedef struct PriorityQueue PriorityQueue;

// Gives NULL if there is no memory.
PriorityQueue *pq_create(void);
// Frees the queue, and not its trees, and stores NULL.
void pq_free(PriorityQueue **q);
bool pq_is_empty(PriorityQueue *q);
bool pq_size_is_1(PriorityQueue *q);
// Orders by weight and then by symbol. A tree goes after all that equal it in both.
void enqueue(PriorityQueue *q, Node *tree);
// Gives false if the queue is empty.
bool dequeue(PriorityQueue *q, Node **tree);
void pq_print(PriorityQueue *q);

#endif
