// The .tree file, for the textbook drivers. Like the course's own code, this trusts its input.
#ifndef TREE_FILE_H
#define TREE_FILE_H

#include "File.h"
#include "huffman.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// 23T3's name for the field.
#ifdef MAX_TOKEN_LEN
#define character token
#endif

static inline FILE *open_or_exit(const char *name, const char *mode) {
    FILE *file = fopen(name, mode);
    if (file == NULL) {
        perror(name);
        exit(1);
    }
    return file;
}

// Reads a subtree, and the comma or bracket after it.
static inline struct huffmanTree *read_tree(FILE *file) {
    struct huffmanTree *tree = calloc(1, sizeof *tree);
    char character[5] = "";
    int next = getc(file);
    if (tree == NULL) {
        exit(1);
    } else if (next == '(') {
        tree->left = read_tree(file);
        tree->right = read_tree(file);
        getc(file);
        return tree;
    }
    for (size_t i = 0; i < 4 && next != ',' && next != ')' && next != EOF; next = getc(file)) {
        character[i++] = (char)(next == '\\' ? getc(file) : next);
    }
    tree->character = strdup(character);
    return tree;
}

static inline struct huffmanTree *load_tree(const char *name) {
    FILE *file = open_or_exit(name, "r");
    struct huffmanTree *tree = read_tree(file);
    fclose(file);
    return tree;
}

static inline void write_tree(const struct huffmanTree *tree, FILE *file) {
    if (tree->left == NULL && tree->right == NULL) {
        fprintf(file, "%s%s", strpbrk(tree->character, "(,)\\") ? "\\" : "", tree->character);
        return;
    } else if (tree->left == NULL || tree->right == NULL) {
        fputs("error: a node has only one child\n", stderr);
        exit(1);
    }
    putc('(', file);
    write_tree(tree->left, file);
    putc(',', file);
    write_tree(tree->right, file);
    putc(')', file);
}

static inline void free_tree(struct huffmanTree *tree) {
    if (tree != NULL) {
        free_tree(tree->left);
        free_tree(tree->right);
        free(tree->character);
        free(tree);
    }
}

#endif
