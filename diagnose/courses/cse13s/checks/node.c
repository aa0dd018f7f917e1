#include "nodes.h"

#define NARROW_HINT "Only the low 32 bits are left. Does the frequency pass through a smaller type?"

static Node *created(uint8_t symbol, uint64_t frequency) {
    calls("node_create(%d, %llu)", symbol, (unsigned long long)frequency);
    Node *node = node_create(symbol, frequency);
    suspect(node == NULL, NULL, "returns NULL", NULL);
    return want_pointer("a node", node);
}

static Node *joined(Node *left, Node *right) {
    calls("node_join of leaves with the frequencies %llu and %llu",
          (unsigned long long)left->frequency, (unsigned long long)right->frequency);
    Node *parent = node_join(left, right);
    suspect(parent == NULL, NULL, "returns NULL", NULL);
    return want_pointer("a node", parent);
}

CHECK(node_create_stores_its_arguments, "node_create", ROUND_TRIP,
      "gives a node with the wrong symbol or frequency") {
    Node *node = created(200, 7);
    want_number("its symbol", 200, node->symbol);
    want_number("its frequency", 7, (long long)node->frequency);
}

CHECK(node_create_makes_a_leaf, "node_create", ROUND_TRIP,
      "gives a node whose children are not both NULL",
      "What does new memory hold before anything is stored in it?") {
    calls("node_create('a', 1)");
    Node *node = node_create('a', 1);
    NEED(node != NULL);
    want_null("its left child", node->left);
    want_null("its right child", node->right);
}

CHECK(node_create_keeps_64_bits, "node_create", HANDOUT,
      "gives a node with the wrong frequency when that is large",
      .after = "node_create_stores_its_arguments") {
    uint64_t got = created('a', 5000000000)->frequency;
    suspect(got == (uint32_t)5000000000, NULL, NULL, NARROW_HINT);
    want_number("its frequency", 5000000000, (long long)got);
}

static const char *name_of(const Node *child, const Node *left, const Node *right) {
    if (child == NULL) {
        return "NULL";
    }
    return child == left ? "the first" : child == right ? "the second" : "a pointer to neither";
}

CHECK(node_join_links_the_children, "node_join", ROUND_TRIP,
      "does not make its arguments the parent's children") {
    Node *left = leaf('a', 3), *right = leaf('b', 4), *parent = joined(left, right);
    if (parent->left != left || parent->right != right) {
        expected("the first on the left and the second on the right, and got %s and %s",
                 name_of(parent->left, left, right), name_of(parent->right, left, right));
    }
}

CHECK(node_join_leaves_the_children_alone, "node_join", ROUND_TRIP, "changes a child",
      .after = "node_join_links_the_children") {
    Node *left = leaf('a', 3), *right = leaf('b', 4);
    joined(left, right);
    want_number("the left child's symbol", 'a', left->symbol);
    want_number("the right child's symbol", 'b', right->symbol);
    free_own_leaf(left, 3);
    free_own_leaf(right, 4);
}

CHECK(node_join_adds_the_frequencies, "node_join", HANDOUT, "gives the parent a wrong frequency") {
    want_number("the parent's frequency", 7,
                (long long)joined(leaf('a', 3), leaf('b', 4))->frequency);
    uint64_t got = joined(leaf('a', 3), leaf('b', 5000000000))->frequency;
    suspect(got == (uint32_t)5000000003, NULL, NULL, NARROW_HINT);
    want_number("the parent's frequency", 5000000003, (long long)got);
}

CHECK(node_join_marks_the_parent, "node_join", HANDOUT, "gives the parent a wrong symbol") {
    uint8_t symbol = joined(leaf('a', 3), leaf('b', 4))->symbol;
    if (symbol != '$') {
        expected("the parent's symbol to be '$', and got 0x%02x", symbol);
    }
}

CHECK(node_cmp_compares_frequencies, "node_cmp", ROUND_TRIP,
      "does not say whether the first node's frequency is greater") {
    Node *three = leaf('z', 3), *four = leaf('a', 4);
    calls("node_cmp of the frequencies 4 and 3");
    want_bool("it", true, node_cmp(four, three));
    calls("node_cmp of the frequencies 3 and 4");
    want_bool("it", false, node_cmp(three, four));
}

CHECK(node_delete_stores_null, "node_delete", HANDOUT,
      "does not set the caller's pointer to NULL") {
    Node *node = leaf('a', 1);
    calls("node_delete of a leaf");
    node_delete(&node);
    want_null("the caller's pointer", node);
}

CHECK(node_delete_frees_the_node, "node_delete", LEAK, NULL) {
    calls("node_create and node_delete");
    Node *node = node_create('a', 1);
    NEED(node != NULL);
    node->left = node->right = NULL;
    node_delete(&node);
}

CHECK(node_join_makes_one_node, "node_join", LEAK, NULL, "How many new nodes does a join need?") {
    Node *left = leaf('a', 3), *right = leaf('b', 4);
    free(joined(left, right));
    free(left);
    free(right);
}

CHECK(node_print_takes_any_node, "node_print", PRINT, "changes the node") {
    Node *parent = parent_of(leaf('a', 3), leaf(0, 4));
    calls("node_print of a leaf");
    node_print(parent->left);
    calls("node_print of a parent");
    node_print(parent);
    want_number("its frequency", 7, (long long)parent->frequency);
}

CHECK(node_print_sym_takes_any_symbol, "node_print_sym", PRINT, "changes the node") {
    Node *node = leaf(200, 1);
    calls("node_print_sym of a leaf");
    node_print_sym(node);
    want_number("its symbol", 200, node->symbol);
}
