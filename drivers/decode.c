// The CSE 13S decoder: the hand-out's steps, with a bulk call for the loop over the bits.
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

static const char HELP[] =
    "SYNOPSIS\n"
    "  Restores a file that a CSE 13S encoder of 2021 or 2022 compressed.\n\n"
    "USAGE\n"
    "  decode [-h] [-v] [-i infile] [-o outfile]\n\n"
    "OPTIONS\n"
    "  -h          Show this help.\n"
    "  -v          Print the sizes and the space saving on standard error.\n"
    "  -i infile   The file to decompress (default: standard input).\n"
    "  -o outfile  The file to write (default: standard output).\n";

// Returns fewer than size only at the end of the input.
static size_t read_part(const Input *input, void *part, size_t size) {
    errno = 0;
    size_t got = (size_t)read_bytes(input->fd, part, (int)size);
    if (got < size && errno != 0) {
        fail("%s: cannot read: %s", input->name, strerror(errno));
    }
    return got;
}

// A header alone says little about what else a file may be. So a file that can be read again goes
// to the whole-file call, which stops at the same fault and looks further for its message.
static void check_header(const Input *input, const Header *header, size_t got) {
    if (huffman_check_header(header, got) == HUFFMAN_OK) {
        return;
    }
    if (S_ISREG(input->status.st_mode) && lseek(input->fd, -(off_t)got, SEEK_CUR) >= 0) {
        check(huffman_decompress_fd(HUFFMAN_CSE13S_S21, input->fd, -1), input);
    }
    check(huffman_check_header(header, got), input);
}

// Leaves the size of the output in bytes_written.
static void decode_file(const Input *input, int outfile) {
    // 1. The header.
    Header header = {0};
    size_t got = read_part(input, &header, sizeof header);
    check_header(input, &header, got);

    // 3. The tree. It comes before step 2, so that a bad tree changes nothing.
    uint8_t dump[MAX_TREE_SIZE];
    got = read_part(input, dump, header.tree_size);
    check(huffman_check_dump(&header, dump, got), input);
    Node *root = rebuild_tree(header.tree_size, dump);
    if (root == NULL) {
        fail("out of memory");
    }

    // 2. The permissions.
    set_output_mode(header.permissions);

    // 4. The symbols.
    begin_stage("decode: writing", &bytes_written, header.file_size);
    HuffmanStatus status = huffman_decode_symbols(input->fd, outfile, root, header.file_size);
    delete_tree(&root);
    check(status, input);
}

int main(int argc, char **argv) {
    const char *in_path = NULL, *out_path = NULL;
    bool verbose = false;
    start_program("decode", HELP);
    int option;
    while ((option = next_option(argc, argv, ":hvi:o:")) != -1) {
        switch (option) {
        case 'v':
            verbose = true;
            break;
        case 'i':
            in_path = optarg;
            break;
        case 'o':
            out_path = optarg;
            break;
        }
    }

    const Input *input = open_input(in_path);
    int outfile = open_output(out_path);
    allow_progress(input->fd, outfile);
    decode_file(input, outfile);
    uint64_t compressed = warn_of_trailer(input);
    finish_output();

    if (verbose) {
        fprintf(stderr, "Compressed file size: %" PRIu64 " bytes\n", compressed);
        fprintf(stderr, "Decompressed file size: %" PRIu64 " bytes\n", bytes_written);
        print_saving(compressed, bytes_written);
    }
    return 0;
}
