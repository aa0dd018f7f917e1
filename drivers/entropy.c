// The Shannon entropy of standard input: the least bits per byte that any code of bytes needs.
#include "common/output.h"
#include "common/program.h"
#include "io.h"

#include <math.h>
#include <stdio.h>

static const char HELP[] =
    "SYNOPSIS\n"
    "  Prints the entropy of standard input, in bits per byte.\n\n"
    "USAGE\n"
    "  entropy [-h] < infile\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

int main(int argc, char **argv) {
    start_program("entropy", HELP);
    next_option(argc, argv, ":h");
    const Input *input = open_input(NULL);
    open_output(NULL);

    uint64_t hist[ALPHABET] = {0};
    check(huffman_fill_histogram(input->fd, hist), input);
    double entropy = 0;
    for (int symbol = 0; symbol < ALPHABET; symbol++) {
        if (hist[symbol] > 0) {
            double share = (double)hist[symbol] / (double)bytes_read;
            entropy -= share * log2(share);
        }
    }

    char line[32];
    write_output(line, (size_t)snprintf(line, sizeof line, "%f\n", entropy));
    finish_output();
    return 0;
}
