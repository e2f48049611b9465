/* Reads pattern files, decides what form each text has, and hands it to that form's reader. Typed
 * patterns and files of verbatim lines are read here. */
#include "pattern_file/load.h"

#include "base/ascii.h"
#include "input/source/source.h"
#include "pattern/oligo_marks.h"
#include "pattern_file/lines.h"
#include "pattern_file/loader.h"
#include "pattern_file/records.h"
#include "pattern_file/table/cell.h"
#include "pattern_file/table/table.h"

/* Twice the limit on all patterns' letters, which leaves room for names and qualities. */
#define LARGEST_FILE ((size_t)PATTERN_SET_MAX_LETTERS * 2)

/* How far the checks have got. A body is the lines that make up a record's letters or qualities. */
struct progress {
    size_t size;      /* of the file at the last check */
    size_t checked;   /* an offset, at the start of a line */
    size_t lines;     /* the number of lines before it */
    size_t body_line; /* where the current body starts, or 0 outside one */
    size_t body_size;
    bool verbatim;
};

static bool opens_body(struct span line)
{
    const uint8_t first = ascii_at(line, 0);
    return first == '>' || first == '@' || first == '+' || span_starts_with(line, "ORIGIN") ||
           span_starts_with(line, "SQ   ");
}

static void follow_body(struct progress *progress, struct span line, size_t number)
{
    if (opens_body(line)) {
        progress->body_line = number + 1;
        progress->body_size = 0;
    } else if (span_starts_with(line, "//")) {
        progress->body_line = progress->body_size = 0;
    } else if (progress->body_line != 0 && !ascii_is_among(ascii_at(line, 0), ";#")) {
        progress->body_size += line.length + 1;
    }
}

/* A FASTQ record that never comes to its + line is known by its @ and its bases. */
static bool holds_records(struct span file)
{
    return pattern_records_have_letters(file) ||
           (file.bytes[0] == '@' && cell_has_run_of_bases(ascii_rest(file, file.length - KIB)));
}

/* Checks the lines that have come since the last call, and fails the stream if one is over a limit.
 * The last line may be unfinished, so the next call starts at it again. */
static void check_lines(struct progress *progress, struct span file, struct stream *stream)
{
    struct lines lines = {.rest = ascii_rest(file, progress->checked), .number = progress->lines};
    for (struct span line; !stream->failed && lines_next(&lines, &line);) {
        const bool header = line.length > LONGEST_PATTERN_TEXT && !progress->verbatim &&
                            ascii_is_among(line.bytes[0], ">@+");
        if (line.length > (header ? LONGEST_PATTERN_NAME : LONGEST_PATTERN_TEXT))
            stream_fail(stream, "line %zu: %s", lines.number,
                        header ? TOO_LONG_A_NAME : TOO_LONG_A_PATTERN);
        if (lines.rest.length == 0)
            return;
        progress->checked = file.length - lines.rest.length;
        progress->lines = lines.number;
        if (!progress->verbatim)
            follow_body(progress, line, lines.number);
        if (progress->verbatim || progress->body_size <= LONGEST_PATTERN_TEXT)
            continue;
        if (holds_records(file))
            stream_fail(stream, "line %zu: " TOO_LONG_A_PATTERN, progress->body_line);
        progress->verbatim = true;
    }
}

/* The limits are checked each time a few more megabytes have come. What comes after the last check
 * is left to the loader, which knows the alphabet and counts letters exactly. */
static bool check_limits(void *context, struct span file, struct stream *stream)
{
    struct progress *const progress = context;
    if (file.length > progress->size + LONGEST_PATTERN_TEXT) {
        progress->size = file.length;
        check_lines(progress, file, stream);
    }
    return !stream->failed;
}

bool pattern_file_read(const char *path, bool verbatim, struct buffer *bytes, struct notes *notes,
                       struct fault *fault)
{
    struct progress progress = {.verbatim = verbatim};
    const struct source_limits limits = {
        .size = LARGEST_FILE, .check = check_limits, .context = &progress};
    return source_read_file(path, &limits, bytes, notes, fault);
}

enum {
    SHORTEST_DNA_LOOKALIKE = 12,
};

/* Whether the text is in a notation that uses a regex's signs for other purposes, and so is no
 * regex: GA[AT]TC, G^AATTC, (CAG)4, C-x(2)-C. */
static bool is_notation(struct loader *loader, struct span text)
{
    struct oligo_style plain = loader->style;
    plain.motifs = false;
    if (plain.protein)
        return memchr(text.bytes, '-', text.length) != NULL &&
               motif_parse(&loader->motif, text, MOTIF_PROSITE, oligo_motif_style(plain));
    if (oligo_clean(&loader->oligo, text, plain))
        return true;
    /* As a regex, the bracket of GAC[TCGCCTTA]G or of GAC[Tamra]G would pass for a class. */
    const bool faulty_bracket = loader->oligo.flaw != OLIGO_BAD_LETTER &&
                                loader->oligo.culprit.bytes[0] == '[' &&
                                !ascii_holds_any(text, "\\^$.|?*+(){}");
    return faulty_bracket || motif_parse(&loader->motif, oligo_peel_ends(text).inside, MOTIF_PAPER,
                                         oligo_motif_style(plain));
}

static bool is_regex(struct loader *loader, struct span text)
{
    const struct pattern_request *const request = loader->request;
    if (request->syntax.regex || request->syntax.literal)
        return request->syntax.regex;
    if (request->alphabet != ALPHABET_TEXT && is_notation(loader, text))
        return false;
    return ascii_holds_any(text, "\\^$.|?*+()[]{}");
}

static bool load_typed_line(struct loader *loader, struct span text)
{
    loader_note_ellipsis(loader, text);
    if (is_regex(loader, text))
        return loader_add_regex(loader, text);
    if (loader->request->alphabet == ALPHABET_TEXT)
        return loader_add_text(loader, text, text);
    return loader_add_oligo(loader, text, text);
}

/* As in grep, each line of a typed pattern is a pattern of its own, so -p "$(cat list)" works. */
static bool load_typed(struct loader *loader)
{
    struct span rest = loader->text->bytes;
    do {
        if (!load_typed_line(loader, span_take_field(&rest, '\n')))
            return false;
        if (loader->text->name != NULL)
            pattern_set_rename(loader->set, span_of_string(loader->text->name));
    } while (rest.length > 0);
    return true;
}

/* Fails if the pattern file holds records or a table of DNA, whose lines the user is unlikely to
 * want searched for as text. */
static bool refuse_sequence_file(const struct loader *loader)
{
    const struct span file = loader->text->bytes;
    const bool records = pattern_records_have_letters(file);
    if (!records && !pattern_table_holds_dna(file))
        return true;
    return loader_fail(loader,
                       "the patterns are %s, but the input is plain text; add --dna to search "
                       "for the sequences, or --alphabet text to search for each line as it is",
                       records ? "sequence records" : "a table of DNA");
}

static bool is_table_of_dna(struct span file)
{
    return ascii_holds_any(file, "\t,") && pattern_table_holds_dna(file);
}

static bool load_verbatim(struct loader *loader)
{
    const struct pattern_request *const request = loader->request;
    if (request->text_by_default && !refuse_sequence_file(loader))
        return false;
    if (request->syntax.columns[0] != NULL && request->syntax.by_name)
        return pattern_table_load_by_name(loader);
    if (request->syntax.columns[0] != NULL || request->syntax.name_column != NULL)
        return loader_fail(
            loader,
            "--pattern-column and --name-column need the dna or protein alphabet and no -P");
    if (request->syntax.by_name && !request->syntax.regex && !request->syntax.fixed &&
        is_table_of_dna(loader->text->bytes))
        loader_note(loader, DOUBT_TABLE_AS_LINES,
                    "each line is searched for whole; if this is a table of barcodes, "
                    "add --pattern-column and --name-column, or -F if not");
    struct lines lines = {.rest = loader->text->bytes};
    for (struct span line; lines_next(&lines, &line);) {
        loader->line = lines.number;
        if (ascii_trim(line).length > 0 && !loader_add_text(loader, line, line))
            return false;
    }
    return true;
}

static bool load_by_form(struct loader *loader)
{
    if (loader->text->bytes.length == 0)
        return true;
    if (loader->request->alphabet == ALPHABET_TEXT)
        return load_verbatim(loader);
    const enum input_format format = pattern_records_format(loader->text->bytes);
    if (loader->request->syntax.regex)
        return format == FORMAT_FASTA ? pattern_records_load_regexes(loader)
                                      : load_verbatim(loader);
    return format != FORMAT_TEXT ? pattern_records_load(loader, format)
                                 : pattern_table_load(loader);
}

static bool load_file(struct loader *loader)
{
    const size_t before = loader->set->count;
    memset(&loader->file, 0, sizeof loader->file);
    if (!load_by_form(loader))
        return false;
    if (loader->file.changes & (OLIGO_CUT_MARKS | OLIGO_CUT_SLASH))
        loader_drop_carets(loader, before);
    loader->line = 0;
    if (loader->set->count == before)
        return loader_fail(loader, "no pattern in the file");
    loader_note_skipped_lines(loader);
    return true;
}

static bool all_look_like_dna(const struct pattern_set *set)
{
    for (size_t index = 0; index < set->count; index++) {
        const struct span letters = pattern_letters(set, index);
        if (letters.length < SHORTEST_DNA_LOOKALIKE)
            return false;
        for (size_t at = 0; at < letters.length; at++) {
            if (alphabet_base_sets[letters.bytes[at]] == 0)
                return false;
        }
    }
    return set->count > 0;
}

bool pattern_load(const struct pattern_request *request, struct pattern_set *set,
                  struct notes *notes, struct fault *fault)
{
    struct loader loader = {.request = request, .set = set, .notes = notes, .fault = fault};
    bool loaded = true;
    for (size_t index = 0; loaded && index < request->text_count; index++) {
        loader.text = &request->texts[index];
        loader.line = 0;
        loader.style = (struct oligo_style){
            .protein = request->alphabet == ALPHABET_PROTEIN,
            .no_iupac = request->syntax.no_iupac,
            .in_file = loader.text->file_name != NULL,
            .motifs = !request->syntax.reads,
        };
        loaded = loader.text->file_name != NULL ? load_file(&loader) : load_typed(&loader);
        if (request->text_ends != NULL)
            request->text_ends[index] = set->count;
    }
    if (loaded && request->text_by_default && all_look_like_dna(set))
        notes_add(notes, NOTE_DNA_AS_TEXT,
                  "the input is searched as plain text; for both strands, any case and IUPAC "
                  "codes, add --dna");
    buffer_free(&loader.oligo.letters);
    buffer_free(&loader.scratch);
    motif_free(&loader.motif);
    return loaded;
}
