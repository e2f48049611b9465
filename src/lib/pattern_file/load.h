/* Loads a pattern set from typed patterns and pattern files. The alphabet is known only once an
 * input is open, and may differ between inputs, so the same texts can be loaded more than once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "base/notes.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/pattern_set.h"

/* One pattern as typed, or the whole of one pattern file, already decompressed and converted from
 * UTF-16. */
struct pattern_text {
    const char *file_name; /* NULL for a typed pattern */
    struct span bytes;
    const char *name; /* for a typed pattern, or NULL to name it by its text */
};

struct pattern_syntax {
    bool regex;              /* -P */
    bool literal;            /* -F, -k, -e, --by-name or --sam: only -P makes a regex */
    bool reads;              /* --sam: the patterns are reads, and cannot be motifs */
    bool fixed;              /* -F */
    bool by_name;            /* --by-name: the patterns are for headers */
    bool samples;            /* a row with two sequence columns is one sample (pattern/samples.h) */
    bool no_iupac;           /* --no-iupac */
    bool text_iupac;         /* --text-iupac */
    const char *columns[2];  /* each --pattern-column, then NULL */
    const char *name_column; /* --name-column, or NULL */
};

struct pattern_request {
    const struct pattern_text *texts;
    size_t text_count;
    size_t *text_ends; /* may be NULL; by text, receives the set's count after it */
    struct pattern_syntax syntax;
    enum alphabet alphabet;
    bool text_by_default; /* the alphabet is text only because the input is no known format */
};

/* Appends to `set` and to `notes`. */
bool pattern_load(const struct pattern_request *request, struct pattern_set *set,
                  struct notes *notes, struct fault *fault);

/* The most bytes of one pattern or one row, which allows for spaces and line ends. */
#define LONGEST_PATTERN_TEXT ((size_t)4 * PATTERN_MAX_LETTERS)
#define LONGEST_PATTERN_NAME (64 * MIB)

#define TOO_LONG_A_PATTERN                                                                         \
    "a pattern is over the limit of 1,000,000 letters; the file to search goes last, without -f"
#define TOO_LONG_A_NAME "a pattern's name is over the limit of 64 MiB"

/* Reads a pattern file into memory. It stops as soon as one pattern is over the limit, so that an
 * endless stream, or a genome given to -f by mistake, is refused at once.
 *
 * Fills the empty buffer `bytes`, which the caller frees even after a fault. `verbatim` is whether
 * each line is known to be a pattern of its own, whatever it starts with. */
bool pattern_file_read(const char *path, bool verbatim, struct buffer *bytes, struct notes *notes,
                       struct fault *fault);
