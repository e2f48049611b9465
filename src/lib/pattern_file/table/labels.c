#include "pattern_file/table/labels.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"

/* Counts one column. Cells are told apart by their 64-bit hashes. */
struct counter {
    size_t column;
    uint64_t *hashes; /* an open table, in which 0 is free; NULL for a column of sides alone */
    size_t mask;
    size_t room;      /* free slots left, less the one that ends a search */
    uint64_t waiting; /* a hash whose slot is still on its way into the cache, or 0 */
    struct span last_cell;
    struct labels last; /* the counts of that cell alone */
};

/* A heading of ROLE_OTHER, such as "Plate", rules a column out unless it also has a word for an
 * oligo, as "Adapters on plate 1" does. */
bool labels_may_be_names(const struct column *column)
{
    return column->role == ROLE_NONE || column->role >= ROLE_LABEL ||
           (column->role == ROLE_OTHER && column->of_subject);
}

/* Bare numbers name rows only under a heading for names, as row numbers, or as BED's names. */
static bool is_contender(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    return index == survey->asked[ASKED_NAME] ||
           (labels_may_be_names(column) &&
            (column->cells.numbers < column->cells.filled || column->role >= ROLE_LABEL ||
             index == 0 || index == SURVEY_BED_NAME));
}

static uint64_t hash_of(struct span cell)
{
    const uint64_t multiplier = 0x9e3779b97f4a7c15U;
    uint64_t hash = cell.length * multiplier;
    for (size_t at = 0; at < cell.length; at += sizeof hash) {
        uint64_t word = 0;
        for (size_t next = at; next < size_min(at + sizeof word, cell.length); next++)
            word = word << 8 | cell.bytes[next];
        hash = (hash ^ word) * multiplier;
        hash = (hash ^ hash >> 32) * multiplier;
        hash ^= hash >> 32;
    }
    return hash == 0 ? 1 : hash;
}

/* Adds the hash that waits, and makes `next` wait in its place. */
static void add_hash(struct counter *counter, uint64_t next, struct labels *labels)
{
    const uint64_t hash = counter->waiting;
    counter->waiting = next;
    __builtin_prefetch(&counter->hashes[next & counter->mask]);
    size_t slot = hash & counter->mask;
    while (hash != 0 && counter->hashes[slot] != 0 && counter->hashes[slot] != hash)
        slot = (slot + 1) & counter->mask;
    if (hash != 0 && counter->hashes[slot] == 0 && counter->room > 0) {
        counter->hashes[slot] = hash;
        counter->room--;
        labels->distinct++;
    }
}

/* Returns false if the column needs no more counting. */
static bool count_cell(struct counter *counter, const struct table *row, struct labels *labels)
{
    const struct span cell = table_cell(row, counter->column);
    if (cell.length == 0 || (cell.length == 1 && cell.bytes[0] == '-'))
        return true;
    if (!cell_repeats(cell, counter->last_cell)) {
        const bool side = heading_side(cell) != NULL;
        counter->last = (struct labels){
            .words = !cell_is_measure(cell), .kinds = side || heading_is_kind(cell), .sides = side};
        counter->last_cell = table_lasting_cell(row, cell);
        if (counter->hashes != NULL)
            add_hash(counter, hash_of(cell), labels);
    }
    const bool only_sides = labels->sides == labels->filled && counter->last.sides > 0;
    labels->sides = only_sides ? labels->sides + 1 : 0;
    labels->filled++;
    labels->words += counter->last.words;
    labels->kinds += counter->last.kinds;
    return only_sides || counter->hashes != NULL;
}

static size_t start_counters(const struct survey *survey, const struct sequence_columns *chosen,
                             struct counter *counters)
{
    size_t count = 0;
    for (size_t index = 0; index < survey->count; index++) {
        const size_t filled = survey->columns[index].cells.filled;
        if (columns_include(chosen, index) || filled == 0)
            continue;
        struct counter *const counter = &counters[count++];
        *counter = (struct counter){.column = index, .mask = 1};
        if (!is_contender(survey, index))
            continue;
        while (counter->mask < filled + filled / 2)
            counter->mask = counter->mask * 2 + 1;
        counter->room = counter->mask;
        counter->hashes = memory_zeroed(counter->mask + 1, sizeof *counter->hashes);
    }
    return count;
}

static bool is_settled(const struct survey *survey, const struct counter *counter,
                       const struct labels *labels)
{
    const struct labels *const only = &labels[counter->column];
    return survey->columns[counter->column].role != ROLE_OTHER && only->distinct > 1 &&
           only->words > 0 && only->kinds < only->filled;
}

struct labels *labels_count(const struct survey *survey, const struct sequence_columns *chosen,
                            struct sheet *sheet, size_t *rows)
{
    struct labels *const labels = memory_zeroed(survey->count, sizeof *labels);
    struct counter *const counters = memory_allocate(survey->count, sizeof *counters);
    size_t count = start_counters(survey, chosen, counters);
    *rows = 0;
    sheet_rewind(sheet);
    while (count > 0 && !(count == 1 && is_settled(survey, counters, labels)) &&
           columns_next_data(survey, chosen, sheet)) {
        ++*rows;
        for (size_t index = count; index-- > 0;) {
            if (!count_cell(&counters[index], &sheet->table, &labels[counters[index].column]))
                counters[index] = counters[--count];
        }
    }
    for (size_t index = 0; index < count; index++) {
        if (counters[index].hashes != NULL)
            add_hash(&counters[index], 0, &labels[counters[index].column]);
        memory_free(counters[index].hashes);
    }
    memory_free(counters);
    return labels;
}
