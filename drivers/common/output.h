// The one file that a program writes. A named regular file changes only when it is complete.
// access.h says who may use it.
#ifndef OUTPUT_H
#define OUTPUT_H

#include "input.h"

#include "huffman_codec.h"

#include <stddef.h>

// Opens path, or takes standard output if it is NULL, and returns the descriptor.
// Open the inputs first: an output that is one of them is refused.
int open_output(const char *path);

// Fails if the descriptor, which is to be written to, is an input.
void refuse_input_as_output(int fd, const char *name);

// Gives a regular output these permission bits. Call it before writing anything.
// Otherwise the output gets the usual bits, less any that would expose a private input.
void set_output_mode(mode_t mode);

// Writes all the bytes, or fails.
void write_output(void *bytes, size_t size);

// Puts the output in its place. If the program ends without this, the old file stays as it was.
void finish_output(void);

// Unless status is HUFFMAN_OK, fails with the library's message and the name of the file at fault.
void check(HuffmanStatus status, const Input *input);

// After decoding, warns of any bytes that followed the compressed file. Returns that file's size.
uint64_t warn_of_trailer(const Input *input);

// These run a whole-file call, and finish the output.
void compress_file(HuffmanFormat format, const Input *input, const char *out_path);
void decompress_file(HuffmanFormat format, const Input *input, const char *out_path);

#endif
