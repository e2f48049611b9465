/* --align: a hit's position, then pattern, match bars and input in blocks, with the numbers of
 * each row's first and last letter. A regex or an amplicon has the input row alone. */
#include "base/sizes.h"
#include "match/resolved_hit.h"
#include "print/color.h"
#include "print/format.h"
#include "print/printer.h"

enum {
    BLOCK_COLUMNS = 60,
};

/* One side of the alignment. Its numbers go up from `first`, or down if `descending`. */
struct row {
    const char *label;
    uint8_t gap_op; /* the op in which this side has no letter */
    struct span letters;
    uint64_t first;
    bool descending;
    size_t width; /* positions per letter: 3 for a translated residue, else 1 */
    size_t used;
};

struct block {
    uint8_t ops[BLOCK_COLUMNS];
    uint8_t marks[BLOCK_COLUMNS];
    size_t columns;
    size_t number_width;
};

static size_t digits_of(uint64_t number)
{
    size_t digits = 1;
    for (; number >= 10; number /= 10)
        digits++;
    return digits;
}

static void append_spaces(struct buffer *out, size_t count)
{
    memset(buffer_reserve(out, count), ' ', count);
    out->length += count;
}

static uint8_t mark_of(uint8_t op)
{
    switch (op) {
    case 'X':
        return MARK_SUBSTITUTED;
    case 'D':
        return MARK_INSERTED;
    case 'I':
        return MARK_BESIDE_DELETION;
    case 'S':
        return 0;
    default:
        return MARK_HIT;
    }
}

/* Each byte must take exactly one column, so anything but printable ASCII is shown as a dot. */
static uint8_t printable(uint8_t byte)
{
    return byte >= ' ' && byte <= '~' ? byte : '.';
}

static uint64_t number_of(const struct row *row, size_t letter)
{
    return row->descending ? row->first - letter : row->first + letter;
}

static void print_row(struct row *row, const struct block *block, bool color, struct buffer *out)
{
    const size_t first = row->used;
    uint8_t shown[BLOCK_COLUMNS];
    for (size_t column = 0; column < block->columns; column++) {
        const bool gap = block->ops[column] == row->gap_op;
        const bool overhang = block->ops[column] == 'S' && row->gap_op == 'I';
        shown[column] = overhang ? ' ' : gap ? '-' : printable(row->letters.bytes[row->used++]);
    }
    const size_t last = size_sub_or_zero(row->used, 1);
    const uint64_t first_number = number_of(row, row->width * size_min(first, last));
    buffer_append_string(out, row->label);
    append_spaces(out, block->number_width - digits_of(first_number));
    buffer_append_number(out, first_number);
    buffer_append_byte(out, ' ');
    color_append(out, (struct span){shown, block->columns},
                 (struct span){block->marks, color ? block->columns : 0});
    buffer_append_byte(out, ' ');
    buffer_append_number(out, number_of(row, row->width * (last + 1) - 1));
    buffer_append_byte(out, '\n');
}

static void print_bars(const struct block *block, size_t indent, struct buffer *out)
{
    append_spaces(out, indent);
    for (size_t column = 0; column < block->columns; column++)
        buffer_append_byte(out, block->ops[column] == '=' ? '|' : ' ');
    while (out->bytes[out->length - 1] == ' ')
        out->length--;
    buffer_append_byte(out, '\n');
}

static void fill_block(struct block *block, const struct resolved_hit *hit, struct span marks,
                       size_t from)
{
    for (size_t column = 0; column < block->columns; column++) {
        const uint8_t op =
            hit->ops.length > 0 ? cigar_op(hit->ops, from + column, hit->turned) : '=';
        block->ops[column] = op;
        const size_t letter = hit->turned ? marks.length - 1 - from - column : from + column;
        block->marks[column] = marks.length > 0 ? marks.bytes[letter] : mark_of(op);
    }
}

static void print_alignment(struct printer *printer, const struct resolved_hit *hit,
                            struct buffer *out)
{
    printer_file_prefix(printer, hit->file, ':', out);
    printer_hit_fields(printer, hit, out);
    buffer_append_byte(out, '\n');

    struct row pattern = {
        .label = "  pattern ", .gap_op = 'D', .letters = hit->spelled, .first = 1, .width = 1};
    struct row input = {
        .label = "  input   ",
        .gap_op = 'I',
        .letters = hit->match,
        .first = hit->minus ? hit->end : hit->start + 1,
        .descending = hit->minus,
        .width = hit->width,
    };
    const bool aligned = hit->ops.length > 0;
    const size_t columns = aligned ? hit->ops.length : hit->letters.length;
    const struct span marks =
        printer->color && !aligned ? printer_marks(printer, hit) : span_of_string("");
    struct block block = {.number_width = size_max(digits_of(hit->end), digits_of(columns))};
    for (size_t from = 0; from < columns; from += BLOCK_COLUMNS) {
        block.columns = size_min(columns - from, BLOCK_COLUMNS);
        fill_block(&block, hit, marks, from);
        if (aligned) {
            print_row(&pattern, &block, false, out);
            print_bars(&block, strlen(pattern.label) + block.number_width + 1, out);
        }
        print_row(&input, &block, printer->color, out);
        if (aligned || from + block.columns == columns)
            buffer_append_byte(out, '\n');
    }
}

const struct format format_align = {.wanted = RESOLVE_ALL, .print = print_alignment};
