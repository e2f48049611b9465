/* A command line on its way to becoming settings: read word by word, then checked as a whole. */
#pragma once

#include "base/fault.h"
#include "cli/option_table.h"
#include "run/settings.h"

struct command {
    struct settings *settings; /* its `files` hold every operand until the end */
    struct option_use uses[OPTION_END];
    struct notes notes;
    option_id output;         /* the option that names the output, if any */
    const char *indexed_path; /* --build-index */
    const char *index_path;   /* --index */
    enum report_mode summary_by;
    uint64_t context; /* -C */
};

static inline bool command_has(const struct command *command, option_id id)
{
    return option_is_given(command->uses, id);
}

/* Uses getopt_long, so one thread at a time. */
bool command_read_words(struct command *command, int count, char **words, struct fault *fault);

/* Takes one option. `value` is NULL for an option that has none. */
bool command_apply(struct command *command, option_id id, const char *value, struct fault *fault);

/* Chooses the output, and sets what the options imply. */
bool command_imply(struct command *command, struct fault *fault);
/* Has the core check its options, and checks the command's own. */
bool command_check(struct command *command, struct fault *fault);

/* Tells the pattern from the files. */
bool command_assign_operands(struct command *command, struct fault *fault);

/* The texts of --help and --version. */
void help_append_usage(struct buffer *text);
void help_append_version(struct buffer *text, const struct simd_kernels *kernels);
