/* The state and functions shared by the readers of each form of pattern: the current file and line,
 * the limits, and the wording of faults and notes. Private to this folder. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern/oligo.h"
#include "pattern_file/load.h"

/* The guesses that the loader tells the user about. Each gets at most one note per file, and one
 * for all typed patterns together. */
enum doubt {
    DOUBT_SKIPPED_LINES,
    DOUBT_COMMENT,
    DOUBT_HEADING,
    DOUBT_UNREAD_COLUMN,
    DOUBT_NO_PARTNERS,
    DOUBT_REPEATED_NAMES,
    DOUBT_BLANK_NAMES,
    DOUBT_ABOVE_HEADING,
    DOUBT_JOINED,
    DOUBT_WORD,
    DOUBT_MARKS,
    DOUBT_CUT_SLASH,
    DOUBT_SUGARS,
    DOUBT_LONE_SUGAR,
    DOUBT_LABEL,
    DOUBT_BONDS,
    DOUBT_BRACKETED_RUN,
    DOUBT_DOTS,
    DOUBT_CAPITAL_X,
    DOUBT_SMALL_X,
    DOUBT_HYPHENS,
    DOUBT_CODE_PAGE,
    DOUBT_REGEX_IN_NAME,
    DOUBT_TABLE_AS_LINES,
    DOUBT_EMPTY_MATCHES,
    DOUBT_ESCAPED_BAR,
};

struct loader {
    const struct pattern_request *request;
    struct pattern_set *set;
    struct notes *notes;
    struct fault *fault;
    const struct pattern_text *text; /* the one being read */
    size_t line;                     /* in a file; 0 for the file as a whole */
    size_t letter_total;
    struct oligo_style style;
    struct oligo oligo;
    struct motif motif;
    struct buffer scratch;
    bool warned_of_ns;

    unsigned typed_doubts; /* a bit for each doubt that typed patterns have had a note for */
    struct {
        unsigned doubts;  /* likewise for the current file */
        unsigned changes; /* the oligo_change bits of all the file's oligos */
        size_t skipped_lines;
        size_t first_skipped_line;
    } file;
};

/* Sets the fault, with the current file and line in front of the message. Always returns false. */
bool loader_fail(const struct loader *loader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Fails because `letter`, a character of `text`, is not in the alphabet, and suggests remedies. */
bool loader_fail_letter(const struct loader *loader, struct span text, struct span letter);

/* Fails with the first flaw of `loader->oligo`, which must have been cleaned from `text`. */
bool loader_fail_oligo(struct loader *loader, struct span text);

/* Adds a note, with the current file and line in front, unless this doubt has already had one. */
void loader_note(struct loader *loader, enum doubt doubt, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds notes on any ambiguous notation in `loader->oligo`, which was cleaned from `text`. */
void loader_note_notation(struct loader *loader, struct span text);

/* Adds a note if the text is plain DNA but for a `...`, which other tools read as any stretch. */
void loader_note_ellipsis(struct loader *loader, struct span text);

/* Adds a note that the current pattern may be two patterns run together. */
void loader_note_seam(struct loader *loader);

/* Checks an expression for likely mistakes, rewrites it for the alphabet, and adds it. */
bool loader_add_regex(struct loader *loader, struct span source);

/* As loader_add_regex. If the name is empty, the expression is the name. */
bool loader_add_named_regex(struct loader *loader, struct span name, struct span source);

/* Adds a pattern for the text alphabet, or under -P an expression, as it is written. The name is
 * used only under --by-name without -P, and only if it is not empty; otherwise the text is the
 * name. */
bool loader_add_text(struct loader *loader, struct span name, struct span text);

/* Fails if the text is too long to be one pattern or one row, even allowing for spaces. Checking
 * this first avoids cleaning a whole chromosome that was given as a pattern by mistake. */
bool loader_check_text(const struct loader *loader, struct span text);

/* Cleans `text` and adds it. If the name is empty, the letters are the name. */
bool loader_add_oligo(struct loader *loader, struct span name, struct span text);

/* In a file that has enzymes' cut marks, a leading ^ is a cut mark too, rather than an anchor. This
 * removes the anchor from the plain patterns from index `first` on. */
void loader_drop_carets(struct loader *loader, size_t first);

/* Records that the current line lacked a sequence, for loader_note_skipped_lines. */
void loader_skip_line(struct loader *loader);

/* Adds one note about the file's skipped lines, if there are any. */
void loader_note_skipped_lines(struct loader *loader);
