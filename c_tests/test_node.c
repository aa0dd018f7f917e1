#include "check.h"
#include "node.h"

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

int main(void) {
    RUN(null_is_harmless);
    RUN(nodes_are_separate_blocks_from_malloc);
    RUN(printing_stays_in_order_with_printf);
    return 0;
}
