/* Loads a pattern set from typed patterns and pattern files. The alphabet is known only once an
 * input is open, and may differ between inputs, so the same texts can be loaded more than once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "base/notes.h"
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
