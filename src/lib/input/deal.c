#include "input/deal.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "base/sizes.h"

struct span deal_id(const struct chunk *chunk, size_t record)
{
    const struct span id = chunk_record_id(chunk, &chunk->records[record]);
    return id.length > 0 ? id : span_of_string("");
}

/* Whether two IDs differ only in ending in .1 and .2, as fastq-dump's SRR1.7.1 and SRR1.7.2 do.
 * SRR1.1 and SRR1.2 do not count: they are the first two reads of a run, and not mates. */
static bool are_sra_mates(struct span first, struct span second)
{
    const size_t stem = size_sub_or_zero(first.length, 2);
    if (first.length != second.length || memcmp(first.bytes, second.bytes, stem) != 0 ||
        !span_starts_with(ascii_rest(first, stem), ".1") ||
        !span_starts_with(ascii_rest(second, stem), ".2"))
        return false;
    return !span_starts_with(ascii_rest(first, 1), "RR") || memchr(first.bytes, '.', stem) != NULL;
}

static bool check_pair(struct deal *deal, size_t pair)
{
    const struct hand *const hands = deal->hands;
    const struct span first = deal_id(hands[0].chunk, hands[0].first + pair * deal->stride);
    const struct span second = deal_id(hands[1].chunk, hands[1].first + pair * deal->stride);
    const uint64_t before = deal->pairs_before + pair;
    return span_equals(chunk_id_stem(first), chunk_id_stem(second)) ||
           are_sra_mates(first, second) ||
           fault_set(&deal->fault,
                     "%s: record %" PRIu64 " (%.*s) and %s: record %" PRIu64
                     " (%.*s) should be mates, but their IDs differ",
                     hands[0].name, deal_record_number(deal->interleaved, before, false),
                     SPAN_SHOWN(first), hands[1].name,
                     deal_record_number(deal->interleaved, before, true), SPAN_SHOWN(second));
}

static void add_mate(struct deal *deal, const struct hand *hand, size_t pair)
{
    const struct chunk *const from = hand->chunk;
    const struct chunk_record *const source = &from->records[hand->first + pair * deal->stride];
    struct chunk *const chunk = &deal->chunk;
    struct chunk_record *const record = chunk_add_record(chunk);
    *record = *source;
    record->start = chunk->letter_store.length;
    record->header = chunk->header_store.length;
    record->raw_start = chunk->raw.length;
    buffer_append(&chunk->letter_store, from->letters.bytes + source->start, source->length + 1);
    buffer_append_span(&chunk->header_store, chunk_record_header(from, source));
    if (deal->keep_raw)
        buffer_append_span(&chunk->raw, chunk_record_raw(from, source));
}

/* 1 or 2 as the record's flag has it, and 0 if it has no flag or that does not say. */
static int flagged_mate(const struct deal *deal, const struct hand *hand, size_t pair)
{
    if (!deal->flagged)
        return 0;
    const struct span id = deal_id(hand->chunk, hand->first + pair * deal->stride);
    const bool numbered = id.length >= 2 && id.bytes[id.length - 2] == '/' &&
                          ascii_is_among(id.bytes[id.length - 1], "12");
    return numbered ? id.bytes[id.length - 1] - '0' : 0;
}

/* Aligners often write the second mate first, so flags overrule the order. */
static bool add_pair(struct deal *deal, size_t pair)
{
    const struct hand *const hands = deal->hands;
    const int one = flagged_mate(deal, &hands[0], pair);
    const int other = flagged_mate(deal, &hands[1], pair);
    const uint64_t number = deal_record_number(true, deal->pairs_before + pair, false);
    if (one != 0 && one == other)
        return fault_set(&deal->fault,
                         "%s: records %" PRIu64 " and %" PRIu64
                         " (%.*s) should be mates, but both are flagged as mate %d",
                         hands[0].name, number, number + 1,
                         SPAN_SHOWN(deal_id(hands[0].chunk, hands[0].first + pair * deal->stride)),
                         one);
    const bool swapped = one == 2 || other == 1;
    add_mate(deal, &hands[swapped], pair);
    add_mate(deal, &hands[!swapped], pair);
    return true;
}

static void run(void *task)
{
    struct deal *const deal = task;
    size_t pair = 0;
    while (pair < deal->pairs && check_pair(deal, pair) && add_pair(deal, pair))
        pair++;
    if (pair < deal->pairs)
        deal->result = READ_FAULT;
    chunk_own_all(&deal->chunk);
    deal->chunk.headers = deal->chunk.header_store.bytes;
    deal->chunk.first_number = deal->pairs_before + 1;
}

static void release(void *task)
{
    chunk_free(&((struct deal *)task)->chunk);
}

const struct task_kind deal_kind = {URGENCY_COPY, false, sizeof(struct deal), run, release};
