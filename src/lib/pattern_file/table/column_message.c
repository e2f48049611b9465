#include "pattern_file/table/column_message.h"

#include "base/memory.h"

/* Some columns, and their list in words. */
struct listing {
    bool *listed;
    struct buffer text;
};

static struct listing listing_create(const struct survey *survey)
{
    return (struct listing){.listed = memory_zeroed(survey->count, sizeof(bool))};
}

/* Valid until the listing is freed. A listing of all zeros has every column. */
static const char *listing_text(struct listing *listing, const struct survey *survey)
{
    survey_list_columns(survey, listing->listed, &listing->text);
    return (const char *)listing->text.bytes;
}

static void listing_free(struct listing *listing)
{
    memory_free(listing->listed);
    buffer_free(&listing->text);
}

bool column_fail_unknown(const struct loader *loader, const struct survey *survey,
                         enum asked_column which, const char *wanted)
{
    struct listing all = {0};
    loader_fail(loader, "--%s-column %s: no column has that number or heading; the file has %s",
                which == ASKED_NAME ? "name" : "pattern", wanted, listing_text(&all, survey));
    listing_free(&all);
    return false;
}

bool column_fail_no_sequences(const struct loader *loader, const struct survey *survey)
{
    struct listing all = {0};
    loader_fail(loader,
                "no pattern in the file: there are no sequences in %s; give a table that has them, "
                "or choose a column with --pattern-column",
                listing_text(&all, survey));
    listing_free(&all);
    return false;
}

bool column_fail_too_many(const struct loader *loader, const struct survey *survey)
{
    struct listing bases = listing_create(survey);
    for (size_t index = 0; index < survey->count; index++)
        bases.listed[index] = columns_has_bases(survey, index);
    loader_fail(loader, "%s all hold sequences; choose one or two with --pattern-column",
                listing_text(&bases, survey));
    listing_free(&bases);
    return false;
}

/* Once one column is to be noted, the rest are listed without checking them for complements. */
static void note_left_out(struct loader *loader, const struct survey *survey,
                          const struct sequence_columns *chosen, struct sheet *sheet)
{
    struct listing left_out = listing_create(survey);
    size_t complements = 0;
    bool any = false;
    for (size_t index = 0; index < survey->count; index++) {
        if (columns_include(chosen, index) || index == survey->asked[ASKED_NAME] ||
            !columns_has_bases(survey, index))
            continue;
        if (!any && complements < chosen->count &&
            columns_is_complement(survey, chosen, sheet, index))
            complements++;
        else
            any = left_out.listed[index] = true;
    }
    if (any)
        loader_note(loader, DOUBT_UNREAD_COLUMN,
                    "the bases of %s are not searched for; choose one or two columns with "
                    "--pattern-column",
                    listing_text(&left_out, survey));
    listing_free(&left_out);
}

/* Whether the only sign of sequences is that short words are spelt in codes, as WT and STD are. */
static bool may_be_words(const struct survey *survey, const struct column *column)
{
    return survey->count > 1 && !survey->protein && column->role == ROLE_NONE &&
           column->cells.likely == 0 &&
           column->cells.weight < CELL_SHORTEST_SITE * column->cells.filled;
}

void column_note_doubts(struct loader *loader, const struct survey *survey,
                        const struct sequence_columns *chosen, struct sheet *sheet)
{
    if (survey->asked[ASKED_FORWARD] != NO_COLUMN)
        return;
    note_left_out(loader, survey, chosen, sheet);
    struct listing own = listing_create(survey);
    for (size_t side = 0; side < chosen->count; side++)
        own.listed[chosen->indexes[side]] = true;
    if (chosen->count == 2 && !chosen->partners)
        loader_note(loader, DOUBT_NO_PARTNERS,
                    "%s are both searched for, but are too unlike to be partners; choose one, or "
                    "both as partners, with --pattern-column",
                    listing_text(&own, survey));
    else if (may_be_words(survey, &survey->columns[chosen->indexes[0]]))
        loader_note(loader, DOUBT_WORD,
                    "the short words of %s are taken for sequences; if they are, choose them with "
                    "--pattern-column",
                    listing_text(&own, survey));
    listing_free(&own);
}
