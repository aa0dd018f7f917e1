// COMP2521's check on a tree: the length of a text's encoding, at best or with a given tree.
#include "common/output.h"
#include "common/program.h"
#include "comp2521/huffman_text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char HELP[] =
    "SYNOPSIS\n"
    "  Prints the number of digits in the COMP2521 encoding of a text.\n\n"
    "USAGE\n"
    "  encodingLength TEXT       Print the length that an optimal tree gives.\n"
    "  encodingLength TEXT TREE  Print the length that the tree in TREE gives.\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

// Static, so that a leak checker sees it as in use when a failure exits.
static struct huffmanTree *tree;

// Each character costs a digit for each interior node above it. An optimal tree is shallow.
static uint64_t weighted_length(const struct huffmanTree *node) {
    if (node->left == NULL) {
        return 0;
    }
    return (uint64_t)node->freq + weighted_length(node->left) + weighted_length(node->right);
}

int main(int argc, char **argv) {
    char **paths;
    start_program("error", HELP);
    int count = take_operands(argc, argv, 1, 2, &paths);
    if (count == 1) {
        note_input(paths[0]);
        open_output(NULL);
        tree = createHuffmanTree(paths[0]);
        printf("Minimal encoding length for %s: %" PRIu64 "\n", paths[0], weighted_length(tree));
    } else {
        uint64_t length;
        const Input *text = open_input(paths[0]);
        const Input *tree_file = open_input(paths[1]);
        open_output(NULL);
        check(huffman_text_read_tree(tree_file->fd, &tree), tree_file);
        check(huffman_text_measure(tree, text->fd, &length), text);
        printf("Encoding length: %" PRIu64 "\n", length);
    }
    huffman_text_free_tree(tree);
    if (fflush(stdout) != 0) {
        fail("standard output: cannot write: %s", strerror(errno));
    }
    return 0;
}
