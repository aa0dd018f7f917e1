#include "check.h"
#include "huffman.h"
#include "io.h"

static uint8_t banana_dump[] = {'L', 'a', 'L', 'n', 'L', 'b', 'L', 0, 'L', 255, 'I', 'I', 'I', 'I'};
static Code table[ALPHABET];

static void ties_fall_as_in_the_reference(void) {
    uint64_t hist[ALPHABET] = {[0] = 1, ['a'] = 3, ['b'] = 1, ['n'] = 2, [255] = 1};
    Node *root = build_tree(hist);
    dump_tree(create_file("dump"), root);
    EXPECT_FILE("dump", banana_dump, sizeof banana_dump);
    EXPECT_EQ(sizeof banana_dump, bytes_written);
    delete_tree(&root);
}

static void no_symbols_give_null_and_one_gives_a_leaf(void) {
    uint64_t hist[ALPHABET] = {0};
    EXPECT(build_tree(hist) == NULL);
    hist['x'] = 7;
    Node *root = build_tree(hist);
    EXPECT(root != NULL && root->left == NULL && root->right == NULL);
    EXPECT(root->symbol == 'x' && root->frequency == 7);
    delete_tree(&root);
}

static void build_codes_writes_only_the_leaves_entries(void) {
    Code uninitialised[ALPHABET];
    Node *root = rebuild_tree(sizeof banana_dump, banana_dump);
    EXPECT(root->frequency == 0 && root->symbol == '$');
    uninitialised['$'].top = 77;
    build_codes(root, uninitialised);
    EXPECT(uninitialised['$'].top == 77 && uninitialised['b'].top == 3);
    EXPECT_EQ(3, uninitialised['b'].bits[0]);
    delete_tree(&root);
}

static void a_malformed_dump_gives_null(void) {
    char *dumps[] = {"", "I", "L", "LaI", "LaLb", "LaLbIL", "LaLbII", "LaLbX", "LaLbILc"};
    for (size_t i = 0; i < COUNT(dumps); i++) {
        EXPECT(rebuild_tree((uint16_t)strlen(dumps[i]), (uint8_t *)dumps[i]) == NULL);
    }
}

static void a_very_deep_tree_needs_no_stack(void) {
    enum { LEAVES = 300000 };
    Node *root = node_create(0, 1);
    for (int i = 1; i < LEAVES; i++) {
        root = node_join(root, node_create(i == LEAVES - 1, 1));
    }
    build_codes(root, table);
    EXPECT(table[1].top == 1 && table[1].bits[0] == 1);
    dump_tree(create_file("dump"), root);
    EXPECT_EQ(3 * LEAVES - 1, bytes_written);
    delete_tree(&root);
}

static void null_is_harmless(void) {
    Node *none = NULL, leaf = {NULL, NULL, 'a', 1};
    EXPECT(build_tree(hidden_null()) == NULL && rebuild_tree(2, hidden_null()) == NULL);
    build_codes(NULL, table);
    build_codes(&leaf, hidden_null());
    dump_tree(create_file("dump"), NULL);
    EXPECT_EQ(0, bytes_written);
    delete_tree(&none);
    delete_tree(NULL);
}

int main(void) {
    RUN(ties_fall_as_in_the_reference);
    RUN(no_symbols_give_null_and_one_gives_a_leaf);
    RUN(build_codes_writes_only_the_leaves_entries);
    RUN(a_malformed_dump_gives_null);
    RUN(a_very_deep_tree_needs_no_stack);
    RUN(null_is_harmless);
    return 0;
}
