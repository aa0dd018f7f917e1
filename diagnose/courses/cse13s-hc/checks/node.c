#include "nodes.h"

static Node *created(uint8_t symbol, uint32_t weight) {
    calls("node_create(%d, %" PRIu32 ")", symbol, weight);
    Node *node = node_create(symbol, weight);
    if (node == NULL) {
        expected("a node, and got NULL");
    }
    return node;
}

CHECK(node_create_stores_its_arguments, "node_create", ROUND_TRIP,
      "does not store its symbol and weight",
      "A weight has 32 bits. Does it pass through a smaller type?") {
    Node *node = created(200, 4000000001);
    want_number("its symbol", 200, node->symbol);
    want_number("its weight", 4000000001, node->weight);
}

CHECK(node_create_makes_a_leaf, "node_create", ROUND_TRIP, "leaves the children unset",
      "malloc does not clear memory, and a leaf is known by its two NULL children.") {
    Node *node = created('a', 1);
    want_null("its left child", node->left);
    want_null("its right child", node->right);
}

CHECK(node_create_clears_the_code, "node_create", HANDOUT, "leaves code or code_length unset",
      "malloc does not clear memory.", .after = "node_create_makes_a_leaf") {
    Node *node = created('a', 1);
    if (node->code != 0 || node->code_length != 0) {
        expected("both to be 0, and they are not");
    }
}

CHECK(node_free_stores_null, "node_free", HANDOUT, "does not set the pointer to NULL") {
    Node *node = leaf('a', 1);
    calls("node_free of a leaf");
    node_free(&node);
    want_null("the caller's pointer", node);
    calls("node_free of a pointer that is NULL already");
    node_free(&node);
}

CHECK(node_free_frees_the_node, "node_free", LEAK, NULL,
      "Is the node freed, and before its pointer is lost?") {
    Node *node = leaf('a', 1);
    calls("node_free of a leaf");
    node_free(&node);
}

CHECK(node_free_frees_the_whole_tree, "node_free", LEAK, NULL,
      "It frees both subtrees too, and first. Only Fall 2023's hand-out leaves them to the caller.",
      .after = "node_free_frees_the_node", .unless = "the sanitizers find nothing") {
    Node *root = parent_of(parent_of(leaf('a', 1), leaf('b', 2)), leaf('c', 4));
    calls("node_free of the root of a tree of five nodes");
    node_free(&root);
}

CHECK(node_print_tree_takes_any_tree, "node_print_tree", PRINT, "changes the tree", NULL) {
    Node *root = parent_of(leaf('a', 3), leaf(0, 4));
    calls("node_print_tree of a tree of three nodes");
    node_print_tree(root);
    want_number("its weight", 7, root->weight);
}
