// Fails each allocation in turn. Link with -Wl,--wrap= for malloc, realloc and free.
#include "../check.h"
#include "huffman.h"

void *__real_malloc(size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

static int allowed, live_blocks;

void *__wrap_malloc(size_t size) {
    live_blocks += allowed > 0;
    return allowed-- > 0 ? __real_malloc(size) : NULL;
}

void *__wrap_realloc(void *block, size_t size) {
    return allowed-- > 0 ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block) {
    live_blocks -= block != NULL;
    __real_free(block);
}

static Node *build(void) {
    uint64_t hist[ALPHABET] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    return build_tree(hist);
}

static Node *rebuild(void) {
    return rebuild_tree(17, (uint8_t *)"LaLbLcLdLeLfIIIII");
}

static void fail_each_allocation(Node *(*make)(void), int nodes) {
    Node *root = NULL;
    int attempts = 0;
    for (; root == NULL; attempts++) {
        EXPECT_EQ(0, live_blocks);
        allowed = attempts;
        root = make();
    }
    EXPECT(attempts > nodes);
    EXPECT_EQ(nodes, live_blocks);
    delete_tree(&root);
}

int main(void) {
    fail_each_allocation(build, 17);
    fail_each_allocation(rebuild, 11);
    return 0;
}
