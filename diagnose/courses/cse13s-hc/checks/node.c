#include "nodes.h"

static Node *created(uint8_t symbol, uint32_t weight) {
    calls("node_create(%d, %" PRIu32 ")", symbol, weight);
    Node *node = node_create(symbol, weight);
    suspect(node == NULL, NULL, "returns NULL", NULL);
    return want_pointer("a node", node);
}

CHECK(node_create_stores_its_arguments, "node_create", ROUND_TRIP,
      "gives a node with the wrong symbol or weight") {
    Node *node = created(200, 7);
    want_number("its symbol", 200, node->symbol);
    want_number("its weight", 7, node->weight);
    node = created('a', 4000000001);
    suspect(node->weight != 4000000001, NULL, NULL,
            "A small weight is stored. Does the weight pass through a type of fewer than 32 bits?");
    want_number("its weight", 4000000001, node->weight);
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

CHECK(node_create_clears_the_code, "node_create", HANDOUT,
      "gives a node whose code or code_length is not 0", .after = "node_create_makes_a_leaf") {
    Node *node = created('a', 1);
    want_number("its code_length", 0, node->code_length);
    if (node->code != 0) {
        expected("its code to be 0, and got 0x%" PRIx64, node->code);
    }
}

CHECK(node_free_stores_null, "node_free", HANDOUT, "does not set the caller's pointer to NULL") {
    Node *node = leaf('a', 1);
    calls("node_free of a leaf");
    node_free(&node);
    want_null("the caller's pointer", node);
}

CHECK(node_free_takes_null, "node_free", HANDOUT, "changes a pointer that is NULL already") {
    Node *node = NULL;
    calls("node_free of a pointer that is NULL already");
    node_free(&node);
    want_null("the caller's pointer", node);
}

CHECK(node_free_frees_the_node, "node_free", LEAK, NULL) {
    Node *node = leaf('a', 1);
    calls("node_free of a leaf");
    node_free(&node);
}

CHECK(node_free_frees_the_whole_tree, "node_free", LEAK,
      "does not free all the nodes below the one that it is given",
      .after = "node_free_frees_the_node", .unless = "the sanitizers find nothing") {
    Node *root = parent_of(parent_of(leaf('a', 1), leaf('b', 2)), leaf('c', 4));
    calls("node_free of the root of a tree of five nodes");
    node_free(&root);
}

CHECK(node_print_tree_takes_any_tree, "node_print_tree", PRINT, "changes the tree") {
    Node *root = parent_of(leaf('a', 3), leaf(0, 4));
    calls("node_print_tree of a tree of three nodes");
    node_print_tree(root);
    want_number("its weight", 7, root->weight);
}
