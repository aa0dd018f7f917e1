// A student's nodes, printed as nested brackets.
#include "node.h"
#include "tally.h"

#include <stdio.h>
#include <stdlib.h>

Node *node_create(uint8_t symbol, uint32_t weight) {
    Node *node = calloc(1, sizeof *node);
    node->symbol = symbol;
    node->weight = weight;
    return node;
}

void node_free(Node **node) {
    if (*node != NULL) {
        node_free(&(*node)->left);
        node_free(&(*node)->right);
        free(*node);
        *node = NULL;
    }
}

void node_print_tree(Node *tree) {
    TALLY();
    printf("(%" PRIu32, tree->weight);
    if (tree->left != NULL) {
        node_print_tree(tree->left);
        node_print_tree(tree->right);
    }
    putchar(')');
}
