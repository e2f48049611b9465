/* The reads are taken a batch at a time, so that memory does not grow with their number. A batch
 * becomes one query, with a pattern for each read, and goes through three steps:
 *
 *     batch_look_up   with an index, aligns the reads whose seeds are rare enough (aligner.c)
 *     batch_scan      scans the whole reference for the remaining reads (reference.c)
 *     batch_print     prints the alignments in the order of the reads (print.c)
 *
 * An alignment is one hit of a read, with its CIGAR. A scan finds alignments in the order of the
 * reference, so they wait in a store (alignment_store.h) that regroups them by read. With the
 * reference CCGATTACAGGTGTAATCGG and the reads r1 = GATTACA, r2 = AAAAAAA and r3 = CAGGTG:
 *
 *     found     r1 at 3 on +,  r3 at 8 on +,  r1 at 12 on -
 *     printed   r1 at 3 (primary),  r1 at 12 (secondary),  r2 unmapped,  r3 at 8 (primary)
 *
 * Invariants:
 *   - All of a read's alignments come from one step, the look-up or the scan.
 *   - Each read gets exactly one primary or unmapped line. Its primary alignment is the first of
 *     those with the fewest errors.
 *   - The header lists every record of the reference. Without an index they are known only after
 *     a scan, so the first batch is scanned even if it has no reads.
 *   - Each batch may read the reference again, so a pipe is copied to a temporary file unless the
 *     first batch is also the last. */
#include "sam/sam.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "input/source/source.h"
#include "sam/batch.h"

#define MOST_STORED_BYTES (16 * MIB) /* more alignments than this go to a temporary file */

/* Whether to look reads up in the index. Seeds would miss the extra matches that --text-iupac
 * allows, and --engine asks for one algorithm alone. */
static bool uses_seeds(const struct settings *settings)
{
    return settings->indexed && settings->search.rules.engine == NULL &&
           !settings->search.rules.letters.text_iupac;
}

static bool align_batch(struct batch *batch)
{
    const struct settings *const settings = batch->settings;
    const size_t count = batch->reads.searched.count;
    struct query *const query = query_create(&batch->reads.searched, settings->search.rules.letters,
                                             settings->search.rules.match, &batch->fault);
    if (query == NULL)
        return false;
    batch->query = query;
    batch->store = store_create(count, settings->search.best == BEST_PATTERN,
                                settings->source.piece_size != 0
                                    ? size_min(64 * settings->source.piece_size, MOST_STORED_BYTES)
                                    : MOST_STORED_BYTES);
    batch->unaligned = memory_allocate(count, sizeof *batch->unaligned);
    memset(batch->unaligned, true, count);
    const bool done =
        (!uses_seeds(settings) || batch_look_up(batch)) && batch_scan(batch) && batch_print(batch);
    memory_free(batch->unaligned);
    store_free(batch->store);
    query_free(query);
    return done;
}

static bool align_all(struct batch *batch)
{
    batch->reads = (struct reads){.settings = batch->settings, .console = batch->console};
    struct fault fault;
    enum read_result result = READ_MORE;
    bool done = true;
    for (batch->first = true; done && result == READ_MORE; batch->first = false) {
        result = reads_next(&batch->reads, &fault);
        batch->last = result != READ_MORE;
        /* An empty file of reads still gets the SAM header. */
        if (batch->reads.searched.count > 0 || (batch->first && result == READ_LAST))
            done = align_batch(batch);
    }
    reads_free(&batch->reads);
    if (done && result == READ_FAULT)
        batch->fault = fault;
    return done && result == READ_LAST;
}

static bool open_output(struct batch *batch)
{
    const struct settings *const settings = batch->settings;
    const char *const path = settings->report.out_paths[0];
    if (!writer_open(&batch->writer, path, settings->source.pool, batch->console, &batch->fault))
        return false;
    for (size_t at = 0; at < settings->search.pattern_count; at++) {
        const struct pattern_argument *const argument = &settings->search.patterns[at];
        if (argument->is_file && sink_is_file(batch->writer.sink, argument->text))
            return source_refuse_output(argument->text, &batch->fault);
    }
    struct notes notes = {0};
    content_note_name(CONTENT_SAM, path, "give it another name", &notes);
    console_print_notes(batch->console, &notes);
    notes_free(&notes);
    return true;
}

enum exit_status sam_run(const struct settings *settings)
{
    struct batch batch = {.settings = settings, .console = console_create(settings->console)};
    const bool begun = open_output(&batch) && batch_open_reference(&batch);
    const bool done = begun && align_all(&batch) && writer_commit(&batch.writer, &batch.fault);
    console_free(batch.console);
    if (!done)
        message_print("%s", batch.fault.message);
    if (!done && begun)
        sink_tell_of_discard(batch.writer.sink);
    source_copies_free(&batch.copies);
    index_close(batch.index);
    pattern_set_free(&batch.records.names);
    memory_free(batch.records.lengths);
    writer_close(&batch.writer);
    return !done ? STATUS_ERROR : batch.mapped ? STATUS_SELECTED : STATUS_NOTHING;
}
