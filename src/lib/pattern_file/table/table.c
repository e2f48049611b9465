/* Turns a table's rows into patterns once its columns are chosen, and checks each row for signs
 * that it was misread. */
#include "pattern_file/table/table.h"

#include "base/ascii.h"
#include "pattern/alphabet.h"
#include "pattern_file/load.h"
#include "pattern_file/table/columns.h"
#include "pattern_file/table/names.h"
#include "pattern_file/table/rows.h"
#include "pattern_file/table/tally.h"

enum {
    SHORTEST_TELLING_RUN = 5,
    LONGEST_TITLE = 100, /* in lines */
};

struct reading {
    struct loader *loader;
    struct sheet sheet;
    struct survey survey;
    struct sequence_columns sequences;
    struct namer namer;
    bool headed_backwards[2]; /* by column of sequences, whether its heading says 3' to 5' */
};

static bool columns_were_asked(const struct reading *reading)
{
    return reading->survey.asked[ASKED_FORWARD] != NO_COLUMN;
}

/* Whether the column is knowingly unused: the user chose other columns, or has already had a note
 * about this one's bases. */
static bool is_left_out(const struct reading *reading, size_t column)
{
    if (columns_include(&reading->sequences, column))
        return false;
    return columns_were_asked(reading) ||
           (column < reading->survey.count && columns_has_bases(&reading->survey, column));
}

static bool fail_misaligned(const struct reading *reading, size_t column)
{
    return loader_fail(reading->loader,
                       "'%.*s' is in column %zu, but the sequences are in column %zu; check the "
                       "line's separators, or use --pattern-column",
                       SPAN_SHOWN(reading->sheet.table.cells[column]), column + 1,
                       reading->sequences.indexes[0] + 1);
}

/* Whether a cell of a row that gave no pattern may hold the row's sequence after all. */
static bool is_stray(struct reading *reading, size_t column)
{
    struct sheet *const sheet = &reading->sheet;
    const struct span cell = sheet->table.cells[column];
    const bool primers = reading->sequences.primers;
    if (sheet->table.count > 1 && (columns_were_asked(reading) || is_left_out(reading, column)))
        return false;
    if (cell_hides_sequence(&sheet->oligo, cell, sheet->style))
        return true;
    /* A title or a footnote may well name a restriction site that the primers carry. */
    return !(primers && cell_is_prose(cell)) &&
           cell_hides_site(&sheet->oligo, cell, sheet->style,
                           primers ? CELL_SHORTEST_TELLING_SITE : CELL_SHORTEST_SITE);
}

static bool skip_row(struct reading *reading)
{
    for (size_t column = 0; column < reading->sheet.table.count; column++) {
        if (is_stray(reading, column))
            return fail_misaligned(reading, column);
    }
    loader_skip_line(reading->loader);
    /* The rows around this one are no pair. */
    reading->namer.forward.length = 0;
    return true;
}

/* A title may quote a sequence, such as the design that the oligos below it share. */
static bool skip_title(struct reading *reading)
{
    struct sheet *const sheet = &reading->sheet;
    if (!cell_hides_sequence(&sheet->oligo, sheet->table.text, sheet->style))
        return skip_row(reading);
    loader_note(
        reading->loader, DOUBT_ABOVE_HEADING,
        "a sequence above the heading is not searched for; give it a row of the table if it "
        "should be");
    return true;
}

/* Whether the cell is a sequence and then more, with another separator between them, as when rows
 * of SEQUENCE;SEQUENCE,NAME are split at the semicolon. A name that quotes its row's own sequence
 * does not count. */
static bool has_unsplit_sequence(struct reading *reading, struct span cell)
{
    struct sheet *const sheet = &reading->sheet;
    const struct span own = table_cell(&sheet->table, reading->sequences.indexes[0]);
    size_t end = 0;
    while (alphabet_base_sets[ascii_at(cell, end)] != 0)
        end++;
    return end >= CELL_SHORTEST_TELLING_SITE && ascii_is_among(ascii_at(cell, end), "\t,;") &&
           cell_is_site(cell_judge(&sheet->oligo, span_slice(cell, 0, end), sheet->style)) &&
           memmem(cell.bytes, end, own.bytes, own.length) == NULL;
}

static bool check_name(struct reading *reading)
{
    const struct span name = table_cell(&reading->sheet.table, reading->namer.names);
    if (reading->survey.asked[ASKED_NAME] != NO_COLUMN || !has_unsplit_sequence(reading, name))
        return true;
    return loader_fail(reading->loader,
                       "'%.*s' holds a sequence and another separator; use one separator for all "
                       "columns, or add --name-column %zu if it is a name",
                       SPAN_SHOWN(name), reading->namer.names + 1);
}

/* Looks for a sequence outside the chosen columns. One gets a note, but if the row's own sequence
 * is short or missing, the row's cells have probably shifted, and that is an error. */
static bool check_other_cells(struct reading *reading)
{
    struct sheet *const sheet = &reading->sheet;
    const bool suspect =
        table_cell(&sheet->table, reading->sequences.indexes[0]).length < CELL_SHORTEST_CERTAIN;
    for (size_t column = 0; column < sheet->table.count; column++) {
        const struct span cell = sheet->table.cells[column];
        if (cell.length < CELL_SHORTEST_CERTAIN || columns_include(&reading->sequences, column) ||
            is_left_out(reading, column))
            continue;
        if (suspect && cell_hides_sequence(&sheet->oligo, cell, sheet->style))
            return fail_misaligned(reading, column);
        if (column != reading->namer.names && sheet_judge(sheet, column).grade == CELL_CERTAIN)
            loader_note(reading->loader, DOUBT_UNREAD_COLUMN,
                        "the sequence in column %zu is not searched for; choose one or two columns "
                        "with --pattern-column",
                        column + 1);
    }
    return true;
}

/* Whether the cell has no sequence, being empty or a placeholder. In a table of short sites, a
 * placeholder of up to two letters, such as NA, is read as a site; NONE never is. */
static bool is_vacant(struct reading *reading, size_t column)
{
    const struct span cell = table_cell(&reading->sheet.table, column);
    if (cell.length < CELL_SHORTEST_CERTAIN && cell_is_placeholder(cell))
        return reading->sequences.primers || cell.length > 2;
    return !ascii_is_letter(ascii_at(cell, 0)) &&
           sheet_judge(&reading->sheet, column).grade == CELL_EMPTY;
}

/* Checks whether the pattern just added looks like a word among primers. That gets a note, but in a
 * table of pairs it means that the row's cells have shifted, and is an error. */
static bool check_wordlike(const struct reading *reading, struct span cell)
{
    struct loader *const loader = reading->loader;
    if (!reading->sequences.primers || loader->style.protein ||
        (loader->oligo.changes & OLIGO_BRACKETED_RUN) ||
        !cell_is_wordlike(buffer_span(&loader->oligo.letters)))
        return true;
    if (reading->sequences.count == 2)
        return loader_fail(loader,
                           "'%.*s' stands where a primer should; check the line's separators",
                           SPAN_SHOWN(cell));
    loader_note(loader, DOUBT_WORD,
                "'%.*s' is taken for a pattern; if it is a word, put # before it",
                SPAN_SHOWN(cell));
    return true;
}

/* Checks whether the cell just added may be two sequences with white space between them. Joined,
 * they would make a pattern that is found nowhere. */
static bool check_groups(const struct reading *reading, struct span cell)
{
    struct loader *const loader = reading->loader;
    const struct table *const table = &reading->sheet.table;
    if (!(loader->oligo.changes & OLIGO_SPACES) && !table->quoted)
        return true;
    const bool spaced = table->separator == TABLE_SPACES && !table->quoted;
    if (groups_have_seam(&loader->oligo, cell) && (spaced || memchr(cell.bytes, '\t', cell.length)))
        return loader_fail(loader,
                           "'%.*s' may be one sequence or two; remove the spaces within a "
                           "sequence, or separate all columns with commas",
                           SPAN_SHOWN(cell));
    if ((spaced || table->separator == TABLE_UNSPLIT) && !loader->style.protein &&
        !columns_were_asked(reading) && groups_may_be_columns(&loader->oligo, cell))
        loader_note(loader, DOUBT_JOINED,
                    "'%.*s' is taken for one pattern; if these are columns, choose with "
                    "--pattern-column, and if not, remove the spaces",
                    SPAN_SHOWN(cell));
    /* A spreadsheet's cell may hold a pair, one above the other. */
    if (groups_have_seam(&loader->oligo, cell) || (table->quoted && lines_count_ends(cell) > 0))
        loader_note_seam(loader);
    return true;
}

/* Papers often head reverse primers 3'-5' and still write them 5' to 3'. So under such a heading no
 * direction is assumed, and a sequence without end marks is an error. */
static bool check_direction(const struct reading *reading, size_t side)
{
    if (!reading->headed_backwards[side] || (reading->loader->oligo.changes & OLIGO_END_MARKS))
        return true;
    return loader_fail(reading->loader,
                       "the heading of column %zu says 3' to 5'; write each sequence as 3'-...-5' "
                       "if that is so, or else change the heading",
                       reading->sequences.indexes[side] + 1);
}

static bool add_cell(struct reading *reading, size_t side)
{
    const struct table *const row = &reading->sheet.table;
    const size_t column = reading->sequences.indexes[side];
    if (is_vacant(reading, column))
        return true;
    struct span cell = table_cell(row, column);
    const char *suffix = heading_take_side(&cell);
    if (suffix == NULL && reading->sequences.count == 2)
        suffix = side == 0 ? "_F" : "_R";
    const struct span name = reading->sequences.count == 2
                                 ? namer_name_of_pair(&reading->namer, row, suffix)
                                 : namer_name(&reading->namer, row, suffix);
    if (name.length == 0)
        namer_note_blank(&reading->namer, &reading->sheet, reading->loader);
    return loader_add_oligo(reading->loader, name, cell) && check_wordlike(reading, cell) &&
           check_groups(reading, cell) && check_direction(reading, side);
}

static bool add_row(struct reading *reading)
{
    struct loader *const loader = reading->loader;
    struct pattern_set *const set = loader->set;
    const size_t before = set->count;
    if (reading->sheet.table.count > 1 && !(check_name(reading) && check_other_cells(reading)))
        return false;
    for (size_t side = 0; side < reading->sequences.count; side++) {
        if (!add_cell(reading, side))
            return false;
    }
    if (set->count == before)
        return skip_row(reading);
    if (set->count < before + reading->sequences.count)
        loader_skip_line(loader);
    if (set->count == before + 2 && reading->sequences.partners) {
        set->items[before].partner = PARTNER_NEXT;
        set->items[before + 1].partner = PARTNER_PREVIOUS;
    }
    /* In a file of one column, * and + may have been meant as a regex's quantifiers. */
    if (reading->survey.count == 1 &&
        (loader->oligo.changes & (OLIGO_MARKS | OLIGO_SUGARS | OLIGO_MODIFICATIONS)) == OLIGO_MARKS)
        loader_note(loader, DOUBT_MARKS,
                    "* and + are dropped as an oligo's marks; for a file of expressions, add -P");
    return true;
}

static void read_directions(struct reading *reading)
{
    const struct table *const table = &reading->sheet.table;
    const size_t *const columns = reading->sequences.indexes;
    for (size_t side = 0; side < reading->sequences.count; side++)
        reading->headed_backwards[side] =
            heading_announces_reversal(table_cell(table, columns[side]));
}

static bool read_row(struct reading *reading)
{
    const struct table *const table = &reading->sheet.table;
    const struct span cell = table_cell(table, reading->sequences.indexes[0]);
    reading->loader->line = table->line;
    if (table->line == reading->survey.heading_line) {
        read_directions(reading);
        if (heading_is_known(cell) || columns_were_asked(reading))
            return true;
    }
    if (table->comment) {
        if (cell_hides_sequence(&reading->sheet.oligo, table->text, reading->sheet.style))
            loader_note(
                reading->loader, DOUBT_COMMENT,
                "a sequence in a comment is not searched for; remove the # if it should be");
        return true;
    }
    if (reading->survey.heading_line != NO_LINE && table->line < reading->survey.heading_line)
        return skip_title(reading);
    if (table->line < reading->survey.first_line)
        return skip_row(reading);
    const enum row_kind kind =
        columns_judge_row(&reading->survey, &reading->sequences, &reading->sheet);
    if (kind == ROW_OF_DATA)
        return add_row(reading);
    read_directions(reading);
    return kind == ROW_REPEATS_HEADING || skip_row(reading);
}

/* Whether the cell looks like N20NGG or TTTVN23, whose error should show the spelling with braces.
 * CDKN2A and N701 do not. */
static bool is_paper_motif(struct span cell, struct oligo_style style)
{
    size_t letters = 0;
    bool counted = false;
    for (size_t at = 0; at < cell.length; at++) {
        letters += ascii_is_letter(cell.bytes[at]);
        counted |= cell.bytes[at] == 'N' && ascii_is_digit(ascii_at(cell, at + 1)) &&
                   ascii_is_digit(ascii_at(cell, at + 2));
    }
    struct buffer braced = {0};
    const bool found =
        counted && letters >= CELL_SHORTEST_SITE && oligo_spell_with_braces(cell, style, &braced);
    buffer_free(&braced);
    return found;
}

/* Explains why no column of sequences was found. It succeeds only if the file has no rows at all,
 * which the caller reports. */
static bool explain_lack(struct reading *reading)
{
    struct loader *const loader = reading->loader;
    const struct table *const table = &reading->sheet.table;
    sheet_rewind(&reading->sheet);
    if (!sheet_next_content(&reading->sheet))
        return true;
    if (reading->survey.count == 1 && table->line != reading->survey.heading_line &&
        memchr(table->text.bytes, '\t', table->text.length) == NULL &&
        !oligo_clean(&loader->oligo, table->cells[0], reading->sheet.style)) {
        loader->line = table->line;
        return loader_fail_oligo(loader, table->cells[0]);
    }
    do {
        for (size_t column = 0; column < table->count; column++) {
            if (is_paper_motif(table->cells[column], loader->style) &&
                !oligo_clean(&loader->oligo, table->cells[column], loader->style)) {
                loader->line = table->line;
                return loader_fail_oligo(loader, table->cells[column]);
            }
        }
    } while (sheet_next_content(&reading->sheet));
    return columns_fail_no_sequences(loader, &reading->survey);
}

static bool find_columns(struct reading *reading)
{
    struct loader *const loader = reading->loader;
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    const char *const wanted[ASKED_COUNT] = {syntax->columns[0], syntax->columns[1],
                                             syntax->name_column};
    survey_take(&reading->survey, &reading->sheet, wanted);
    for (enum asked_column which = 0; which < ASKED_COUNT; which++) {
        if (wanted[which] != NULL && reading->survey.asked[which] == NO_COLUMN)
            return columns_fail_unknown(loader, &reading->survey, which, wanted[which]);
    }
    reading->sequences = columns_choose(&reading->survey, &reading->sheet);
    return !reading->sequences.too_many || columns_fail_too_many(loader, &reading->survey);
}

static bool read_rows(struct reading *reading)
{
    if (reading->sequences.count == 0 || reading->survey.first_line == NO_LINE)
        return explain_lack(reading);
    columns_note_doubts(reading->loader, &reading->survey, &reading->sequences, &reading->sheet);
    reading->namer =
        namer_create(&reading->survey, &reading->sequences, &reading->sheet, reading->loader);
    const size_t rows = reading->survey.columns[reading->sequences.indexes[0]].cells.filled;
    pattern_set_reserve(reading->loader->set, rows * reading->sequences.count,
                        reading->sheet.section.rest.length);
    for (sheet_rewind(&reading->sheet); sheet_next_row(&reading->sheet);) {
        if (!read_row(reading))
            return false;
    }
    return true;
}

/* Refuses an overlong line at once, because detection reads some rows many times. */
static bool check_lines(struct loader *loader)
{
    const struct span file = loader->text->bytes;
    const struct span line = lines_find_longer(file, LONGEST_PATTERN_TEXT);
    if (line.length == 0)
        return true;
    loader->line = 1 + lines_count_ends(span_slice(file, 0, (size_t)(line.bytes - file.bytes)));
    return loader_check_text(loader, line);
}

bool pattern_table_load(struct loader *loader)
{
    if (!check_lines(loader))
        return false;
    struct reading reading = {.loader = loader};
    sheet_open(&reading.sheet, loader->text->bytes, loader->style,
               loader->request->syntax.columns[0] != NULL);
    const bool loaded = find_columns(&reading) && read_rows(&reading);
    sheet_close(&reading.sheet);
    survey_free(&reading.survey);
    namer_free(&reading.namer);
    return loaded;
}

/* Whether the line has a few bases in a row, with only spaces and signs between them. */
static bool has_bases(struct span line)
{
    size_t run = 0;
    for (size_t at = 0; at < line.length && run < SHORTEST_TELLING_RUN; at++) {
        const uint8_t letter = ascii_upper(line.bytes[at]);
        if (letter == 'A' || letter == 'C' || letter == 'G' || letter == 'T' || letter == 'U')
            run++;
        else if (ascii_is_alphanumeric(letter) && letter != 'N')
            run = 0;
    }
    return run == SHORTEST_TELLING_RUN;
}

/* A long list of words or phrases is ruled out without a survey: a table of DNA has bases on at
 * least a quarter of the lines below its title. */
static bool may_hold_dna(struct span file)
{
    struct lines lines = table_find_section(file);
    size_t count = 0;
    size_t with_bases = 0;
    if (!tally_may_separate(lines.rest))
        return false;
    for (struct span line; lines_next_content(&lines, &line); count++)
        with_bases += has_bases(line);
    return with_bases * 4 + LONGEST_TITLE >= count;
}

bool pattern_table_holds_dna(struct span file)
{
    if (!may_hold_dna(file))
        return false;
    struct sheet sheet;
    struct survey survey;
    sheet_open(&sheet, file, (struct oligo_style){.in_file = true, .motifs = true}, false);
    survey_take(&survey, &sheet, (const char *const[ASKED_COUNT]){NULL});
    const struct sequence_columns found = columns_choose(&survey, &sheet);
    const bool holds = sheet.table.separator != TABLE_UNSPLIT && found.count > 0 &&
                       (found.too_many || columns_is_convincing(&survey.columns[found.indexes[0]]));
    survey_free(&survey);
    sheet_close(&sheet);
    return holds;
}
