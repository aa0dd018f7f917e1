// Writes one of the inputs that a user's encoder and decoder are tried on.
#include <stdio.h>
#include <string.h>

typedef struct Input {
    const char *name, *piece;
    int repeats;
} Input;

// With any tie-break, "aab" costs four bits: one for each a, and two for the b.
static const Input INPUTS[] = {
    {"text", "The quick brown fox jumps over the lazy dog, $5 for 10 Lines In all.\n", 150},
    {"empty", "", 0},
    {"one-symbol", "a", 101},
    {"byte-boundary", "aab", 6},
    {"block-boundary", "aab", 8192},
};

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "binary") == 0) {
        for (int i = 0; i < 20000; i++) {
            putchar(i < 256 ? i : i * i / 7 % 251);
        }
        return 0;
    }
    for (size_t i = 0; argc == 2 && i < sizeof INPUTS / sizeof *INPUTS; i++) {
        if (strcmp(argv[1], INPUTS[i].name) == 0) {
            for (int repeat = 0; repeat < INPUTS[i].repeats; repeat++) {
                fputs(INPUTS[i].piece, stdout);
            }
            return 0;
        }
    }
    return 1;
}
