/* A report is the core's chain of steps (select/chain.h), with the command's own steps at its end.
 * They apply -v and -m, and then print or count. The reporter has one report, and each thread that
 * drafts has another. */
#pragma once

#include "console/console.h"
#include "files/split.h"
#include "files/writer.h"
#include "print/printer.h"
#include "report/settings.h"

enum {
    WRITER_OUT = 0,       /* the writer after it is for second mates */
    WRITER_UNMATCHED = 2, /* likewise */
    WRITER_COUNT = 4,
};

/* What the settings imply for one kind of input, lines or records. */
struct recipe {
    bool lines;                  /* the input is lines, not records */
    bool prints_lines;           /* as grep does: whole, or under -o their matches */
    bool prints_records;         /* as in the input */
    bool marks_records;          /* in colour */
    bool prints_unmatched;       /* to --unmatched */
    const struct format *format; /* NULL unless hits are printed */
    bool positions;
    bool presence_only; /* the first selected record settles the input */
    struct needs needs;
};

struct recipe recipe_make(const struct report_settings *settings, bool lines, bool color);

/* In the order of the chain. Selection is always in use. */
enum report_step {
    STEP_IDS,
    STEP_SELECTION,
    STEP_RECORDS,
    STEP_LINES,
    STEP_HITS,
    STEP_RECORD_ROWS,
    STEP_MAP,
    STEP_SUMMARY,
    STEP_COUNT,
};

struct report {
    struct chain chain; /* first, so that a step can find the report */
    const struct report_settings *settings;
    struct step *steps[STEP_COUNT];
    struct writer writers[WRITER_COUNT];
    struct split *split; /* or NULL; a drafter only looks at its names */
    struct printer printer;
    struct console *console;

    /* For the current input. */
    struct recipe recipe;
    uint64_t hit_count;
};

static inline struct report *report_of(const struct step *step)
{
    return (struct report *)step->chain;
}

/* The report's settings must be set. It takes ownership of `ids`, the step for --ids, which may be
 * NULL. */
void report_create_steps(struct report *report, struct step *ids);
/* Closes the outputs too. */
void report_free(struct report *report);

/* Links the steps that this input needs. Fails if the settings do not suit the input. */
bool report_begin_input(struct report *report, const struct input_facts *facts,
                        const struct finder_goal *goal, struct fault *fault);
void report_take(struct report *report, const struct hit_range *range);

struct step *ids_step_create(struct report *report, struct fault *fault);
/* Makes a step for a drafter, which shares the ID set of `other`. */
struct step *ids_step_share(const struct step *other, struct report *report);
/* Prefetches the table slots for the IDs of the range's records. */
void ids_step_foresee(const struct step *step, const struct hit_range *range);
/* Adds a note about the listed IDs that were not found. Call it only if every input was read to its
 * end. */
void ids_step_note_missing(struct step *step);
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

/* Takes the result of a call that was given `&report->chain.fault`. A failure ends the run. */
static inline void report_check(struct report *report, bool succeeded)
{
    chain_check(&report->chain, succeeded);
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
        report_check(report, writer_flush(writer, &report->chain.fault));
}
