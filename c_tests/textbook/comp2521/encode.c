// An encoder like the one that COMP2521 hands out: it calls huffman.h, and handles the files
// itself.
#include "tree_file.h"

int main(int argc, char **argv) {
    if (argc != 3 && argc != 4) {
        fputs("usage: encode TEXT TREE [ENC]\n", stderr);
        return 1;
    }
    struct huffmanTree *tree = argc == 3 ? createHuffmanTree(argv[1]) : load_tree(argv[2]);
    char *encoding = argc == 3 ? NULL : encode(tree, argv[1]);
    FILE *output = open_or_exit(argv[argc - 1], "w");
    if (argc == 3) {
        write_tree(tree, output);
    } else {
        fputs(encoding, output);
    }
    free(encoding);
    free_tree(tree);
    return fclose(output) != 0;
}
