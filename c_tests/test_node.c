#include "check.h"
#include "node.h"

static void create_makes_a_leaf(void) {
    Node *node = node_create(200, 5000000000);
    EXPECT(node != NULL);
    EXPECT_EQ(200, node->symbol);
    EXPECT_EQ(5000000000, node->frequency);
    EXPECT(node->left == NULL && node->right == NULL);
    node_print(node);
#ifdef HAS_node_print_sym
    node_print_sym(node);
#endif
    node_delete(&node);
    EXPECT(node == NULL);
}

static void join_makes_a_parent(void) {
    Node *left = node_create('a', 3), *right = node_create('b', 5000000000);
    Node *parent = node_join(left, right);
    EXPECT(parent != NULL);
    EXPECT(parent->left == left && parent->right == right);
    EXPECT_EQ('$', parent->symbol);
    EXPECT_EQ(5000000003, parent->frequency);
#ifdef HAS_node_cmp
    EXPECT(node_cmp(right, left));
    REFUTE(node_cmp(left, right));
#endif
    node_delete(&parent->left);
    node_delete(&parent->right);
    node_delete(&parent);
}

#ifndef HANDOUT_ONLY
static void null_is_harmless(void) {
    Node *none = NULL, *node = node_create('a', 1);
    node_delete(NULL);
    node_delete(&none);
    node_print(NULL);
    node_print_sym(NULL);
    EXPECT(node_join(node, NULL) == NULL && node_join(NULL, node) == NULL);
    REFUTE(node_cmp(node, NULL) || node_cmp(NULL, node) || node_cmp(node, node));
    node_delete(&node);
}

static void nodes_are_separate_blocks_from_malloc(void) {
    struct Node *own = calloc(1, sizeof *own), *leaf = node_create('a', 1);
    Node *parent = node_join(own, leaf);
    node_delete(&parent);
    EXPECT_EQ('a', leaf->symbol);
    free(leaf);
    node_delete(&own);
}

static void printing_stays_in_order_with_printf(void) {
    Node letter = {NULL, NULL, 'a', 3}, nul = {NULL, NULL, 0, 1}, high = {NULL, NULL, 0xe9, 2};
    redirect(STDOUT_FILENO, "printed");
    printf("<");
    node_print(&letter);
    node_print(&nul);
    printf(">");
    node_print_sym(&letter);
    node_print_sym(&high);
    EXPECT_PRINTED("<('a', 3)(0x00, 1)>'a'\n0xe9\n");
}
#endif

int main(void) {
    RUN(create_makes_a_leaf);
    RUN(join_makes_a_parent);
#ifndef HANDOUT_ONLY
    RUN(null_is_harmless);
    RUN(nodes_are_separate_blocks_from_malloc);
    RUN(printing_stays_in_order_with_printf);
#endif
    return 0;
}
