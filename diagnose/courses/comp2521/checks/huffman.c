#include "huffman.h"
#include "handout.h"
#include "trees.h"
#include "twins.h"

enum { DRAWING = 120, MEDIUM_TEXT = 3000, LONG_TEXT = 120000, LETTERS = 16, DEEP = 40 };

// Counts the leaves, and returns the sum of the interior nodes' frequencies.
static long survey(const Tree *tree, int depth, int *leaves) {
    suspect(tree == NULL || depth > 2000, NULL, "does not return a whole tree", NULL);
    if (tree == NULL) {
        expected("%s", depth == 0 ? "a tree, and got NULL"
                                  : "two children or none in each node, and got a node with one");
    } else if (depth > 2000) {
        expected("a tree, and got a path of more than 2000 nodes");
    } else if (tree->left == NULL && tree->right == NULL) {
        if (tree->character == NULL) {
            suspect(true, NULL, "returns a tree with an empty leaf", NULL);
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
    suspect(leaves != characters, NULL, "returns a tree without one leaf for each " UNIT, NULL);
    want_number("the number of leaves", characters, leaves);
    return tree;
}

// The leaf to which the digits lead, or NULL. It moves *digits past the code.
// Appends the tree as (left, right), as far as it fits.
static void draw(const Tree *tree, char text[static DRAWING]) {
    size_t used = strlen(text);
    if (used + 16 >= DRAWING) {
        return;
    } else if (tree->left == NULL) {
        snprintf(text + used, DRAWING - used, "%.4s", tree->character);
        return;
    }
    snprintf(text + used, DRAWING - used, "(");
    draw(tree->left, text);
    snprintf(text + strlen(text), DRAWING - strlen(text), ", ");
    draw(tree->right, text);
    snprintf(text + strlen(text), DRAWING - strlen(text), ")");
}

// Returns the length of the character's code.
static int want_leaf(const Tree *tree, const char *character) {
    int depth = depth_of(tree, character);
    if (depth < 0) {
        char text[DRAWING] = "";
        draw(tree, text);
        suspect(true, NULL, "returns a tree that lacks one of the text's " UNIT "s", NULL);
        expected("a leaf for %s, and got the tree %s", character, text);
    }
    return depth;
}

// Frees the tree as the course's programs do, and says each time what is being freed.
static void free_each(Tree *tree, const char *text) {
    if (tree != NULL) {
        free_each(tree->left, text);
        free_each(tree->right, text);
        calls("createHuffmanTree on the text %s, and a free of the " UNIT " string in a leaf",
              text);
        free(tree->character);
        calls("createHuffmanTree on the text %s, and a free of each node", text);
        free(tree);
    }
}

static const Tree *next_leaf(const Tree *tree, const char **digits) {
    while (tree->left != NULL) {
        if (**digits != '0' && **digits != '1') {
            return NULL;
        }
        tree = *(*digits)++ == '0' ? tree->left : tree->right;
    }
    return tree;
}

// Fails at the first wrong code, if it is that of another leaf.
static void want_no_other_leaf(const Tree *tree, const char *right, const char *got) {
    for (int place = 1; *right != '\0'; place++) {
        const char *right_code = right, *got_code = got;
        const Tree *ours = next_leaf(tree, &right), *theirs = next_leaf(tree, &got);
        if (ours == NULL || theirs == NULL) {
            return;
        } else if (ours != theirs) {
            expected(UNIT " %d, %s, to get the code %.*s, and got %.*s, which is the code of %s",
                     place, spelling_of(ours->character).text, (int)(right - right_code),
                     right_code, (int)(got - got_code), got_code,
                     spelling_of(theirs->character).text);
        }
    }
}

static void want_digits(const Tree *tree, const char *right, const char *got) {
    if (strcmp(right, got) == 0) {
        return;
    }
    // What follows the digits is unset memory, which differs from run to run.
    size_t size = strlen(right), digits = strspn(got, "01");
    const char *more = got[digits] != '\0' ? " and more that is not digits" : "";
    suspect(digits == size && strncmp(right, got, size) == 0, NULL, NULL,
            "The digits are right. What marks the end of a string?");
    if (size <= 60 && digits <= 70) {
        expected("\"%s\", and got \"%.*s\"%s", right, (int)digits, got, more);
    }
    want_no_other_leaf(tree, right, got);
    expected("%zu digits, and got %zu%s", size, digits, more);
}

static char *encoded(Tree *tree, const char *text) {
    char *got = encode(tree, text_file(text));
    suspect(got == NULL, NULL, "returns NULL", NULL);
    return want_pointer("an encoding", got);
}

static void want_encoding(Tree *tree, const char *text, const char *right) {
    char *got = encoded(tree, text);
    want_digits(tree, right, got);
    free(got);
}

static void want_text(Tree *tree, const char *encoding, const char *right) {
    char *copy = exact_copy(encoding, strlen(encoding) + 1);
    unlink("decoded");
    decode(tree, copy, "decoded");
    free(copy);
    if (access("decoded", F_OK) != 0) {
        suspect(true, NULL, "makes no output file", NULL);
        expected("a file with the name that it was given, and got none");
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

CHECK(decode_takes_one_code, "decode", ROUND_TRIP, "writes the wrong text") {
    calls("decode of 0 with the tree (a, b)");
    want_text(JOIN(LEAF("a"), LEAF("b")), "0", "a");
}

CHECK(decode_follows_the_tree, "decode", ROUND_TRIP, "writes the wrong text",
      .after = "decode_takes_one_code") {
    calls("decode of 011100010 with " SMALL_TREE);
    want_text(small_tree(), "011100010", "🐶 aé");
}

CHECK(decode_takes_a_longer_text, "decode", ROUND_TRIP,
      "writes the wrong text for a longer encoding", .after = "decode_follows_the_tree") {
    calls("decode of %d digits", 4 * MEDIUM_TEXT);
    Tree *tree = make_text(MEDIUM_TEXT);
    want_text(tree, digits, letters);
}

CHECK(createHuffmanTree_joins_two_leaves, "createHuffmanTree", ROUND_TRIP,
      "does not make a tree of two " UNIT "s") {
    calls("createHuffmanTree on the text ab");
    created("ab", 2);
}

CHECK(createHuffmanTree_has_a_leaf_for_each_character, "createHuffmanTree", ROUND_TRIP,
      "returns a tree that lacks one of the text's " UNIT "s",
      .after = "createHuffmanTree_joins_two_leaves") {
    char *characters[] = {"a", "b", "é"};
    calls("createHuffmanTree on the text abbé");
    Tree *tree = created("abbé", 3);
    for (size_t i = 0; i < COUNT(characters); i++) {
        want_leaf(tree, characters[i]);
    }
}

#define AFTER_CREATING "createHuffmanTree_has_a_leaf_for_each_character"

CHECK(createHuffmanTree_takes_four_bytes, "createHuffmanTree", ROUND_TRIP,
      "returns a tree that lacks a " UNIT " of 4 bytes",
      "Does every buffer and copy have room for 4 bytes and a NUL?", .after = AFTER_CREATING) {
    calls("createHuffmanTree on the text a🐶");
    if (depth_of(created("a🐶", 2), "🐶") < 0) {
        expected("a leaf for 🐶, and got none");
    }
}

CHECK(createHuffmanTree_gives_a_tree_to_free, "createHuffmanTree", ROUND_TRIP,
      "returns a tree that the course's programs cannot free", .after = AFTER_CREATING) {
    calls("createHuffmanTree on the text abb, and a free of each node and " UNIT);
    Tree *tree = created("abb", 2);
    want_null("the root's " UNIT, tree->character);
    free_each(tree, "abb");
}

CHECK(createHuffmanTree_takes_many_characters, "createHuffmanTree", ROUND_TRIP,
      "does not make a tree of many distinct " UNIT "s", .after = AFTER_CREATING) {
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
      "returns a tree whose encoding is not the shortest", .after = AFTER_CREATING) {
    char *characters[] = {"e", "s", "t", "a", "m", "h"};
    int counts[] = {10, 3, 8, 7, 1, 2}, length = 0;
    calls("createHuffmanTree on a text with the counts 10, 3, 8, 7, 1 and 2");
    Tree *tree = created("eeeeeeeeeesssttttttttaaaaaaamhh", 6);
    for (size_t i = 0; i < COUNT(counts); i++) {
        length += counts[i] * want_leaf(tree, characters[i]);
    }
    want_number("the length of the encoding", 71, length);
    suspect(true, NULL, "returns a tree with a wrong freq", NULL);
    want_number("the sum of the interior nodes' freq", 71, survey(tree, 0, &(int){0}));
}

CHECK(encode_takes_two_leaves, "encode", ROUND_TRIP, "returns the wrong encoding") {
    calls("encode of the text ab with the tree (a, b)");
    want_encoding(JOIN(LEAF("a"), LEAF("b")), "ab", "01");
}

CHECK(encode_follows_the_tree, "encode", ROUND_TRIP, "returns the wrong encoding",
      .after = "encode_takes_two_leaves") {
    calls("encode of the text \"é a\" with " SMALL_TREE);
    want_encoding(small_tree(), "é a", "010100");
}

CHECK(encode_takes_four_bytes, "encode", ROUND_TRIP,
      "returns the wrong encoding for a " UNIT " of 4 bytes", .after = "encode_follows_the_tree") {
    calls("encode of the text a🐶 with " SMALL_TREE);
    want_encoding(small_tree(), "a🐶", "00011");
}

// One call for each check, since many solutions keep a table between calls.
static void want_twins_apart(char *const pair[2]) {
    char text[16];
    Spelling first = spelling_of(pair[0]), second = spelling_of(pair[1]);
    snprintf(text, sizeof text, "%s%s", pair[0], pair[1]);
    calls("encode of the text %s with the tree (%s, %s)", text, pair[0], pair[1]);
    Tree *tree = JOIN(LEAF(pair[0]), LEAF(pair[1]));
    char *got = encoded(tree, text);
    if (strcmp(got, "00") == 0 || strcmp(got, "11") == 0) {
        suspect(true, NULL, "gives two " UNIT "s the same code",
                "Is each of a " UNIT "'s bytes compared, just as it is and in its place?");
        shared_cause(true, "twins in encode");
        expected("\"01\", and got \"%s\": %s and %s have the same code", got, first.text,
                 second.text);
    }
    want_digits(tree, "01", got);
}

#define CHECK_TWINS(name, pair)                                                                    \
    CHECK(name, "encode", ROUND_TRIP, "returns the wrong encoding for two similar " UNIT "s",      \
          .after = "encode_takes_two_leaves encode_follows_the_tree encode_takes_four_bytes") {    \
        want_twins_apart(twins[pair]);                                                             \
    }

CHECK_TWINS(encode_compares_more_than_the_first_byte, 0)
CHECK_TWINS(encode_compares_more_than_the_last_byte, 1)
CHECK_TWINS(encode_compares_more_than_a_sum, 2)
CHECK_TWINS(encode_compares_the_middle_byte, 3)
CHECK_TWINS(encode_compares_the_fourth_byte, 4)
CHECK_TWINS(encode_tells_capitals_apart, 5)

CHECK(encode_takes_a_longer_text, "encode", ROUND_TRIP,
      "returns the wrong encoding for a longer text", .after = "encode_follows_the_tree") {
    calls("encode of %d " UNIT "s", MEDIUM_TEXT);
    Tree *tree = make_text(MEDIUM_TEXT);
    want_encoding(tree, letters, digits);
}

CHECK(encode_takes_a_deep_tree, "encode", HANDOUT, "returns the wrong encoding for a long code",
      .after = "encode_follows_the_tree") {
    Tree *tree = LEAF("!");
    for (int i = 0; i < DEEP; i++) {
        tree = JOIN(LEAF(((char[]){(char)('A' + i), '\0'})), tree);
        digits[i] = '1';
    }
    calls("encode of a " UNIT " that is %d deep in its tree", DEEP);
    want_encoding(tree, "!", digits);
}

#define SLOW_CALL_HINT                                                                             \
    "Does a call inside the loop, such as strlen, strcat or a search of the whole tree, take "     \
    "longer as the text or the tree grows?"

CHECK(decode_is_fast_enough, "decode", SPEED, "does not write a long text correctly in time",
      SLOW_CALL_HINT, .after = "decode_follows_the_tree decode_takes_a_longer_text") {
    calls("decode of %d digits, a thirtieth of the hand-out's largest file", 4 * LONG_TEXT);
    Tree *tree = make_text(LONG_TEXT);
    want_text(tree, digits, letters);
}

CHECK(createHuffmanTree_is_fast_enough, "createHuffmanTree", SPEED,
      "does not make the tree of a long text in time", SLOW_CALL_HINT, .after = AFTER_CREATING) {
    calls("createHuffmanTree on %d " UNIT "s, far fewer than the hand-out's most", LONG_TEXT);
    make_text(LONG_TEXT);
    created(letters, LETTERS);
}

CHECK(encode_is_fast_enough, "encode", SPEED, "does not return the encoding of a long text in time",
      SLOW_CALL_HINT, .after = "encode_follows_the_tree encode_takes_a_longer_text") {
    calls("encode of %d " UNIT "s, far fewer than the hand-out's most", LONG_TEXT);
    Tree *tree = make_text(LONG_TEXT);
    want_encoding(tree, letters, digits);
}

CHECK(decode_leaves_nothing, "decode", LEAK, NULL, .after = "decode_follows_the_tree") {
    Tree *tree = small_tree();
    calls("decode of 001");
    want_text(tree, "001", "a ");
    free_tree(tree);
}

CHECK(createHuffmanTree_leaves_only_the_tree, "createHuffmanTree", LEAK,
      "leaves memory that is not part of the tree and is never freed",
      .after = AFTER_CREATING " createHuffmanTree_gives_a_tree_to_free") {
    calls("createHuffmanTree on the text abbc, and a free of the tree");
    free_tree(created("abbc", 3));
}

CHECK(encode_leaves_only_the_string, "encode", LEAK,
      "leaves memory that is not its result and is never freed",
      .after = "encode_follows_the_tree") {
    Tree *tree = small_tree();
    calls("encode of the text \"a \", and a free of the result");
    want_encoding(tree, "a ", "001");
    free_tree(tree);
}
