// The compressor of CSE 13S from 2023 on.
#include "command.h"

int main(int argc, char **argv) {
    start_program("huff", USAGE("huff"));
    run_command(argc, argv, compress_file);
    return 0;
}
