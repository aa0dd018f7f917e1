#include "program.h"

#include "progress.h"
#include "temporary.h"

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

static void clean_up_at_any_end(void) {
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM,
                                SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT};
    struct sigaction action = {.sa_handler = clean_up_and_die}, before;
    sigfillset(&action.sa_mask);
    atexit(clean_up);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        // What the parent ignores, as nohup does, stays ignored.
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            sigaction(fatal[i], &action, NULL);
        }
    }
}

void start_program(const char *name, const char *help) {
    program_name = name;
    program_help = help;
    clean_up_at_any_end();
    // With these ignored, a closed pipe or a size limit is a failed write, which gets a message.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    // No file may take the place of a closed standard descriptor. The stand-in fails when used.
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) {
            fail("descriptor %d is closed", fd);
        }
    }
}

static void complain(const char *format, va_list arguments) {
    char text[2 * PATH_MAX];
    char line[4 * sizeof text];
    size_t length = 0;
    vsnprintf(text, sizeof text, format, arguments);
    for (const unsigned char *at = (unsigned char *)text; *at != '\0'; at++) {
        const char *form = *at < ' ' || *at == 0x7f ? "\\x%02x" : "%c";
        length += (size_t)snprintf(line + length, sizeof line - length, form, *at);
    }
    stop_progress();
    fprintf(stderr, "%s: %.*s\n", program_name, (int)length, line);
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

static _Noreturn void show_help(void) {
    fputs(program_help, stderr);
    exit(EXIT_SUCCESS);
}

int next_option(int argc, char **argv, const char *options) {
    if (optind < argc && strcmp(argv[optind], "--help") == 0) {
        show_help();
    }
    int option = getopt(argc, argv, options);
    if (option == 'h') {
        show_help();
    } else if (option == ':') {
        fail_usage("option -%c needs a value", optopt);
    } else if (option == '?') {
        fail_usage("unknown option -%c", optopt);
    } else if (option == -1 && optind < argc) {
        fail_usage("unexpected argument '%s'", argv[optind]);
    }
    return option;
}

// getopt would take the -1 of `huffmann TEXT -1` for an option.
int take_operands(int argc, char **argv, int least, int most, char ***operands) {
    int first = 1;
    if (argc > 1 && argv[1][0] == '-' && argv[1][1] != '\0') {
        if (strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "--help") == 0) {
            show_help();
        } else if (strcmp(argv[1], "--") != 0) {
            fail_usage("unknown option %s", argv[1]);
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
