// A student's Huffman module: linear searches, and the lighter subtree on the right.
#include "huffman.h"
#include "Counter.h"
#include "File.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct huffmanTree Tree;

void decode(Tree *tree, char *encoding, char *outputFilename) {
    File file = FileOpenToWrite(outputFilename);
    for (Tree *at = tree; *encoding != '\0'; encoding++) {
        at = *encoding == '0' ? at->left : at->right;
        if (at->character != NULL) {
            FileWrite(file, at->character);
            at = tree;
        }
    }
    FileClose(file);
}

static Tree *make(Tree fields) {
    Tree *tree = malloc(sizeof *tree);
    *tree = fields;
    return tree;
}

static int heavier_first(const void *a, const void *b) {
    return (*(Tree *const *)b)->freq - (*(Tree *const *)a)->freq;
}

Tree *createHuffmanTree(char *inputFilename) {
    char character[MAX_CHARACTER_LEN + 1];
    Counter counter = CounterNew();
    File file = FileOpenToRead(inputFilename);
    while (FileReadCharacter(file, character)) {
        CounterAdd(counter, character);
    }
    FileClose(file);
    int count;
    struct item *items = CounterItems(counter, &count);
    Tree **forest = calloc((size_t)count + 1, sizeof(Tree *));
    for (int i = 0; i < count; i++) {
        forest[i] = make((Tree){strdup(items[i].character), items[i].freq, NULL, NULL});
    }
    for (; count > 1; count--) {
        qsort(forest, (size_t)count, sizeof(Tree *), heavier_first);
        Tree *left = forest[count - 2], *right = forest[count - 1];
        forest[count - 2] = make((Tree){NULL, left->freq + right->freq, left, right});
    }
    Tree *root = forest[0];
    free(forest);
    free(items);
    CounterFree(counter);
    return root;
}

static bool find_code(Tree *tree, const char *character, char *code) {
    if (tree->character != NULL) {
        *code = '\0';
        return strcmp(tree->character, character) == 0;
    }
    *code = '0';
    if (find_code(tree->left, character, code + 1)) {
        return true;
    }
    *code = '1';
    return find_code(tree->right, character, code + 1);
}

char *encode(Tree *tree, char *inputFilename) {
    char character[MAX_CHARACTER_LEN + 1], code[64], *encoding = NULL;
    size_t length;
    FILE *digits = open_memstream(&encoding, &length);
    File file = FileOpenToRead(inputFilename);
    while (FileReadCharacter(file, character) && find_code(tree, character, code)) {
        fputs(code, digits);
    }
    FileClose(file);
    fclose(digits);
    return encoding;
}
