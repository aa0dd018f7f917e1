// What libhuffman-comp2521-23t3 promises, where it differs from the later terms' library.
#include "../comp2521/expect_exit.h"
#include "../comp2521/trees.h"
#include "Counter.h"

#include <stddef.h>

static void an_item_has_its_own_copy_of_a_token_of_any_length(void) {
    static char word[5000];
    int size = 0;
    EXPECT(sizeof(struct item) == 16 && offsetof(struct item, freq) == 8 && MAX_TOKEN_LEN == 4);
    memset(word, 'w', sizeof word - 1);
    Counter c = CounterNew();
    CounterAdd(c, word);
    CounterAdd(c, "");
    CounterAdd(c, word);
    CounterAdd(c, NULL);
    struct item *items = CounterItems(c, &size);
    EXPECT(size == 2 && CounterGet(c, "") == 1 && CounterGet(c, "w") == 0);
    CounterFree(c);
    EXPECT(strcmp(items[0].token, word) == 0 && items[0].freq == 2);
    free(items[0].token);
    free(items[1].token);
    free(items);
}

static void a_file_is_read_a_token_at_a_time(void) {
    char token[MAX_TOKEN_LEN + 1];
    File file = FileOpenToRead(text_file("🐶\xe9"));
    EXPECT(FileReadToken(file, token) && strcmp(token, "🐶") == 0);
    EXPECT(FileReadToken(file, token) && strcmp(token, "\xe9") == 0);
    REFUTE(FileReadToken(file, token));
    FileClose(file);
}

static void a_leaf_may_be_a_word(void) {
    static Tree *tree;
    tree = JOIN(LEAF("hello, "), JOIN(LEAF("h"), LEAF("world")));
    decode(tree, "01110", "decoded");
    EXPECT_FILE("decoded", "hello, worldh", 13);
    char *encoding = encode(tree, text_file("hh"));
    EXPECT_TEXT("1010", encoding);
    free(encoding);
    EXPECT_EXIT("text: the character 'w' at offset 0 is not in the tree",
                encode(tree, text_file("world")));
    free_tree(tree);
}

int main(void) {
    RUN(an_item_has_its_own_copy_of_a_token_of_any_length);
    RUN(a_file_is_read_a_token_at_a_time);
    RUN(a_leaf_may_be_a_word);
    return 0;
}
