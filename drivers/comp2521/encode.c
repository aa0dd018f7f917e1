// The COMP2521 encoder: builds a text's tree, or encodes the text with a given tree.
#include "common/output.h"
#include "common/program.h"
#include "comp2521/huffman_text.h"

#include <stdlib.h>
#include <string.h>

static const char HELP[] =
    "SYNOPSIS\n"
    "  Builds Huffman trees and encodings of text, as COMP2521 stores them.\n\n"
    "USAGE\n"
    "  encode TEXT TREE      Write an optimal tree for TEXT to TREE.\n"
    "  encode TEXT TREE ENC  Read TREE, and write the encoding of TEXT to ENC.\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

// Static, so that a leak checker sees them as in use when a failure exits.
static struct huffmanTree *tree;
static char *encoding;

int main(int argc, char **argv) {
    char **paths;
    start_program("error", HELP);
    int count = take_operands(argc, argv, 2, 3, &paths);
    const Input *text = note_input(paths[0]);
    if (count == 2) {
        int outfile = open_output(paths[1]);
        tree = createHuffmanTree(paths[0]);
        check(huffman_text_write_tree(outfile, tree), text);
    } else {
        const Input *tree_file = open_input(paths[1]);
        check(huffman_text_read_tree(tree_file->fd, &tree), tree_file);
        open_output(paths[2]);
        encoding = encode(tree, paths[0]);
        write_output(encoding, strlen(encoding));
    }
    finish_output();
    free(encoding);
    huffman_text_free_tree(tree);
    return 0;
}
