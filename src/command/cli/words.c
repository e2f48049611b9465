/* Splits the command line into options and operands, in any order. A long option must be spelled
 * in full, or each new option would break somebody's abbreviation. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "cli/command.h"

enum {
    OPERAND = 1,           /* what getopt_long returns for one, in order */
    FIRST_LONG_CODE = 256, /* past every letter */
    MOST_LETTERS = 64,
    LIKE_PREFIX = 4, /* an unknown name is taken for a slip if it shares so many first letters */
};

struct grammar {
    char letters[2 * MOST_LETTERS];
    struct option names[OPTION_END * OPTION_MOST_NAMES];
};

static void build_grammar(struct grammar *grammar)
{
    /* "-" keeps operands in order whatever POSIXLY_CORRECT says; ":" leaves the messages to us. */
    *grammar = (struct grammar){.letters = "-:"};
    char *letter = grammar->letters + strlen(grammar->letters);
    struct option *name = grammar->names;
    for (int id = OPTION_NONE + 1; id < OPTION_END; id++) {
        const struct option_row *row = option_row_of(id);
        const int valued = id == OPTION_COLOR ? optional_argument : required_argument;
        for (const char *at = row->letters; at != NULL && *at != '\0'; at++) {
            *letter++ = *at;
            if (row->value != NULL)
                *letter++ = ':';
        }
        for (size_t at = 0; at < OPTION_MOST_NAMES && row->names[at] != NULL; at++)
            *name++ = (struct option){row->names[at], row->value != NULL ? valued : no_argument,
                                      NULL, FIRST_LONG_CODE + id};
    }
}

static option_id id_of_code(int code)
{
    if (code >= FIRST_LONG_CODE)
        return code - FIRST_LONG_CODE;
    for (option_id id = OPTION_NONE + 1; id < OPTION_END; id++) {
        if (option_row_of(id)->letters != NULL && strchr(option_row_of(id)->letters, code) != NULL)
            return id;
    }
    return OPTION_NONE;
}

/* `word` is "--NAME" or "--NAME=VALUE". */
static bool check_long_name(const struct grammar *grammar, const char *word, struct fault *fault)
{
    const char *const typed = word + 2;
    const size_t length = strcspn(typed, "=");
    const char *nearest = NULL;
    size_t longest = 0;
    for (const struct option *option = grammar->names; option->name != NULL; option++) {
        size_t shared = 0;
        while (shared < length && typed[shared] == option->name[shared])
            shared++;
        if (shared == length && option->name[shared] == '\0')
            return true;
        if (shared > longest && (shared == length || shared >= LIKE_PREFIX)) {
            nearest = option->name;
            longest = shared;
        }
    }
    if (nearest != NULL)
        return fault_set(fault, "unknown option --%.*s; did you mean --%s?", (int)length, typed,
                         nearest);
    return fault_set(fault, "unknown option --%.*s; dnagrep --help lists the options", (int)length,
                     typed);
}

static bool refuse_letter(int letter, const char *word, struct fault *fault)
{
    if (letter >= '0' && letter <= '9')
        return fault_set(fault, "unknown option %s; -k N allows mismatches, and -C N shows context",
                         word);

    if (word[2] != '\0' && letter > ' ' && letter <= '~')
        return fault_set(fault,
                         "unknown option -%c in %s; for a pattern that starts with -, use -p",
                         letter, word);
    return fault_set(fault, "unknown option %s; dnagrep --help lists the options", word);
}

/* grep's --color takes a value only after "="; ours also takes the next word, if that is one. */
static const char *color_value(int count, char **words)
{
    for (size_t index = 0;
         optind < count && option_choice(option_row_of(OPTION_COLOR), index) != NULL; index++) {
        if (strcmp(words[optind], option_choice(option_row_of(OPTION_COLOR), index)) == 0)
            return words[optind++];
    }
    return option_choice(option_row_of(OPTION_COLOR), CHOICE_AUTO);
}

/* `code` is what getopt_long made of `word`. */
static option_id name_option(struct command *command, int code, const char *word,
                             struct fault *fault)
{
    const bool is_long = word[1] == '-';
    const int meant = code == '?' || code == ':' ? optopt : code;
    if (code == '?' && !is_long) {
        refuse_letter(meant, word, fault);
        return OPTION_NONE;
    }
    const option_id id = id_of_code(meant);
    char *const typed = command->uses[id].spelling;
    if (is_long)
        (void)snprintf(typed, OPTION_SPELLING_SIZE, "%.*s", (int)strcspn(word, "="), word);
    else
        (void)snprintf(typed, OPTION_SPELLING_SIZE, "-%c", meant);
    if (code == '?')
        fault_set(fault, "%s takes no value", typed);
    if (code == ':')
        fault_set(fault, "%s needs a value: %s %s", typed, typed, option_row_of(id)->value);
    return code == meant ? id : OPTION_NONE;
}

bool command_read_words(struct command *command, int count, char **words, struct fault *fault)
{
    struct settings *settings = command->settings;
    struct grammar grammar;
    build_grammar(&grammar);
    optind = 0; /* starts getopt_long afresh */
    for (int at = 1, code = 0;
         (code = getopt_long(count, words, grammar.letters, grammar.names, NULL)) != -1;
         at = optind) {
        if (code == OPERAND) {
            settings->files[settings->file_count++] = optarg;
            continue;
        }
        if (words[at][1] == '-' && !check_long_name(&grammar, words[at], fault))
            return false;
        const option_id id = name_option(command, code, words[at], fault);
        const char *value =
            id == OPTION_COLOR && optarg == NULL ? color_value(count, words) : optarg;
        if (id == OPTION_NONE || !command_apply(command, id, value, fault))
            return false;
    }
    for (int at = optind; at < count; at++)
        settings->files[settings->file_count++] = words[at];
    return true;
}
