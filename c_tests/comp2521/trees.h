// COMP2521 trees, made and freed as the course's drivers do it.
#ifndef TREES_H
#define TREES_H

#include "../check.h"
#include "huffman.h"
#include "term.h"

typedef struct huffmanTree Tree;

static inline Tree *node(const char *character, Tree *left, Tree *right) {
    Tree *tree = malloc(sizeof *tree);
    EXPECT(tree != NULL);
    *tree = (Tree){character == NULL ? NULL : strdup(character), 0, left, right};
    return tree;
}

#define LEAF(character) node(character, NULL, NULL)
#define JOIN(left, right) node(NULL, left, right)

static inline void free_tree(Tree *tree) {
    if (tree != NULL) {
        free_tree(tree->left);
        free_tree(tree->right);
        free(tree->character);
        free(tree);
    }
}

// a is 00, é is 010, 🐶 is 011, and the space is 1.
static inline Tree *small_tree(void) {
    return JOIN(JOIN(LEAF("a"), JOIN(LEAF("é"), LEAF("🐶"))), LEAF(" "));
}

static inline char *text_file(const char *text) {
    close(file_with("text", text, strlen(text)));
    return "text";
}

#endif
