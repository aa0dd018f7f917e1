// A node of a Huffman tree.
#ifndef _NODE_H
#define _NODE_H

#include <inttypes.h>

typedef struct Node Node;

struct Node {
    uint8_t symbol;
    double weight;
    uint64_t code;
    uint8_t code_length;
    Node *left;
    Node *right;
};

// The other members are zero. Gives NULL if there is no memory.
Node *node_create(uint8_t symbol, double weight);
// Frees one node, and not its children, and stores NULL.
void node_free(Node **node);
// Prints the tree on its side, with ch in front of the root.
void node_print_tree(Node *tree, char ch, int indentation);

#endif
