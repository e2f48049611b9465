#include "print/map.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "print/color.h"

enum {
    MOST_OWN_ROWS = 10,
    MOST_ROWS = 16,
    LONGEST_LABEL = 16,
    MOST_NAMELESS_ROWS = 6,
    CROWD = 4, /* a column with this many hits is shaded instead of getting an arrow */
    SHADES = 4,
    /* The fewest columns between two ticks of the ruler. */
    TICK_ROOM = 8,
    NARROWEST_PLOT = 8,
};

/* Turns letters into the columns of the plot. */
struct map_scale {
    uint64_t length;
    size_t width;
};

static size_t map_column(struct map_scale scale, uint64_t letter)
{
    return (size_t)((double)letter * (double)scale.width / (double)scale.length);
}

/* The last column that a bin's hits cover, which is past the plot if they cross an origin. */
static size_t map_last_column(struct map_scale scale, const struct map_bin *bin)
{
    return size_max(map_column(scale, bin->start) + 1, map_column(scale, bin->end)) - 1;
}

struct track_layout {
    size_t row;
    size_t first; /* the first and last columns of the track's hits */
    size_t last;
    size_t label;        /* the column of its name within the plot */
    size_t label_length; /* 0 if the name is not drawn in the plot */
};

static struct track_layout measure(const struct map_track *track, struct map_scale scale)
{
    struct track_layout layout = {.first = map_column(scale, track->bins->start)};
    for (size_t bin = 0; bin < track->count; bin++)
        layout.last = size_max(layout.last, map_last_column(scale, &track->bins[bin]));
    return layout.last < scale.width ? layout : (struct track_layout){.last = scale.width - 1};
}

/* Puts each track in the first row that has room for it, and for its name if `named`. Returns the
 * number of rows used, or MOST_ROWS + 1 if several tracks ended up in the last row. */
static size_t pack(const struct map_record *record, struct map_scale scale, bool named,
                   struct track_layout *layouts)
{
    size_t free_from[MOST_ROWS] = {0};
    size_t rows = 0;
    size_t heaped = 0;
    for (size_t index = 0; index < record->count; index++) {
        struct track_layout *const layout = &layouts[index];
        const size_t name = named ? size_min(record->tracks[index].name.length, LONGEST_LABEL) : 0;
        *layout = measure(&record->tracks[index], scale);
        const bool after = layout->last + name < scale.width;
        const bool before = !after && layout->first >= name;
        layout->label = after ? layout->last + 1 : size_sub_or_zero(layout->first, name);
        const bool has_room = after || before;
        const size_t from = after ? layout->first : before ? layout->label : 0;
        while (layout->row + 1 < MOST_ROWS &&
               (free_from[layout->row] > from || record->tracks[index].name.length == 0))
            layout->row++;
        free_from[layout->row] =
            has_room ? layout->last + 1 + (after ? name : 0) + named : scale.width;
        rows = size_max(rows, layout->row + 1);
        const bool in_last_row = layout->row + 1 == MOST_ROWS;
        heaped += in_last_row;
        layout->label_length = has_room && !in_last_row ? name : 0;
    }
    return rows + (heaped > 1);
}

/* Fills a layout for each track, and returns the number of rows.
 *
 * Up to MOST_OWN_ROWS patterns get a row each. With more, patterns share rows side by side,
 * each with its name beside its hits. If the names alone would fill the map, as with a scheme of
 * tiled amplicons, they are left out. Tracks that still do not fit all go into the last row. */
static size_t assign_rows(const struct map_record *record, struct map_scale scale,
                          struct track_layout *layouts)
{
    if (record->count <= MOST_OWN_ROWS) {
        for (size_t index = 0; index < record->count; index++)
            layouts[index] = (struct track_layout){.row = index, .last = scale.width - 1};
        return record->count;
    }
    const size_t named_rows = pack(record, scale, true, layouts);
    if (named_rows <= MOST_OWN_ROWS)
        return named_rows;
    const size_t nameless_rows = pack(record, scale, false, layouts);
    if (nameless_rows <= MOST_NAMELESS_ROWS && record->count > (size_t)3 * MOST_ROWS)
        return nameless_rows;
    return size_min(pack(record, scale, true, layouts), MOST_ROWS);
}

enum glyph {
    GLYPH_BLANK,
    GLYPH_BASE,
    GLYPH_RULE,
    GLYPH_TICK,
    GLYPH_SPAN,
    GLYPH_PLUS,
    GLYPH_MINUS,
    GLYPH_BOTH,
    GLYPH_SHADE,
    GLYPH_COUNT = GLYPH_SHADE + SHADES,
};

static const char *const glyphs[2][GLYPH_COUNT] = {
    {" ", ".", "-", "+", "=", ">", "<", "X", ":", "o", "O", "#"},
    {" ", "\u00b7", "\u2500", "\u252c", "\u2501", "\u25ba", "\u25c4", "\u25c6", "\u2591", "\u2592",
     "\u2593", "\u2588"},
};

struct cell {
    uint64_t hits[2];
    enum glyph ground;     /* shown if the cell has no hit */
    struct span character; /* part of a name; if set, it is shown in place of the glyph */
};

struct drawing {
    const struct printer *printer;
    struct map_style style;
    const struct map_record *record;
    struct track_layout *layouts;
    struct map_scale scale;
    size_t label_width;
    struct cell *cells;
    bool shaded;
    struct buffer *out;
};

/* Takes one character from the front of `text`. It becomes "?" unless it is sure to be one column
 * wide: printable ASCII or, in a Unicode map, a Latin, Greek or Cyrillic letter. */
static struct span take_character(struct map_style style, struct span *text)
{
    const uint8_t lead = text->bytes[0];
    size_t length = 1;
    while (lead >= 0xc0 && length < text->length && (text->bytes[length] & 0xc0) == 0x80)
        length++;
    const struct span character = span_slice(*text, 0, length);
    const bool narrow = length == 2 && lead > 0xc2 && lead <= 0xd1 && lead != 0xcc && lead != 0xcd;
    *text = span_slice(*text, length, text->length);
    return (lead >= ' ' && lead <= '~') || (style.unicode && narrow) ? character
                                                                     : span_of_string("?");
}

/* Returns the columns used. A text that is cut ends in a tilde. */
static size_t append_text(struct map_style style, struct span text, size_t most, struct buffer *out)
{
    size_t used = 0;
    for (; used < most && text.length > 0; used++) {
        const struct span character = take_character(style, &text);
        buffer_append_span(out,
                           used + 1 == most && text.length > 0 ? span_of_string("~") : character);
    }
    return used;
}

void map_print_remark(struct map_style style, struct span text, struct buffer *out)
{
    append_text(style, text, style.columns, out);
    buffer_append_byte(out, '\n');
}

static void append_grouped(struct buffer *out, uint64_t number)
{
    uint64_t unit = 1;
    while (number / unit >= 1000)
        unit *= 1000;
    for (buffer_append_number(out, number / unit); unit > 1; unit /= 1000)
        buffer_append_format(out, ",%03" PRIu64, number % unit / (unit / 1000));
}

static void end_line(struct buffer *out)
{
    while (out->length > 0 && out->bytes[out->length - 1] == ' ')
        out->length--;
    buffer_append_byte(out, '\n');
}

static void print_title(const struct drawing *drawing, uint64_t hits)
{
    const struct map_record *const record = drawing->record;
    const size_t columns = drawing->style.columns;
    struct buffer name = {0};
    struct buffer facts = {0};
    buffer_append(&name, record->file.bytes,
                  drawing->printer->file_names ? record->file.length : 0);
    buffer_append(&name, ":", drawing->printer->file_names);
    buffer_append_span(&name, record->id);
    buffer_append_string(&facts, "  ");
    append_grouped(&facts, record->length);
    buffer_append_string(&facts, record->circular ? " letters, circular, " : " letters, ");
    append_grouped(&facts, hits);
    buffer_append_string(&facts, hits == 1 ? " hit" : " hits");
    printer_color(drawing->printer, COLOR_FILE, drawing->out);
    const size_t used =
        append_text(drawing->style, buffer_span(&name),
                    size_max(columns / 2, size_sub_or_zero(columns, facts.length)), drawing->out);
    printer_color(drawing->printer, COLOR_END, drawing->out);
    map_print_remark((struct map_style){.columns = columns - used}, buffer_span(&facts),
                     drawing->out);
    buffer_free(&name);
    buffer_free(&facts);
}

/* The letters between ticks: the least of 1, 2, 5, 10, 20 and so on that leaves room for a
 * number. */
static uint64_t tick_step(struct map_scale scale)
{
    uint64_t step = 1;
    for (size_t turn = 0; map_column(scale, step) < TICK_ROOM; turn++)
        step = turn % 3 == 1 ? step / 2 * 5 : step * 2;
    return step;
}

static void print_ruler(const struct drawing *drawing)
{
    const struct map_scale scale = drawing->scale;
    const uint64_t step = tick_step(scale);
    const uint64_t unit = step >= 1000000 ? 1000000 : step >= 1000 ? 1000 : 1;
    struct buffer *const out = drawing->out;
    const size_t origin = out->length + drawing->label_width + 1;
    for (uint64_t letter = 0; letter < scale.length; letter += step) {
        const size_t before = out->length;
        buffer_append_format(out, "%*s%" PRIu64 "%s",
                             (int)size_sub_or_zero(origin + map_column(scale, letter), before), "",
                             letter / unit,
                             letter == 0 || unit == 1 ? ""
                             : unit == 1000           ? "k"
                                                      : "M");
        out->length = out->length <= origin + scale.width ? out->length : before;
    }
    buffer_append_format(out, "\n%*s", (int)drawing->label_width + 1, "");
    printer_color(drawing->printer, COLOR_POSITION, out);
    for (uint64_t column = 0, letter = 0; column < scale.width; column++) {
        const bool tick = column == map_column(scale, letter);
        buffer_append_string(out, glyphs[drawing->style.unicode][tick ? GLYPH_TICK : GLYPH_RULE]);
        letter += tick ? step : 0;
    }
    printer_color(drawing->printer, COLOR_END, out);
    buffer_append_byte(out, '\n');
}

/* Draws one track. A hit that is wider than a column becomes a span, with its arrow at the end that
 * its strand points to. */
static void plot(const struct drawing *drawing, const struct map_track *track,
                 const struct track_layout *layout)
{
    struct cell *const cells = drawing->cells;
    const size_t width = drawing->scale.width;
    for (size_t column = layout->first; column <= layout->last; column++)
        cells[column].ground =
            cells[column].ground == GLYPH_BLANK ? GLYPH_BASE : cells[column].ground;
    for (const struct map_bin *bin = track->bins; bin < track->bins + track->count; bin++) {
        const size_t first = map_column(drawing->scale, bin->start);
        const size_t last = map_last_column(drawing->scale, bin);
        for (size_t column = first; column <= last; column++)
            cells[column % width].ground = GLYPH_SPAN;
        cells[last % width].hits[false] += bin->hits[false];
        cells[first % width].hits[true] += bin->hits[true];
    }
}

static void plot_name(const struct drawing *drawing, struct span name,
                      const struct track_layout *layout)
{
    for (size_t column = 0; column < layout->label_length && name.length > 0; column++) {
        const struct span character = take_character(drawing->style, &name);
        drawing->cells[layout->label + column].character =
            column + 1 == layout->label_length && name.length > 0 ? span_of_string("~") : character;
    }
}

static enum glyph glyph_of(const struct cell *cell, uint64_t most)
{
    const uint64_t hits = cell->hits[false] + cell->hits[true];
    if (hits >= CROWD)
        return (enum glyph)(GLYPH_SHADE + (hits * SHADES - 1) / most);
    return hits == 0                ? cell->ground
           : cell->hits[true] == 0  ? GLYPH_PLUS
           : cell->hits[false] == 0 ? GLYPH_MINUS
                                    : GLYPH_BOTH;
}

static void print_cells(struct drawing *drawing)
{
    const struct cell *const cells = drawing->cells;
    uint64_t most = 1;
    bool colored = false;
    for (size_t column = 0; column < drawing->scale.width; column++)
        most = size_max(most, cells[column].hits[false] + cells[column].hits[true]);
    drawing->shaded |= most >= CROWD;
    for (const struct cell *cell = cells; cell < cells + drawing->scale.width; cell++) {
        const enum glyph glyph = glyph_of(cell, most);
        if (colored != (glyph >= GLYPH_SPAN))
            printer_color(drawing->printer, colored ? COLOR_END : COLOR_HIT, drawing->out);
        colored = glyph >= GLYPH_SPAN;
        buffer_append_span(drawing->out,
                           cell->character.length > 0
                               ? cell->character
                               : span_of_string(glyphs[drawing->style.unicode][glyph]));
    }
    printer_color(drawing->printer, colored ? COLOR_END : "", drawing->out);
}

/* Prints a row: its pattern's name or the number of patterns that share it, then the plot, then the
 * number of hits. */
static void print_row(struct drawing *drawing, size_t row)
{
    const struct map_record *const record = drawing->record;
    struct buffer label = {0};
    size_t members = 0;
    uint64_t hits = 0;
    bool counted = true;
    memset(drawing->cells, 0, drawing->scale.width * sizeof *drawing->cells);
    for (size_t index = 0; index < record->count; index++)
        members += drawing->layouts[index].row == row;
    for (size_t index = 0; index < record->count; index++) {
        const struct map_track *const track = &record->tracks[index];
        if (drawing->layouts[index].row != row)
            continue;
        plot(drawing, track, &drawing->layouts[index]);
        if (members > 1)
            plot_name(drawing, track->name, &drawing->layouts[index]);
        else
            buffer_append_span(&label, track->name);
        hits += track->hits;
        counted &= track->name.length > 0;
    }
    if (members > 1 || !counted)
        buffer_append_format(&label, "%zu%s patterns", members, counted ? "" : "+");
    if (members > 0) {
        const size_t used =
            append_text(drawing->style, buffer_span(&label), drawing->label_width, drawing->out);
        buffer_append_format(drawing->out, "%*s", (int)(drawing->label_width + 1 - used), "");
        print_cells(drawing);
        buffer_append_byte(drawing->out, ' ');
        append_grouped(drawing->out, hits);
        end_line(drawing->out);
    }
    buffer_free(&label);
}

static void print_key(const struct drawing *drawing)
{
    static const char meaning[] = " 4 or more hits in a column, up to the row's most";
    for (size_t shade = 0; shade < SHADES; shade++)
        buffer_append_string(drawing->out, glyphs[drawing->style.unicode][GLYPH_SHADE + shade]);
    map_print_remark((struct map_style){.columns = drawing->style.columns - SHADES},
                     span_of_string(meaning), drawing->out);
}

void map_print(const struct printer *printer, struct map_style style,
               const struct map_record *record, struct buffer *out)
{
    struct drawing drawing = {.printer = printer,
                              .style = style,
                              .record = record,
                              .layouts =
                                  memory_allocate(record->count, sizeof(struct track_layout)),
                              .out = out};
    struct buffer total = {0};
    uint64_t hits = 0;
    size_t longest = record->count > MOST_OWN_ROWS ? sizeof "999 patterns" - 1 : 1;
    for (size_t index = 0; index < record->count; index++) {
        hits += record->tracks[index].hits;
        longest = size_max(longest, record->tracks[index].name.length);
    }
    append_grouped(&total, hits);
    drawing.label_width = size_min(size_min(longest, LONGEST_LABEL), style.columns / 4);
    drawing.scale = (struct map_scale){
        .length = record->length,
        .width = size_max(NARROWEST_PLOT,
                          size_sub_or_zero(style.columns, drawing.label_width + total.length + 2))};
    drawing.cells = memory_allocate(drawing.scale.width, sizeof *drawing.cells);
    const size_t rows = assign_rows(record, drawing.scale, drawing.layouts);
    print_title(&drawing, hits);
    print_ruler(&drawing);
    for (size_t row = 0; row < rows; row++)
        print_row(&drawing, row);
    if (drawing.shaded)
        print_key(&drawing);
    buffer_free(&total);
    memory_free(drawing.layouts);
    memory_free(drawing.cells);
}
