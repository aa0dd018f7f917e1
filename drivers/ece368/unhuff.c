// The ECE 368 decompressor.
#include "common/output.h"
#include "common/program.h"

#include <limits.h>
#include <stdio.h>

static const char HELP[] =
    "SYNOPSIS\n"
    "  Restores FILE.huff, in the format of ECE 368, to FILE.huff.unhuff.\n\n"
    "USAGE\n"
    "  unhuff [-h] FILE.huff\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

int main(int argc, char **argv) {
    char **operands;
    // A name that does not fit is still too long to open, so cutting it short is harmless.
    char out_path[2 * PATH_MAX];
    start_program("unhuff", HELP);
    take_operands(argc, argv, 1, 1, &operands);
    snprintf(out_path, sizeof out_path, "%s.unhuff", operands[0]);
    decompress_file(HUFFMAN_ECE368, open_input(operands[0]), out_path);
    return 0;
}
