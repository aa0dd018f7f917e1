#include "program.h"

#include "huffman_codec.h"
#include "progress.h"
#include "temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *program_name;
static const char *program_help;
static bool has_hc_wording;
// The pipe whose ends stand in for closed standard descriptors, if there are any.
static struct stat stand_in;

static void clean_up(void) {
    remove_temporary();
    stop_progress();
}

// Dying of the signal itself tells the shell what happened.
static void clean_up_and_die(int signal_number) {
    clean_up();
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

// What the parent ignores, as nohup does, stays ignored.
static void clean_up_at(int signal_number) {
    struct sigaction action = {.sa_handler = clean_up_and_die}, before;
    sigfillset(&action.sa_mask);
    if (sigaction(signal_number, NULL, &before) == 0 && before.sa_handler == SIG_DFL) {
        sigaction(signal_number, &action, NULL);
    }
}

void clean_up_at_every_signal(void) {
    for (int number = 1; number < NSIG; number++) {
        bool stops =
            number == SIGSTOP || number == SIGTSTP || number == SIGTTIN || number == SIGTTOU;
        bool is_harmless =
            number == SIGCHLD || number == SIGCONT || number == SIGURG || number == SIGWINCH;
        if (!stops && !is_harmless && number != SIGKILL) {
            clean_up_at(number);
        }
    }
}

// No file may take the number of a closed standard descriptor. The wrong end of a pipe fails when
// it is used, and is known again when it is opened as /dev/stdin.
static void fill_closed_descriptors(void) {
    bool is_closed[3];
    int ends[2];
    for (int fd = 0; fd < 3; fd++) {
        is_closed[fd] = fcntl(fd, F_GETFD) < 0;
    }
    if (!is_closed[0] && !is_closed[1] && !is_closed[2]) {
        return;
    }
    if (pipe(ends) < 0 || fstat(ends[0], &stand_in) < 0) {
        fail("a standard descriptor is closed");
    }
    int reader = fcntl(ends[0], F_DUPFD, 3), writer = fcntl(ends[1], F_DUPFD, 3);
    for (int fd = 0; fd < 3; fd++) {
        if (is_closed[fd] && dup2(fd == STDIN_FILENO ? writer : reader, fd) < 0) {
            fail("descriptor %d is closed", fd);
        }
    }
}

bool is_closed_descriptor(const struct stat *status) {
    return S_ISFIFO(stand_in.st_mode) && status->st_dev == stand_in.st_dev &&
           status->st_ino == stand_in.st_ino;
}

void use_hc_wording(void) {
    has_hc_wording = true;
}

void start_program(const char *name, const char *help) {
    program_name = name;
    program_help = help;
    atexit(clean_up);
    static const int usual[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++) {
        clean_up_at(usual[i]);
    }
    // With these ignored, a closed pipe or a size limit is a failed write, which gets a message.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    fill_closed_descriptors();
}

static void complain(const char *format, va_list arguments) {
    static char text[2 * PATH_MAX], line[4 * sizeof text];
    size_t length = 0;
    vsnprintf(text, sizeof text, format, arguments);
    for (const unsigned char *at = (unsigned char *)text; *at != '\0'; at++) {
        const char *form = *at < ' ' || *at == 0x7f ? "\\x%02x" : "%c";
        length += (size_t)snprintf(line + length, sizeof line - length, form, *at);
    }
    stop_progress();
    fprintf(stderr, "%s: %s%.*s\n", program_name, has_hc_wording ? " " : "", (int)length, line);
}

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void fail_usage(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    fputs(program_help, stderr);
    exit(EXIT_FAILURE);
}

void fail_to_open(Purpose purpose, const char *name, int cause) {
    if (has_hc_wording) {
        fail_usage("error %s file %s: %s", purpose == READING ? "reading input" : "opening output",
                   name, strerror(cause));
    }
    fail("failed to open '%s' for %s: %s", name, purpose == READING ? "reading" : "writing",
         strerror(cause));
}

void print_message(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
}

static _Noreturn void answer(FILE *stream, const char *text) {
    if ((fputs(text, stream) < 0 || fflush(stream) != 0) && stream == stdout) {
        fail("standard output: cannot write: %s", strerror(errno));
    }
    exit(EXIT_SUCCESS);
}

// Deals with an option, as it was spelled, that the program itself does not take.
static _Noreturn void take_other_option(const char *option) {
    if (strcmp(option, "-h") == 0 || strcmp(option, "--help") == 0) {
        answer(has_hc_wording ? stdout : stderr, program_help);
    } else if (strcmp(option, "--version") == 0) {
        answer(stdout, "libhuffman " HUFFMAN_VERSION "\n");
    }
    fail_usage("unknown %soption %s", has_hc_wording ? "or poorly formatted " : "", option);
}

int next_option(int argc, char **argv, const char *options) {
    int option = getopt(argc, argv, options);
    if (option == '?' && optopt == '-' && optind < argc && strncmp(argv[optind], "--", 2) == 0) {
        take_other_option(argv[optind]);
    } else if (option == ':' && !has_hc_wording) {
        fail_usage("option -%c needs a value", optopt);
    } else if (option == 'h' || option == '?' || option == ':') {
        take_other_option((char[]){'-', (char)(option == 'h' ? 'h' : optopt), '\0'});
    } else if (option == -1 && optind < argc && !has_hc_wording) {
        fail_usage("unexpected argument '%s'", argv[optind]);
    }
    return option;
}

// getopt would take the -1 of `huffmann TEXT -1` for an option.
int take_operands(int argc, char **argv, int least, int most, char ***operands) {
    int first = 1;
    if (argc > 1 && argv[1][0] == '-' && argv[1][1] != '\0') {
        if (strcmp(argv[1], "--") != 0) {
            take_other_option(argv[1]);
        }
        first = 2;
    }
    if (argc - first < least) {
        fail_usage("too few arguments");
    } else if (argc - first > most) {
        fail_usage("unexpected argument '%s'", argv[first + most]);
    }
    *operands = argv + first;
    return argc - first;
}

void print_saving(uint64_t compressed, uint64_t original) {
    if (original == 0) {
        fputs("Space saving: n/a\n", stderr);
    } else {
        fprintf(stderr, "Space saving: %.2f%%\n",
                100 * (1 - (double)compressed / (double)original));
    }
}
