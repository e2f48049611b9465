#include "pattern_file/table/columns.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "pattern/alphabet.h"

enum {
    LONGEST_SHOWN_HEADING = 40,
    LONGEST_SHOWN_LIST = MESSAGE_SIZE / 2,
    COMPLEMENT_REACH = 8, /* in columns; each one tried may cost a reading of the whole table */
};

/* Mean lengths, in letters, at which the cells alone tell a barcode from a primer. */
enum {
    LONGEST_BARCODE = 12,
    SHORTEST_PCR_PRIMER = 16,
};

static bool is_headed_as_sequence(const struct column *column)
{
    return column->role >= ROLE_FORWARD && column->role <= ROLE_SEQUENCE;
}

/* Whether the heaviest column, with no heading for sequences, holds any. In a plain list anything
 * counts, so that a mistyped line gets an error about its letter. */
static bool is_first_candidate(const struct survey *survey, const struct column *column)
{
    const struct column_tally *const cells = &column->cells;
    if (survey->count == 1)
        return cells->weight > 0;
    const bool headed_otherwise = column->role == ROLE_OTHER || column->role >= ROLE_ID;
    return tally_has_sequences(cells) && (cells->likely > 0 || !survey_is_bed(survey)) &&
           (!headed_otherwise || cells->certain > 0 || cells->sites * 2 >= cells->filled ||
            survey->protein);
}

/* Whether a column other than the heaviest, with no heading for sequences, holds sequences too. The
 * test is stricter for short cells, which may be names of genes. For protein it always fails, since
 * any word would pass for a peptide. */
static bool is_second_candidate(const struct survey *survey, const struct column *column)
{
    const size_t mean = survey_mean_letters(column);
    const struct column *const heaviest = &survey->columns[survey->heaviest];
    if (survey->protein || column->cells.likely == 0 ||
        column->cells.likely * 2 < size_max(column->cells.filled, heaviest->cells.likely))
        return false;
    if (column->kinds == KIND_BARCODE && heaviest->kinds == KIND_BARCODE &&
        column->role < ROLE_ID && column->cells.sites == column->cells.filled)
        return true;
    if (mean >= CELL_SHORTEST_PRIMER)
        return column->cells.bases * 3 >= column->cells.letters * 2;
    const bool telling = mean >= CELL_SHORTEST_TELLING_SITE
                             ? column->cells.bases * 10 >= column->cells.letters * 9
                             : column->cells.sites == column->cells.filled &&
                                   column->cells.bases == column->cells.letters &&
                                   column->role == ROLE_NONE;
    return telling && column->role < ROLE_ID && mean * 2 >= survey_mean_letters(heaviest);
}

bool columns_is_candidate(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    if (is_headed_as_sequence(column))
        return column->cells.likely > 0 ||
               (column->cells.valid > 0 && column->cells.valid * 2 >= column->cells.filled);
    if (index == survey->heaviest)
        return is_first_candidate(survey, column);
    return is_second_candidate(survey, column);
}

bool columns_has_bases(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    return columns_is_candidate(survey, index) ||
           (column->cells.sites > 0 && column->cells.sites * 2 >= column->cells.filled);
}

static bool has_candidate(const struct survey *survey, unsigned roles)
{
    for (size_t index = 0; index < survey->count; index++) {
        if (columns_is_candidate(survey, index) && (roles >> survey->columns[index].role & 1))
            return true;
    }
    return false;
}

/* Returns, as bits, the roles that a candidate must have to be chosen. Columns headed as sequences
 * come first, then those headed like "Primer" or "Probe", then any. Beside a forward and a reverse
 * column a probe counts too, so that the user is asked to choose. */
static unsigned favoured_roles(const struct survey *survey)
{
    const unsigned forward = 1U << ROLE_FORWARD;
    const unsigned reverse = 1U << ROLE_REVERSE;
    const unsigned headed = forward | reverse | 1U << ROLE_SEQUENCE;
    const unsigned subjects = headed | 1U << ROLE_SUBJECT;
    if (has_candidate(survey, forward) && has_candidate(survey, reverse))
        return subjects;
    if (has_candidate(survey, headed))
        return headed;
    return has_candidate(survey, subjects) ? subjects : ~0U;
}

static void choose_by_cells(const struct survey *survey, struct sequence_columns *chosen)
{
    const unsigned roles = favoured_roles(survey);
    for (size_t index = 0; index < survey->count && !chosen->too_many; index++) {
        if (!columns_is_candidate(survey, index) || !(roles >> survey->columns[index].role & 1))
            continue;
        if (chosen->count < COUNT_OF(chosen->indexes))
            chosen->indexes[chosen->count++] = index;
        else
            chosen->too_many = true;
    }
    const size_t first = chosen->indexes[0];
    const size_t second = chosen->indexes[1];
    if (chosen->count == 2 && !chosen->too_many &&
        (survey->columns[first].role == ROLE_REVERSE ||
         survey->columns[second].role == ROLE_FORWARD)) {
        chosen->indexes[0] = second;
        chosen->indexes[1] = first;
    }
}

/* Whether the headings name different kinds of sequence, as QIIME's BarcodeSequence and
 * LinkerPrimerSequence do, or one of them names labels. */
static bool kinds_differ(unsigned first, unsigned second)
{
    return first != 0 && second != 0 ? (first & second) == 0 : (first | second) == KIND_LABEL;
}

static bool lengths_differ(const struct column *first, const struct column *second)
{
    const size_t shorter = size_min(survey_mean_letters(first), survey_mean_letters(second));
    const size_t longer = size_max(survey_mean_letters(first), survey_mean_letters(second));
    if (shorter == 0)
        return false;
    return shorter * 2 <= longer || (shorter <= LONGEST_BARCODE && longer >= SHORTEST_PCR_PRIMER);
}

/* Two columns are partners unless their headings or their lengths speak against it. Lengths count
 * only where the headings do not say that the two are of one kind, or forward and reverse. */
static bool are_partners(const struct survey *survey, const size_t pair[2])
{
    const struct column *const first = &survey->columns[pair[0]];
    const struct column *const second = &survey->columns[pair[1]];
    if (kinds_differ(first->kinds, second->kinds))
        return false;
    if ((first->role >= ROLE_ID) != (second->role >= ROLE_ID))
        return false;
    return (first->role == ROLE_FORWARD && second->role == ROLE_REVERSE) ||
           (first->kinds != 0 && first->kinds == second->kinds) || !lengths_differ(first, second);
}

static bool are_complements(struct span one, struct span other)
{
    bool same = one.length == other.length;
    for (size_t at = 0; same && at < one.length; at++)
        same = alphabet_base_sets[alphabet_complement(one.bytes[at])] ==
               alphabet_base_sets[other.bytes[other.length - 1 - at]];
    return same;
}

/* Whether each of the column's cells is the reverse complement of a chosen cell in its row. */
static bool is_complement(const struct survey *survey, const struct sequence_columns *chosen,
                          struct sheet *sheet, size_t index)
{
    struct oligo own = {0};
    bool matches = !survey->protein;
    for (sheet_rewind(sheet); matches && sheet_next_content(sheet);) {
        if (sheet->table.line < survey->first_line ||
            cell_judge(&own, table_cell(&sheet->table, index), sheet->style).grade <= CELL_TEXT)
            continue;
        matches = false;
        for (size_t side = 0; !matches && side < chosen->count; side++) {
            cell_judge(&sheet->oligo, table_cell(&sheet->table, chosen->indexes[side]),
                       sheet->style);
            matches =
                are_complements(buffer_span(&own.letters), buffer_span(&sheet->oligo.letters));
        }
    }
    buffer_free(&own.letters);
    return matches;
}

/* The candidate of which a column is the reverse complement, by its heading and in every row, or
 * NO_COLUMN. Only the columns near it are tried. */
static size_t find_original(const struct survey *survey, struct sheet *sheet, size_t index)
{
    if (!heading_says_complement(table_cell(&survey->heading, index)))
        return NO_COLUMN;
    const size_t end = size_min(survey->count, index + COMPLEMENT_REACH + 1);
    for (size_t other = size_sub_or_zero(index, COMPLEMENT_REACH); other < end; other++) {
        const struct sequence_columns original = {.indexes = {other}, .count = 1};
        if (other != index && columns_is_candidate(survey, other) &&
            is_complement(survey, &original, sheet, index))
            return other;
    }
    return NO_COLUMN;
}

/* A column of reverse complements gives way to its original, even if its heading is the better. */
static void prefer_originals(const struct survey *survey, struct sheet *sheet,
                             struct sequence_columns *chosen)
{
    for (size_t side = chosen->count; side-- > 0;) {
        const size_t original = find_original(survey, sheet, chosen->indexes[side]);
        if (original != NO_COLUMN && (chosen->count == 1 || original == chosen->indexes[!side])) {
            *chosen = (struct sequence_columns){.indexes = {original}, .count = 1};
            return;
        }
    }
}

struct sequence_columns columns_choose(const struct survey *survey, struct sheet *sheet)
{
    struct sequence_columns chosen = {0};
    for (size_t side = 0; side < COUNT_OF(chosen.indexes) && survey->asked[side] != NO_COLUMN;
         side++)
        chosen.indexes[chosen.count++] = survey->asked[side];
    const bool asked = chosen.count > 0;
    if (!asked)
        choose_by_cells(survey, &chosen);
    if (!asked && !chosen.too_many)
        prefer_originals(survey, sheet, &chosen);
    chosen.primers =
        survey_mean_letters(&survey->columns[chosen.indexes[0]]) >= CELL_SHORTEST_PRIMER;
    chosen.partners = chosen.count == 2 && (asked || are_partners(survey, chosen.indexes));
    return chosen;
}

/* Headings seldom start with four codes in one case, so this spares nearly every row the tests for
 * one. */
static bool starts_with_codes(struct span cell)
{
    return cell.length >= CELL_SHORTEST_SITE && alphabet_base_sets[cell.bytes[0]] != 0 &&
           alphabet_base_sets[cell.bytes[1]] != 0 && alphabet_base_sets[cell.bytes[2]] != 0 &&
           alphabet_base_sets[cell.bytes[3]] != 0 &&
           !ascii_is_lower(cell.bytes[1]) == !ascii_is_lower(cell.bytes[0]);
}

/* Whether the current row repeats the heading, as it does in files that were joined. */
static bool repeats_heading(const struct survey *survey, const struct sequence_columns *chosen,
                            struct sheet *sheet)
{
    const struct span cell = table_cell(&sheet->table, chosen->indexes[0]);
    const struct span heading = table_cell(&survey->heading, chosen->indexes[0]);
    if (cell.length == 0 || !ascii_same_word(cell, heading))
        return false;
    /* Under the heading Tag, TAG is a sequence. */
    return span_equals(cell, heading) || cell.length > CELL_SHORTEST_SITE ||
           sheet_judge(sheet, chosen->indexes[0]).flaws > 0;
}

/* Whether the current row is a heading in other words, with the same meanings over the sequences.
 */
static bool rewords_heading(const struct survey *survey, const struct sequence_columns *chosen,
                            struct sheet *sheet)
{
    const struct table *const row = &sheet->table;
    for (size_t side = 0; side < chosen->count; side++) {
        const size_t index = chosen->indexes[side];
        const struct span cell = table_cell(row, index);
        if (starts_with_codes(cell) || sheet_judge(sheet, index).grade != CELL_TEXT)
            return false;
        const enum column_role role = heading_role(cell);
        const bool sided = role == ROLE_FORWARD || role == ROLE_REVERSE;
        if (sided ? role != survey->columns[index].role
                  : role != ROLE_SEQUENCE && role != ROLE_SUBJECT)
            return false;
    }
    return survey_count_heading_words(row) > 1 && !cell_has_run_of_bases(row->text);
}

enum row_kind columns_judge_row(const struct survey *survey, const struct sequence_columns *chosen,
                                struct sheet *sheet)
{
    if (repeats_heading(survey, chosen, sheet))
        return ROW_REPEATS_HEADING;
    return rewords_heading(survey, chosen, sheet) ? ROW_REWORDS_HEADING : ROW_OF_DATA;
}

bool columns_next_data(const struct survey *survey, const struct sequence_columns *chosen,
                       struct sheet *sheet)
{
    const struct table *const row = &sheet->table;
    while (sheet_next_content(sheet)) {
        const bool filled = table_cell(row, chosen->indexes[0]).length > 0 ||
                            table_cell(row, chosen->indexes[chosen->count - 1]).length > 0;
        if (filled && row->line >= survey->first_line &&
            columns_judge_row(survey, chosen, sheet) == ROW_OF_DATA)
            return true;
    }
    return false;
}

bool columns_is_convincing(const struct column *column)
{
    const size_t mean = survey_mean_letters(column);
    return column->cells.likely * 2 > column->cells.filled && mean >= CELL_SHORTEST_TELLING_SITE &&
           column->cells.bases * 100 >=
               column->cells.letters * (mean > CELL_SHORTEST_PRIMER ? 70 : 90);
}

/* Lists columns for a message, as `columns 2 (Barcode), 3 and 5 (Probe)`, in the loader's scratch.
 * It has those for which `listed` is true, or all if that is NULL. */
static const char *list_columns(struct loader *loader, const struct survey *survey,
                                const bool *listed)
{
    struct buffer *const out = &loader->scratch;
    size_t left = 0;
    for (size_t index = 0; index < survey->count; index++)
        left += listed == NULL || listed[index];
    out->length = 0;
    buffer_append_string(out, left == 1 ? "column " : "columns ");
    for (size_t index = 0; left > 0 && out->length < LONGEST_SHOWN_LIST; index++) {
        if (listed != NULL && !listed[index])
            continue;
        const struct span heading = table_cell(&survey->heading, index);
        buffer_append_number(out, index + 1);
        if (heading.length > 0)
            buffer_append_format(out, " (%.*s)",
                                 (int)size_min(heading.length, LONGEST_SHOWN_HEADING),
                                 (const char *)heading.bytes);
        left--;
        buffer_append_string(out, left > 1 ? ", " : left == 1 ? " and " : "");
    }
    if (left > 0)
        buffer_append_format(out, "%zu more", left);
    buffer_append_byte(out, '\0');
    return (const char *)out->bytes;
}

bool columns_fail_unknown(struct loader *loader, const struct survey *survey,
                          enum asked_column which, const char *wanted)
{
    return loader_fail(
        loader, "--%s-column %s: no column has that number or heading; the file has %s",
        which == ASKED_NAME ? "name" : "pattern", wanted, list_columns(loader, survey, NULL));
}

bool columns_fail_no_sequences(struct loader *loader, const struct survey *survey)
{
    return loader_fail(
        loader,
        "no pattern in the file: there are no sequences in %s; give a table that has them, "
        "or choose a column with --pattern-column",
        list_columns(loader, survey, NULL));
}

bool columns_fail_too_many(struct loader *loader, const struct survey *survey)
{
    bool *const listed = memory_allocate(survey->count, sizeof *listed);
    for (size_t index = 0; index < survey->count; index++)
        listed[index] = columns_has_bases(survey, index);
    loader_fail(loader, "%s all hold sequences; choose one or two with --pattern-column",
                list_columns(loader, survey, listed));
    memory_free(listed);
    return false;
}

/* Once one column is to be noted, the rest are listed without checking them for complements. */
static void note_left_out(struct loader *loader, const struct survey *survey,
                          const struct sequence_columns *chosen, struct sheet *sheet)
{
    bool *const left_out = memory_zeroed(survey->count, sizeof *left_out);
    size_t complements = 0;
    bool any = false;
    for (size_t index = 0; index < survey->count; index++) {
        if (columns_include(chosen, index) || index == survey->asked[ASKED_NAME] ||
            !columns_has_bases(survey, index))
            continue;
        if (!any && complements < chosen->count && is_complement(survey, chosen, sheet, index))
            complements++;
        else
            any = left_out[index] = true;
    }
    if (any)
        loader_note(loader, DOUBT_UNREAD_COLUMN,
                    "the bases of %s are not searched for; choose one or two columns with "
                    "--pattern-column",
                    list_columns(loader, survey, left_out));
    memory_free(left_out);
}

/* Whether the only sign of sequences is that short words are spelt in codes, as WT and STD are. */
static bool may_be_words(const struct survey *survey, const struct column *column)
{
    return survey->count > 1 && !survey->protein && column->role == ROLE_NONE &&
           column->cells.likely == 0 &&
           column->cells.weight < CELL_SHORTEST_SITE * column->cells.filled;
}

void columns_note_doubts(struct loader *loader, const struct survey *survey,
                         const struct sequence_columns *chosen, struct sheet *sheet)
{
    if (survey->asked[ASKED_FORWARD] != NO_COLUMN)
        return;
    note_left_out(loader, survey, chosen, sheet);
    bool *const own = memory_zeroed(survey->count, sizeof *own);
    for (size_t side = 0; side < chosen->count; side++)
        own[chosen->indexes[side]] = true;
    if (chosen->count == 2 && !chosen->partners)
        loader_note(loader, DOUBT_NO_PARTNERS,
                    "%s are both searched for, but are too unlike to be partners; choose one, or "
                    "both as partners, with --pattern-column",
                    list_columns(loader, survey, own));
    else if (may_be_words(survey, &survey->columns[chosen->indexes[0]]))
        loader_note(loader, DOUBT_WORD,
                    "the short words of %s are taken for sequences; if they are, choose them with "
                    "--pattern-column",
                    list_columns(loader, survey, own));
    memory_free(own);
}
