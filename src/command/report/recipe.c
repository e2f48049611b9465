#include "report/recipe.h"

static const struct format *format_of(enum report_mode mode, bool lines)
{
    switch (mode) {
    case REPORT_DEFAULT:
        return lines ? NULL : &format_default;
    case REPORT_ONLY_MATCHING:
        return lines ? NULL : &format_only_matching;
    case REPORT_ALIGN:
        return &format_align;
    case REPORT_TSV:
        return &format_tsv;
    case REPORT_JSON:
        return &format_json;
    case REPORT_BED:
        return &format_bed;
    case REPORT_FASTA:
        return &format_fasta;
    default:
        return NULL;
    }
}

static void choose_output(struct recipe *recipe, const struct report_settings *settings)
{
    const bool inverted_records = settings->mode == REPORT_DEFAULT && settings->invert;
    const enum report_mode mode =
        inverted_records && !recipe->lines ? REPORT_RECORDS : settings->mode;
    recipe->prints_lines =
        recipe->lines && (mode == REPORT_DEFAULT || mode == REPORT_ONLY_MATCHING);
    const bool splits = settings->split_templates[0] != NULL;
    recipe->prints_records = mode == REPORT_RECORDS && !splits;
    recipe->needs.best_hit = splits || settings->trim != TRIM_NONE;
    recipe->prints_unmatched = settings->unmatched_paths[0] != NULL;
    recipe->format = format_of(mode, recipe->lines);
    recipe->positions =
        mode == REPORT_ONLY_MATCHING ? settings->show_position : !settings->no_position;
    recipe->needs.flank =
        recipe->format != NULL && recipe->format->flanks
            ? settings->flank * (settings->search->rules.genetic_code != 0 ? 3 : 1)
            : 0;
    recipe->presence_only =
        !recipe->prints_unmatched && !splits &&
        (mode == REPORT_FILES_WITH || mode == REPORT_FILES_WITHOUT || mode == REPORT_QUIET);
    recipe->needs.context = recipe->prints_lines && settings->context_given;
    recipe->needs.before = recipe->needs.context ? settings->before_context : 0;
    recipe->needs.after = recipe->needs.context ? settings->after_context : 0;
}

/* Returns BEST_NONE where --best cannot change the output. --best record leaves a hit in every
 * record that has any, but for an overhang, so it matters only if hits are shown or counted. --best
 * pattern leaves a hit in every input that has any, so it does not matter if presence alone is
 * reported. A tie under
 * --best unique can leave no hit, so that scope always matters. */
static enum best_scope choose_best(const struct recipe *recipe,
                                   const struct report_settings *settings)
{
    const bool shows_hits = recipe->needs.every_hit || recipe->prints_lines ||
                            settings->search->rules.match.overhang > 0;
    const bool idle = settings->search->best == BEST_RECORD
                          ? !shows_hits
                          : recipe->presence_only && !settings->invert;
    return idle && settings->search->best != BEST_UNIQUE ? BEST_NONE : settings->search->best;
}

struct recipe recipe_make(const struct report_settings *settings, bool lines, bool color)
{
    const enum report_mode mode = settings->mode;
    const bool by_id = settings->ids_path != NULL;
    const bool splits = settings->split_templates[0] != NULL;
    const bool rows = mode == REPORT_SUMMARY_BY_RECORD;
    struct recipe recipe = {.lines = lines};
    choose_output(&recipe, settings);
    recipe.marks_records = color && recipe.prints_records && !by_id && !settings->invert &&
                           settings->trim == TRIM_NONE;
    recipe.needs.every_hit = recipe.format != NULL || recipe.marks_records || mode == REPORT_MAP ||
                             mode == REPORT_COUNT_HITS || mode == REPORT_SUMMARY ||
                             mode == REPORT_SUMMARY_BY_FILE || rows ||
                             mode == REPORT_ONLY_MATCHING || (recipe.prints_lines && color);
    recipe.needs.best = choose_best(&recipe, settings);
    recipe.needs.numbers = recipe.format != NULL || rows || mode == REPORT_MAP ||
                           recipe.needs.context || (recipe.prints_lines && recipe.positions);
    recipe.needs.ids = !lines && (recipe.format != NULL || rows || mode == REPORT_MAP || by_id);
    recipe.needs.raw =
        recipe.prints_lines || recipe.prints_records || recipe.prints_unmatched || splits;
    recipe.needs.headers = by_id;
    recipe.needs.leftmost_hit = recipe.prints_lines;
    recipe.needs.trim = settings->trim;
    recipe.needs.no_overlap =
        settings->search->no_overlap && (recipe.needs.every_hit || settings->trim != TRIM_NONE);
    recipe.needs.every_record =
        settings->invert || recipe.prints_unmatched || by_id || splits || rows;
    recipe.needs.counts_only = mode == REPORT_COUNT && !recipe.needs.every_record &&
                               recipe.needs.best == BEST_NONE &&
                               settings->max_count == REPORT_NO_LIMIT;
    return recipe;
}
