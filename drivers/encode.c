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
    "  -e edition  The term whose files to write: s21 (the default), f21, w22 or f22.\n"
    "  -i infile   The file to compress (default: standard input).\n"
    "  -o outfile  The file to write (default: standard output).\n";

static void add_to_0_and_255(uint64_t hist[static ALPHABET]) {
    hist[0] += 1;
    hist[255] += 1;
}

static void ensure_0_and_1(uint64_t hist[static ALPHABET]) {
    hist[0] += hist[0] == 0;
    hist[1] += hist[1] == 0;
}

typedef struct Edition {
    const char *name;
    uint32_t magic;
    void (*pad)(uint64_t hist[static ALPHABET]);
} Edition;

static const Edition EDITIONS[] = {
    {"s21", 0xDEADBEEF, add_to_0_and_255},
    {"f21", 0xBEEFD00D, add_to_0_and_255},
    {"w22", 0xBEEFBBAD, add_to_0_and_255},
    {"f22", 0xBEEFBBAD, ensure_0_and_1},
};

static const Edition *find_edition(const char *name) {
    for (size_t i = 0; i < sizeof EDITIONS / sizeof *EDITIONS; i++) {
        if (strcmp(name, EDITIONS[i].name) == 0) {
            return &EDITIONS[i];
        }
    }
    fail_usage("unknown edition '%s'", name);
}

// dump_tree cannot return an error. Catching its bytes in a pipe lets write_output report one.
static uint16_t dump_to_memory(Node *root, uint8_t dump[static MAX_TREE_SIZE]) {
    int ends[2];
    if (pipe(ends) < 0) {
        fail("cannot make a pipe: %s", strerror(errno));
    }
    dump_tree(ends[1], root);
    close(ends[1]);
    int size = read_bytes(ends[0], dump, MAX_TREE_SIZE);
    close(ends[0]);
    return (uint16_t)size;
}

// Returns the size of the input, and leaves that of the output in bytes_written.
static uint64_t encode_file(const Input *input, int outfile, const Edition *edition) {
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
    edition->pad(hist);

    // 3 and 4. The tree and its codes.
    Code table[ALPHABET];
    uint8_t dump[MAX_TREE_SIZE];
    Node *root = build_tree(hist);
    if (root == NULL) {
        fail("out of memory");
    }
    build_codes(root, table);
    uint16_t tree_size = dump_to_memory(root, dump);
    delete_tree(&root);

    // 5 to 7. The header and the tree. What comes from a pipe is taken to be private.
    mode_t mode = S_ISREG(input->status.st_mode) ? input->status.st_mode : S_IFREG | 0600;
    Header header = {edition->magic, (uint16_t)mode, tree_size, file_size};
    set_output_mode(mode);
    bytes_written = 0;
    write_output(&header, sizeof header);
    write_output(dump, tree_size);

    // 8. The codes.
    if (lseek(infile, start, SEEK_SET) < 0) {
        fail("%s: cannot rewind: %s", input->name, strerror(errno));
    }
    begin_stage("encode: writing", &bytes_read, file_size);
    check(huffman_write_codes(infile, outfile, hist, table, file_size), input);
    return file_size;
}

int main(int argc, char **argv) {
    const Edition *edition = &EDITIONS[0];
    const char *in_path = NULL, *out_path = NULL;
    bool verbose = false;
    start_program("encode", HELP);
    for (int option; (option = next_option(argc, argv, ":hve:i:o:")) != -1;) {
        verbose |= option == 'v';
        edition = option == 'e' ? find_edition(optarg) : edition;
        in_path = option == 'i' ? optarg : in_path;
        out_path = option == 'o' ? optarg : out_path;
    }

    const Input *input = open_input(in_path);
    int outfile = open_output(out_path);
    allow_progress(input->fd, outfile);
    uint64_t file_size = encode_file(input, outfile, edition);
    finish_output();

    if (verbose) {
        fprintf(stderr, "Uncompressed file size: %" PRIu64 " bytes\n", file_size);
        fprintf(stderr, "Compressed file size: %" PRIu64 " bytes\n", bytes_written);
        print_saving(bytes_written, file_size);
    }
    return 0;
}
