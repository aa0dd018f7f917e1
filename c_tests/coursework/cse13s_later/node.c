// These modules are a second student's, for Fall 2022: arrays, a heap, and state in statics.
#include "node.h"

#include <stdio.h>
#include <stdlib.h>

Node *node_create(uint8_t symbol, uint64_t frequency) {
    Node *n = malloc(sizeof(Node));
    if (n) {
        n->left = n->right = NULL;
        n->symbol = symbol;
        n->frequency = frequency;
    }
    return n;
}

void node_delete(Node **n) {
    free(*n);
    *n = NULL;
}

Node *node_join(Node *left, Node *right) {
    Node *n = node_create('$', left->frequency + right->frequency);
    if (n) {
        n->left = left;
        n->right = right;
    }
    return n;
}

bool node_cmp(Node *n, Node *m) {
    return n->frequency > m->frequency;
}

void node_print_sym(Node *n) {
    fprintf(stderr, "%02x\n", n->symbol);
}

void node_print(Node *n) {
    node_print_sym(n);
}
