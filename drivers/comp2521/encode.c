// The COMP2521 encoder: builds a text's tree, or encodes the text with a given tree.
#include "common/output.h"
#include "common/program.h"
#include "comp2521/huffman_text.h"

static const char HELP[] =
    "SYNOPSIS\n"
    "  Builds Huffman trees and encodings of text, as COMP2521 stores them.\n\n"
    "USAGE\n"
    "  encode TEXT TREE      Write an optimal tree for TEXT to TREE.\n"
    "  encode TEXT TREE ENC  Read TREE, and write the encoding of TEXT to ENC.\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

// Static, so that a leak checker sees it as in use when a failure exits.
static struct huffmanTree *tree;

int main(int argc, char **argv) {
    char **paths;
    start_program("error", HELP);
    int count = take_operands(argc, argv, 2, 3, &paths);
    if (count == 2) {
        const Input *text = note_input(paths[0]);
        int outfile = open_output(paths[1]);
        tree = createHuffmanTree(paths[0]);
        check(huffman_text_write_tree(outfile, tree), text);
    } else {
        const Input *text = open_input(paths[0]);
        const Input *tree_file = open_input(paths[1]);
        check(huffman_text_read_tree(tree_file->fd, &tree), tree_file);
        check(huffman_text_encode(tree, text->fd, open_output(paths[2])), text);
    }
    finish_output();
    huffman_text_free_tree(tree);
    return 0;
}
