// Prints the nanoseconds that a call of write_code and a call of read_bit take, on a given file.
#include "huffman.h"
#include "io.h"

#include <fcntl.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static uint8_t text[4 << 20];

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

int main(int argc, char **argv) {
    int infile = argc == 2 ? open(argv[1], O_RDONLY) : -1, outfile = open("/dev/null", O_WRONLY);
    int size = read_bytes(infile, text, sizeof text);
    uint64_t hist[ALPHABET] = {1, 1}, ones = 0, bits = 0, expected_ones = 0, expected_bits = 0;
    static Code table[ALPHABET];
    for (int i = 0; i < size; i++) {
        hist[text[i]]++;
        expected_ones += (uint64_t)__builtin_popcount(text[i]);
    }
    Node *root = build_tree(hist);
    build_codes(root, table);
    delete_tree(&root);
    for (int i = 0; i < size; i++) {
        expected_bits += table[text[i]].top;
    }

    double start = nanoseconds();
    for (int i = 0; i < size; i++) {
        write_code(outfile, &table[text[i]]);
    }
    flush_codes(outfile);
    double written = nanoseconds();
    lseek(infile, 0, SEEK_SET);
    for (uint8_t bit; bits < 8 * (uint64_t)size && read_bit(infile, &bit); bits++) {
        ones += bit;
    }
    printf("%f %f\n", (written - start) / size, (nanoseconds() - written) / (double)bits);
    return size == 0 || ones != expected_ones || bytes_written != (expected_bits + 7) / 8;
}
