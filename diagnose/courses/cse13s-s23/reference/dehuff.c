// Restores a file that huff wrote. It judges the students' work, so it uses none of their modules.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MOST_LEAVES 256

// A leaf has no children. Bit 0 leads to the first child, and bit 1 to the second.
typedef struct TreeNode {
    const struct TreeNode *children[2];
    uint8_t symbol;
} TreeNode;

// A file, and the bits of its last byte that are not yet read.
typedef struct {
    FILE *file;
    unsigned bits;
    int bit_count;
} BitSource;

static void require(bool is_sound, const char *complaint) {
    if (!is_sound) {
        fprintf(stderr, "dehuff: %s\n", complaint);
        exit(1);
    }
}

// The first bit is the number's lowest.
static uint32_t read_bits(BitSource *source, int count) {
    uint32_t number = 0;
    for (int place = 0; place < count; place++) {
        if (source->bit_count == 0) {
            int byte = fgetc(source->file);
            require(byte != EOF, "the input ends too soon");
            source->bits = (unsigned)byte;
            source->bit_count = 8;
        }
        number |= (source->bits & 1) << place;
        source->bits >>= 1;
        source->bit_count--;
    }
    return number;
}

// Children come before their parent. A leaf is a 1 and its symbol, and a parent is a 0.
static const TreeNode *read_tree(BitSource *source, TreeNode nodes[2 * MOST_LEAVES]) {
    uint32_t leaf_count = read_bits(source, 16);
    require(leaf_count >= 2 && leaf_count <= MOST_LEAVES, "the tree must have 2 to 256 leaves");
    const TreeNode *stack[2 * MOST_LEAVES];
    int depth = 0;
    for (uint32_t i = 0; i < 2 * leaf_count - 1; i++) {
        if (read_bits(source, 1) == 1) {
            nodes[i] = (TreeNode){.symbol = (uint8_t)read_bits(source, 8)};
        } else {
            require(depth >= 2, "a parent in the tree lacks a child");
            depth -= 2;
            nodes[i] = (TreeNode){.children = {stack[depth], stack[depth + 1]}};
        }
        stack[depth++] = &nodes[i];
    }
    require(depth == 1, "the nodes do not make one tree");
    return stack[0];
}

static void restore(const char *in_name, const char *out_name) {
    BitSource source = {.file = fopen(in_name, "rb")};
    require(source.file != NULL, "cannot read the input");
    require(read_bits(&source, 16) == ('C' << 8 | 'H'), "the input does not start with HC");
    uint32_t size = read_bits(&source, 32);
    TreeNode nodes[2 * MOST_LEAVES];
    const TreeNode *root = read_tree(&source, nodes);

    FILE *output = fopen(out_name, "wb");
    require(output != NULL, "cannot create the output");
    for (uint32_t i = 0; i < size; i++) {
        const TreeNode *node = root;
        while (node->children[0] != NULL) {
            node = node->children[read_bits(&source, 1)];
        }
        require(fputc(node->symbol, output) != EOF, "cannot write the output");
    }
    require(fclose(output) == 0, "cannot write the output");
    fclose(source.file);
}

int main(int argc, char **argv) {
    const char *usage = "Usage: dehuff -i infile -o outfile\n       dehuff -h\n";
    const char *in_name = NULL;
    const char *out_name = NULL;
    int option;
    while ((option = getopt(argc, argv, "hi:o:")) != -1) {
        if (option == 'i') {
            in_name = optarg;
        } else if (option == 'o') {
            out_name = optarg;
        } else if (option == 'h') {
            fputs(usage, stdout);
            return 0;
        } else {
            fputs(usage, stderr);
            return 1;
        }
    }
    if (in_name == NULL || out_name == NULL) {
        fprintf(stderr, "dehuff: both -i and -o are required\n%s", usage);
        return 1;
    }
    restore(in_name, out_name);
    return 0;
}
