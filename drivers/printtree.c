// Shows the tree in a file of any of the four courses.
#include "common/output.h"
#include "common/program.h"
#include "comp2521/huffman_text.h"

#include <string.h>
#include <unistd.h>

static const char HELP[] =
    "SYNOPSIS\n"
    "  Shows the Huffman tree in a compressed file or a .tree file.\n\n"
    "USAGE\n"
    "  printtree [-h] [-c course] [-f form] [-i infile] [-o outfile]\n\n"
    "OPTIONS\n"
    "  -h          Show this help.\n"
    "  -c course   The file's format: cse13s (the default), hc, comp2521, cs246 or ece368.\n"
    "              The default also reads hc files, which CSE 13S has used since 2023.\n"
    "  -f form     What to print: tree for a drawing (the default), codes for a table of\n"
    "              each symbol's code, or dot for a graph that Graphviz can draw.\n"
    "  -i infile   The file to read (default: standard input).\n"
    "  -o outfile  The file to write (default: standard output).\n";

// A .tree file is not a HuffmanFormat, since it holds no compressed bytes.
enum { TREE_FILE = -1 };

typedef struct Choice {
    const char *name;
    int value;
} Choice;

static const Choice COURSES[] = {{"cse13s", HUFFMAN_CSE13S_S21}, {"hc", HUFFMAN_CSE13S_HC},
                                 {"comp2521", TREE_FILE},        {"cs246", HUFFMAN_CS246},
                                 {"ece368", HUFFMAN_ECE368},     {NULL, 0}};
static const Choice FORMS[] = {{"tree", HUFFMAN_STYLE_TREE},
                               {"codes", HUFFMAN_STYLE_CODES},
                               {"dot", HUFFMAN_STYLE_DOT},
                               {NULL, 0}};

static int choose(const Choice *choices, const char *what, const char *name) {
    for (; choices->name != NULL; choices++) {
        if (strcmp(choices->name, name) == 0) {
            return choices->value;
        }
    }
    fail_usage("unknown %s '%s'", what, name);
}

int main(int argc, char **argv) {
    const char *in_path = NULL, *out_path = NULL;
    int course = COURSES[0].value, form = FORMS[0].value;
    start_program("printtree", HELP);
    int option;
    while ((option = next_option(argc, argv, ":hc:f:i:o:")) != -1) {
        switch (option) {
        case 'c':
            course = choose(COURSES, "course", optarg);
            break;
        case 'f':
            form = choose(FORMS, "form", optarg);
            break;
        case 'i':
            in_path = optarg;
            break;
        case 'o':
            out_path = optarg;
            break;
        }
    }

    const Input *input = open_input(in_path);
    int outfile = open_output(out_path);
    if (course == TREE_FILE) {
        check(huffman_text_print_tree((HuffmanStyle)form, input->fd, outfile), input);
    } else {
        check(huffman_print_tree((HuffmanFormat)course, (HuffmanStyle)form, input->fd, outfile),
              input);
    }
    finish_output();
    return 0;
}
