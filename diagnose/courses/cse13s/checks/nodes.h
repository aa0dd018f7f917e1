// Nodes made without node.c, whose bugs are for its own checks to find.
#ifndef NODES_H
#define NODES_H

#include "handout.h"
#include "node.h"

static inline Node *leaf(uint8_t symbol, uint64_t frequency) {
    return exact_copy(&(Node){NULL, NULL, symbol, frequency}, sizeof(Node));
}

static inline Node *parent_of(Node *left, Node *right) {
    return exact_copy(&(Node){left, right, '$', left->frequency + right->frequency}, sizeof(Node));
}

static inline void free_nodes(Node *node) {
    if (node != NULL) {
        free_nodes(node->left);
        free_nodes(node->right);
        free(node);
    }
}

#endif
