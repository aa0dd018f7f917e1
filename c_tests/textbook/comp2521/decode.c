// A decoder like the one that COMP2521 hands out: it calls huffman.h, and handles the files itself.
#include "tree_file.h"

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: decode TREE ENC TEXT\n", stderr);
        return 1;
    }
    struct huffmanTree *tree = load_tree(argv[1]);
    FILE *input = open_or_exit(argv[2], "r");
    char *encoding = NULL;
    size_t capacity = 0;
    bool has_digits = getline(&encoding, &capacity, input) > 0;
    fclose(input);
    decode(tree, has_digits ? encoding : "", argv[3]);
    free(encoding);
    free_tree(tree);
    return 0;
}
