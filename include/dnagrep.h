/* libdnagrep: the search of the dnagrep command, for C and C++.
 *
 * Compile a search once. Give each thread a scanner, point that at a sequence or a file, and take
 * the hits a batch at a time:
 *
 *     const struct dnagrep_pattern primer = {"515F", "GTGYCAGCMGCCGCGGTAA"};
 *     const struct dnagrep_option allowance = {"mismatches", "1"};
 *     struct dnagrep_fault fault;
 *     struct dnagrep_batch batch;
 *
 *     struct dnagrep_search *search = dnagrep_compile(&primer, 1, &allowance, 1, &fault);
 *     struct dnagrep_scanner *scanner = search ? dnagrep_scanner_new(search, &fault) : NULL;
 *     if (scanner != NULL) {
 *         dnagrep_start_file(scanner, "reads.fq.gz", NULL, 4);
 *         while (dnagrep_next(scanner, &batch, &fault))
 *             for (size_t at = 0; at < batch.hit_count; at++)
 *                 use(batch.hits[at]);
 *     }
 *     if (fault.kind != DNAGREP_OK)
 *         complain(fault.message);
 *     dnagrep_scanner_free(scanner);
 *     dnagrep_search_free(search);
 *
 * Build with `pkg-config --cflags --libs dnagrep`. `man dnagrep` has the rules of matching and the
 * meaning of each option; the hits are those of its --tsv, in the same order.
 *
 * Positions count from 0 and leave out the end. The library never prints or exits, and holds no
 * state outside the objects that it returns. Running out of memory is a fault like any other.
 *
 * Later releases may add options, kinds of fault, fields and their types, and members at the end of
 * dnagrep_hit, dnagrep_part and dnagrep_field, which is why those come by pointer. The words of
 * messages and notes may change. No pointer may be NULL, unless that is said or its count is 0. */
#ifndef DNAGREP_H
#define DNAGREP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the library that is running, such as "0.2.0". */
const char *dnagrep_version(void);

/* Faults ------------------------------------------------------------------------------------- */

enum dnagrep_fault_kind {
    DNAGREP_OK,
    DNAGREP_BAD_SEARCH, /* an option or a pattern is wrong, or does not suit this input */
    DNAGREP_BAD_FILE,   /* a file is missing, unreadable, cut short or corrupt */
    DNAGREP_NO_MEMORY   /* nothing has leaked, and the search and the scanner are still usable */
};

/* A function that takes a fault always sets it, to DNAGREP_OK if all went well. */
struct dnagrep_fault {
    enum dnagrep_fault_kind kind;
    int error_number;   /* the errno of a file that could not be opened, and otherwise 0 */
    char message[2048]; /* one line: the file, the place, the cause, and the way out */
};

/* Searches ----------------------------------------------------------------------------------- */

/* A pattern as it would be typed for the command: letters, a motif or a regular expression. */
struct dnagrep_pattern {
    const char *name; /* NULL names it by its text */
    const char *text;
};

/* One of the command's options that decide what a hit is, by its long name, with _ or - between the
 * words:
 *
 *     pattern  file  pattern_column  name_column  regex  fixed_strings  mismatches  edits  costs
 *     exact_5p  exact_3p  strand  circular  window  overhang  translate  genetic_code  no_iupac
 *     text_iupac  ignore_case  word_regexp  line_regexp  input  alphabet  dna  drop_gaps  paired
 *     interleaved  overlap  no_overlap  best  amplicon  by_name  engine
 *
 * The value is as on the command line: {"edits", "10%"}, {"window", "1:150"}, {"file", "p.csv"}.
 * For an option that takes none, it is NULL or "True". Messages name options in the same way. */
struct dnagrep_option {
    const char *name;
    const char *value;
};

/* A search may serve any number of threads at once. */
struct dnagrep_search;

/* Checks the options, reads the pattern files, and copies all that it needs. The patterns given
 * here come before those of files. Returns NULL on a fault.
 *
 * Unless `alphabet` is given, each input decides whether the patterns are DNA, protein or text. A
 * pattern that is wrong only in some of those is a fault of the first input that needs one. */
struct dnagrep_search *dnagrep_compile(const struct dnagrep_pattern *patterns, size_t pattern_count,
                                       const struct dnagrep_option *options, size_t option_count,
                                       struct dnagrep_fault *fault);

/* Free its scanners first. Accepts NULL. */
void dnagrep_search_free(struct dnagrep_search *search);

/* Hits --------------------------------------------------------------------------------------- */

/* Bytes without a closing NUL: print them with "%.*s". Names from files may be in any encoding. */
struct dnagrep_text {
    const char *bytes;
    size_t length;
};

/* A named stretch within a hit, such as an amplicon's `forward`, `insert` and `reverse`. */
struct dnagrep_part {
    struct dnagrep_text name;
    uint64_t start; /* in the record, as for the hit */
    uint64_t end;
    uint64_t errors;
    struct dnagrep_text match;
};

struct dnagrep_hit {
    struct dnagrep_text file;   /* empty for a sequence in memory */
    struct dnagrep_text record; /* its ID, or a line's number; empty for a sequence in memory */
    uint64_t start;             /* on the forward strand, whichever the hit is on */
    uint64_t end;               /* past the record's length if the hit crosses a circle's origin */
    struct dnagrep_text strand; /* + or - */
    uint64_t errors;
    struct dnagrep_text pattern; /* its name */
    struct dnagrep_text match;   /* the letters, in capitals and in the pattern's direction */
    struct dnagrep_text cigar;   /* of =, X, I, D and S; or * where there is no alignment */
    const struct dnagrep_part *const *parts;
    size_t part_count;
};

/* For code that treats all fields alike, such as a binding to another language. */
enum dnagrep_field_type {
    DNAGREP_NUMBER, /* a uint64_t */
    DNAGREP_TEXT    /* a struct dnagrep_text */
};

struct dnagrep_field {
    const char *name;
    enum dnagrep_field_type type;
    size_t offset; /* in struct dnagrep_hit */
};

/* The field with this index, in the order of the columns of --tsv; NULL past the last. */
const struct dnagrep_field *dnagrep_field_at(const struct dnagrep_search *search, size_t index);

/* Scanning ----------------------------------------------------------------------------------- */

/* The working memory for one input at a time. One thread at a time may use it. Keeping it from one
 * input to the next saves most of the time of a short search. */
struct dnagrep_scanner;

/* The search must outlive the scanner. Returns NULL on a fault. */
struct dnagrep_scanner *dnagrep_scanner_new(const struct dnagrep_search *search,
                                            struct dnagrep_fault *fault);

/* Stops the input, if it has not ended. Outside Linux, that waits until a FIFO has had a writer.
 * Accepts NULL. */
void dnagrep_scanner_free(struct dnagrep_scanner *scanner);

/* These two stop any earlier input, and choose the next. Their faults come from dnagrep_next. What
 * they are given must stay as it is until that input has ended or is stopped.
 *
 * The letters are one record's, without a header, and are read as FASTA's are: white space and
 * digits are skipped. Positions still count them, so that they are offsets in `letters`. In the
 * text alphabet the bytes are lines, which end in LF or CRLF, and positions are offsets too. */
void dnagrep_start_sequence(struct dnagrep_scanner *scanner, const char *letters, size_t length);

/* `path` is any file that the command reads, an index too, or "-" for standard input. `mate_path`
 * is the file of second mates under `paired`, and otherwise NULL. The search runs on `threads`
 * threads of its own; 0 means as many as the command would use. */
void dnagrep_start_file(struct dnagrep_scanner *scanner, const char *path, const char *mate_path,
                        unsigned threads);

/* All that a batch points to belongs to the scanner, and lasts until its next call. */
struct dnagrep_batch {
    const struct dnagrep_hit *const *hits;
    size_t hit_count;
    /* Each note is a line that tells of a guess or a rule that may be costing hits. Show it to the
     * user. A note comes once for a file, and a scanner seldom repeats one for a later sequence. */
    const char *const *notes;
    size_t note_count;
};

/* Fills the batch and returns true, until the input ends or a fault stops it; the hits before a
 * fault come first. A call returns soon, even from a silent pipe, so a batch may be empty, and the
 * caller can stop between any two. Only a search that needs a long record whole, as some regular
 * expressions do, can hold up a call or a stop. */
bool dnagrep_next(struct dnagrep_scanner *scanner, struct dnagrep_batch *batch,
                  struct dnagrep_fault *fault);

#ifdef __cplusplus
}
#endif

#endif
