// A compressor as a student would write it: the course's headers alone, a bit at a time.
#include "bitwriter.h"
#include "names.h"
#include "pq.h"

static uint32_t fill_histogram(FILE *fin, uint32_t *histogram) {
    uint32_t filesize = 0;
    int byte;
    while ((byte = fgetc(fin)) != EOF) {
        histogram[byte]++;
        filesize++;
    }
    histogram[0x00]++;
    histogram[0xff]++;
    return filesize;
}

static Node *create_tree(const uint32_t *histogram, uint16_t *num_leaves) {
    PriorityQueue *q = pq_create();
    for (int symbol = 0; symbol < 256; symbol++) {
        if (histogram[symbol] > 0) {
            enqueue(q, node_create((uint8_t)symbol, histogram[symbol]));
            ++*num_leaves;
        }
    }
    while (!pq_size_is_1(q)) {
        Node *left = dequeue(q), *right = dequeue(q);
        Node *parent = node_create(0, left->weight + right->weight);
        parent->left = left;
        parent->right = right;
        enqueue(q, parent);
    }
    Node *root = dequeue(q);
    pq_free(&q);
    return root;
}

static void fill_codes(Node **leaves, Node *node, uint64_t code, uint8_t length) {
    node->code = code;
    node->code_length = length;
    if (node->left == NULL) {
        leaves[node->symbol] = node;
    } else {
        fill_codes(leaves, node->left, code, (uint8_t)(length + 1));
        fill_codes(leaves, node->right, code | (uint64_t)1 << length, (uint8_t)(length + 1));
    }
}

static void write_tree(BitWriter *out, const Node *node) {
    if (node->left == NULL) {
        bit_write_bit(out, 1);
        bit_write_uint8(out, node->symbol);
    } else {
        write_tree(out, node->left);
        write_tree(out, node->right);
        bit_write_bit(out, 0);
    }
}

int main(int argc, char **argv) {
    char *in_name, *out_name;
    read_names(argc, argv, &in_name, &out_name);
    FILE *fin = opened(fopen(in_name, "rb"), in_name);
    BitWriter *out = opened(bit_write_open(out_name), out_name);

    uint32_t histogram[256] = {0};
    uint16_t num_leaves = 0;
    uint32_t filesize = fill_histogram(fin, histogram);
    Node *root = create_tree(histogram, &num_leaves);
    Node *leaves[256] = {NULL};
    fill_codes(leaves, root, 0, 0);

    bit_write_uint8(out, 'H');
    bit_write_uint8(out, 'C');
    bit_write_uint32(out, filesize);
    bit_write_uint16(out, num_leaves);
    write_tree(out, root);
    rewind(fin);
    for (int byte; (byte = fgetc(fin)) != EOF;) {
        for (uint8_t i = 0; i < leaves[byte]->code_length; i++) {
            bit_write_bit(out, leaves[byte]->code >> i & 1);
        }
    }
    bit_write_close(&out);
    node_free(&root);
    return fclose(fin) != 0;
}
