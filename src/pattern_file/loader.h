/* What the readers of each form of pattern share: the place being read, the limits, the wording of
 * faults, and the one note per file. Private to this folder. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern/oligo.h"
#include "pattern_file/load.h"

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
    struct buffer scratch;
    bool warned_of_ns;

    /* For the note on the current file. */
    unsigned changes;
    size_t skipped_lines;
    size_t first_skipped_line;
    size_t commented_line; /* the first comment that holds a sequence */
    size_t seam_line;      /* the first pattern that may be two */
    size_t wordlike_line;  /* the first pattern among primers that may be a word */
    size_t skipped_column; /* counting from 1; 0 for none */
    bool recoded_names;
    bool unread_names; /* in neither UTF-8 nor Windows-1252 */
};

/* Sets the fault, after the place being read. Always returns false. */
bool loader_fail(const struct loader *loader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The fault for a character of `text` that the alphabet lacks, with the ways out. */
bool loader_fail_letter(const struct loader *loader, struct span text, struct span letter);

/* The fault for the first flaw of the loader's oligo, which was cleaned from `text`. */
bool loader_fail_oligo(struct loader *loader, struct span text);

/* Gives a note of the current file, after its name. The caller gives each cause only once. */
void loader_note(const struct loader *loader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void loader_note_only_ns(struct loader *loader, struct span name);

/* Fails if a pattern of this length is empty or over a limit. */
bool loader_check_length(const struct loader *loader, size_t length);

bool loader_add(struct loader *loader, struct span name, struct span letters, bool regex);
bool loader_add_regex(struct loader *loader, struct span source);

/* Fails if the text is too long to be one pattern or its row, however it is spaced. Asking first
 * spares cleaning a whole chromosome that was given as a pattern by mistake. */
bool loader_check_text(const struct loader *loader, struct span text);

/* Cleans `text` and adds it. If the name is empty, the letters are the name. */
bool loader_add_oligo(struct loader *loader, struct span name, struct span text);

/* Records for the note that the current line gave no pattern. */
void loader_skip_line(struct loader *loader);

/* Appends the note on the current file, if there is anything to say, and starts afresh. */
void loader_note_file(struct loader *loader);
