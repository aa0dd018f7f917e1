// A decompressor as a student would write it: the course's headers alone, a bit at a time.
#include "bitreader.h"
#include "names.h"
#include "node.h"

static void require(bool is_sound) {
    if (!is_sound) {
        fputs("dehuff: bad header or tree\n", stderr);
        exit(1);
    }
}

static Node *read_tree(BitReader *in, uint16_t num_leaves) {
    Node *stack[256];
    int top = 0;
    uint32_t num_nodes = 2u * num_leaves - 1;
    for (uint32_t i = 0; i < num_nodes; i++) {
        bool is_leaf = bit_read_bit(in) == 1;
        require(is_leaf ? top < 256 : top >= 2);
        Node *node = node_create(is_leaf ? bit_read_uint8(in) : 0, 0);
        if (!is_leaf) {
            node->right = stack[--top];
            node->left = stack[--top];
        }
        stack[top++] = node;
    }
    require(top == 1 && stack[0]->left != NULL);
    return stack[0];
}

int main(int argc, char **argv) {
    char *in_name, *out_name;
    read_names(argc, argv, &in_name, &out_name);
    BitReader *in = opened(bit_read_open(in_name), in_name);
    FILE *fout = opened(fopen(out_name, "wb"), out_name);

    uint8_t type1 = bit_read_uint8(in), type2 = bit_read_uint8(in);
    require(type1 == 'H' && type2 == 'C');
    uint32_t filesize = bit_read_uint32(in);
    Node *root = read_tree(in, bit_read_uint16(in));
    for (uint32_t i = 0; i < filesize; i++) {
        const Node *node = root;
        while (node->left != NULL) {
            node = bit_read_bit(in) == 0 ? node->left : node->right;
        }
        fputc(node->symbol, fout);
    }
    node_free(&root);
    bit_read_close(&in);
    return fclose(fout) != 0;
}
