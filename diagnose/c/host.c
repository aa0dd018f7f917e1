// The one program that has the sanitizers' runtime, which is slow to link. Coursework is preloaded
// into it as a shared object, and so replaces libhuffman's functions.
#define _GNU_SOURCE

#include "../../c_tests/handout/handout.h"

#include <dlfcn.h>

int main(int argc, char **argv) {
    // A program that the coursework starts has no use for it.
    unsetenv("LD_PRELOAD");
    if (getenv("HUFFMAN_RUN_MAIN") == NULL) {
        return run_checks(argc, argv);
    }
    int (*their_main)(int, char **);
    void *address = dlsym(RTLD_NEXT, "main");
    EXPECT(address != NULL);
    memcpy(&their_main, &address, sizeof address);
    return their_main(argc, argv);
}
