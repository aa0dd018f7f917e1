// What the textbook drivers share: the options -h, -v, -i infile and -o outfile.
#ifndef OPTIONS_H
#define OPTIONS_H

#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool verbose;

static inline void open_files(int argc, char **argv, int *infile, int *outfile) {
    *infile = STDIN_FILENO;
    *outfile = STDOUT_FILENO;
    for (int option; (option = getopt(argc, argv, "hvi:o:")) != -1;) {
        if (option == 'i') {
            *infile = open(optarg, O_RDONLY);
        } else if (option == 'o') {
            *outfile = open(optarg, O_WRONLY | O_CREAT | O_TRUNC, 0600);
        } else if (option == 'v') {
            verbose = true;
        } else {
            fprintf(stderr, "usage: %s [-h] [-v] [-i infile] [-o outfile]\n", argv[0]);
            exit(option != 'h');
        }
        if (*infile < 0 || *outfile < 0) {
            perror(optarg);
            exit(1);
        }
    }
}

// The output may be a device, such as /dev/null, whose mode must stay.
static inline void set_permissions(int outfile, mode_t mode) {
    struct stat status;
    if (fstat(outfile, &status) == 0 && S_ISREG(status.st_mode)) {
        fchmod(outfile, mode & 0777);
    }
}

static inline void print_sizes(uint64_t original, uint64_t compressed) {
    if (verbose) {
        fprintf(stderr, "Uncompressed file size: %" PRIu64 " bytes\n", original);
        fprintf(stderr, "Compressed file size: %" PRIu64 " bytes\n", compressed);
        fprintf(stderr, "Space saving: %.2f%%\n",
                100 * (1 - (double)compressed / (double)original));
    }
}

#endif
