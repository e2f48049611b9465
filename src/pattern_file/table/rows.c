#include "pattern_file/table/rows.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"

enum {
    LONGEST_QUOTED = 4 * 1024 * 1024,
};

static void add_cell(struct table *table, struct span cell)
{
    if (table->count == table->capacity)
        table->cells =
            memory_grow(table->cells, &table->capacity, table->count + 1, sizeof *table->cells);
    table->cells[table->count++] = ascii_trim(cell);
}

static bool separates(const struct table *table, uint8_t byte)
{
    return table->separator == TABLE_SPACES ? ascii_is_space(byte) : byte == table->separator;
}

static size_t skip_padding(const struct table *table, struct span text, size_t at)
{
    return table->separator == TABLE_SPACES ? at : ascii_skip(text, at, " ");
}

/* `text` starts with a quote. Returns the offset of the closing quote, or 0 if there is none or it
 * is not at the end of a cell. The opening quote is then an ordinary character, so that a stray one
 * cannot swallow the rows below. */
static size_t closing_quote(const struct table *table, struct span text)
{
    for (size_t at = 1; at < size_min(text.length, LONGEST_QUOTED); at++) {
        if (text.bytes[at] != '"')
            continue;
        if (ascii_at(text, at + 1) != '"') {
            const uint8_t next = ascii_at(text, skip_padding(table, text, at + 1));
            return separates(table, next) || ascii_is_space(next) ? at : 0;
        }
        at++;
    }
    return 0;
}

/* A cell with doubled quotes is copied to `unquoted`. That buffer may move as it grows, so the
 * cell's pointer stays NULL until place_unquoted_cells sets it. */
static void add_quoted_cell(struct table *table, struct span inside)
{
    table->quoted = true;
    add_cell(table, inside);
    inside = table->cells[table->count - 1];
    if (memchr(inside.bytes, '"', inside.length) == NULL)
        return;
    const size_t start = table->unquoted.length;
    for (size_t at = 0; at < inside.length; at += inside.bytes[at] == '"' ? 2 : 1)
        buffer_append_byte(&table->unquoted, inside.bytes[at]);
    table->cells[table->count - 1] = (struct span){NULL, table->unquoted.length - start};
}

static void place_unquoted_cells(struct table *table)
{
    for (size_t column = 0, start = 0; start < table->unquoted.length; column++) {
        if (table->cells[column].bytes == NULL) {
            table->cells[column].bytes = table->unquoted.bytes + start;
            start += table->cells[column].length;
        }
    }
}

/* Takes a quoted cell off the front of `line`. If the cell spans several lines, `line` becomes the
 * rest of the last one. Returns false if the quote is not closed. */
static bool take_quoted_cell(struct table *table, struct span *line)
{
    const uint8_t *const file_end = table->lines.rest.bytes + table->lines.rest.length;
    const struct span text = {line->bytes, (size_t)(file_end - line->bytes)};
    const bool one_line = table->comment || table->separator == TABLE_SPACES;
    const size_t close = closing_quote(table, one_line ? *line : text);
    if (close == 0)
        return false;
    add_quoted_cell(table, span_slice(text, 1, close));
    const uint8_t *const after = text.bytes + close + 1;
    while (after > line->bytes + line->length)
        lines_next(&table->lines, line);
    *line = ascii_rest(*line, (size_t)(after - line->bytes));
    return true;
}

/* Whether the comma is that of a motif's {2,4} or (2,4), and so does not end a cell. */
static bool is_within_repeat(struct span line, size_t comma)
{
    size_t open = comma;
    while (open > 0 && ascii_is_digit(line.bytes[open - 1]))
        open--;
    const size_t close = ascii_skip(line, comma + 1, "0123456789");
    return line.bytes[comma] == ',' && open > 0 && open < comma && close > comma + 1 &&
           ascii_is_among(line.bytes[open - 1], "{(") &&
           ascii_is_among(ascii_at(line, close), "})");
}

static size_t cell_length(const struct table *table, struct span line)
{
    if (table->separator == TABLE_UNSPLIT)
        return line.length;
    size_t length = 0;
    while (length < line.length &&
           (!separates(table, line.bytes[length]) || is_within_repeat(line, length)))
        length++;
    return length;
}

static void split(struct table *table, struct span line)
{
    table->count = 0;
    table->quoted = false;
    table->unquoted.length = 0;
    for (;;) {
        if (table->separator == TABLE_SPACES)
            line = ascii_trim(line);
        if (ascii_at(line, 0) == ' ')
            line = ascii_rest(line, skip_padding(table, line, 0));
        const bool quoted = ascii_at(line, 0) == '"' && take_quoted_cell(table, &line);
        const size_t length = cell_length(table, line);
        if (!quoted || ascii_trim(span_slice(line, 0, length)).length > 0)
            add_cell(table, span_slice(line, 0, length));
        if (length == line.length)
            break;
        line = ascii_rest(line, table->merges_tabs ? ascii_skip(line, length, "\t ") : length + 1);
    }
    place_unquoted_cells(table);
}

static bool is_blank(struct span line)
{
    if (ascii_is_letter(ascii_at(line, 0)))
        return false;
    const bool fence = span_starts_with(line, "```") && line.bytes[line.length - 1] != '`';
    return fence || ascii_skip(line, 0, " \t,;|\"-=:+_`") == line.length;
}

bool table_next_row(struct table *table)
{
    struct span line;
    while (lines_next(&table->lines, &line)) {
        table->text = ascii_trim(line);
        if (is_blank(table->text))
            continue;
        table->line = table->lines.number;
        table->comment = table->text.bytes[0] == '#' || span_starts_with(table->text, "\"# ");
        split(table, table->comment ? ascii_rest(table->text, 1) : line);
        return true;
    }
    return false;
}

size_t table_find_cell(const struct table *table, const char *wanted)
{
    for (size_t index = 0; wanted != NULL && index < table->count; index++) {
        if (ascii_same_word(table->cells[index], ascii_trim(span_of_string(wanted))))
            return index;
    }
    return NO_COLUMN;
}

void table_free(struct table *table)
{
    free(table->cells);
    buffer_free(&table->unquoted);
}
