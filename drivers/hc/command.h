// The command line that huff and dehuff share, worded as the course's reference words it.
#ifndef COMMAND_H
#define COMMAND_H

#include "common/output.h"
#include "common/program.h"

#include <inttypes.h>
#include <unistd.h>

#define USAGE(name)                                                                                \
    "Usage: " name " -i infile -o outfile\n       " name " -v -i infile -o outfile\n       " name  \
    " -h\n"

typedef void Conversion(HuffmanFormat format, const Input *input, const char *out_path);

static inline void run_command(int argc, char **argv, Conversion *convert) {
    const char *in_path = NULL, *out_path = NULL;
    bool verbose = false;
    int option;
    use_hc_wording();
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
    if (in_path == NULL) {
        fail_usage("-i option is required");
    }
    const Input *input = open_input(in_path);
    if (out_path == NULL) {
        fail_usage("-o option is required");
    }
    convert(HUFFMAN_CSE13S_HC, input, out_path);

    struct stat output;
    if (verbose && S_ISREG(input->status.st_mode)) {
        print_message("%s: %" PRIu64 " bytes", in_path, (uint64_t)input->status.st_size);
    }
    if (verbose && stat(out_path, &output) == 0 && S_ISREG(output.st_mode)) {
        print_message("%s: %" PRIu64 " bytes", out_path, (uint64_t)output.st_size);
    }
}

#endif
