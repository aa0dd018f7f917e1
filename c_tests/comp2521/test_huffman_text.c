// No hand-out has this header, so all of this is libhuffman's own promise.
#include "../check.h"
#include "huffman_text.h"

static int text_in(const char *text) {
    return file_with("in", text, strlen(text));
}

static void a_tree_file_is_read_used_and_written(void) {
    const char *file = "((\\,,é),\\\\)";
    struct huffmanTree *tree;
    EXPECT_EQ(HUFFMAN_OK, huffman_text_read_tree(text_in(file), &tree));
    EXPECT_TEXT("é", tree->left->right->character);
    EXPECT(tree->character == NULL && tree->right->freq == 0);
    EXPECT_EQ(HUFFMAN_OK, huffman_text_write_tree(create_file("out"), tree));
    EXPECT_FILE("out", file, strlen(file));
    EXPECT_EQ(HUFFMAN_OK, huffman_text_decode(tree, text_in("1 00\n"), create_file("out")));
    EXPECT_FILE("out", "\\,", 2);
    EXPECT_EQ(HUFFMAN_BAD_PAYLOAD, huffman_text_decode(tree, text_in("1x"), create_file("out")));
    EXPECT_FILE("out", "", 0);
    huffman_text_free_tree(tree);
}

static void a_tree_file_is_drawn(void) {
    const char *drawing = " ┌── 'é'\n*\n └── 0x0a\n";
    EXPECT_EQ(HUFFMAN_OK,
              huffman_text_print_tree(HUFFMAN_STYLE_TREE, text_in("(\n,é)"), create_file("out")));
    EXPECT_FILE("out", drawing, strlen(drawing));
}

static void errors_are_statuses(void) {
    struct huffmanTree *tree;
    EXPECT_EQ(HUFFMAN_BAD_TREE, huffman_text_read_tree(text_in("(ab)"), &tree));
    EXPECT_TEXT("bad tree at offset 2: expected ',', found 'b'", huffman_error_message());
    EXPECT(tree == NULL);
    EXPECT_EQ(HUFFMAN_BAD_ARGUMENT, huffman_text_read_tree(0, NULL));
    EXPECT_EQ(HUFFMAN_BAD_ARGUMENT, huffman_text_write_tree(1, NULL));
    huffman_text_free_tree(NULL);
}

int main(void) {
    RUN(a_tree_file_is_read_used_and_written);
    RUN(a_tree_file_is_drawn);
    RUN(errors_are_statuses);
    return 0;
}
