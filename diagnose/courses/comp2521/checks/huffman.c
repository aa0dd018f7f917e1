#include "huffman.h"
#include "handout.h"
#include "trees.h"

enum { MEDIUM_TEXT = 3000, LONG_TEXT = 120000, LETTERS = 16, DEEP = 40 };

#define SLOW_HINT                                                                                  \
    "strlen and strcat walk the whole string each time. Is one of them in a loop, or is a long "   \
    "string copied again and again?"

#define FOUR_BYTES_HINT                                                                            \
    "A " UNIT " can have 4 bytes and then a NUL. Does every buffer and copy have room for 5?"

// Counts the leaves, and returns the sum of the interior nodes' frequencies.
static long survey(const Tree *tree, int depth, int *leaves) {
    if (tree == NULL) {
        expected("%s", depth == 0 ? "a tree, and got NULL"
                                  : "two children or none in each node, and got a node with one");
    } else if (depth > 2000) {
        expected("a tree, and got nodes that point in a circle");
    } else if (tree->left == NULL && tree->right == NULL) {
        if (tree->character == NULL) {
            expected("a " UNIT " in each leaf, and got NULL");
        }
        ++*leaves;
        return 0;
    }
    return tree->freq + survey(tree->left, depth + 1, leaves) +
           survey(tree->right, depth + 1, leaves);
}

// The length of a character's code, or -1.
static int depth_of(const Tree *tree, const char *character) {
    if (tree->left == NULL) {
        return strcmp(tree->character, character) == 0 ? 0 : -1;
    }
    int depth = depth_of(tree->left, character);
    depth = depth >= 0 ? depth : depth_of(tree->right, character);
    return depth >= 0 ? depth + 1 : -1;
}

static Tree *created(const char *text, int characters) {
    int leaves = 0;
    Tree *tree = createHuffmanTree(text_file(text));
    survey(tree, 0, &leaves);
    want_number("the number of leaves", characters, leaves);
    return tree;
}

static void want_encoding(Tree *tree, const char *text, const char *right) {
    char *got = encode(tree, text_file(text));
    if (got == NULL) {
        expected("an encoding, and got NULL");
    } else if (strlen(right) > 60 && strcmp(right, got) != 0) {
        want_number("the number of digits", (long long)strlen(right), (long long)strlen(got));
        expected("the digits of each " UNIT "'s path, and got others");
    } else if (strcmp(right, got) != 0) {
        // What follows the digits is unset memory, which differs from run to run.
        int digits = (int)strspn(got, "01");
        expected("\"%s\", and got \"%.*s\"%s", right, digits < 70 ? digits : 70, got,
                 got[digits] != '\0' ? " and more that is not digits" : "");
    }
    free(got);
}

static void want_text(Tree *tree, const char *encoding, const char *right) {
    char *copy = exact_copy(encoding, strlen(encoding) + 1);
    unlink("decoded");
    decode(tree, copy, "decoded");
    free(copy);
    if (access("decoded", F_OK) != 0) {
        expected("an output file, and got none");
    }
    want_file("decoded", right, strlen(right));
}

static Tree *balanced(int first, int leaves) {
    return leaves == 1
               ? LEAF(((char[]){(char)('a' + first), '\0'}))
               : JOIN(balanced(first, leaves / 2), balanced(first + leaves / 2, leaves / 2));
}

static char letters[LONG_TEXT + 1], digits[4 * LONG_TEXT + 1];

// Fills letters and digits with a text and its encoding, and returns their tree.
static Tree *make_text(int size) {
    for (int i = 0; i < size; i++) {
        unsigned letter = next_random() % LETTERS;
        letters[i] = (char)('a' + letter);
        for (int bit = 0; bit < 4; bit++) {
            digits[4 * i + bit] = (char)('0' + (letter >> (3 - bit) & 1));
        }
    }
    return balanced(0, LETTERS);
}

#define SMALL_TREE "the tree ((a, (é, 🐶)), space)"

CHECK(decode_follows_the_tree, "decode", ROUND_TRIP, "writes the wrong text",
      "0 goes left and 1 goes right. A leaf is written as soon as it is reached, the last one too, "
      "and the walk starts again from the root.") {
    calls("decode of 011100010 with " SMALL_TREE);
    want_text(small_tree(), "011100010", "🐶 aé");
}

CHECK(decode_takes_a_longer_text, "decode", ROUND_TRIP, "goes wrong on a longer text",
      "Does any buffer have a fixed size?", .after = "decode_follows_the_tree") {
    calls("decode of %d digits", 4 * MEDIUM_TEXT);
    Tree *tree = make_text(MEDIUM_TEXT);
    want_text(tree, digits, letters);
}

CHECK(createHuffmanTree_has_a_leaf_for_each_character, "createHuffmanTree", ROUND_TRIP,
      "does not make one tree of the text's " UNIT "s",
      "Each item of the counter becomes a leaf with its own copy of the " UNIT
      ", and joining "
      "goes on until one tree is left.") {
    char *characters[] = {"a", "b", "é"};
    calls("createHuffmanTree on the text abbé");
    Tree *tree = created("abbé", 3);
    for (size_t i = 0; i < COUNT(characters); i++) {
        if (depth_of(tree, characters[i]) < 0) {
            expected("a leaf for %s, and got none", characters[i]);
        }
    }
}

#define AFTER_CREATING "createHuffmanTree_has_a_leaf_for_each_character"

CHECK(createHuffmanTree_takes_four_bytes, "createHuffmanTree", ROUND_TRIP,
      "goes wrong on a " UNIT " of 4 bytes", FOUR_BYTES_HINT, .after = AFTER_CREATING) {
    calls("createHuffmanTree on the text a🐶");
    if (depth_of(created("a🐶", 2), "🐶") < 0) {
        expected("a leaf for 🐶, and got none");
    }
}

CHECK(createHuffmanTree_gives_a_tree_to_free, "createHuffmanTree", ROUND_TRIP,
      "returns a tree that cannot be freed",
      "The course's drivers free every node and every " UNIT
      ". So each is an allocation of its "
      "own, and an interior node's " UNIT " is NULL.",
      .after = AFTER_CREATING) {
    calls("createHuffmanTree on the text abb, and a free of each node and " UNIT);
    Tree *tree = created("abb", 2);
    want_null("the root's " UNIT, tree->character);
    free_tree(tree);
}

CHECK(createHuffmanTree_takes_many_characters, "createHuffmanTree", ROUND_TRIP,
      "goes wrong on many distinct " UNIT "s", "Unicode has far more than 256. Is a size fixed?",
      .after = AFTER_CREATING) {
    enum { MANY = 300 };
    for (int i = 0; i < MANY; i++) {
        int scalar = 0x100 + i * 7 % MANY;
        letters[2 * i] = (char)(0xc0 | scalar >> 6);
        letters[2 * i + 1] = (char)(0x80 | (scalar & 63));
    }
    calls("createHuffmanTree on a text of %d distinct " UNIT "s", MANY);
    created(letters, MANY);
}

CHECK(createHuffmanTree_is_optimal, "createHuffmanTree", HANDOUT,
      "does not make the shortest encoding",
      "Each join takes the two least frequencies, and the new tree competes with their sum.",
      .after = AFTER_CREATING) {
    char *characters[] = {"e", "s", "t", "a", "m", "h"};
    int counts[] = {10, 3, 8, 7, 1, 2}, length = 0;
    calls("createHuffmanTree on a text with the counts 10, 3, 8, 7, 1 and 2");
    Tree *tree = created("eeeeeeeeeesssttttttttaaaaaaamhh", 6);
    for (size_t i = 0; i < COUNT(counts); i++) {
        length += counts[i] * depth_of(tree, characters[i]);
    }
    want_number("the length of the encoding", 71, length);
    suspect(true, NULL, "gives a node the wrong freq", "A parent has the sum of its children's.");
    want_number("the sum of the interior nodes' freq", 71, survey(tree, 0, &(int){0}));
}

CHECK(encode_follows_the_tree, "encode", ROUND_TRIP, "returns the wrong encoding",
      "A code is the path from the root, with 0 for left. Whole " UNIT
      "s are compared, and the "
      "string ends with a NUL.") {
    calls("encode of the text \"é a\" with " SMALL_TREE);
    want_encoding(small_tree(), "é a", "010100");
}

CHECK(encode_takes_four_bytes, "encode", ROUND_TRIP, "goes wrong on a " UNIT " of 4 bytes",
      FOUR_BYTES_HINT, .after = "encode_follows_the_tree") {
    calls("encode of the text a🐶 with " SMALL_TREE);
    want_encoding(small_tree(), "a🐶", "00011");
}

CHECK(encode_takes_a_longer_text, "encode", ROUND_TRIP, "goes wrong on a longer text",
      "The tree's freq fields may all be 0. Does the string grow with the text?",
      .after = "encode_follows_the_tree") {
    calls("encode of %d " UNIT "s", MEDIUM_TEXT);
    Tree *tree = make_text(MEDIUM_TEXT);
    want_encoding(tree, letters, digits);
}

CHECK(encode_takes_a_deep_tree, "encode", HANDOUT, "goes wrong on a long code",
      "A code is as long as the tree is deep.", .after = "encode_follows_the_tree") {
    Tree *tree = LEAF("!");
    for (int i = 0; i < DEEP; i++) {
        tree = JOIN(LEAF(((char[]){(char)('A' + i), '\0'})), tree);
        digits[i] = '1';
    }
    calls("encode of a " UNIT " that is %d deep in its tree", DEEP);
    want_encoding(tree, "!", digits);
}

CHECK(decode_is_fast_enough, "decode", SPEED, "is too slow on a long text", SLOW_HINT,
      .after = "decode_follows_the_tree decode_takes_a_longer_text") {
    calls("decode of %d digits, a thirtieth of the hand-out's largest file", 4 * LONG_TEXT);
    Tree *tree = make_text(LONG_TEXT);
    want_text(tree, digits, letters);
}

CHECK(createHuffmanTree_is_fast_enough, "createHuffmanTree", SPEED, "is too slow on a long text",
      "How much work is done for each " UNIT " read?", .after = AFTER_CREATING) {
    calls("createHuffmanTree on %d " UNIT "s, far fewer than the hand-out's most", LONG_TEXT);
    make_text(LONG_TEXT);
    created(letters, LETTERS);
}

CHECK(encode_is_fast_enough, "encode", SPEED, "is too slow on a long text", SLOW_HINT,
      .after = "encode_follows_the_tree encode_takes_a_longer_text") {
    calls("encode of %d " UNIT "s, far fewer than the hand-out's most", LONG_TEXT);
    Tree *tree = make_text(LONG_TEXT);
    want_encoding(tree, letters, digits);
}

CHECK(decode_leaves_nothing, "decode", LEAK, NULL, "Is the file closed?",
      .after = "decode_follows_the_tree") {
    Tree *tree = small_tree();
    calls("decode of 001");
    want_text(tree, "001", "a ");
    free_tree(tree);
}

CHECK(
    createHuffmanTree_leaves_only_the_tree, "createHuffmanTree", LEAK, NULL,
    "The file, the counter, its array of items and any list of trees are not the caller's to free.",
    .after = AFTER_CREATING " createHuffmanTree_gives_a_tree_to_free") {
    calls("createHuffmanTree on the text abbc, and a free of the tree");
    free_tree(created("abbc", 3));
}

CHECK(encode_leaves_only_the_string, "encode", LEAK, NULL,
      "The file and any table of codes are not the caller's to free.",
      .after = "encode_follows_the_tree") {
    Tree *tree = small_tree();
    calls("encode of the text \"a \", and a free of the result");
    want_encoding(tree, "a ", "001");
    free_tree(tree);
}
