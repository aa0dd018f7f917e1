// Compresses a file: "HC", its size, the number of leaves, the tree, and then the codes.
#include "bitwriter.h"
#include "io.h"
#include "node.h"
#include "pq.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define SYMBOLS 256

// The first bit of a code is its lowest.
typedef struct {
    uint64_t bits;
    uint8_t length;
} Code;

static void fail(const char *subject, const char *cause) {
    fprintf(stderr, "huff: %s: %s\n", subject, cause);
    exit(1);
}

static Buffer *open_input(const char *name) {
    Buffer *input = read_open(name);
    if (input == NULL) {
        fail(name, "cannot read it");
    }
    return input;
}

// Returns the file's size.
static uint32_t count_symbols(const char *name, double weights[SYMBOLS]) {
    Buffer *input = open_input(name);
    uint32_t size = 0;
    uint8_t symbol;
    while (read_uint8(input, &symbol)) {
        if (size == UINT32_MAX) {
            fail(name, "its size does not fit in 32 bits");
        }
        weights[symbol]++;
        size++;
    }
    read_close(&input);
    // With these, every tree has two leaves or more.
    weights[0x00]++;
    weights[0xff]++;
    return size;
}

static Node *new_node(uint8_t symbol, double weight) {
    Node *node = node_create(symbol, weight);
    if (node == NULL) {
        fail("node_create", "it gave no node");
    }
    return node;
}

static Node *take_lightest(PriorityQueue *queue) {
    Node *tree = NULL;
    if (!dequeue(queue, &tree) || tree == NULL) {
        fail("dequeue", "it gave no tree");
    }
    return tree;
}

static Node *build_tree(const double weights[SYMBOLS], uint16_t *leaf_count) {
    PriorityQueue *queue = pq_create();
    if (queue == NULL) {
        fail("pq_create", "it gave no queue");
    }
    *leaf_count = 0;
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        if (weights[symbol] > 0) {
            enqueue(queue, new_node((uint8_t)symbol, weights[symbol]));
            *leaf_count += 1;
        }
    }
    while (!pq_is_empty(queue) && !pq_size_is_1(queue)) {
        Node *left = take_lightest(queue);
        Node *right = take_lightest(queue);
        Node *parent = new_node(0, left->weight + right->weight);
        parent->left = left;
        parent->right = right;
        enqueue(queue, parent);
    }
    Node *root = take_lightest(queue);
    pq_free(&queue);
    return root;
}

static void assign_codes(const Node *node, Code path, Code codes[SYMBOLS]) {
    if (node->left == NULL) {
        codes[node->symbol] = path;
        return;
    }
    Code longer = {path.bits, (uint8_t)(path.length + 1)};
    assign_codes(node->left, longer, codes);
    longer.bits |= UINT64_C(1) << path.length;
    assign_codes(node->right, longer, codes);
}

static void write_tree(BitWriter *output, const Node *node) {
    if (node->left == NULL) {
        bit_write_bit(output, 1);
        bit_write_uint8(output, node->symbol);
        return;
    }
    write_tree(output, node->left);
    write_tree(output, node->right);
    bit_write_bit(output, 0);
}

static void write_codes(BitWriter *output, const char *in_name, const Code codes[SYMBOLS]) {
    Buffer *input = open_input(in_name);
    uint8_t symbol;
    while (read_uint8(input, &symbol)) {
        for (int place = 0; place < codes[symbol].length; place++) {
            bit_write_bit(output, (codes[symbol].bits >> place) & 1);
        }
    }
    read_close(&input);
}

// Each node loses its children first, so a node_free that frees a whole tree does no harm.
static void free_tree(Node *node) {
    if (node != NULL) {
        free_tree(node->left);
        free_tree(node->right);
        node->left = NULL;
        node->right = NULL;
        node_free(&node);
    }
}

static void compress(const char *in_name, const char *out_name) {
    double weights[SYMBOLS] = {0};
    uint32_t size = count_symbols(in_name, weights);
    BitWriter *output = bit_write_open(out_name);
    if (output == NULL) {
        fail(out_name, "cannot write it");
    }
    uint16_t leaf_count;
    Node *root = build_tree(weights, &leaf_count);
    Code codes[SYMBOLS] = {{0, 0}};
    assign_codes(root, (Code){0, 0}, codes);

    bit_write_uint8(output, 'H');
    bit_write_uint8(output, 'C');
    bit_write_uint32(output, size);
    bit_write_uint16(output, leaf_count);
    write_tree(output, root);
    write_codes(output, in_name, codes);
    bit_write_close(&output);
    free_tree(root);
}

int main(int argc, char **argv) {
    const char *usage = "Usage: huff -i infile -o outfile\n       huff -h\n";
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
        fprintf(stderr, "huff: both -i and -o are required\n%s", usage);
        return 1;
    }
    compress(in_name, out_name);
    return 0;
}
