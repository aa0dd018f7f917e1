// The options of the textbook drivers: -i infile and -o outfile.
#ifndef OPTIONS_H
#define OPTIONS_H

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static inline void open_files(int argc, char **argv, int *infile, int *outfile) {
    *infile = STDIN_FILENO;
    *outfile = STDOUT_FILENO;
    for (int option; (option = getopt(argc, argv, "i:o:")) != -1;) {
        if (option == 'i') {
            *infile = open(optarg, O_RDONLY);
        } else if (option == 'o') {
            *outfile = open(optarg, O_WRONLY | O_CREAT | O_TRUNC, 0600);
        } else {
            exit(1);
        }
        if (*infile < 0 || *outfile < 0) {
            perror(optarg);
            exit(1);
        }
    }
}

#endif
