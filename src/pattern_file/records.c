#include "pattern_file/records.h"

#include "base/ascii.h"
#include "pattern_file/lines.h"
#include "pattern_file/table/cell.h"

enum {
    LONGEST_PREAMBLE = 50, /* in lines, comments apart */
};

static bool next_line(struct lines *lines, struct span *line)
{
    while (lines_next_content(lines, line)) {
        if (line->bytes[0] != ';')
            return true;
    }
    return false;
}

static bool has_plus_line(struct lines lines)
{
    struct span line;
    while (lines_next(&lines, &line)) {
        if (ascii_at(line, 0) == '+')
            return true;
    }
    return false;
}

/* Leaves `lines` after the first header. */
static enum record_form find_header(struct lines *lines)
{
    struct span line;
    for (size_t count = 0; count < LONGEST_PREAMBLE && next_line(lines, &line); count++) {
        if (line.bytes[0] == '>')
            return RECORDS_FASTA;
        if (count == 0 && line.bytes[0] == '@' && has_plus_line(*lines))
            return RECORDS_FASTQ;
    }
    return RECORDS_NONE;
}

enum record_form pattern_records_form(struct span file)
{
    struct lines lines = {.rest = file};
    return find_header(&lines);
}

bool pattern_records_have_letters(struct span file)
{
    struct lines lines = {.rest = file};
    struct span line;
    if (find_header(&lines) == RECORDS_NONE || !next_line(&lines, &line))
        return false;
    struct oligo oligo = {0};
    const struct oligo_style dna = {.in_file = true};
    const struct oligo_style protein = {.protein = true, .in_file = true};
    const bool letters = cell_judge(&oligo, line, dna).grade >= CELL_LIKELY ||
                         cell_judge(&oligo, line, protein).grade >= CELL_LIKELY;
    buffer_free(&oligo.letters);
    return letters;
}

struct record {
    struct span name;
    size_t header_line;
    size_t first_line; /* of the sequence */
    size_t last_line;  /* of the sequence so far */
    struct span text;  /* the sequence: in the file if it is one line, else in `joined` */
    struct buffer joined;
};

static void open_record(struct record *record, struct span header, size_t line)
{
    header = ascii_rest(header, 1);
    record->name = ascii_take_word(&header);
    record->header_line = line;
    record->text.length = 0;
    record->joined.length = 0;
}

/* Line ends are kept, so that a fault can name its line. */
static void extend_record(struct record *record, struct span letters, size_t line)
{
    if (record->text.length == 0) {
        record->text = letters;
        record->first_line = record->last_line = line;
        return;
    }
    if (record->joined.length == 0)
        buffer_append_span(&record->joined, record->text);
    for (; record->last_line < line; record->last_line++)
        buffer_append_byte(&record->joined, '\n');
    buffer_append_span(&record->joined, letters);
    record->text = buffer_span(&record->joined);
}

static bool close_record(struct loader *loader, const struct record *record)
{
    loader->line = record->text.length > 0 ? record->first_line : record->header_line;
    if (record->text.length == 0)
        return loader_fail(loader, "record '%.*s' has no sequence, and a pattern cannot be empty",
                           SPAN_SHOWN(record->name));
    return loader_add_oligo(loader, record->name, record->text);
}

static bool skip_title(struct loader *loader, struct span line, size_t number)
{
    loader->line = number;
    if (cell_judge(&loader->oligo, line, loader->style).grade >= CELL_LIKELY ||
        cell_hides_sequence(&loader->oligo, line, loader->style))
        return loader_fail(loader, "a sequence comes before the first '>' header; give it one");
    loader_skip_line(loader);
    return true;
}

static bool load_fasta(struct loader *loader, struct lines *lines, struct record *record)
{
    struct span line;
    while (next_line(lines, &line)) {
        if (line.bytes[0] == '>') {
            if (record->header_line > 0 && !close_record(loader, record))
                return false;
            open_record(record, line, lines->number);
        } else if (record->header_line > 0) {
            extend_record(record, line, lines->number);
            loader->line = record->first_line;
            if (!loader_check_text(loader, record->text))
                return false;
        } else if (!skip_title(loader, line, lines->number)) {
            return false;
        }
    }
    return close_record(loader, record);
}

/* Qualities may start with any sign, so only their number tells where a record ends. */
static bool read_fastq_body(struct lines *lines, struct record *record)
{
    struct span line;
    size_t letters = 0;
    size_t qualities = 0;
    while (lines_next(lines, &line) && ascii_at(line, 0) != '+') {
        extend_record(record, ascii_trim(line), lines->number);
        letters += ascii_trim(line).length;
    }
    while (qualities < letters && lines_next(lines, &line))
        qualities += ascii_trim(line).length;
    return qualities == letters;
}

static bool load_fastq(struct loader *loader, struct lines *lines, struct record *record)
{
    struct span line;
    while (next_line(lines, &line)) {
        loader->line = lines->number;
        if (line.bytes[0] != '@')
            return loader_fail(loader, "a FASTQ record must start with '@'");
        open_record(record, line, lines->number);
        if (!read_fastq_body(lines, record))
            return loader_fail(loader, "record '%.*s' does not have one quality for each letter",
                               SPAN_SHOWN(record->name));
        if (!close_record(loader, record))
            return false;
    }
    return true;
}

bool pattern_records_load(struct loader *loader, enum record_form form)
{
    struct lines lines = {.rest = loader->text->bytes};
    struct record record = {0};
    const bool loaded = form == RECORDS_FASTA ? load_fasta(loader, &lines, &record)
                                              : load_fastq(loader, &lines, &record);
    buffer_free(&record.joined);
    return loaded;
}
