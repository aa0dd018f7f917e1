// build_codes keeps its code in a static.
#include "huffman.h"
#include "io.h"
#include "pq.h"
#include "stack.h"

#include <stddef.h>

Node *build_tree(uint64_t hist[static ALPHABET]) {
    Node *left = NULL, *right = NULL, *root = NULL;
    PriorityQueue *q = pq_create(ALPHABET);
    for (int i = 0; i < ALPHABET; i++) {
        if (hist[i]) {
            enqueue(q, node_create((uint8_t)i, hist[i]));
        }
    }
    while (pq_size(q) > 1) {
        dequeue(q, &left);
        dequeue(q, &right);
        enqueue(q, node_join(left, right));
    }
    dequeue(q, &root);
    pq_delete(&q);
    return root;
}

void build_codes(Node *root, Code table[static ALPHABET]) {
    static Code path;
    uint8_t popped;
    if (!root->left) {
        table[root->symbol] = path;
        return;
    }
    for (uint8_t bit = 0; bit < 2; bit++) {
        code_push_bit(&path, bit);
        build_codes(bit ? root->right : root->left, table);
        code_pop_bit(&path, &popped);
    }
}

void dump_tree(int outfile, Node *root) {
    if (root) {
        uint8_t entry[] = {root->left ? 'I' : 'L', root->symbol};
        dump_tree(outfile, root->left);
        dump_tree(outfile, root->right);
        write_bytes(outfile, entry, root->left ? 1 : 2);
    }
}

Node *rebuild_tree(uint16_t nbytes, uint8_t tree[static nbytes]) {
    Node *left = NULL, *right = NULL, *root = NULL;
    Stack *s = stack_create(nbytes);
    for (uint16_t i = 0; i < nbytes; i++) {
        if (tree[i] == 'L') {
            stack_push(s, node_create(tree[++i], 0));
        } else if (tree[i] == 'I') {
            stack_pop(s, &right);
            stack_pop(s, &left);
            stack_push(s, node_join(left, right));
        }
    }
    stack_pop(s, &root);
    stack_delete(&s);
    return root;
}

void delete_tree(Node **root) {
    if ((*root)->left) {
        delete_tree(&(*root)->left);
        delete_tree(&(*root)->right);
    }
    node_delete(root);
}
