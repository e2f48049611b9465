/* When in doubt, a word is joined to the oligo. A wrong join gives an error that the user sees,
 * whereas a wrong split would silently cut a primer short. */
#include "pattern_file/table/sheet.h"

#include "base/ascii.h"

enum {
    LONGEST_GROUP = 11,
    SHORTEST_TELLING_GROUP = 6,
    SHORTEST_OLIGO = 15,
    MOST_WORDS = 100, /* between two end marks */
};

struct word {
    struct cell_verdict seen;
    size_t size; /* letters and flaws */
    bool plain;  /* nothing but bases and notation */
    bool group;  /* it could be a group of an oligo, allowing for ambiguity codes or a typo */
    bool lower;  /* it starts with a small letter */
    bool opens;  /* it starts with a 5' or 3' mark */
    bool closes; /* it ends with one */
};

static struct word judge_word(struct sheet *sheet, size_t column)
{
    const struct span cell = sheet->table.cells[column];
    struct cell_verdict seen;
    /* A single flaw needs a closer look, and so does a label, which belongs to the oligo beside it.
     */
    const bool glanced = cell_glance(cell, sheet->style, &seen) && seen.flaws != 1 &&
                         (seen.flaws == 0 || memchr(cell.bytes, '-', cell.length) == NULL);
    if (!glanced)
        seen = cell_judge(&sheet->oligo, cell, sheet->style);
    const size_t size = seen.letters + seen.flaws;
    const unsigned changes = glanced ? 0 : sheet->oligo.changes;
    const bool slip = seen.flaws == 1 && (ascii_is_letter(sheet->oligo.culprit.bytes[0]) ||
                                          (seen.bases > 1 && seen.bases == seen.letters));
    return (struct word){
        .seen = seen,
        .size = size,
        .plain = seen.bases == size && (size > 0 || changes != 0),
        .group = size > 0 && size <= LONGEST_GROUP &&
                 (seen.flaws == 0 || slip || seen.grade >= CELL_LIKELY),
        .lower = ascii_is_lower(ascii_at(cell, 0)),
        .opens = changes & OLIGO_OPENING_MARK,
        .closes = changes & OLIGO_CLOSING_MARK,
    };
}

/* The word that closes the oligo which word `first` opens, or `first` if there is none. */
static size_t find_closing_mark(struct sheet *sheet, size_t first)
{
    const struct span *const cells = sheet->table.cells;
    for (size_t column = first + 1; column < sheet->table.count && column < first + MOST_WORDS;
         column++) {
        const struct word word = judge_word(sheet, column);
        if (word.opens)
            return word.size == 0 && cells[column].bytes[0] != cells[first].bytes[0] ? column
                                                                                     : first;
        if (word.closes)
            return column;
    }
    return first;
}

/* Whether two neighbouring words are parts of one oligo. `joining` is whether `left` has already
 * been joined to the word before it. */
static bool belong_together(struct word left, struct word right, bool joining)
{
    if (right.opens || left.closes)
        return false;
    if (left.plain && right.plain)
        return left.size <= LONGEST_GROUP || right.size <= LONGEST_GROUP;
    if (left.plain && left.size == 0)
        return right.seen.letters > 0;
    if (right.plain && right.size == 0)
        return joining || left.seen.grade >= CELL_LIKELY;
    if (!left.group || !right.group || right.size > left.size)
        return false;
    return joining || right.size == left.size ||
           (left.size >= SHORTEST_TELLING_GROUP && left.seen.grade >= CELL_LIKELY);
}

/* Whether a row's first word is a name. In a row of three or more words, a word with the same size
 * and case as the next is taken for the oligo's first group instead. */
static bool is_name(struct sheet *sheet, struct word word, struct word next)
{
    if (word.opens)
        return false;
    if (word.seen.flaws > 0 && word.seen.bases == 0)
        return true;
    if (sheet->table.count == 2)
        return sheet->hints.name_first || sheet->hints.name_last;
    return sheet->hints.name_first && (word.size != next.size || word.lower != next.lower);
}

/* Whether the gap after `column` separates two sequences. Groups have a single space between them,
 * so a tab or several spaces are there to line up columns. */
static bool stand_apart(struct sheet *sheet, size_t column, struct word left, struct word right)
{
    const struct span *const cells = sheet->table.cells;
    const uint8_t *const gap = cells[column].bytes + cells[column].length;
    return left.size >= CELL_SHORTEST_SITE && right.size >= CELL_SHORTEST_SITE &&
           (cells[column + 1].bytes - gap > 1 || *gap == '\t');
}

/* The last word of the cell that begins with word `first`. */
static size_t last_word(struct sheet *sheet, size_t first)
{
    struct word left = judge_word(sheet, first);
    size_t last = left.opens && !left.closes ? find_closing_mark(sheet, first) : first;
    if (last > first)
        return last;
    for (; last + 1 < sheet->table.count; last++) {
        const struct word right = judge_word(sheet, last + 1);
        if (last == 0 && is_name(sheet, left, right))
            break;
        if (!belong_together(left, right, last > first) || stand_apart(sheet, last, left, right))
            break;
        left = right;
    }
    return last;
}

/* Counts letters, taking a choice such as (C/T) as one. */
static size_t count_letters(struct span text)
{
    size_t count = 0;
    for (size_t at = 0; at < text.length; at++)
        count += ascii_is_letter(text.bytes[at]) && ascii_at(text, at + 1) != '/';
    return count;
}

bool groups_have_seam(const struct oligo *oligo, struct span text)
{
    /* End marks and modifications show where the oligo ends. */
    if (!(oligo->changes & OLIGO_SPACES) ||
        (oligo->changes & (OLIGO_END_MARKS | OLIGO_MODIFICATIONS)))
        return false;
    const size_t total = count_letters(text);
    size_t before = 0;
    for (size_t group = 0; total - before >= SHORTEST_OLIGO;) {
        const size_t size = count_letters(ascii_take_word(&text));
        const size_t gap = ascii_skip(text, 0, " \t");
        const bool wide = gap > 1 || ascii_at(text, 0) == '\t';
        before += size;
        if (gap > 0 && before >= SHORTEST_OLIGO && total - before >= SHORTEST_OLIGO &&
            (wide || size != group || size > LONGEST_GROUP))
            return true;
        group = size;
    }
    return false;
}

bool groups_may_be_columns(const struct oligo *oligo, struct span text)
{
    if (!(oligo->changes & OLIGO_SPACES) || (oligo->changes & OLIGO_END_MARKS))
        return false;
    const size_t first = count_letters(ascii_take_word(&text));
    bool regular = first == 5 || first == 10;
    bool long_groups = false;
    size_t groups = 1;
    for (size_t left = first; text.length > 0; groups++) {
        const size_t right = count_letters(ascii_take_word(&text));
        regular &= left == first && right <= first;
        long_groups |= (left >= CELL_SHORTEST_SITE && right >= CELL_SHORTEST_SITE) ||
                       (groups == 1 && left > CELL_SHORTEST_SITE &&
                        oligo->letters.length >= left + CELL_SHORTEST_SITE);
        left = right;
    }
    /* Databases print bases in fives and tens, but two such groups may be a pair of barcodes. */
    return long_groups && !(regular && groups > 2);
}

static bool may_be_columns(struct sheet *sheet, size_t first, size_t last)
{
    const struct span text = table_cells(&sheet->table, first, last);
    oligo_clean(&sheet->oligo, text, sheet->style);
    return groups_may_be_columns(&sheet->oligo, text);
}

/* Makes one cell of each oligo in the current row. */
static void join_groups(struct sheet *sheet)
{
    struct table *const table = &sheet->table;
    size_t kept = 0;
    for (size_t first = 0, last = 0; first < table->count; first = last + 1) {
        last = last_word(sheet, first);
        if (sheet->hints.numbered && last > first && may_be_columns(sheet, first, last))
            last = first;
        table->cells[kept++] = table_cells(table, first, last);
    }
    sheet->has_groups |= kept < table->count;
    table->count = kept;
}

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column)
{
    const struct span cell = table_cell(&sheet->table, column);
    struct cell_verdict seen;
    return cell_glance(cell, sheet->style, &seen) ? seen
                                                  : cell_judge(&sheet->oligo, cell, sheet->style);
}

/* Joins the words before the first sequence into one cell, the name. Sites just before the
 * sequence, such as tags, remain cells of their own. */
static void join_name(struct sheet *sheet)
{
    struct table *const table = &sheet->table;
    struct best_cell best = {0};
    for (size_t column = 0; column < table->count && best.seen.grade != CELL_CERTAIN; column++)
        best_cell_consider(&best, column, sheet_judge(sheet, column));
    if (best.seen.grade < CELL_LIKELY)
        return;
    while (best.column > 1 && cell_is_site(sheet_judge(sheet, best.column - 1)))
        best.column--;
    if (best.column < 2)
        return;
    table->cells[0] = table_cells(table, 0, best.column - 1);
    table->count -= best.column - 1;
    memmove(table->cells + 1, table->cells + best.column,
            (table->count - 1) * sizeof *table->cells);
}

void sheet_join_words(struct sheet *sheet)
{
    if (sheet->table.quoted || sheet->table.count < 2)
        return;
    if (!sheet->style.protein)
        join_groups(sheet);
    if (sheet->ragged)
        join_name(sheet);
}

void sheet_open(struct sheet *sheet, struct span file, struct oligo_style style, bool numbered)
{
    *sheet = (struct sheet){
        .section = table_find_section(file), .style = style, .hints.numbered = numbered};
    sheet_rewind(sheet);
}

struct sheet sheet_reopen(const struct sheet *sheet)
{
    struct sheet copy = *sheet;
    copy.table = (struct table){.lines = sheet->section,
                                .separator = sheet->table.separator,
                                .merges_tabs = sheet->table.merges_tabs};
    copy.oligo = (struct oligo){0};
    return copy;
}

void sheet_close(struct sheet *sheet)
{
    table_free(&sheet->table);
    buffer_free(&sheet->oligo.letters);
}
