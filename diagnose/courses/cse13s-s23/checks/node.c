#include "node.h"
#include "handout.h"

CHECK(node_create_stores_its_arguments, "node_create", ROUND_TRIP,
      "does not give a node with its symbol and weight") {
    calls("node_create(200, 70000)");
    Node *node = want_pointer("a node", node_create(200, 70000));
    want_number("its symbol", 200, node->symbol);
    if (node->weight != 70000) {
        expected("its weight to be 70000, and got %g", node->weight);
    }
}

// The fifth argument is a hint. This failure can hardly have another cause.
CHECK(node_create_makes_a_leaf, "node_create", ROUND_TRIP,
      "gives a node whose children are not both NULL",
      "What does new memory hold before anything is stored in it?") {
    calls("node_create('a', 1)");
    Node *node = node_create('a', 1);
    // The check above reports a NULL, so this one only gives up.
    NEED(node != NULL);
    want_null("its left child", node->left);
    want_null("its right child", node->right);
}

// It is made without node_create, so that a fault there cannot fail the checks of node_free.
static Node *leaf(void) {
    return exact_copy(&(Node){.symbol = 'a', .weight = 1}, sizeof(Node));
}

CHECK(node_free_stores_null, "node_free", HANDOUT, "does not set the caller's pointer to NULL") {
    Node *node = leaf();
    calls("node_free of a leaf");
    node_free(&node);
    want_null("the caller's pointer", node);
}

// The leak checker judges this one when it ends.
CHECK(node_free_frees_the_node, "node_free", LEAK, "does not free the node") {
    Node *node = leaf();
    calls("node_free of a leaf");
    node_free(&node);
}
