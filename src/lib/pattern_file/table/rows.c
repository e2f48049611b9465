#include "pattern_file/table/rows.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "pattern/byte_block.h"

enum {
    LONGEST_QUOTED = 4 * 1024 * 1024,
};

static inline void add_cell(struct table *table, struct span cell)
{
    if (table->count == table->capacity)
        table->cells =
            memory_grow(table->cells, &table->capacity, table->count + 1, sizeof *table->cells);
    const bool bare = cell.length > 0 && cell.bytes[0] > ' ' && cell.bytes[cell.length - 1] > ' ';
    table->cells[table->count++] = bare ? cell : ascii_trim(cell);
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

/* The quick way to split a row, for one with no quotes and no motif's repeat. It reads sixteen
 * bytes at a time. Returns false, having done nothing of use, for any other row. */
static bool split_plainly(struct table *table, struct span line)
{
    const uint8_t *const file_end = table->lines.rest.bytes + table->lines.rest.length;
    if (table->separator == TABLE_SPACES || table->separator == TABLE_UNSPLIT ||
        table->merges_tabs || (size_t)(file_end - line.bytes) < line.length + sizeof(byte_block))
        return false;
    size_t start = 0;
    table->count = 0;
    for (size_t at = 0; at < line.length; at += sizeof(byte_block)) {
        const byte_block block = block_load(line.bytes + at);
        const word_pair signs = (word_pair)((block == '"') | (block == '(') | (block == '{'));
        const word_pair ends = (word_pair)(block == table->separator) & WORD_OF(1);
        if ((signs[0] | signs[1]) != 0)
            return false;
        /* The product gathers the low bit of each of a word's bytes in its top byte. */
        const uint64_t gather = 0x0102040810204080U;
        for (uint64_t bits = ends[0] * gather >> 56 | ends[1] * gather >> 56 << 8; bits != 0;
             bits &= bits - 1) {
            const size_t end = at + (size_t)__builtin_ctzll(bits);
            if (end >= line.length)
                break;
            add_cell(table, span_slice(line, start, end));
            start = end + 1;
        }
    }
    add_cell(table, ascii_rest(line, start));
    return true;
}

static bool is_blank(struct span line)
{
    if (ascii_is_alphanumeric(ascii_at(line, 0)))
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
        table->quoted = false;
        table->unquoted.length = 0;
        line = table->comment ? ascii_rest(table->text, 1) : line;
        if (!split_plainly(table, line))
            split(table, line);
        return true;
    }
    return false;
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
