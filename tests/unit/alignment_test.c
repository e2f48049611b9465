/* Checks the traceback of hits, with its shortcuts and its band, against a whole matrix. */
#include "base/sizes.h"
#include "engine/approximate/fitting.h"
#include "scenario.h"

enum {
    LONGEST_PATTERN = 30,
    MOST_LETTERS = 2 * LONGEST_PATTERN,
    PER_COST = 1024, /* a score is the cost times this, plus the gap letters */
    FORBIDDEN = 1 << 28,
};

struct matrix {
    const struct query *query;
    const struct needle *needle;
    struct span letters;
    uint64_t scores[LONGEST_PATTERN + 1][MOST_LETTERS + 1];
    uint8_t ops[LONGEST_PATTERN + 1][MOST_LETTERS + 1];
};

static void offer(struct matrix *matrix, size_t row, size_t column, uint64_t score, uint8_t op)
{
    if (score < matrix->scores[row][column]) {
        matrix->scores[row][column] = score;
        matrix->ops[row][column] = op;
    }
}

/* The first of equal offers stays, so a gap is taken as late in the traceback as can be. */
static void fill_cell(struct matrix *matrix, size_t row, size_t column)
{
    const struct needle *const needle = matrix->needle;
    const struct match_options *const options = &matrix->query->options;
    const uint64_t gap = (uint64_t)options->gap_cost * PER_COST + 1;
    const bool may_change = row > 0 && !needle_protects(needle, row - 1);
    const bool may_insert = may_change || (row < needle->length && !needle_protects(needle, row));
    matrix->scores[row][column] = row + column == 0 ? 0 : FORBIDDEN;
    if (row > 0 && column > 0) {
        const uint64_t corner = matrix->scores[row - 1][column - 1];
        if (needle_matches(matrix->query, needle, row - 1)[matrix->letters.bytes[column - 1]])
            offer(matrix, row, column, corner, '=');
        else if (may_change)
            offer(matrix, row, column, corner + (uint64_t)options->substitution_cost * PER_COST,
                  'X');
    }
    if (may_change)
        offer(matrix, row, column, matrix->scores[row - 1][column] + gap, 'I');
    if (column > 0 && may_insert)
        offer(matrix, row, column, matrix->scores[row][column - 1] + gap, 'D');
}

static bool trace_agrees(struct matrix *matrix, uint32_t errors, struct span ops)
{
    size_t row = matrix->needle->length;
    size_t column = matrix->letters.length;
    CHECK(row <= LONGEST_PATTERN && column <= MOST_LETTERS);
    for (size_t down = 0; down <= row; down++) {
        for (size_t across = 0; across <= column; across++)
            fill_cell(matrix, down, across);
    }
    CHECK(matrix->scores[row][column] / PER_COST == errors);
    while (row + column > 0) {
        const uint8_t op = matrix->ops[row][column];
        CHECK(ops.length > 0 && ops.bytes[--ops.length] == op);
        row -= op != 'D';
        column -= op != 'I';
    }
    return ops.length == 0;
}

static bool traces(struct random *random)
{
    struct scenario scenario;
    struct hit_list hits = {0};
    struct buffer ops = {0};
    scenario_create(&scenario, random,
                    (struct scenario_bounds){SCENARIO_EDITS, 2, LONGEST_PATTERN, 20, false});
    const struct span text = buffer_span(&scenario.text);
    const struct scan scan = {.text = text.bytes, .length = text.length, .to = text.length};
    bool agree = scenario_search(scenario.query, NULL, simd_available(0), &scan, &hits);
    for (size_t index = 0; agree && index < hits.count; index++) {
        const struct hit *const hit = &hits.items[index];
        struct matrix matrix = {.query = scenario.query,
                                .needle = query_needle(scenario.query, hit->id),
                                .letters = span_slice(text, hit->start, hit->end)};
        alignment_trace(matrix.query, matrix.needle, matrix.letters, hit->errors, &ops);
        agree = trace_agrees(&matrix, hit->errors, buffer_span(&ops));
    }
    buffer_free(&ops);
    hit_list_free(&hits);
    scenario_free(&scenario);
    return agree;
}

int main(void)
{
    static const struct property properties[] = {
        {"a hit's alignment is the whole matrix's, with gaps to the left", traces, 1500},
    };
    return check_properties(properties, COUNT_OF(properties));
}
