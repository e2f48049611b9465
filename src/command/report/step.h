/* The steps that hits pass through, and the state that they share; chain.c has an overview. A chain
 * creates each step once, and for each input links those that the recipe calls for, in the order in
 * which they are declared here. */
#pragma once

#include <stdbool.h>

#include "base/fault.h"
#include "engine/motif/spelling.h"
#include "files/split.h"
#include "files/writer.h"
#include "print/printer.h"
#include "report/recipe.h"
#include "report/reporter.h"
#include "select/excerpt.h"

enum {
    WRITER_OUT = 0,       /* the writer after it is for second mates */
    WRITER_UNMATCHED = 2, /* likewise */
    WRITER_COUNT = 4,
};

/* What the steps share. */
struct report {
    const struct report_settings *settings;
    struct writer writers[WRITER_COUNT];
    struct split *split; /* or NULL; a drafter only looks at its names */
    uint64_t tied_count; /* records or pairs of the whole run that --best unique found tied */
    struct printer printer;
    struct trace trace; /* this and the next three are scratch for describe_hit */
    struct buffer residues;
    struct buffer marks;
    struct hit_list primers;
    struct console *console;
    struct notes notes; /* not yet printed */
    bool failed;
    struct fault fault;

    /* For the current input. */
    const struct input_facts *facts;
    const struct hit_legend *legend;
    struct span file_names[2]; /* of first and second mates */
    struct recipe recipe;
    uint64_t selected_count;
    uint64_t hit_count;
    bool done; /* no more excerpts are wanted */
};

/* A step's interface. It is the first member of the step's own struct, so that a pointer to one can
 * be cast to the other. */
struct step {
    /* Handles one excerpt. It may change the excerpt's hits and `selected` for the later steps. */
    void (*take)(struct step *step, struct excerpt *excerpt);
    void (*begin_input)(struct step *step); /* these three may be NULL */
    void (*end_input)(struct step *step);
    void (*release)(struct step *step); /* frees what the step holds, but not the step itself */
    /* A step in a drafter must not update state that lasts for the run, because its draft may be
     * ignored. It appends to `log` instead. If the draft is adopted, the reporter's step of the
     * same kind gets that log through `merge`, in input order. */
    void (*merge)(struct step *step, struct span log);
    struct buffer *log; /* NULL unless the step belongs to a drafter */
    struct report *report;
    struct step *next;
};

struct step *ids_step_create(struct report *report, struct fault *fault);
/* Makes a step for a drafter, which shares the ID set of `other`. */
struct step *ids_step_share(const struct step *other, struct report *report);
/* Prefetches the table slots for the IDs of the range's records. */
void ids_step_foresee(const struct step *step, const struct hit_range *range);
/* Adds a note about the listed IDs that were not found. Call it only if every input was read to its
 * end. */
void ids_step_note_missing(struct step *step);
struct step *best_record_step_create(struct report *report);
struct step *best_sample_step_create(struct report *report);
struct step *best_pattern_step_create(struct report *report);
struct step *overlap_step_create(struct report *report);
struct step *selection_step_create(struct report *report);
/* Whether that many more records and hits would leave the limit of -m unreached. */
bool selection_step_has_room(const struct step *step, uint64_t records, uint64_t hits);
struct step *records_step_create(struct report *report);
struct step *lines_step_create(struct report *report);
struct step *hits_step_create(struct report *report);
struct step *record_rows_step_create(struct report *report);
struct step *map_step_create(struct report *report);
/* Prints how many records with hits were not drawn, if there are any. */
void map_step_finish(struct step *step);
struct step *summary_step_create(struct report *report);

/* Prints the table of the whole run. */
void summary_step_print(struct step *step);

static inline void step_pass_on(const struct step *step, struct excerpt *excerpt)
{
    if (step->next != NULL)
        step->next->take(step->next, excerpt);
}

/* Takes the result of a call that was given `&report->fault`. A failure ends the run. */
static inline void report_check(struct report *report, bool succeeded)
{
    if (!succeeded) {
        report->failed = true;
        report->done = true;
    }
}

/* The path given for a writer: NULL for standard output, and for a writer that is not in use. */
static inline const char *report_path(const struct report *report, size_t writer)
{
    return writer < WRITER_UNMATCHED ? report->settings->out_paths[writer]
                                     : report->settings->unmatched_paths[writer - WRITER_UNMATCHED];
}

static inline struct buffer *report_out(struct report *report)
{
    return &report->writers[WRITER_OUT].pending;
}

/* Flushes the main output if it is full. Call it after appending to report_out(). */
static inline void report_drain(struct report *report)
{
    struct writer *const writer = &report->writers[WRITER_OUT];
    if (writer_is_full(writer))
        report_check(report, writer_flush(writer, &report->fault));
}
