/* Notes tell the user of a guess or a rule that may be costing hits. Each is one line that names
 * the option that settles it, or else what to do. They are gathered where they arise, and the
 * console prints them when the output has got that far. */
#pragma once

#include "base/buffer.h"

/* A run prints only the first note of each cause. */
enum note_cause {
    /* The exception: all of these are printed, as the pattern loader itself gives each only once
     * per file or pattern. */
    NOTE_OF_PATTERNS,
    NOTE_ONLY_NS,
    NOTE_DNA_AS_TEXT,
    NOTE_FORMAT_AS_TEXT,
    NOTE_GUESSED_PROTEIN,

    NOTE_GAPS,
    NOTE_JOINED_FILES,
    NOTE_FASTQ_IN_FASTA,
    NOTE_WRONG_LENGTH,
    NOTE_NO_LETTERS,
    NOTE_NO_END_MARKER,
    NOTE_IDS_NOT_FOUND,
    NOTE_ID_OF_SEVERAL,
    NOTE_OLIGO_READS,
    NOTE_CIRCLE_AS_LINE,
    NOTE_QUOTED_FIELDS,
    NOTE_SAM_READ_NAME,
    NOTE_SAM_REFERENCE_NAME,
    NOTE_BED_NAME,
    NOTE_READ_GROUPS,
    NOTE_NOT_BAM,
    NOTE_CUT_FASTQ,
    NOTE_NUL_BYTES,
    NOTE_EQUALS_IN_READ,
    NOTE_NAME_OF_OTHER_FORMAT,
    NOTE_PATTERNS_TOO_LONG,
    NOTE_OVERLAP_PASSED,
    NOTE_SAMPLES_ALIKE,
    NOTE_SAMPLE_ON_SINGLE_READS,
    NOTE_TIES,
    NOTE_TAGS_DROPPED,
    NOTE_SECOND_VALUE,
    NOTE_WINDOW_AS_REGION,
    NOTE_TRIMMED_AMPLICON,
    NOTE_CAUSE_COUNT,
};

/* All zeros is an empty list. */
struct notes {
    struct buffer entries; /* for each note: its cause in one byte, its text and a NUL */
};

struct note {
    enum note_cause cause;
    const char *text;
};

void notes_add(struct notes *notes, enum note_cause cause, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Both append all of `from`. The second empties it. */
void notes_append(struct notes *notes, const struct notes *from);
void notes_move(struct notes *notes, struct notes *from);

/* Gives the note at `*offset`, which starts as 0, and moves on. False after the last. */
bool notes_next(const struct notes *notes, size_t *offset, struct note *note);

static inline bool notes_are_empty(const struct notes *notes)
{
    return notes->entries.length == 0;
}

static inline void notes_clear(struct notes *notes)
{
    notes->entries.length = 0;
}

static inline void notes_free(struct notes *notes)
{
    buffer_free(&notes->entries);
}
