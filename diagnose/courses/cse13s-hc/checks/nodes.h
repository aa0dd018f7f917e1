// Nodes made without node.c, whose bugs are for its own checks to find.
#ifndef NODES_H
#define NODES_H

#include "handout.h"
#include "node.h"

static inline Node *leaf(uint8_t symbol, uint32_t weight) {
    return exact_copy(&(Node){.symbol = symbol, .weight = weight}, sizeof(Node));
}

static inline Node *parent_of(Node *left, Node *right) {
    return exact_copy(&(Node){.weight = left->weight + right->weight, .left = left, .right = right},
                      sizeof(Node));
}

#endif
