#include "handout.h"

int main(int argc, char **argv) {
    return run_checks(argc, argv);
}
