/* The reads are taken a batch at a time, so that memory does not grow with their number. A batch
 * becomes one query, with a pattern for each read, and goes through three steps:
 *
 *     batch_look_up   with an index, places the reads whose seeds are rare enough (look_up.c)
 *     batch_scan      scans the whole reference for the remaining reads (scan.c)
 *     batch_print     prints the places in the order of the reads (print.c)
 *
 * A place is one hit of a read, with its CIGAR. A scan finds places in the order of the reference,
 * so they wait in a store (places.h) that regroups them by read. With the reference
 * CCGATTACAGGTGTAATCGG and the reads r1 = GATTACA, r2 = AAAAAAA and r3 = CAGGTG:
 *
 *     found     r1 at 3 on +,  r3 at 8 on +,  r1 at 12 on -
 *     printed   r1 at 3 (primary),  r1 at 12 (secondary),  r2 unmapped,  r3 at 8 (primary)
 *
 * Invariants:
 *   - All of a read's places come from one step, the look-up or the scan.
 *   - Each read gets exactly one primary or unmapped line. Its primary place is the first of those
 *     with the fewest errors.
 *   - The header lists every record of the reference. Without an index they are known only after
 *     a scan, so the first batch is scanned even if it has no reads.
 *   - Each batch may read the reference again, so a pipe is copied to a temporary file unless the
 *     first batch is also the last. */
#include "sam/mapping.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "console/message.h"
#include "files/content.h"
#include "files/writer.h"
#include "input/source/source.h"
#include "sam/batch.h"

#define MOST_PLACE_BYTES (16 * MIB) /* more places than this go to a temporary file */

struct mapping {
    struct batch batch;
    struct reference reference;
    bool opened; /* the reference was opened, so work on the output has begun */
    struct read_batch reads;
    struct writer writer;
    bool mapped;
    struct fault fault;
};

/* Whether to look reads up in the index. Seeds would miss the extra matches that --text-iupac
 * allows, and --engine asks for one algorithm alone. */
static bool uses_seeds(const struct settings *settings)
{
    return settings->indexed && settings->search.rules.engine == NULL &&
           !settings->search.rules.letters.text_iupac;
}

static bool map_batch(struct mapping *mapping)
{
    struct batch *const batch = &mapping->batch;
    const struct settings *const settings = batch->settings;
    const size_t count = mapping->reads.searched.count;
    struct query *const query =
        query_create(&mapping->reads.searched, settings->search.rules.letters,
                     settings->search.rules.match, &mapping->fault);
    if (query == NULL)
        return false;
    batch->query = query;
    batch->places = places_create(count, settings->search.best == BEST_PATTERN,
                                  settings->source.piece_size != 0
                                      ? size_min(64 * settings->source.piece_size, MOST_PLACE_BYTES)
                                      : MOST_PLACE_BYTES);
    batch->unplaced = memory_allocate(count, sizeof *batch->unplaced);
    memset(batch->unplaced, true, count);
    const bool done =
        (!uses_seeds(settings) || batch_look_up(batch, &mapping->fault)) &&
        batch_scan(batch, &mapping->fault) &&
        batch_print(batch, &mapping->reads, &mapping->writer, &mapping->mapped, &mapping->fault);
    memory_free(batch->unplaced);
    places_free(batch->places);
    query_free(query);
    return done;
}

static bool map_all(struct mapping *mapping)
{
    struct batch *const batch = &mapping->batch;
    struct reads *const reads = reads_create(batch->settings, batch->console);
    struct fault fault;
    enum read_result result = READ_MORE;
    bool done = true;
    for (batch->first = true; done && result == READ_MORE; batch->first = false) {
        result = reads_next(reads, &mapping->reads, &fault);
        batch->last = result != READ_MORE;
        /* An empty file of reads still gets the SAM header. */
        if (mapping->reads.searched.count > 0 || (batch->first && result == READ_LAST))
            done = map_batch(mapping);
    }
    reads_free(reads);
    if (done && result == READ_FAULT)
        mapping->fault = fault;
    return done && result == READ_LAST;
}

static bool open_parts(struct mapping *mapping)
{
    struct batch *const batch = &mapping->batch;
    const struct settings *const settings = batch->settings;
    struct sink *const sink =
        sink_open(settings->report.out_paths[0], true, settings->source.pool, &mapping->fault);
    if (sink == NULL)
        return false;
    mapping->writer = (struct writer){sink, .bar = sink_is_terminal(sink) ? batch->console : NULL};
    for (size_t at = 0; at < settings->search.pattern_count; at++) {
        if (settings->search.patterns[at].is_file &&
            sink_is_file(sink, settings->search.patterns[at].text))
            return source_refuse_output(settings->search.patterns[at].text, &mapping->fault);
    }
    struct notes notes = {0};
    content_note_name(CONTENT_SAM, settings->report.out_paths[0], "give it another name", &notes);
    console_print_notes(batch->console, &notes);
    notes_free(&notes);
    batch->reference = &mapping->reference;
    mapping->opened =
        reference_open(batch->reference, settings, sink, batch->console, &mapping->fault);
    return mapping->opened;
}

enum exit_status mapping_run(const struct settings *settings)
{
    struct mapping mapping = {
        .batch = {.settings = settings, .console = console_create(settings->console)},
    };
    const bool done = open_parts(&mapping) && map_all(&mapping) &&
                      sink_finish(mapping.writer.sink, &mapping.fault) &&
                      sink_commit(mapping.writer.sink, &mapping.fault);
    console_free(mapping.batch.console);
    if (!done)
        message_print("%s", mapping.fault.message);
    if (!done && mapping.opened)
        sink_tell_of_discard(mapping.writer.sink);
    reference_close(&mapping.reference);
    read_batch_free(&mapping.reads);
    writer_close(&mapping.writer);
    return !done ? STATUS_ERROR : mapping.mapped ? STATUS_SELECTED : STATUS_NOTHING;
}
