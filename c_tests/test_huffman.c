#include "check.h"
#include "huffman.h"
#include "io.h"

static uint8_t banana_dump[] = {'L', 'a', 'L', 'n', 'L', 'b', 'L', 0, 'L', 255, 'I', 'I', 'I', 'I'};
static Code table[ALPHABET];

// Checks a built tree against its histogram, and returns the bits that it codes the counts in.
static uint64_t checked_cost(Node *node, const uint64_t hist[ALPHABET], int *leaves) {
    EXPECT(node != NULL);
    if (node->left == NULL && node->right == NULL) {
        EXPECT_EQ(hist[node->symbol], node->frequency);
        ++*leaves;
        return 0;
    }
    EXPECT(node->left != NULL && node->right != NULL);
    uint64_t below =
        checked_cost(node->left, hist, leaves) + checked_cost(node->right, hist, leaves);
    EXPECT_EQ(node->left->frequency + node->right->frequency, node->frequency);
    EXPECT(node->left->frequency <= node->right->frequency);
    return below + node->frequency;
}

static void expect_optimal(uint64_t hist[ALPHABET], int symbols, uint64_t cost) {
    uint64_t copy[ALPHABET];
    int leaves = 0;
    memcpy(copy, hist, sizeof copy);
    Node *root = build_tree(copy);
    uint64_t encoded_bits = checked_cost(root, hist, &leaves);
    EXPECT_EQ(symbols, leaves);
    EXPECT_EQ(cost, encoded_bits);
    delete_tree(&root);
    EXPECT(root == NULL);
}

static void build_tree_is_optimal(void) {
    uint64_t hist[ALPHABET] = {[0] = 1, ['$'] = 5000000000, ['b'] = 1, ['n'] = 2, [255] = 1};
    expect_optimal(hist, 5, 5000000015);
}

static void build_tree_takes_all_256_symbols(void) {
    uint64_t hist[ALPHABET];
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        hist[symbol] = 3;
    }
    expect_optimal(hist, ALPHABET, 3 * 8 * ALPHABET);
}

// Leaf s hangs to the left at depth s + 1, and the last leaf ends the right spine.
static Node *comb(int leaves) {
    Node *root = node_create((uint8_t)(leaves - 1), 1);
    for (int symbol = leaves - 2; symbol >= 0; symbol--) {
        root = node_join(node_create((uint8_t)symbol, 1), root);
    }
    return root;
}

static void build_codes_follows_the_tree_to_any_depth(void) {
    Node *root = comb(ALPHABET);
    build_codes(root, table);
    for (uint32_t symbol = 0; symbol < ALPHABET; symbol++) {
        uint32_t length = symbol < 255 ? symbol + 1 : 255;
        EXPECT_EQ(length, code_size(&table[symbol]));
        for (uint32_t i = 0; i < length; i++) {
            bool bit_of_the_code = table[symbol].bits[i / 8] >> i % 8 & 1;
            EXPECT_EQ(i < symbol, bit_of_the_code);
        }
    }
    delete_tree(&root);
}

// The tree must be a comb of these symbols.
static void expect_comb(Node *node, const uint8_t *symbols, int leaves) {
    for (int i = 0; i < leaves; i++) {
        EXPECT(node != NULL);
        Node *leaf = i < leaves - 1 ? node->left : node;
        EXPECT(leaf != NULL && leaf->left == NULL && leaf->right == NULL);
        EXPECT_EQ(symbols[i], leaf->symbol);
        node = node->right;
    }
}

static void rebuild_tree_pops_the_right_child_first(void) {
    Node *root = rebuild_tree(sizeof banana_dump, banana_dump);
    expect_comb(root, (uint8_t[]){'a', 'n', 'b', 0, 255}, 5);
    delete_tree(&root);
}

static void rebuild_tree_takes_every_symbol_even_l_and_i(void) {
    uint8_t dump[MAX_TREE_SIZE], symbols[ALPHABET];
    memset(dump, 'I', sizeof dump);
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        dump[2 * symbol] = 'L';
        dump[2 * symbol + 1] = symbols[symbol] = (uint8_t)symbol;
    }
    Node *root = rebuild_tree(sizeof dump, dump);
    expect_comb(root, symbols, ALPHABET);
    delete_tree(&root);
}

#ifdef HAS_dump_tree
static void dump_tree_writes_post_order(void) {
    Node *root = comb(3);
    dump_tree(create_file("dump"), root);
    EXPECT_FILE("dump", "L\0L\1L\2II", 8);
    delete_tree(&root);
}
#endif

#ifndef HANDOUT_ONLY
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
    expect_optimal(hist, 1, 0);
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
#endif

int main(void) {
    RUN(build_tree_is_optimal);
    RUN(build_tree_takes_all_256_symbols);
    RUN(build_codes_follows_the_tree_to_any_depth);
    RUN(rebuild_tree_pops_the_right_child_first);
    RUN(rebuild_tree_takes_every_symbol_even_l_and_i);
#ifdef HAS_dump_tree
    RUN(dump_tree_writes_post_order);
#endif
#ifndef HANDOUT_ONLY
    RUN(ties_fall_as_in_the_reference);
    RUN(no_symbols_give_null_and_one_gives_a_leaf);
    RUN(build_codes_writes_only_the_leaves_entries);
    RUN(a_malformed_dump_gives_null);
    RUN(a_very_deep_tree_needs_no_stack);
    RUN(null_is_harmless);
#endif
    return 0;
}
