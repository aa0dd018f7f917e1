#include "node.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

Node *node_create(uint8_t symbol, double weight) {
    Node *node = malloc(sizeof *node);
    if (node != NULL) {
        *node = (Node){.symbol = symbol, .weight = weight};
    }
    return node;
}

void node_free(Node **node) {
    free(*node);
    *node = NULL;
}

static void print_line(const Node *node, char branch, int indentation) {
    printf("%*s%cweight = %.0f", indentation, "", branch, node->weight);
    if (node->left != NULL || node->right != NULL) {
        putchar('\n');
    } else if (isprint(node->symbol)) {
        printf(", symbol = '%c'\n", node->symbol);
    } else {
        printf(", symbol = 0x%02x\n", node->symbol);
    }
}

void node_print_tree(Node *tree, char ch, int indentation) {
    if (tree != NULL) {
        int deeper = indentation + 3;
        node_print_tree(tree->right, '/', deeper);
        print_line(tree, ch, indentation);
        node_print_tree(tree->left, '\\', deeper);
    }
}
