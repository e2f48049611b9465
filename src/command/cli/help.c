#include "cli/command.h"

#include "base/sizes.h"
#include "cli/option_table.h"

enum {
    SUMMARY_COLUMN = 26,
    LAST_COLUMN = 80,
};

/* With the most used options, this fills a terminal of 24 lines. */
static const char opening[] =
    "Examples:\n"
    "  dnagrep GAATTC genome.fa                     every site, on both strands\n"
    "  dnagrep -k 2 -f primers.csv genome.fa        primers, with up to 2 mismatches\n"
    "  dnagrep -e 3 --align GGTTACCTTGTTACGAC x.fa  up to 3 edits, shown aligned\n"
    "  dnagrep -S AGATCGGAAGAGC reads.fq.gz         the reads that hold an adapter\n"
    "  dnagrep --amplicon 2000 -f pairs.csv x.gb    what a PCR would amplify\n"
    "  dnagrep 'TATA[AT]A.{20,30}ATG' genome.fa     a regular expression\n"
    "\n"
    "Usage: dnagrep [OPTIONS] PATTERN [FILE...]\n"
    "       dnagrep [OPTIONS] -p PATTERN... | -f PATTERN_FILE... [FILE...]\n"
    "\n"
    "Most used options:\n";

static const option_id most_used[] = {
    OPTION_PATTERN, OPTION_FILE,  OPTION_MISMATCHES, OPTION_EDITS, OPTION_STRAND,  OPTION_RECORDS,
    OPTION_INVERT,  OPTION_COUNT, OPTION_TSV,        OPTION_BED,   OPTION_SUMMARY, OPTION_OUT,
};

static const char between[] =
    "\n"
    "Searches FASTA, FASTQ, BAM, GenBank, EMBL or text, compressed or not. With no\n"
    "FILE, or with -, it reads standard input. The other options follow.\n";

static const char closing[] =
    "\n"
    "Exit status: 0 if something was selected, 1 if nothing was, 2 after an error.\n"
    "The full reference is man dnagrep.\n";

/* Pads the line that starts at `line`, or a new one if that is too long, up to the summaries. */
static size_t move_to_summary(struct buffer *text, size_t line)
{
    if (text->length - line >= SUMMARY_COLUMN) {
        buffer_append_byte(text, '\n');
        line = text->length;
    }
    buffer_append_format(text, "%*s", (int)(SUMMARY_COLUMN - (text->length - line)), "");
    return line;
}

static void append_choices(struct buffer *text, size_t line, option_id id)
{
    buffer_append_byte(text, ':');
    for (size_t index = 0; option_choice(option_row_of(id), index) != NULL; index++) {
        const char *const choice = option_choice(option_row_of(id), index);
        if (text->length - line + strlen(choice) + 2 > LAST_COLUMN)
            line = move_to_summary(text, line);
        else
            buffer_append_byte(text, ' ');
        buffer_append_format(text, "%s%s", choice,
                             option_choice(option_row_of(id), index + 1) != NULL ? "," : "");
    }
}

static void append_option(struct buffer *text, option_id id)
{
    const struct option_row *row = option_row_of(id);

    size_t line = text->length;
    buffer_append_string(text, row->letters != NULL ? "  " : "      ");
    for (const char *letter = row->letters; letter != NULL && *letter != '\0'; letter++)
        buffer_append_format(text, "-%c, ", *letter);
    buffer_append_format(text, "--%s", row->names[0]);
    if (row->value != NULL)
        buffer_append_format(text, " %s", row->value);
    line = move_to_summary(text, line);
    buffer_append_string(text, row->summary);
    if (option_choice(option_row_of(id), 1) != NULL)
        append_choices(text, line, id);
    buffer_append_byte(text, '\n');
}

static bool is_most_used(option_id id)
{
    bool found = false;
    for (size_t index = 0; index < COUNT_OF(most_used); index++)
        found |= most_used[index] == id;
    return found;
}

void help_append_usage(struct buffer *text)
{
    buffer_append_string(text, opening);
    for (size_t index = 0; index < COUNT_OF(most_used); index++)
        append_option(text, most_used[index]);
    buffer_append_string(text, between);
    for (const struct option_group *group = option_groups; group->heading != NULL; group++) {
        buffer_append_format(text, "\n%s:\n", group->heading);
        for (const option_id *id = group->ids; *id != OPTION_NONE; id++) {
            if (!is_most_used(*id))
                append_option(text, *id);
        }
    }
    buffer_append_string(text, closing);
}

/* The Makefile defines DNAGREP_VERSION and DNAGREP_LIBRARIES. */
void help_append_version(struct buffer *text, const struct simd_kernels *kernels)
{
    buffer_append_format(text, "dnagrep %s\ninstruction set: %s\nlibraries: %s\n", DNAGREP_VERSION,
                         kernels->name, DNAGREP_LIBRARIES);
}
