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

// A check points its variable here before a call, to see whether the call sets it.
static inline Node *unset_node(void) {
    static Node node;
    return &node;
}

// Fails, and says what came through *n in place of the node right. `wish` follows "expected".
static inline _Noreturn void wrong_node(const char *wish, const Node *right, const Node *got) {
    Node seen;
    if (got == unset_node()) {
        suspect(true, NULL, "does not set *n",
                "n points to the caller's pointer. Which of the two gets the node?");
        expected("%s, and it did not set *n", wish);
    } else if (got == NULL || !peek(&seen, got, sizeof seen)) {
        expected("%s, and got %s", wish, got == NULL ? "NULL" : "a pointer that leads nowhere");
    } else if (seen.symbol == right->symbol && seen.frequency == right->frequency) {
        suspect(true, NULL, "gives back a copy, and not the node that went in",
                "Is it the pointer that is stored and passed back, or the node that it points to?");
        expected("%s, and got a node with the same content at another address", wish);
    }
    expected("%s, and got a node with the symbol %d and the frequency %" PRIu64, wish, seen.symbol,
             seen.frequency);
}

// Frees a leaf that is the caller's again. If the module has freed it too, either the allocator has
// written in it or a sanitizer sees the second free.
static inline void free_own_leaf(Node *node, uint64_t frequency) {
    if (node->left != NULL || node->right != NULL || node->frequency != frequency) {
        expected("the node with the frequency %" PRIu64
                 " to be as it was, and it was freed or changed",
                 frequency);
    }
    free(node);
}

#endif
