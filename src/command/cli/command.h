/* A command line on its way to becoming settings: read word by word, then checked as a whole. */
#pragma once

#include "base/fault.h"
#include "cli/option.h"
#include "run/settings.h"

enum {
    COMMAND_NAME_SIZE = 24,
};

struct command {
    struct settings *settings;                 /* its `files` hold every operand until the end */
    char typed[OPTION_END][COMMAND_NAME_SIZE]; /* each option as last spelled; empty if not given */
    const char *values[OPTION_END];            /* the last value of each */
    struct notes notes;
    enum option_id output;    /* the option that names the output, if any */
    const char *indexed_path; /* --build-index */
    enum report_mode summary_by;
    uint64_t context; /* -C */
};

static inline bool command_has(const struct command *command, enum option_id id)
{
    return command->typed[id][0] != '\0';
}

/* Uses getopt_long, so one thread at a time. */
bool command_read_words(struct command *command, int count, char **words, struct fault *fault);

/* Takes one option. `value` is NULL for an option that has none. */
bool command_apply(struct command *command, enum option_id id, const char *value,
                   struct fault *fault);

/* Chooses the output, and sets what the options imply. */
bool command_imply(struct command *command, struct fault *fault);
bool command_check_conflicts(const struct command *command, struct fault *fault);

/* Tells the pattern from the files. */
bool command_assign_operands(struct command *command, struct fault *fault);
