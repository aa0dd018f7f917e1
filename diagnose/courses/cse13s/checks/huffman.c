// Each check makes one call of the function, since many solutions keep state between calls.
#include "huffman.h"
#include "nodes.h"

static Code table[ALPHABET];
static uint64_t hist[ALPHABET];

static bool is_leaf(const Node *node) {
    return node->left == NULL && node->right == NULL;
}

// Counts each symbol's leaves, and returns the bits that the tree codes the histogram in.
static uint64_t survey(const Node *node, unsigned depth, int leaves[static ALPHABET]) {
    suspect(node == NULL || depth > ALPHABET, NULL, "does not return a whole tree", NULL);
    if (node == NULL) {
        expected("%s", depth == 0 ? "a tree, and got NULL"
                                  : "two children or none in each node, and got a node with one");
    } else if (depth > ALPHABET) {
        expected("a tree, and got a path of more than 256 nodes");
    } else if (is_leaf(node)) {
        leaves[node->symbol]++;
        return depth * hist[node->symbol];
    }
    return survey(node->left, depth + 1, leaves) + survey(node->right, depth + 1, leaves);
}

static Node *built(uint64_t *cost) {
    int leaves[ALPHABET] = {0};
    uint64_t *copy = exact_copy(hist, sizeof hist);
    Node *root = build_tree(copy);
    free(copy);
    *cost = survey(root, 0, leaves);
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        // Padding the histogram here, and not in the encoder, gives the same files.
        bool is_padding = hist[symbol] == 0 && (symbol <= 1 || symbol == 255);
        if (leaves[symbol] != (hist[symbol] > 0) && !(is_padding && leaves[symbol] == 1)) {
            suspect(true, NULL, "returns a tree without one leaf for each symbol that occurs",
                    NULL);
            expected("%s leaf for the symbol %d, whose count is %llu, and got %d",
                     hist[symbol] > 0 ? "one" : "no", symbol, (unsigned long long)hist[symbol],
                     leaves[symbol]);
        }
    }
    return root;
}

static Node *built_from_three(void) {
    hist[0] = 1, hist['a'] = 4, hist[255] = 2;
    calls("build_tree with the counts 1, 4 and 2 for the symbols 0, 'a' and 255");
    return built(&(uint64_t){0});
}

CHECK(build_tree_joins_two_leaves, "build_tree", ROUND_TRIP,
      "does not make a tree of two symbols") {
    hist[0] = hist[255] = 1;
    calls("build_tree with the count 1 for the symbols 0 and 255");
    built(&(uint64_t){0});
}

CHECK(build_tree_has_a_leaf_for_each_symbol, "build_tree", ROUND_TRIP,
      "does not make one tree of the symbols that occur", .after = "build_tree_joins_two_leaves") {
    built_from_three();
}

CHECK(build_tree_takes_all_256_symbols, "build_tree", ROUND_TRIP,
      "does not make one tree of all 256 symbols",
      .after = "build_tree_has_a_leaf_for_each_symbol") {
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        hist[symbol] = symbol == 'b' ? 65536 : 256 - (uint64_t)symbol;
    }
    calls("build_tree with a count for each of the 256 symbols");
    built(&(uint64_t){0});
}

#define AFTER_BUILDING "build_tree_has_a_leaf_for_each_symbol build_tree_takes_all_256_symbols"

CHECK(build_tree_is_optimal, "build_tree", HANDOUT,
      "returns a tree whose codes are not the shortest", .after = AFTER_BUILDING) {
    uint64_t cost;
    hist[0] = hist[1] = hist[255] = 1, hist['$'] = 5000000000, hist['n'] = 2;
    calls("build_tree with the counts 1, 1, 1, 2 and 5000000000");
    built(&cost);
    want_number("the total length of the codes", 5000000015, (long long)cost);
}

CHECK(build_tree_puts_the_first_on_the_left, "build_tree", HANDOUT,
      "puts the greater frequency on the root's left",
      "Which child is the first node that is dequeued?",
      .after = AFTER_BUILDING " build_tree_is_optimal") {
    Node *root = built_from_three();
    if (root->left->frequency > root->right->frequency) {
        expected(
            "the lesser frequency on the root's left, and got %llu there and %llu on the right",
            (unsigned long long)root->left->frequency, (unsigned long long)root->right->frequency);
    }
}

// Leaf i hangs to the left at depth i + 1, and the last leaf ends the right spine.
static Node *comb(const uint8_t *symbols, int leaves) {
    return leaves == 1 ? leaf(symbols[0], 1)
                       : parent_of(leaf(symbols[0], 1), comb(symbols + 1, leaves - 1));
}

static Node *balanced(int first, int leaves) {
    return leaves == 1
               ? leaf((uint8_t)first, 1)
               : parent_of(balanced(first, leaves / 2), balanced(first + leaves / 2, leaves / 2));
}

static const uint8_t *every_symbol(void) {
    static uint8_t symbols[ALPHABET];
    for (int i = 0; i < ALPHABET; i++) {
        symbols[i] = (uint8_t)i;
    }
    return symbols;
}

static Node *three_leaves(void) {
    return parent_of(parent_of(leaf('a', 1), leaf('b', 1)), leaf('c', 2));
}

// The path to node is the first depth digits of path.
static void want_codes(const Node *node, char path[static ALPHABET + 1], uint32_t depth) {
    if (!is_leaf(node)) {
        path[depth] = '0';
        want_codes(node->left, path, depth + 1);
        path[depth] = '1';
        want_codes(node->right, path, depth + 1);
        return;
    }
    char got[ALPHABET + 1] = "";
    Code *code = &table[node->symbol];
    path[depth] = '\0';
    for (uint32_t i = 0; i < code->top && i < ALPHABET; i++) {
        got[i] = (char)('0' + (code->bits[i / 8] >> i % 8 & 1));
    }
    if (strcmp(path, got) != 0) {
        suspect(depth > 1 && code->top == 1 && got[0] == path[depth - 1], NULL, NULL,
                "Only the last step is there. Does each recursive call start a new code?");
        size_t same = 0;
        while (path[same] == got[same]) {
            same++;
        }
        if (same >= 40) {
            expected(
                "symbol %d to have a code of %u bits, and got one of %u that first differs at bit "
                "%zu",
                node->symbol, depth, code->top, same);
        }
        suspect(node->symbol == '$' && depth == 1, NULL, NULL,
                "'$' can be in a file too. What tells a leaf from a parent?");
        bool is_visible = node->symbol > ' ' && node->symbol < 127;
        expected(is_visible ? "the code of '%c' to be %.40s, and got %.40s"
                            : "the code of symbol %d to be %.40s, and got %.40s",
                 node->symbol, path, code->top == 0 ? "no bits" : got);
    }
}

static void build_and_want_codes(Node *root) {
    char path[ALPHABET + 1] = "";
    build_codes(root, table);
    want_codes(root, path, 0);
}

static Node *two_leaves(void) {
    return parent_of(leaf('a', 1), leaf('b', 1));
}

CHECK(build_codes_takes_two_leaves, "build_codes", ROUND_TRIP, "gives a wrong code") {
    calls("build_codes on the tree (a, b)");
    build_and_want_codes(two_leaves());
}

CHECK(build_codes_follows_the_tree, "build_codes", ROUND_TRIP, "gives a wrong code",
      .after = "build_codes_takes_two_leaves") {
    calls("build_codes on the tree ((a, b), c)");
    build_and_want_codes(three_leaves());
}

CHECK(build_codes_knows_a_leaf_by_its_children, "build_codes", ROUND_TRIP,
      "gives a wrong code in a tree with the symbols '$', 0x00 and 0xff",
      .after = "build_codes_follows_the_tree") {
    calls("build_codes on the tree ($, (0x00, 0xff))");
    build_and_want_codes(comb((uint8_t[]){'$', 0, 255}, 3));
}

#define AFTER_CODES "build_codes_follows_the_tree build_codes_knows_a_leaf_by_its_children"

CHECK(build_codes_takes_a_large_tree, "build_codes", ROUND_TRIP,
      "gives a wrong code in a large tree", .after = AFTER_CODES) {
    calls("build_codes on a tree of 148 leaves, 20 deep");
    build_and_want_codes(parent_of(balanced(128, 128), comb(every_symbol(), 20)));
}

CHECK(build_codes_takes_any_depth, "build_codes", HANDOUT, "gives a wrong code in a very deep tree",
      .after = AFTER_CODES " build_codes_takes_a_large_tree") {
    calls("build_codes on a tree of 256 leaves, 255 deep");
    build_and_want_codes(comb(every_symbol(), ALPHABET));
}

static uint16_t post_order(const Node *node, uint8_t *dump, uint16_t size) {
    if (is_leaf(node)) {
        dump[size++] = 'L';
    } else {
        size = post_order(node->right, dump, post_order(node->left, dump, size));
    }
    dump[size++] = is_leaf(node) ? node->symbol : 'I';
    return size;
}

static void want_dump(Node *root) {
    uint8_t dump[MAX_TREE_SIZE];
    uint16_t size = post_order(root, dump, 0);
    dump_tree(create_file("dump"), root);
    want_file("dump", dump, size);
}

CHECK(dump_tree_takes_two_leaves, "dump_tree", ROUND_TRIP, "writes a wrong dump") {
    calls("dump_tree on the tree (a, b), whose dump is LaLbI");
    want_dump(two_leaves());
}

CHECK(dump_tree_writes_post_order, "dump_tree", ROUND_TRIP, "writes a wrong dump",
      .after = "dump_tree_takes_two_leaves") {
    calls("dump_tree on the tree ((a, b), c), whose dump is LaLbILcI");
    want_dump(three_leaves());
}

CHECK(dump_tree_takes_every_symbol, "dump_tree", ROUND_TRIP,
      "writes a wrong dump of a tree of all 256 symbols", .after = "dump_tree_writes_post_order") {
    calls("dump_tree on a tree of all 256 symbols");
    want_dump(balanced(0, ALPHABET));
}

static bool is_same(const Node *right, const Node *got) {
    if (got == NULL || is_leaf(got) || is_leaf(right)) {
        return got != NULL && is_leaf(got) && is_leaf(right) && got->symbol == right->symbol;
    }
    return is_same(right->left, got->left) && is_same(right->right, got->right);
}

// Appends the first levels of a tree, as (left, right).
static void draw(const Node *node, int depth, char text[static 400]) {
    char *end = text + strlen(text);
    if (node == NULL || (depth == 3 && !is_leaf(node))) {
        snprintf(end, 5, node == NULL ? "NULL" : "...");
    } else if (is_leaf(node)) {
        snprintf(end, 5, node->symbol > ' ' && node->symbol < 127 ? "%c" : "0x%02x", node->symbol);
    } else {
        snprintf(end, 2, "(");
        draw(node->left, depth + 1, text);
        snprintf(text + strlen(text), 3, ", ");
        draw(node->right, depth + 1, text);
        snprintf(text + strlen(text), 2, ")");
    }
}

// Fails at the first place where a tree that is too large to draw is wrong.
static void want_same(const Node *right, const Node *got, char path[static ALPHABET + 1],
                      int depth) {
    if (got != NULL && !is_leaf(got) && !is_leaf(right)) {
        path[depth] = '0';
        want_same(right->left, got->left, path, depth + 1);
        path[depth] = '1';
        want_same(right->right, got->right, path, depth + 1);
    } else if (!is_same(right, got)) {
        char texts[2][400] = {"", ""};
        draw(right, 1, texts[0]);
        draw(got, 1, texts[1]);
        if (depth == 0) {
            expected("the tree %s, and got %s", texts[0], texts[1]);
        }
        expected("%s at the end of the path %.*s, where 0 is left, and got %s", texts[0], depth,
                 path, texts[1]);
    }
}

static Node *rebuilt(const Node *right) {
    uint8_t dump[MAX_TREE_SIZE];
    char texts[2][400] = {"", ""};
    uint16_t size = post_order(right, dump, 0);
    uint8_t *copy = exact_copy(dump, size);
    Node *root = rebuild_tree(size, copy);
    free(copy);
    if (size > 14) {
        want_same(right, root, (char[ALPHABET + 1]){0}, 0);
    } else if (!is_same(right, root)) {
        draw(right, 0, texts[0]);
        draw(root, 0, texts[1]);
        suspect(strcmp(texts[1], "(b, a)") == 0, NULL, "returns a tree with the children swapped",
                "The right child was pushed last. Which does the first pop give?");
        expected("the tree %s, and got %s", texts[0], texts[1]);
    }
    return root;
}

CHECK(rebuild_tree_reads_a_small_dump, "rebuild_tree", ROUND_TRIP, "returns the wrong tree") {
    calls("rebuild_tree on the 5 bytes LaLbI");
    rebuilt(two_leaves());
}

CHECK(rebuild_tree_joins_a_parent, "rebuild_tree", ROUND_TRIP,
      "returns the wrong tree for three leaves", .after = "rebuild_tree_reads_a_small_dump") {
    calls("rebuild_tree on the 8 bytes LaLbILcI");
    rebuilt(three_leaves());
}

CHECK(rebuild_tree_stacks_three_leaves, "rebuild_tree", ROUND_TRIP,
      "returns the wrong tree when three leaves come in a row",
      .after = "rebuild_tree_reads_a_small_dump rebuild_tree_joins_a_parent") {
    calls("rebuild_tree on the 8 bytes LaLbLcII");
    rebuilt(comb((uint8_t[]){'a', 'b', 'c'}, 3));
}

CHECK(rebuild_tree_takes_l_and_i_as_symbols, "rebuild_tree", ROUND_TRIP,
      "returns the wrong tree when 'L' and 'I' are symbols",
      "Can the byte after an 'L' be looked at again, as a tag?",
      .after = "rebuild_tree_reads_a_small_dump rebuild_tree_stacks_three_leaves") {
    calls("rebuild_tree on the 8 bytes LaLLLIII, whose leaves are a, L and I");
    rebuilt(comb((uint8_t[]){'a', 'L', 'I'}, 3));
}

#define AFTER_REBUILDING "rebuild_tree_reads_a_small_dump rebuild_tree_takes_l_and_i_as_symbols"

CHECK(rebuild_tree_takes_a_large_dump, "rebuild_tree", ROUND_TRIP,
      "returns the wrong tree for a large dump", .after = AFTER_REBUILDING) {
    calls("rebuild_tree on the dump of a tree of 148 leaves, 20 deep");
    rebuilt(parent_of(balanced(128, 128), comb(every_symbol(), 20)));
}

CHECK(rebuild_tree_stacks_256_leaves, "rebuild_tree", HANDOUT,
      "returns the wrong tree when 256 leaves come in a row",
      .after = AFTER_REBUILDING " rebuild_tree_takes_a_large_dump") {
    calls("rebuild_tree on the dump of a tree of 256 leaves, 255 deep");
    rebuilt(comb(every_symbol(), ALPHABET));
}

CHECK(delete_tree_stores_null, "delete_tree", HANDOUT,
      "does not set the caller's pointer to NULL") {
    Node *root = three_leaves();
    calls("delete_tree on the tree ((a, b), c)");
    delete_tree(&root);
    want_null("the caller's pointer", root);
}

CHECK(delete_tree_frees_a_leaf, "delete_tree", LEAK, NULL) {
    Node *root = leaf('a', 1);
    calls("delete_tree on a leaf");
    delete_tree(&root);
}

CHECK(delete_tree_frees_every_node, "delete_tree", LEAK, NULL,
      .after = "delete_tree_frees_a_leaf") {
    Node *root = balanced(0, 8);
    calls("delete_tree on a tree of 8 leaves");
    delete_tree(&root);
}

CHECK(build_tree_leaves_only_the_tree, "build_tree", LEAK,
      "leaves memory that is not part of the tree and is never freed", .after = AFTER_BUILDING) {
    free_nodes(built_from_three());
}

CHECK(rebuild_tree_leaves_only_the_tree, "rebuild_tree", LEAK,
      "leaves memory that is not part of the tree and is never freed", .after = AFTER_REBUILDING) {
    Node *right = two_leaves();
    calls("rebuild_tree on the 5 bytes LaLbI");
    free_nodes(rebuilt(right));
    free_nodes(right);
}
