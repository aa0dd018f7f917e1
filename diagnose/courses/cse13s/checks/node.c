#include "nodes.h"

static Node *created(uint8_t symbol, uint64_t frequency) {
    calls("node_create(%d, %llu)", symbol, (unsigned long long)frequency);
    Node *node = node_create(symbol, frequency);
    if (node == NULL) {
        expected("a node, and got NULL");
    }
    return node;
}

static Node *joined(Node *left, Node *right) {
    calls("node_join of leaves with the frequencies %llu and %llu",
          (unsigned long long)left->frequency, (unsigned long long)right->frequency);
    Node *parent = node_join(left, right);
    if (parent == NULL) {
        expected("a node, and got NULL");
    }
    return parent;
}

CHECK(node_create_stores_its_arguments, "node_create", ROUND_TRIP,
      "does not store its symbol and frequency", NULL) {
    Node *node = created(200, 7);
    want_number("its symbol", 200, node->symbol);
    want_number("its frequency", 7, (long long)node->frequency);
}

CHECK(node_create_makes_a_leaf, "node_create", ROUND_TRIP, "leaves the children unset",
      "malloc does not clear memory, and a leaf is known by its two NULL children.") {
    Node *node = node_create('a', 1);
    NEED(node != NULL);
    calls("node_create('a', 1)");
    want_null("its left child", node->left);
    want_null("its right child", node->right);
}

CHECK(node_create_keeps_64_bits, "node_create", HANDOUT, "cuts a large frequency short",
      "A frequency has 64 bits. Does it pass through a smaller type?",
      .after = "node_create_stores_its_arguments") {
    want_number("its frequency", 5000000000, (long long)created('a', 5000000000)->frequency);
}

CHECK(node_join_links_the_children, "node_join", ROUND_TRIP,
      "does not make its arguments the parent's children",
      "The parent points to the very nodes that it was given, each on its own side.") {
    Node *left = leaf('a', 3), *right = leaf('b', 4), *parent = joined(left, right);
    if (parent->left != left || parent->right != right) {
        expected("the first on the left and the second on the right, and got %s",
                 parent->left == right ? "them swapped" : "other children");
    }
}

CHECK(node_join_adds_the_frequencies, "node_join", HANDOUT, "gives the parent a wrong frequency",
      "It is the sum of both children's, in 64 bits.") {
    want_number("the parent's frequency", 7,
                (long long)joined(leaf('a', 3), leaf('b', 4))->frequency);
    want_number("the parent's frequency", 5000000003,
                (long long)joined(leaf('a', 3), leaf('b', 5000000000))->frequency);
}

CHECK(node_join_marks_the_parent, "node_join", HANDOUT, "gives the parent a wrong symbol", NULL) {
    uint8_t symbol = joined(leaf('a', 3), leaf('b', 4))->symbol;
    if (symbol != '$') {
        expected("the parent's symbol to be '$', and got 0x%02x", symbol);
    }
}

CHECK(node_cmp_compares_frequencies, "node_cmp", ROUND_TRIP, "does not say which node is greater",
      "It is true only if the first node's frequency is greater than the second's.") {
    Node *three = leaf('z', 3), *four = leaf('a', 4);
    calls("node_cmp of the frequencies 4 and 3");
    want_bool("it", true, node_cmp(four, three));
    calls("node_cmp of the frequencies 3 and 4");
    want_bool("it", false, node_cmp(three, four));
}

CHECK(node_delete_stores_null, "node_delete", HANDOUT, "does not set the pointer to NULL") {
    Node *node = leaf('a', 1);
    calls("node_delete of a leaf");
    node_delete(&node);
    want_null("the caller's pointer", node);
}

CHECK(node_delete_frees_the_node, "node_delete", LEAK, NULL,
      "Is the node freed, and before its pointer is lost?") {
    calls("node_create and node_delete");
    Node *node = node_create('a', 1);
    NEED(node != NULL);
    node->left = node->right = NULL;
    node_delete(&node);
}

CHECK(node_join_makes_one_node, "node_join", LEAK, NULL, "A join needs just one new node.") {
    Node *left = leaf('a', 3), *right = leaf('b', 4);
    free(joined(left, right));
    free(left);
    free(right);
}

CHECK(node_print_takes_any_node, "node_print", PRINT, "changes the node", NULL) {
    Node *parent = parent_of(leaf('a', 3), leaf(0, 4));
    calls("node_print of a leaf");
    node_print(parent->left);
    calls("node_print of a parent");
    node_print(parent);
    want_number("its frequency", 7, (long long)parent->frequency);
}

CHECK(node_print_sym_takes_any_symbol, "node_print_sym", PRINT, "changes the node", NULL) {
    Node *node = leaf(200, 1);
    calls("node_print_sym of a leaf");
    node_print_sym(node);
    want_number("its symbol", 200, node->symbol);
}
