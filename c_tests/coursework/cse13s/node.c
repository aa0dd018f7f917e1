#include "node.h"
#include "tally.h"

#include <stdio.h>
#include <stdlib.h>

Node *node_create(uint8_t symbol, uint64_t frequency) {
    TALLY();
    Node *n = calloc(1, sizeof(Node));
    if (n != NULL) {
        n->symbol = symbol;
        n->frequency = frequency;
    }
    return n;
}

void node_delete(Node **n) {
    TALLY();
    free(*n);
    *n = NULL;
}

Node *node_join(Node *left, Node *right) {
    TALLY();
    Node *parent = malloc(sizeof(Node));
    if (parent != NULL) {
        *parent = (Node){left, right, '$', left->frequency + right->frequency};
    }
    return parent;
}

void node_print(Node *n) {
    printf("node %d\n", n->symbol);
}
