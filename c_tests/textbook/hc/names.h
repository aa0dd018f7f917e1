// What the textbook drivers share: the options -h, -i infile and -o outfile.
#ifndef NAMES_H
#define NAMES_H

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static inline void read_names(int argc, char **argv, char **in_name, char **out_name) {
    int option;
    *in_name = *out_name = NULL;
    while ((option = getopt(argc, argv, "hi:o:")) == 'i' || option == 'o') {
        *(option == 'i' ? in_name : out_name) = optarg;
    }
    if (option != -1 || *in_name == NULL || *out_name == NULL) {
        fprintf(option == 'h' ? stdout : stderr, "Usage: %s -i infile -o outfile\n", argv[0]);
        exit(option != 'h');
    }
}

static inline void *opened(void *file, const char *name) {
    if (file == NULL) {
        perror(name);
        exit(1);
    }
    return file;
}

#endif
