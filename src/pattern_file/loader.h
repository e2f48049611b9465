/* What the readers of each form of pattern share: the place being read, the limits, the wording of
 * faults, and the notes. Private to this folder. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern/oligo.h"
#include "pattern_file/load.h"

/* Each gets at most one note per file, and one for all typed patterns. */
enum doubt {
    DOUBT_SKIPPED_LINES,
    DOUBT_COMMENT,
    DOUBT_HEADING,
    DOUBT_UNREAD_COLUMN,
    DOUBT_REPEATED_NAMES,
    DOUBT_JOINED,
    DOUBT_WORD,
    DOUBT_MARKS,
    DOUBT_CUT_SLASH,
    DOUBT_SUGARS,
    DOUBT_LONE_SUGAR,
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

    unsigned typed_doubts; /* as bits, those that have had their note */
    struct {
        unsigned doubts;
        unsigned changes; /* of all its oligos */
        size_t skipped_lines;
        size_t first_skipped_line;

    } file;
};

/* Sets the fault, after the place being read. Always returns false. */
bool loader_fail(const struct loader *loader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The fault for a character of `text` that the alphabet lacks, with the ways out. */
bool loader_fail_letter(const struct loader *loader, struct span text, struct span letter);

/* The fault for the first flaw of the loader's oligo, which was cleaned from `text`. */
bool loader_fail_oligo(struct loader *loader, struct span text);

/* Gives a note, after the place being read, unless the doubt has had one. */
void loader_note(struct loader *loader, enum doubt doubt, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Gives the notes that the loader's oligo calls for, which was cleaned from `text`. */
void loader_note_notation(struct loader *loader, struct span text);

/* Says that the pattern being read may be two. */
void loader_note_seam(struct loader *loader);

void loader_note_only_ns(struct loader *loader, struct span name);

/* Fails if a pattern of this length is empty or over a limit. */
bool loader_check_length(const struct loader *loader, size_t length);

bool loader_add(struct loader *loader, struct span name, struct span letters, bool regex);
bool loader_add_regex(struct loader *loader, struct span source);

/* Adds a pattern for the text alphabet, or under -P an expression, as it is written. */
bool loader_add_text(struct loader *loader, struct span text);
/* The same for headers. An empty name, and that of an expression, is the text. */
bool loader_add_named_text(struct loader *loader, struct span name, struct span text);

/* Fails if the text is too long to be one pattern or its row, however it is spaced. Asking first
 * spares cleaning a whole chromosome that was given as a pattern by mistake. */
bool loader_check_text(const struct loader *loader, struct span text);

/* Cleans `text` and adds it. If the name is empty, the letters are the name. */
bool loader_add_oligo(struct loader *loader, struct span name, struct span text);

/* The same for the loader's motif, which was read from `text`. */
bool loader_add_motif(struct loader *loader, struct span name, struct span text);

/* Beside an enzyme's cut marks, a leading ^ is one too. Takes it off the patterns from `first` on.
 */
void loader_drop_carets(struct loader *loader, size_t first);

/* Gives the notes that a pattern of protein calls for. */
void loader_note_residues(struct loader *loader, struct span text);

/* Records for the note that the current line gave no pattern. */
void loader_skip_line(struct loader *loader);

/* Gives the note on those lines, if there are any. */
void loader_note_skipped_lines(struct loader *loader);
