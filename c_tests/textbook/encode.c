// An encoder as a student would write it: the course's headers alone, a symbol at a time.
#include "header.h"
#include "huffman.h"
#include "io.h"
#include "options.h"

#include <sys/stat.h>

int main(int argc, char **argv) {
    int infile, outfile;
    open_files(argc, argv, &infile, &outfile);

    uint8_t block[BLOCK];
    uint64_t hist[ALPHABET] = {0};
    for (int size; (size = read_bytes(infile, block, BLOCK)) > 0;) {
        for (int i = 0; i < size; i++) {
            hist[block[i]]++;
        }
    }
    hist[0]++;
    hist[255]++;

    struct stat status;
    if (fstat(infile, &status) < 0 || lseek(infile, 0, SEEK_SET) < 0) {
        perror("encode needs an input that can seek");
        return 1;
    }
    int leaves = 0;
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        leaves += hist[symbol] > 0;
    }
    Header header = {MAGIC, (uint16_t)status.st_mode, (uint16_t)(3 * leaves - 1),
                     (uint64_t)status.st_size};
    write_bytes(outfile, (uint8_t *)&header, sizeof header);

    Code table[ALPHABET];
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
    return 0;
}
