#include "expect_exit.h"
#include "huffman.h"

typedef struct huffmanTree Tree;

static Tree *node(const char *character, Tree *left, Tree *right) {
    Tree *tree = malloc(sizeof *tree);
    EXPECT(tree != NULL);
    *tree = (Tree){character == NULL ? NULL : strdup(character), 0, left, right};
    return tree;
}

#define LEAF(character) node(character, NULL, NULL)
#define JOIN(left, right) node(NULL, left, right)

// As the course's drivers free a tree.
static void free_tree(Tree *tree) {
    if (tree != NULL) {
        free_tree(tree->left);
        free_tree(tree->right);
        free(tree->character);
        free(tree);
    }
}

// a is 00, é is 010, 🐶 is 011, and the space is 1.
static Tree *small_tree(void) {
    return JOIN(JOIN(LEAF("a"), JOIN(LEAF("é"), LEAF("🐶"))), LEAF(" "));
}

static char *text_file(const char *text) {
    close(file_with("text", text, strlen(text)));
    return "text";
}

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

static void decode_follows_the_tree(void) {
    Tree *tree = small_tree();
    decode(tree, "011100010", "decoded");
    EXPECT_FILE("decoded", "🐶 aé", strlen("🐶 aé"));
    free_tree(tree);
}

static void encode_follows_the_tree(void) {
    Tree *tree = small_tree();
    char *encoding = encode(tree, text_file("é a🐶"));
    EXPECT_TEXT("010100011", encoding);
    free(encoding);
    free_tree(tree);
}

static void the_tree_is_optimal(void) {
    expect_round_trip("eeeeeeeeeesssttttttttaaaaaaa日\n\n", 71);
}

static void two_characters_are_enough(void) {
    expect_round_trip("abb", 3);
}

static void a_long_text_round_trips(void) {
    static char text[64 * 2000 + 1];
    for (size_t i = 0; i < sizeof text - 1; i++) {
        text[i] = (char)('0' + i % 64);
    }
    expect_round_trip(text, 6 * (sizeof text - 1));
}

#ifndef HANDOUT_ONLY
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
#endif

int main(void) {
    RUN(decode_follows_the_tree);
    RUN(encode_follows_the_tree);
    RUN(the_tree_is_optimal);
    RUN(two_characters_are_enough);
    RUN(a_long_text_round_trips);
#ifndef HANDOUT_ONLY
    RUN(any_text_round_trips);
    RUN(errors_name_the_cause_and_keep_the_old_output);
#endif
    return 0;
}
