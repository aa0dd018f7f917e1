// As count_calls.c, for COMP2521.
#include "../check.h"
#include "comp2521/huffman_text.h"

int main(void) {
    close(file_with("text", "abé", 4));
    struct huffmanTree *tree = createHuffmanTree("text");
    char *encoding = encode(tree, "text");
    decode(tree, encoding, "decoded");
    EXPECT_FILE("decoded", "abé", 4);
    free(encoding);
    huffman_text_free_tree(tree);
    return 0;
}
