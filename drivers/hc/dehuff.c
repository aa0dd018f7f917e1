// The decompressor of CSE 13S from 2023 on.
#include "command.h"

int main(int argc, char **argv) {
    start_program("dehuff", USAGE("dehuff"));
    run_command(argc, argv, decompress_file);
    return 0;
}
