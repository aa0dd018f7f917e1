// The CS 246 program: compression, decompression and the listing of codes.
#include "common/output.h"
#include "common/program.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char HELP[] =
    "SYNOPSIS\n"
    "  Compresses and restores ASCII text, in the format of CS 246.\n\n"
    "USAGE\n"
    "  huffmann 1 IN OUT  Compress IN to OUT.\n"
    "  huffmann 2 IN OUT  Decompress IN to OUT.\n"
    "  huffmann TEXT N    List each character's number, frequency, code length and code on\n"
    "                     standard error. Only the first N characters of the file TEXT are\n"
    "                     counted, or all of them if N is -1.\n\n"
    "OPTIONS\n"
    "  -h  Show this help.\n";

static void list_codes(const char *path, const char *number) {
    char *end;
    errno = 0;
    long long limit = strtoll(number, &end, 10);
    if (end == number || *end != '\0' || errno != 0 || limit < -1) {
        fail_usage("'%s' is not a number of characters or -1; modes 1 and 2 need IN and OUT",
                   number);
    }
    const Input *input = open_input(path);
    refuse_input_as_output(STDERR_FILENO, "standard error");
    check(huffman_list_cs246_codes(input->fd, STDERR_FILENO, (uint64_t)limit), input);
}

int main(int argc, char **argv) {
    char **operands;
    start_program("huffmann", HELP);
    if (take_operands(argc, argv, 2, 3, &operands) == 2) {
        list_codes(operands[0], operands[1]);
    } else if (strcmp(operands[0], "1") == 0) {
        compress_file(HUFFMAN_CS246, open_input(operands[1]), operands[2]);
    } else if (strcmp(operands[0], "2") == 0) {
        decompress_file(HUFFMAN_CS246, open_input(operands[1]), operands[2]);
    } else {
        fail_usage("the mode is '%s', but must be 1 or 2", operands[0]);
    }
    return 0;
}
