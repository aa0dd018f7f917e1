// A decoder as a student would write it: the course's headers alone, a bit at a time.
#include "header.h"
#include "huffman.h"
#include "io.h"
#include "options.h"

int main(int argc, char **argv) {
    int infile, outfile;
    open_files(argc, argv, &infile, &outfile);

    Header header;
    uint8_t dump[MAX_TREE_SIZE];
    Node *root = NULL;
    if (read_bytes(infile, (uint8_t *)&header, sizeof header) == sizeof header &&
        header.magic == MAGIC && header.tree_size <= MAX_TREE_SIZE &&
        read_bytes(infile, dump, header.tree_size) == header.tree_size) {
        root = rebuild_tree(header.tree_size, dump);
    }
    if (root == NULL) {
        fputs("decode: bad header or tree\n", stderr);
        return 1;
    }
    set_permissions(outfile, header.permissions);

    uint8_t block[BLOCK], bit;
    uint64_t decoded = 0;
    Node *node = root;
    while (decoded < header.file_size && root->left != NULL && read_bit(infile, &bit)) {
        node = bit ? node->right : node->left;
        if (node->left == NULL) {
            block[decoded++ % BLOCK] = node->symbol;
            node = root;
            if (decoded % BLOCK == 0) {
                write_bytes(outfile, block, BLOCK);
            }
        }
    }
    write_bytes(outfile, block, (int)(decoded % BLOCK));
    delete_tree(&root);
    print_sizes(decoded, bytes_read);
    return decoded < header.file_size;
}
