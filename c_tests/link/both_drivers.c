// The two textbook drivers as one program, which is half as much to link. It decodes if its first
// argument is "decode".
#define main encode_main
#include "../textbook/encode.c"
#undef main
#define main decode_main
#include "../textbook/decode.c"
#undef main

#include <string.h>

int main(int argc, char **argv) {
    bool decodes = argc > 1 && strcmp(argv[1], "decode") == 0;
    return decodes ? decode_main(argc - 1, argv + 1) : encode_main(argc, argv);
}
