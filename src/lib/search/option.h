/* Options as people give them: by name, with their values as text. The core has a table of those
 * that decide what a hit is (options.h). A client may number more of its own after them, in a table
 * of the same rows, and use the same functions. */
#pragma once

#include "base/fault.h"
#include "base/notes.h"

typedef int option_id; /* lists of them end in OPTION_NONE */

enum {
    OPTION_NONE = 0,
    OPTION_MOST_NAMES = 3,
    OPTION_MOST_CHOICES = 7,
    OPTION_SPELLING_SIZE = 24,
};

struct option_row {
    const char *letters;                      /* the short names, or NULL */
    const char *names[OPTION_MOST_NAMES];     /* the long name, then those that grep has for it */
    const char *value;                        /* what to call its value; NULL if it takes none */
    const char *choices[OPTION_MOST_CHOICES]; /* in the order of the enum that they set */
    bool names_engine;                        /* the engines' names follow the first choice */
    bool repeats;                             /* a second value is no slip */
    const char *summary;
    const char *details; /* for the man page, or NULL */
};

/* The words that the option's value may be; NULL past the last. */
const char *option_choice(const struct option_row *row, size_t index);
void option_append_choices(struct buffer *text, const struct option_row *row,
                           const char *separator);

/* How an option was last given. Callers keep an array of these by id; all zeros is none given. */
struct option_use {
    char spelling[OPTION_SPELLING_SIZE]; /* such as -k or --mismatches */
    const char *value;
};

static inline bool option_is_given(const struct option_use *uses, option_id id)
{
    return uses[id].spelling[0] != '\0';
}

/* The spelling of the first of the list that was given, or NULL. */
const char *option_first_given(const struct option_use *uses, const option_id *list);

/* Records the value, with a note if it replaces another. */
void option_use_value(struct option_use *use, const struct option_row *row, const char *value,
                      struct notes *notes);

/* A value to be read. The functions that take one set its fault if it is wrong. */
struct option_value {
    const struct option_row *row;
    const char *name; /* the option as it was spelled */
    const char *text;
    struct fault *fault;
};

bool option_take_number(const struct option_value *value, uint64_t low, uint64_t high,
                        uint64_t *number);
bool option_take_small_number(const struct option_value *value, uint32_t low, uint32_t high,
                              uint32_t *number);
/* Returns the index of the choice, or SIZE_MAX. */
size_t option_take_choice(const struct option_value *value);

#define OPTION_LIST(...) ((const option_id[]){__VA_ARGS__, OPTION_NONE})

/* None of `these` can go with any of `those`. */
struct conflict {
    const option_id *these;
    const option_id *those;
    const char *reason;
};

/* Always returns false. */
bool option_refuse(struct fault *fault, const char *one, const char *other, const char *reason);
bool option_check_conflicts(const struct option_use *uses, const struct conflict *conflicts,
                            size_t count, struct fault *fault);
