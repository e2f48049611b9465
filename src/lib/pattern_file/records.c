/* The records are parsed by the same reader as the inputs. Only the lines above the first header
 * are read here, so that a sequence among them is an error and is not skipped as a title. */
#include "pattern_file/records.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "input/format/detect.h"
#include "input/format/record_parts.h"
#include "input/reader.h"
#include "pattern_file/lines.h"
#include "pattern_file/table/cell.h"
#include "pattern_file/table/sheet.h"

struct record_reading {
    struct loader *loader;
    enum input_format format;
    struct chunk chunk;
    struct buffer room;
    size_t line;    /* the line number of the byte at `counted` */
    size_t counted; /* an offset in the chunk's raw bytes */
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

/* Whether the line may be a sequence of either alphabet. */
static bool looks_like_letters(struct span line)
{
    struct oligo oligo = {0};
    const struct oligo_style dna = {.in_file = true};
    const struct oligo_style protein = {.protein = true, .in_file = true};
    const bool letters = cell_judge(&oligo, line, dna).grade >= CELL_LIKELY ||
                         cell_judge(&oligo, line, protein).grade >= CELL_LIKELY;
    buffer_free(&oligo.letters);
    return letters;
}

static bool has_letters_next(struct lines lines)
{
    struct span line;
    return next_line(&lines, &line) && looks_like_letters(line);
}

/* Recognises FASTA and FASTQ by their headers, because the detection used for inputs would not
 * accept oligo notation as a sequence. Leaves `lines` just after the header. A title may have any
 * length. But below rows with sequences, a > may open a name or a footnote, so there it is a header
 * only if it holds no sequence and one follows it. */
static enum input_format find_header(struct lines *lines)
{
    struct span line;
    bool below_rows = false;
    if (!next_line(lines, &line))
        return FORMAT_TEXT;
    if (line.bytes[0] == '@' && has_plus_line(*lines))
        return FORMAT_FASTQ;
    if (line.bytes[0] != '>' && memchr(lines->rest.bytes, '>', lines->rest.length) == NULL)
        return FORMAT_TEXT;
    while (line.bytes[0] != '>') {
        below_rows = below_rows || cell_has_run_of_bases(line);
        if (!next_line(lines, &line))
            return FORMAT_TEXT;
    }
    return !below_rows || (!cell_has_run_of_bases(line) && has_letters_next(*lines)) ? FORMAT_FASTA
                                                                                     : FORMAT_TEXT;
}

enum input_format pattern_records_format(struct span file)
{
    const enum input_format format = detect_format(file, true, FORMAT_AUTO, NAMED_OTHER).format;
    struct lines lines = {.rest = file};
    return format == FORMAT_GENBANK || format == FORMAT_EMBL ? format : find_header(&lines);
}

bool pattern_records_have_letters(struct span file)
{
    struct lines lines = {.rest = file};
    const enum input_format format = pattern_records_format(file);
    if (format == FORMAT_GENBANK || format == FORMAT_EMBL)
        return true;
    return find_header(&lines) != FORMAT_TEXT && has_letters_next(lines);
}

/* Takes the lines above the first header off `text`, and sets `loader->line` to the header's line.
 * Fails if one of them looks like a sequence. */
static bool skip_title(struct loader *loader, struct span *text)
{
    struct lines lines = {.rest = *text};
    struct span line;
    while (next_line(&lines, &line)) {
        loader->line = lines.number;
        if (line.bytes[0] == '>') {
            *text = ascii_rest(*text, (size_t)(line.bytes - text->bytes));
            break;
        }
        if (cell_judge(&loader->oligo, line, loader->style).grade >= CELL_LIKELY ||
            cell_hides_sequence(&loader->oligo, line, loader->style))
            return loader_fail(loader, "a sequence comes before the first '>' header; give it one");
        loader_skip_line(loader);
    }
    return true;
}

static bool fail_empty(const struct loader *loader, struct span id)
{
    return loader_fail(loader, "record '%.*s' has no sequence, and a pattern cannot be empty",
                       SPAN_SHOWN(id));
}

static bool add_record(struct record_reading *reading, const struct chunk_record *record)
{
    struct loader *const loader = reading->loader;
    const struct chunk *const chunk = &reading->chunk;
    const struct span id = chunk_record_id(chunk, record);
    const struct span text = record_text(chunk, record, reading->format, &reading->room);
    reading->line +=
        lines_count_ends(span_slice(buffer_span(&chunk->raw), reading->counted, record->raw_start));
    reading->counted = record->raw_start;
    loader->line = reading->line;
    if (ascii_trim(text).length == 0)
        return fail_empty(loader, id);
    loader->line += reading->format == FORMAT_FASTA || reading->format == FORMAT_FASTQ;
    if (!loader_check_text(loader, text) || !loader_add_oligo(loader, id, text))
        return false;
    if (groups_have_seam(&loader->oligo, text))
        loader_note_seam(loader);
    return true;
}

static bool add_records(struct record_reading *reading, struct reader *reader)
{
    static const struct chunk_shape shape = {
        .size = 128 * KIB, .whole_records = true, .keep_raw = true};
    struct chunk *const chunk = &reading->chunk;
    enum read_result result = READ_MORE;
    while (result == READ_MORE) {
        struct fault fault;
        result = reader_next(reader, &shape, chunk, &fault);
        notes_move(reading->loader->notes, &chunk->notes);
        reading->line = (size_t)chunk->first_line;
        reading->counted = 0;
        for (size_t index = 0; index + chunk->last_continues < chunk->record_count; index++) {
            if (!add_record(reading, &chunk->records[index]))
                return false;
        }
        if (result == READ_FAULT)
            *reading->loader->fault = fault;
    }
    return result == READ_LAST;
}

/* The FASTA parser would take the > that ends a PROSITE motif for the start of a record, so it is
 * given a copy of the text with $ in that place. */
static struct span with_plain_anchors(struct span text, struct buffer *copy)
{
    buffer_append_span(copy, text);
    for (size_t at = 0, line = 0; at < text.length; at++) {
        line = text.bytes[at] == '\n' ? at + 1 : line;
        if (text.bytes[at] == '>' && text.bytes[line] != '>' &&
            ascii_is_space(ascii_at(text, ascii_skip(text, at + 1, "."))))
            copy->bytes[at] = '$';
    }
    return buffer_span(copy);
}

bool pattern_records_load(struct loader *loader, enum input_format format)
{
    struct span text = loader->text->bytes;
    struct buffer copy = {0};
    loader->line = 1;
    if (format == FORMAT_FASTA && !skip_title(loader, &text))
        return false;
    if (format == FORMAT_FASTA && loader->style.protein)
        text = with_plain_anchors(text, &copy);
    pattern_set_reserve(loader->set, 0, text.length);
    const struct reader_request request = {
        .format = format, .source.kernels = simd_available(0), .lines_before = loader->line - 1};
    struct reader *const reader =
        reader_of_stream(stream_of_span(text, loader->text->file_name), &request, loader->fault);
    struct record_reading reading = {.loader = loader, .format = format};
    const bool loaded = reader != NULL && add_records(&reading, reader);
    if (reader != NULL)
        reader_close(reader);
    chunk_free(&reading.chunk);
    buffer_free(&reading.room);
    buffer_free(&copy);
    return loaded;
}

/* Joins the lines up to the next header. Returns that header, or an empty span at the end. */
static struct span take_expression(struct lines *lines, struct buffer *source)
{
    struct span line;
    source->length = 0;
    while (next_line(lines, &line)) {
        if (line.bytes[0] == '>')
            return line;
        buffer_append_span(source, line);
    }
    return span_of_string("");
}

/* The FASTA parser is no use here: it would take the > of (?<name>...) for the start of a record.
 */
bool pattern_records_load_regexes(struct loader *loader)
{
    struct span text = loader->text->bytes;
    if (!skip_title(loader, &text))
        return false;
    struct lines lines = {.rest = text, .number = loader->line - 1};
    struct buffer source = {0};
    bool loaded = true;
    for (struct span header = take_expression(&lines, &source); loaded && header.length > 0;) {
        header = ascii_rest(header, 1);
        const struct span id = ascii_take_word(&header);
        loader->line = lines.number;
        header = take_expression(&lines, &source);
        loaded = source.length > 0 ? loader_add_named_regex(loader, id, buffer_span(&source))
                                   : fail_empty(loader, id);
    }
    buffer_free(&source);
    return loaded;
}
