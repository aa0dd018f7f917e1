// The COMP2521 decoder.
#include "common/output.h"
#include "common/program.h"
#include "comp2521/huffman_text.h"

static const char HELP[] =
    "SYNOPSIS\n"
    "  Restores a text from its tree and its encoding, as COMP2521 stores them.\n\n"
    "USAGE\n"
    "  decode TREE ENC TEXT  Decode ENC with the tree in TREE, and write the result to TEXT.\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

// Static, so that a leak checker sees it as in use when a failure exits.
static struct huffmanTree *tree;

int main(int argc, char **argv) {
    char **paths;
    start_program("error", HELP);
    take_operands(argc, argv, 3, 3, &paths);
    const Input *tree_file = open_input(paths[0]);
    const Input *encoding = open_input(paths[1]);
    check(huffman_text_read_tree(tree_file->fd, &tree), tree_file);
    check(huffman_text_decode(tree, encoding->fd, open_output(paths[2])), encoding);
    finish_output();
    huffman_text_free_tree(tree);
    return 0;
}
