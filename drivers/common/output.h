// The one file that a program writes. A regular file appears whole or not at all.
#ifndef OUTPUT_H
#define OUTPUT_H

#include "huffman_codec.h"
#include "input.h"

#include <stddef.h>

// Opens path, or takes standard output if it is NULL, and returns the descriptor.
// Open the inputs first: an output that is one of them is refused.
int open_output(const char *path);

// Gives a regular output these permission bits. Call it before writing anything.
// Otherwise the output gets the usual bits, less any that would expose a private input.
void set_output_mode(mode_t mode);

// Writes all the bytes, or fails.
void write_output(void *bytes, size_t size);

// Puts the output in its place. If the program ends without this, the old file stays as it was.
void finish_output(void);

// Unless status is HUFFMAN_OK, fails with the library's message and the name of the file at fault.
void check(HuffmanStatus status, const Input *input);

// Runs a whole-file call from one path to another.
void convert_file(HuffmanStatus (*convert)(HuffmanFormat, int, int), HuffmanFormat format,
                  const char *from, const char *to);

#endif
