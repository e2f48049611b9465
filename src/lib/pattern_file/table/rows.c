#include "pattern_file/table/rows.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "pattern/byte_block.h"

enum {
    LONGEST_QUOTED = 4 * 1024 * 1024,
};

static inline void add_bare_cell(struct table *table, struct span cell)
{
    if (table->count == table->capacity)
        table->cells =
            memory_grow(table->cells, &table->capacity, table->count + 1, sizeof *table->cells);
    table->cells[table->count++] = cell;
}

static void add_cell(struct table *table, struct span cell)
{
    add_bare_cell(table, ascii_trim(cell));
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
    if (open == 0 || open == comma || (line.bytes[open - 1] != '{' && line.bytes[open - 1] != '('))
        return false;
    const size_t close = ascii_skip(line, comma + 1, "0123456789");
    return close > comma + 1 && ascii_is_among(ascii_at(line, close), "})");
}

static size_t cell_length(const struct table *table, struct span line)
{
    if (table->separator == TABLE_UNSPLIT)
        return line.length;
    if (table->separator == TABLE_SPACES)
        return ascii_is_space(ascii_at(line, 0)) ? 0 : ascii_take_word(&line).length;
    for (size_t length = 0;; length++) {
        const uint8_t *const end =
            memchr(line.bytes + length, table->separator, line.length - length);
        if (end == NULL)
            return line.length;
        length = (size_t)(end - line.bytes);
        if (*end != ',' || !is_within_repeat(line, length))
            return length;
    }
}

static void split(struct table *table, struct span line)
{
    table->count = 0;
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

static void end_plain_row(struct table *table, size_t length, bool padded)
{
    table->text = span_slice(table->lines.rest, 0, length);
    for (size_t column = 0; padded && column < table->count; column++)
        table->cells[column] = ascii_trim(table->cells[column]);
    if (table->text.bytes[length - 1] <= ' ')
        table->text = ascii_trim(table->text);
    table->comment = false;
    lines_end_at(&table->lines, ascii_rest(table->lines.rest, length));
    table->line = table->lines.number;
}

/* The quick way to take a row, which finds its cells and its end together, sixteen bytes at a
 * time. It is for a row that starts with a letter or a digit, and has no quotes and no motif's
 * repeat. Returns false, having done nothing of use, for any other. */
static bool take_plain_row(struct table *table)
{
    const struct span text = table->lines.rest;
    const uint8_t separator = table->separator;
    if (separator == TABLE_SPACES || table->merges_tabs ||
        !ascii_is_alphanumeric(ascii_at(text, 0)))
        return false;
    size_t start = 0;
    bool padded = false;
    table->count = 0;
    for (size_t from = 0; from + sizeof(byte_block) <= text.length; from += sizeof(byte_block)) {
        const byte_block block = block_load(text.bytes + from);
        /* White space and the quote come before the parenthesis in ASCII. */
        for (unsigned signs =
                 block_bits((byte_block)((block == separator) | (block <= '(') | (block == '{')));
             signs != 0; signs &= signs - 1) {
            const size_t at = from + (unsigned)__builtin_ctz(signs);
            const uint8_t sign = text.bytes[at];
            if (sign == '\n' || sign == '\r') {
                add_bare_cell(table, span_slice(text, start, at));
                end_plain_row(table, at, padded);
                return true;
            }
            if (sign == separator) {
                add_bare_cell(table, span_slice(text, start, at));
                start = at + 1;
            } else if (sign == '"' || sign == '(' || sign == '{') {
                return false;
            } else {
                padded = true;
            }
        }
    }
    return false;
}

static bool is_blank(struct span line)
{
    if (ascii_is_alphanumeric(ascii_at(line, 0)))
        return false;
    const bool fence = span_starts_with(line, "```") && line.bytes[line.length - 1] != '`';
    return fence || ascii_skip(line, 0, " \t,;|\"-=:+_`") == line.length;
}

/* It is kept out of line, so that a plain row need not save the registers that it uses. */
__attribute__((noinline)) static bool take_any_row(struct table *table)
{
    for (struct span line; lines_next(&table->lines, &line);) {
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

bool table_next_row(struct table *table)
{
    table->quoted = false;
    table->unquoted.length = 0;
    return take_plain_row(table) || take_any_row(table);
}

void table_copy_row(struct table *copy, const struct table *table)
{
    copy->count = copy->unquoted.length = 0;
    for (size_t index = 0; index < table->count; index++)
        buffer_append_span(&copy->unquoted, table->cells[index]);
    for (size_t index = 0, start = 0; index < table->count; start += table->cells[index++].length)
        add_cell(copy, (struct span){copy->unquoted.bytes + start, table->cells[index].length});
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
    memory_free(table->cells);
    buffer_free(&table->unquoted);
}

/* The name of the section that the line opens, or an empty span. A spreadsheet may pad such a line
 * with separators. */
static struct span section_name(struct span line)
{
    if (line.bytes[0] != '[' && line.bytes[0] != '"')
        return span_slice(line, 0, 0);
    const size_t start = ascii_skip(line, 0, "\"") + 1;
    size_t end = start;
    while (ascii_is_alphanumeric(ascii_at(line, end)) || ascii_is_among(ascii_at(line, end), "_ "))
        end++;
    const bool opens = ascii_at(line, start - 1) == '[' && ascii_at(line, end) == ']' &&
                       ascii_skip(line, end + 1, "\",;\t ") == line.length;
    return opens ? span_slice(line, start, end) : span_slice(line, 0, 0);
}

/* Ranks a section as the source of patterns; 0 means that it holds no data. Newer sheets have a
 * data section for each program, and the demultiplexer's (BCLConvert) has the barcodes. */
static unsigned data_rank(struct span name)
{
    const struct span ending = span_of_string("_Data");
    if (ascii_is_listed(name, "Data BCLConvert_Data"))
        return 3;
    if (name.length < ending.length ||
        !ascii_same_word(ascii_rest(name, name.length - ending.length), ending))
        return 0;
    return ascii_is_listed(name, "Cloud_Data") ? 1 : 2;
}

static struct lines up_to_next_section(struct lines section)
{
    struct lines lines = section;
    for (struct span line; lines_next_content(&lines, &line);) {
        if (section_name(line).length > 0) {
            section.rest.length = (size_t)(line.bytes - section.rest.bytes);
            break;
        }
    }
    return section;
}

struct lines table_find_section(struct span file)
{
    struct lines lines = {.rest = file};
    struct lines data = lines;
    unsigned best_rank = 0;
    if (memchr(file.bytes, '[', file.length) == NULL)
        return data;
    for (struct span line; lines_next_content(&lines, &line);) {
        const struct span name = section_name(line);
        if (name.length > 0 && data_rank(name) > best_rank) {
            best_rank = data_rank(name);
            data = up_to_next_section(lines);
        }
    }
    return data;
}
