/* What decides a hit, and nothing about which files are read or what is printed. */
#pragma once

#include "input/format/format.h"
#include "pattern_file/load.h"
#include "search/option.h"
#include "select/chain.h"

enum {
    OPTION_PATTERN = OPTION_NONE + 1,
    OPTION_FILE,
    OPTION_PATTERN_COLUMN,
    OPTION_NAME_COLUMN,
    OPTION_REGEX,
    OPTION_FIXED_STRINGS,
    OPTION_MISMATCHES,
    OPTION_EDITS,
    OPTION_COSTS,
    OPTION_EXACT_5P,
    OPTION_EXACT_3P,
    OPTION_STRAND,
    OPTION_CIRCULAR,
    OPTION_WINDOW,
    OPTION_OVERHANG,
    OPTION_TRANSLATE,
    OPTION_GENETIC_CODE,
    OPTION_NO_IUPAC,
    OPTION_TEXT_IUPAC,
    OPTION_IGNORE_CASE,
    OPTION_WORD,
    OPTION_LINE,
    OPTION_INPUT,
    OPTION_ALPHABET,
    OPTION_DNA,
    OPTION_DROP_GAPS,
    OPTION_PAIRED,
    OPTION_INTERLEAVED,
    OPTION_OVERLAP,
    OPTION_NO_OVERLAP,
    OPTION_BEST,
    OPTION_AMPLICON,
    OPTION_BY_NAME,
    OPTION_ENGINE,
    SEARCH_OPTION_END,
};

extern const struct option_row search_option_rows[SEARCH_OPTION_END];

struct pattern_argument {
    const char *text; /* a pattern, or the path of a pattern file */
    const char *name; /* NULL to name a pattern by its text */
    bool is_file;
};

/* Strings are borrowed, and must outlive the options. */
struct search_options {
    struct pattern_argument *patterns; /* in the order given */
    size_t pattern_count;
    size_t pattern_capacity;
    struct pattern_syntax syntax;

    struct match_rules rules; /* its alphabet counts only if `alphabet_given` */
    bool alphabet_given;      /* also set by --by-name (text) and --translate (protein) */
    bool surely_dna;          /* the user says the input is DNA, whatever it looks like */
    bool circular;
    enum best_scope best;
    bool no_overlap;

    enum input_format format;
    enum gap_policy gaps;
    bool by_name;
    bool paired;
    bool interleaved;
};

/* To make options: start with these, give each option that has a value to options_set, and end with
 * options_check. */
struct search_options options_default(void);
void options_free(struct search_options *options);

void options_add_pattern(struct search_options *options, struct pattern_argument pattern);
bool options_set(struct search_options *options, option_id id, const struct option_value *value);

/* Refuses options that cannot work together, and fills in those that take no value and all that
 * they imply. Adds notes on options that may not do what was meant. */
bool options_check(struct search_options *options, const struct option_use *uses,
                   struct notes *notes, struct fault *fault);

/* Before options_check: fails if one of the list is given with an alphabet other than dna. */
bool options_expect_dna(const struct search_options *options, const struct option_use *uses,
                        const option_id *list, struct fault *fault);
