#include "expect_exit.h"
#include "trees.h"

// Checks a built tree's frequencies, and returns the length of the encoding that it gives.
static long checked_cost(Tree *tree) {
    EXPECT(tree != NULL);
    if (tree->left == NULL && tree->right == NULL) {
        EXPECT(tree->character != NULL);
        return 0;
    }
    EXPECT(tree->left != NULL && tree->right != NULL);
    EXPECT(tree->character == NULL);
    long below = checked_cost(tree->left) + checked_cost(tree->right);
    EXPECT_EQ(tree->left->freq + tree->right->freq, tree->freq);
    return below + tree->freq;
}

static void expect_round_trip(const char *text, long optimal_length) {
    Tree *tree = createHuffmanTree(text_file(text));
    EXPECT_EQ(optimal_length, checked_cost(tree));
    char *encoding = encode(tree, "text");
    EXPECT(encoding != NULL);
    EXPECT_EQ(optimal_length, strlen(encoding));
    decode(tree, encoding, "decoded");
    EXPECT_FILE("decoded", text, strlen(text));
    free(encoding);
    free_tree(tree);
}

static void any_text_round_trips(void) {
    expect_round_trip("", 0);
    expect_round_trip("aaa", 3);
    expect_round_trip("b", 1);
    expect_round_trip("\xe9t\xe9\r\n", 10);
}

static void errors_name_the_cause_and_keep_the_old_output(void) {
    static Tree *tree;
    tree = small_tree();
    EXPECT_EXIT("text: the character 'x' at offset 3 is not in the tree",
                encode(tree, text_file("aéx")));
    text_file("old");
    EXPECT_EXIT("the encoding has '2' at offset 2, where only 0 and 1 belong",
                decode(tree, "002", "text"));
    EXPECT_EXIT(
        "the encoding ends inside the code that starts at offset 1: it is cut short, or belongs to "
        "another tree",
        decode(tree, "101", "text"));
    EXPECT_EXIT("the tree is a single leaf, which has no code", decode(tree->right, "0", "text"));
    EXPECT_EXIT("the tree is NULL", decode(NULL, "0", "text"));
    EXPECT_FILE("text", "old", 3);
    free_tree(tree);
}

int main(void) {
    RUN(any_text_round_trips);
    RUN(errors_name_the_cause_and_keep_the_old_output);
    return 0;
}
