// An encoder as a student would write it: the course's headers alone, a symbol at a time.
#include "header.h"
#include "huffman.h"
#include "io.h"
#include "options.h"

// Spring 2021's huffman.h has no dump_tree.
#ifdef OWN_DUMP
#define dump_tree write_tree
static void write_tree(int outfile, Node *node) {
    if (node->left == NULL) {
        write_bytes(outfile, (uint8_t[]){'L', node->symbol}, 2);
        return;
    }
    write_tree(outfile, node->left);
    write_tree(outfile, node->right);
    write_bytes(outfile, (uint8_t[]){'I'}, 1);
}
#endif

// Returns infile if it can be read twice, and otherwise a copy of it.
static int rereadable(int infile) {
    char name[] = "/tmp/encode-XXXXXX";
    uint8_t block[BLOCK];
    if (lseek(infile, 0, SEEK_CUR) >= 0) {
        return infile;
    }
    int copy = mkstemp(name);
    if (copy < 0) {
        perror(name);
        exit(1);
    }
    unlink(name);
    for (int size; (size = read_bytes(infile, block, BLOCK)) > 0;) {
        write_bytes(copy, block, size);
    }
    lseek(copy, 0, SEEK_SET);
    bytes_written = 0;
    return copy;
}

int main(int argc, char **argv) {
    int infile, outfile;
    open_files(argc, argv, &infile, &outfile);
    infile = rereadable(infile);

    uint8_t block[BLOCK];
    uint64_t hist[ALPHABET] = {0};
    for (int size; (size = read_bytes(infile, block, BLOCK)) > 0;) {
        for (int i = 0; i < size; i++) {
            hist[block[i]]++;
        }
    }
#ifdef PAD_HISTOGRAM
    PAD_HISTOGRAM(hist);
#else
    hist[0]++;
    hist[255]++;
#endif

    struct stat status;
    if (fstat(infile, &status) < 0 || lseek(infile, 0, SEEK_SET) < 0) {
        perror("cannot rewind the input");
        return 1;
    }
    int leaves = 0;
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        leaves += hist[symbol] > 0;
    }
    Header header = {MAGIC, (uint16_t)status.st_mode, (uint16_t)(3 * leaves - 1),
                     (uint64_t)status.st_size};
    set_permissions(outfile, header.permissions);
    write_bytes(outfile, (uint8_t *)&header, sizeof header);

    Code table[ALPHABET] = {{0}};
    Node *root = build_tree(hist);
    build_codes(root, table);
    dump_tree(outfile, root);
    for (int size; (size = read_bytes(infile, block, BLOCK)) > 0;) {
        for (int i = 0; i < size; i++) {
            write_code(outfile, &table[block[i]]);
        }
    }
    flush_codes(outfile);
    delete_tree(&root);
    print_sizes(header.file_size, bytes_written);
    return 0;
}
