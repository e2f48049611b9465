#include "files/content.h"

#include "base/names.h"
#include "base/sizes.h"
#include "print/sam_form.h"

static const char *name_of(enum content content)
{
    static const char *const names[] = {
        [CONTENT_NONE] = "nothing",
        [CONTENT_RESULTS] = "lines of results",
        [CONTENT_JSON] = "JSON",
        [CONTENT_BED] = "BED",
        [CONTENT_LINES] = "lines of text",
        [CONTENT_FASTA] = "FASTA",
        [CONTENT_FASTQ] = "FASTQ",
        [CONTENT_GENBANK] = "GenBank",
        [CONTENT_EMBL] = "EMBL",
        [CONTENT_SAM] = "SAM",
        [CONTENT_BAM] = "BAM",
    };
    return names[content];
}

enum content content_of_records(enum input_format format, const char *path)
{
    static const enum content of_form[] = {
        [SAM_AS_SAM] = CONTENT_SAM, [SAM_AS_BAM] = CONTENT_BAM, [SAM_AS_FASTQ] = CONTENT_FASTQ};
    switch (format) {
    case FORMAT_FASTA:
        return CONTENT_FASTA;
    case FORMAT_FASTQ:
        return CONTENT_FASTQ;
    case FORMAT_GENBANK:
        return CONTENT_GENBANK;
    case FORMAT_EMBL:
        return CONTENT_EMBL;
    case FORMAT_SAM:
    case FORMAT_BAM:
        return of_form[sam_form_of(path)];
    default:
        return CONTENT_LINES;
    }
}

bool content_admit(const struct content_check *check, const char *output, struct fault *fault)
{
    for (size_t mate = 0; mate < 2 && check->held != NULL; mate++) {
        const enum content coming = check->coming[mate];
        if (!content_is_records(*check->held))
            *check->held = coming;
        else if (content_is_records(coming) && coming != *check->held)
            return fault_set(fault,
                             "%s: this gives %s, which cannot share %s with %s; search the files "
                             "apart, or convert one to the other's format",
                             check->inputs[mate], name_of(coming), output, name_of(*check->held));
    }
    return true;
}

#define BIT(content) (1U << (content))

/* The contents that keep a name's promise, as bits. Lines of text may be in any format that is
 * searched as text. */
static unsigned promise_of(const char *path)
{
    static const unsigned contents[] = {
        [NAMED_OTHER] = ~0U,
        [NAMED_FASTA] = BIT(CONTENT_FASTA),
        [NAMED_FASTQ] = BIT(CONTENT_FASTQ),
        [NAMED_GENBANK] = BIT(CONTENT_GENBANK),
    };
    static const struct {
        const char *ending;
        unsigned contents;
    } others[] = {
        {".bam", BIT(CONTENT_BAM)},
        {".cram", 0},
        {".embl", BIT(CONTENT_EMBL)},
        {".sam", BIT(CONTENT_SAM) | BIT(CONTENT_LINES)},
        {".bed", BIT(CONTENT_BED) | BIT(CONTENT_LINES)},
        {".json", BIT(CONTENT_JSON) | BIT(CONTENT_LINES)},
        {".jsonl", BIT(CONTENT_JSON) | BIT(CONTENT_LINES)},
        {".tsv", BIT(CONTENT_RESULTS) | BIT(CONTENT_BED) | BIT(CONTENT_SAM) | BIT(CONTENT_LINES)},
    };
    for (size_t index = 0; index < COUNT_OF(others); index++) {
        if (name_has_format_ending(path, others[index].ending))
            return others[index].contents;
    }
    return contents[name_says_format(path)];
}

bool content_is_promised(enum content content, const char *path)
{
    return path == NULL || content == CONTENT_NONE || (promise_of(path) & BIT(content)) != 0;
}

void content_note_name(enum content content, const char *path, const char *advice,
                       struct notes *notes)
{
    if (content_is_promised(content, path))
        return;
    if (sam_form_of(path) == SAM_AS_BAM)
        notes_add(notes, NOTE_NOT_BAM,
                  "%s gets text, since only the records of a SAM or BAM input are written as BAM; "
                  "give it another name, and convert it with samtools",
                  path);
    else
        notes_add(notes, NOTE_NAME_OF_OTHER_FORMAT,
                  "%s gets %s, though its name promises another format; %s", path, name_of(content),
                  advice);
}
