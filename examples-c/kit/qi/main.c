/* qi: the QIC research kit's program, on libqic. */
#include "program.h"

#include <ctype.h>

static const char HELP[] =
    "usage: qi SETTING... COMMAND...        such as: qi n1k k518 ci10\n"
    "\n"
    "Settings hold for all commands. A number may end in k (1024) or m (1024 k).\n"
    "  nN      the length: up to 16k for ci and dg, and 16m otherwise (default 1k)\n"
    "  kK      the number of ones (default n/2 for ci, and n/64 for cs)\n"
    "  rR      the radix for cr, and the largest radix for cm (default 3)\n"
    "  sS      the seed of the random inputs (default 1)\n"
    "\n"
    "Timed runs on I random inputs (default 10), with sizes beside the exact bound:\n"
    "  ciI     the binary coder        csI   the sparse coder\n"
    "  crI     one radix               cmI   random mixed radices\n"
    "  cfI     the factorial radix     cpI   permutations\n"
    "\n"
    "Tutorials, step by step. With nothing after the letters, they read a line.\n"
    "  tbBITS  rank a binary string of up to 64 bits, such as tb00101001\n"
    "  thHEX   the same for a hexadecimal string, such as th29\n"
    "  tpLIST  rank a permutation of up to 20 elements, such as tp2,0,3,1\n"
    "\n"
    "The table of quantized binomials, with its gaps and excess:\n"
    "  dg      rows 1 to n/2, or row k if that is set\n"
    "  dgA-B   rows A to B, such as dg500-510\n";

#define MAX_LENGTH (16 << 20)

/* Reads a number at *text, and moves past it. */
static uint32_t read_number(const char *argument, const char **text, uint32_t least, uint32_t most) {
    char *end;
    if (!isdigit((unsigned char)**text))
        fail("'%s' lacks a number; qi -h lists the arguments", argument);
    unsigned long long number = strtoull(*text, &end, 10);
    int suffix = tolower((unsigned char)*end), shift = suffix == 'k' ? 10 : suffix == 'm' ? 20 : 0;
    if (number > most >> shift || number << shift < least)
        fail("the number in '%s' must be from %u to %u", argument, least, most);
    *text = end + (shift > 0);
    return (uint32_t)(number << shift);
}

/* The number that is all the rest of an argument. */
static uint32_t last_number(const char *argument, const char *text, uint32_t least, uint32_t most) {
    uint32_t number = read_number(argument, &text, least, most);
    if (*text) fail("'%s' has '%s' after its number", argument, text);
    return number;
}

/* Returns 0 if the argument is no setting. */
static int read_setting(const char *argument, settings *given) {
    switch (argument[0]) {
    case 'n': given->n = last_number(argument, argument + 1, 1, MAX_LENGTH); return 1;
    case 'k': given->k = last_number(argument, argument + 1, 0, MAX_LENGTH); return 1;
    case 'r': given->radix = last_number(argument, argument + 1, 2, UINT32_MAX); return 1;
    case 's': given->seed = last_number(argument, argument + 1, 0, UINT32_MAX); return 1;
    default: return 0;
    }
}

static int is_command(const char *argument) {
    const char *second = argument[0] == 'c'   ? CODER_LETTERS
                         : argument[0] == 't' ? "bhp"
                         : argument[0] == 'd' ? "g"
                                              : NULL;
    return second && argument[1] && strchr(second, argument[1]);
}

/* A command whose numbers are known to be good. */
typedef struct {
    char group, letter;
    const char *rest;
    int iterations, first_row, last_row;
} command;

static void read_rows(const char *argument, const settings *given, command *c) {
    const char *rows = c->rest;
    c->first_row = given->k < 0 ? 1 : given->k;
    c->last_row = given->k < 0 ? (given->n + 1) / 2 : given->k;
    if (*rows) c->first_row = c->last_row = read_number(argument, &rows, 0, QI_MAX_BLOCK);
    if (*rows && *rows != '-') fail("'%s' is not of the form dgA-B", argument);
    if (*rows) c->last_row = last_number(argument, rows + 1, 0, QI_MAX_BLOCK);
    if (c->first_row > c->last_row) fail("the rows in '%s' must rise", argument);
    if (c->last_row > given->n) fail("row %d is beyond n = %d", c->last_row, given->n);
}

static command read_command(const char *argument, const settings *given) {
    command c = {.group = argument[0], .letter = argument[1], .rest = argument + 2};
    int needs_binomials = c.group == 'd' || (c.group == 'c' && c.letter == 'i');
    if (needs_binomials && given->n > QI_MAX_BLOCK)
        fail("'%s' takes an n of at most %d, not %d", argument, QI_MAX_BLOCK, given->n);
    if (c.group == 'c') c.iterations = *c.rest ? last_number(argument, c.rest, 1, INT32_MAX) : 10;
    if (c.group == 'd') read_rows(argument, given, &c);
    return c;
}

static void run_tutorial(char kind, const char *typed) {
    char line[256];
    if (!*typed) {
        const char *what = kind == 'p' ? "Permutation" : kind == 'h' ? "Hex string" : "Binary string";
        fprintf(stderr, "%s: ", what);
        if (!fgets(line, sizeof line, stdin)) fail("nothing was typed");
        if (strlen(line) == sizeof line - 1) fail("the line is too long");
        line[strcspn(line, "\r\n")] = 0;
        typed = line;
    }
    if (kind == 'p') explain_permutation(typed);
    else explain_string(typed, kind == 'h');
}

static void run_command(command c, const settings *given) {
    if (c.group == 't') run_tutorial(c.letter, c.rest);
    else if (c.group == 'd') show_table(given->n, c.first_row, c.last_row);
    else run_coder(c.letter, given, c.iterations);
}

static int asks_for_help(const char *argument) {
    return !strcmp(argument, "-h") || !strcmp(argument, "--help") || !strcmp(argument, "?");
}

static int finish(void) {
    qi_stop();
    if (fflush(stdout) != 0 || ferror(stdout)) fail_errno("write", "the output");
    return 0;
}

int main(int argc, char **argv) {
    program_name = "qi";
    settings given = {.n = 1024, .k = -1, .radix = 3, .seed = 1};
    int commands = 0, help = argc == 1;
    for (int i = 1; i < argc; i++) {
        if (asks_for_help(argv[i])) help = 1;
        else if (is_command(argv[i])) commands++;
        else if (!read_setting(argv[i], &given))
            fail("unknown argument '%s'; qi -h lists them", argv[i]);
    }
    if (help) {
        fputs(HELP, stdout);
        return finish();
    }
    if (commands == 0) fail("no command, such as ci10; qi -h lists them");
    if (given.k > given.n) fail("k = %d is more ones than n = %d bits", given.k, given.n);
    /* A bad number is refused before the first command runs. */
    for (int i = 1; i < argc; i++)
        if (is_command(argv[i])) read_command(argv[i], &given);
    for (int i = 1; i < argc; i++) {
        if (!is_command(argv[i])) continue;
        run_command(read_command(argv[i], &given), &given);
        if (--commands > 0) putchar('\n');
    }
    return finish();
}
