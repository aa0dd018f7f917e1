// Recursive, and without the dump_tree of later editions.
#include "huffman.h"
#include "pq.h"
#include "stack.h"
#include "tally.h"

#include <stddef.h>

Node *build_tree(uint64_t hist[static ALPHABET]) {
    TALLY();
    Node *left = NULL, *right = NULL;
    PriorityQueue *q = pq_create(ALPHABET);
    for (int symbol = ALPHABET - 1; symbol >= 0; symbol--) {
        if (hist[symbol] > 0) {
            enqueue(q, node_create((uint8_t)symbol, hist[symbol]));
        }
    }
    while (dequeue(q, &left) && dequeue(q, &right)) {
        enqueue(q, node_join(left, right));
    }
    pq_delete(&q);
    return left;
}

static void descend(Node *node, Code code, Code table[static ALPHABET]) {
    if (node->left == NULL) {
        table[node->symbol] = code;
        return;
    }
    Code other = code;
    code_push_bit(&code, 0);
    code_push_bit(&other, 1);
    descend(node->left, code, table);
    descend(node->right, other, table);
}

void build_codes(Node *root, Code table[static ALPHABET]) {
    TALLY();
    descend(root, code_init(), table);
}

Node *rebuild_tree(uint16_t nbytes, uint8_t tree[static nbytes]) {
    TALLY();
    Node *first = NULL, *second = NULL;
    Stack *s = stack_create(ALPHABET);
    for (int i = 0; i < nbytes; i++) {
        if (tree[i] == 'L') {
            stack_push(s, node_create(tree[++i], 1));
        } else if (stack_pop(s, &second) && stack_pop(s, &first)) {
            stack_push(s, node_join(first, second));
        }
    }
    stack_pop(s, &first);
    stack_delete(&s);
    return first;
}

void delete_tree(Node **root) {
    if (*root != NULL) {
        delete_tree(&(*root)->left);
        delete_tree(&(*root)->right);
        node_delete(root);
    }
}
