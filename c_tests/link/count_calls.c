// Makes a known number of calls through huffman.h. The modules linked with it list theirs.
#include "../check.h"
#include "huffman.h"

int main(void) {
    uint64_t hist[ALPHABET] = {['a'] = 1, ['b'] = 2, ['c'] = 4};
    Code table[ALPHABET];
    Node *root = build_tree(hist);
    build_codes(root, table);
    EXPECT(table['a'].top == 2 && table['c'].top == 1);
    dump_tree(create_file("dump"), root);
    EXPECT_FILE("dump", "LaLbILcI", 8);
    delete_tree(&root);
    root = rebuild_tree(8, (uint8_t *)"LaLbILcI");
    EXPECT_EQ('c', root->right->symbol);
    delete_tree(&root);
    return 0;
}
