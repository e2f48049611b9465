#include "match/scanner.h"

#include "match/words.h"

void scanner_free(struct scanner *scanner)
{
    plan_scratch_free(scanner->scratch);
    shortcut_free(&scanner->shortcut);
}

bool scanner_scan(struct scanner *scanner, const struct plan *plan, struct chunk_scan request,
                  struct hit_list *hits, struct fault *fault)
{
    const struct query *const query = plan_query(plan);
    const bool whole = query->options.whole_words || query->options.whole_lines;
    if (scanner->scratch == NULL)
        scanner->scratch = plan_scratch_create(plan);
    if (request.exact_suffices && query->options.allowance > 0)
        return shortcut_scan(&scanner->shortcut, plan, scanner->scratch, request.chunk,
                             &request.scan, hits, fault);
    /* A line's first hit may not be a whole word, while a later one is. */
    request.scan.first_hit_only &= !whole;
    if (!plan_scan(plan, scanner->scratch, &request.scan, hits, fault))
        return false;
    if (whole)
        words_keep_whole(query, (struct span){request.scan.text, request.scan.length}, 0, hits);
    return true;
}
