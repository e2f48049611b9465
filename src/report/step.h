/* The steps on the stream of hits. Each is made once for the run; for each input the reporter
 * chains those that the recipe calls for, in the order in which they are declared here. */
#pragma once

#include <stdbool.h>

#include "base/message.h"
#include "engine/motif/spelling.h"
#include "output/printer.h"
#include "output/split.h"
#include "output/writer.h"
#include "report/excerpt.h"
#include "report/recipe.h"
#include "report/reporter.h"

enum {
    WRITER_OUT = 0,       /* and the next, for second mates */
    WRITER_UNMATCHED = 2, /* likewise */
    WRITER_COUNT = 4,
};

/* What became of a record, or of a pair, for the line that ends --split. */
enum fate {
    FATE_ASSIGNED,
    FATE_TIED,
    FATE_UNMATCHED,
    FATE_COUNT,
};

/* What the steps share. */
struct report {
    const struct report_settings *settings;
    struct writer writers[WRITER_COUNT];
    struct split *split; /* or NULL; a drafter only looks at its names */
    uint64_t fates[FATE_COUNT];
    struct printer printer;
    struct trace trace; /* these four hold what describe.h gives of a hit */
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

/* The first member of each step's own state. */
struct step {
    /* It may change the excerpt's hits and `selected` for the steps after it. */
    void (*take)(struct step *step, struct excerpt *excerpt);
    void (*begin_input)(struct step *step); /* these three may be NULL */
    void (*end_input)(struct step *step);
    void (*release)(struct step *step); /* all but the step's own allocation */
    /* A step that keeps something for the end of the run must not while it drafts. It writes to the
     * draft's log instead, which the reporter's own step merges in order. */
    void (*merge)(struct step *step, struct span log);
    struct buffer *log; /* NULL unless it drafts */
    struct report *report;
    struct step *next;
};

struct step *ids_step_create(struct report *report, struct fault *fault);
/* For drafting: one that looks in the other's list. */
struct step *ids_step_share(const struct step *other, struct report *report);
void ids_step_foresee(const struct step *step, const struct hit_range *range);
/* For when every input has been read to its end. */
void ids_step_note_missing(struct step *step);
struct step *best_record_step_create(struct report *report);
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
/* Says what the cap on records has left out. */
void map_step_finish(struct step *step);
struct step *summary_step_create(struct report *report);

/* Prints the table of the whole run. */
void summary_step_print(struct step *step);

static inline void step_pass_on(const struct step *step, struct excerpt *excerpt)
{
    if (step->next != NULL)
        step->next->take(step->next, excerpt);
}

/* Takes the result of a call that was given the report's fault; a failure ends the run. */
static inline void report_check(struct report *report, bool succeeded)
{
    if (!succeeded) {
        report->failed = true;
        report->done = true;
    }
}

/* NULL for standard output, and for a writer that is not in use. */
static inline const char *report_path(const struct report *report, size_t writer)
{
    return writer < WRITER_UNMATCHED ? report->settings->out_paths[writer]
                                     : report->settings->unmatched_paths[writer - WRITER_UNMATCHED];
}

static inline struct buffer *report_out(struct report *report)
{
    return &report->writers[WRITER_OUT].pending;
}

/* To be called after appending to report_out(). */
static inline void report_drain(struct report *report)
{
    struct writer *const writer = &report->writers[WRITER_OUT];
    if (writer_is_full(writer))
        report_check(report, writer_flush(writer, &report->fault));
}
