// The CSE 13S encoder: the hand-out's steps, with a bulk call for each loop over the symbols.
#include "common/output.h"
#include "common/program.h"
#include "common/progress.h"
#include "header.h"
#include "huffman.h"
#include "io.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The Header is written as it lies in memory, and the format is little-endian."
#endif

static const char HELP[] =
    "SYNOPSIS\n"
    "  Compresses any file with a Huffman code, in the format of CSE 13S.\n\n"
    "USAGE\n"
    "  encode [-h] [-v] [-e edition] [-i infile] [-o outfile]\n\n"
    "OPTIONS\n"
    "  -h          Show this help.\n"
    "  -v          Print the sizes and the space saving on standard error.\n"
    "  -e edition  Which term's format to write: s21 (the default), f21, w22 or f22.\n"
    "  -i infile   The file to compress (default: standard input).\n"
    "  -o outfile  The file to write (default: standard output).\n";

// Static, so that a leak checker sees it as in use when a failure exits.
static Node *root;

static uint16_t count_leaves(const uint64_t hist[static ALPHABET]) {
    uint16_t leaves = 0;
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        if (hist[symbol] > 0) {
            leaves++;
        }
    }
    return leaves;
}

// Returns the size of the input, and leaves that of the output in bytes_written.
static uint64_t encode_file(const Input *input, int outfile, HuffmanFormat edition,
                            uint32_t magic) {
    // The input is read twice, so a pipe is copied to a file first.
    int infile;
    begin_stage("encode: reading", &bytes_read, 0);
    check(huffman_spool(input->fd, &infile), input);
    off_t start = lseek(infile, 0, SEEK_CUR);

    // 1 and 2. The histogram, padded so that the tree has two leaves.
    uint64_t hist[ALPHABET] = {0};
    bytes_read = 0;
    begin_stage("encode: counting", &bytes_read, bytes_left(infile));
    check(huffman_fill_histogram(infile, hist), input);
    uint64_t file_size = bytes_read;
    check(huffman_pad_histogram(edition, hist), input);

    // 3 and 4. The tree and its codes.
    Code table[ALPHABET];
    root = build_tree(hist);
    if (root == NULL) {
        fail("out of memory");
    }
    build_codes(root, table);

    // 5 and 6. The header. What comes from a pipe is taken to be private.
    Header header;
    header.magic = magic;
    header.permissions = S_IFREG | 0600;
    if (S_ISREG(input->status.st_mode)) {
        header.permissions = (uint16_t)input->status.st_mode;
    }
    header.tree_size = (uint16_t)(3 * count_leaves(hist) - 1);
    header.file_size = file_size;
    set_output_mode(header.permissions);
    write_output(&header, sizeof header);

    // 7. The tree.
    check(huffman_write_tree(outfile, root), input);
    delete_tree(&root);

    // 8. The codes.
    if (lseek(infile, start, SEEK_SET) < 0) {
        fail("%s: cannot rewind: %s", input->name, strerror(errno));
    }
    begin_stage("encode: writing", &bytes_read, file_size);
    check(huffman_write_codes(infile, outfile, hist, table, file_size), input);
    return file_size;
}

int main(int argc, char **argv) {
    const char *edition_name = "s21";
    const char *in_path = NULL, *out_path = NULL;
    bool verbose = false;
    start_program("encode", HELP);
    int option;
    while ((option = next_option(argc, argv, ":hve:i:o:")) != -1) {
        switch (option) {
        case 'v':
            verbose = true;
            break;
        case 'e':
            edition_name = optarg;
            break;
        case 'i':
            in_path = optarg;
            break;
        case 'o':
            out_path = optarg;
            break;
        }
    }
    HuffmanFormat edition;
    uint32_t magic;
    if (huffman_find_edition(edition_name, &edition, &magic) != HUFFMAN_OK) {
        fail_usage("%s", huffman_error_message());
    }

    const Input *input = open_input(in_path);
    int outfile = open_output(out_path);
    allow_progress(input->fd, outfile);
    uint64_t file_size = encode_file(input, outfile, edition, magic);
    finish_output();

    if (verbose) {
        fprintf(stderr, "Uncompressed file size: %" PRIu64 " bytes\n", file_size);
        fprintf(stderr, "Compressed file size: %" PRIu64 " bytes\n", bytes_written);
        print_saving(bytes_written, file_size);
    }
    return 0;
}
