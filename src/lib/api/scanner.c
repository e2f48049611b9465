/* The library's scanners. A sequence in memory is searched on the caller's thread, a range of hits
 * for each call. A file has a scan of its own (file_scan.h). */
#include <stdlib.h>

#include "api/collector.h"
#include "api/file_scan.h"
#include "base/memory.h"

#define MOST_HIT_BYTES (256 * KIB)
/* The letters that one call searches, unless the search prefers more. */
#define LETTERS_PER_CALL (1 * MIB)

/* The memory for sequences. It is all in the scanner's ledger, and is kept from one to the next. */
struct workspace {
    struct collector collector;
    struct batch_store store;
    struct sequence sequence;
    struct input input;
    struct chunk chunk;
    enum read_result result;
    bool circular;
    struct finder *finder;
    struct finding finding;
};

enum scanner_state {
    SCANNER_IDLE,
    SCANNER_BEFORE_SEQUENCE,
    SCANNER_IN_SEQUENCE,
    SCANNER_FAILING, /* the next call gives the sequence's fault */
    SCANNER_BEFORE_FILE,
    SCANNER_IN_FILE,
};

struct dnagrep_scanner {
    const struct dnagrep_search *search;
    enum scanner_state state;

    struct span bytes;
    struct ledger *ledger;
    struct workspace *workspace;
    enum dnagrep_fault_kind kind;

    const char *paths[2];
    unsigned threads;
    struct file_scan *scan;
};

struct dnagrep_scanner *dnagrep_scanner_new(const struct dnagrep_search *search,
                                            struct dnagrep_fault *fault)
{
    struct dnagrep_scanner *const scanner = malloc(sizeof *scanner);
    if (scanner != NULL)
        *scanner = (struct dnagrep_scanner){.search = search};
    api_report(fault, scanner != NULL ? DNAGREP_OK : DNAGREP_NO_MEMORY);
    return scanner;
}

static void drop_workspace(struct dnagrep_scanner *scanner)
{
    ledger_release(scanner->ledger);
    scanner->ledger = NULL;
    scanner->workspace = NULL;
}

/* A sequence that is stopped may leave hits in the chain's steps, so its memory is not used again.
 */
static void stop(struct dnagrep_scanner *scanner)
{
    if (scanner->state == SCANNER_IN_SEQUENCE || scanner->state == SCANNER_FAILING)
        drop_workspace(scanner);
    file_scan_stop(scanner->scan);
    scanner->scan = NULL;
    scanner->state = SCANNER_IDLE;
}

void dnagrep_scanner_free(struct dnagrep_scanner *scanner)
{
    if (scanner == NULL)
        return;
    stop(scanner);
    drop_workspace(scanner);
    free(scanner);
}

void dnagrep_start_sequence(struct dnagrep_scanner *scanner, const char *letters, size_t length)
{
    stop(scanner);
    scanner->bytes = (struct span){(const uint8_t *)(length > 0 ? letters : ""), length};
    scanner->state = SCANNER_BEFORE_SEQUENCE;
}

void dnagrep_start_file(struct dnagrep_scanner *scanner, const char *path, const char *mate_path,
                        unsigned threads)
{
    stop(scanner);
    scanner->paths[0] = path;
    scanner->paths[1] = mate_path;
    scanner->threads = threads;
    scanner->state = SCANNER_BEFORE_FILE;
}

static struct workspace *create_workspace(const struct dnagrep_search *search)
{
    struct workspace *const workspace = memory_zeroed(1, sizeof *workspace);
    workspace->collector.search = search;
    workspace->collector.given.strings = buffer_span(&search->strings);
    workspace->collector.store = &workspace->store;
    workspace->collector.sequence = &workspace->sequence;
    workspace->finder = finder_create(MOST_HIT_BYTES);
    return workspace;
}

static void read_chunk(struct workspace *workspace)
{
    struct input *const input = &workspace->input;
    struct chunk *const chunk = &workspace->chunk;
    workspace->result = input->kind->read(input, chunk, &input->fault);
    workspace->circular = input_lay_out(&workspace->collector.search->options, input, chunk);
    workspace->finding.range.to = workspace->finding.end = chunk->own_from;
    collector_begin_chunk(&workspace->collector, input, chunk);
}

static enum dnagrep_fault_kind begin_sequence(struct workspace *workspace, struct span bytes)
{
    const struct dnagrep_search *const search = workspace->collector.search;
    const struct input_request request = {.options = &search->options};
    const struct needs needs = collector_needs(search);
    struct input *const input = &workspace->input;
    sequence_begin(&workspace->sequence, bytes, input);
    input->failed = !input->kind->open(&request, input);
    if (!input->failed && input_admit(input, search->search, &needs))
        input_plan_chunks(&request, input);
    const enum dnagrep_fault_kind kind = collector_begin_input(&workspace->collector, input);
    if (kind == DNAGREP_OK)
        read_chunk(workspace);
    return kind;
}

static bool search_range(struct workspace *workspace)
{
    struct input *const input = &workspace->input;
    struct finding *const finding = &workspace->finding;
    const struct chunk *const chunk = &workspace->chunk;
    if (finding->range.to == finding->end) {
        const size_t stop = finder_next_stop(
            &input->goal, chunk, finding->end + size_max(input->shape.size, LETTERS_PER_CALL));
        finding_begin(finding, &input->goal, chunk, workspace->circular, finding->end, stop);
    }
    if (!finder_next(workspace->finder, finding, &input->fault))
        return false;
    collector_take(&workspace->collector, input, &finding->range);
    return true;
}

/* Searches on, until there is something to show or enough letters have been passed. */
static void advance(void *context)
{
    struct dnagrep_scanner *const scanner = context;
    if (scanner->workspace == NULL)
        scanner->workspace = create_workspace(scanner->search);
    struct workspace *const workspace = scanner->workspace;
    struct chain *const chain = &workspace->collector.chain;
    batch_store_clear(&workspace->store);
    scanner->kind = scanner->state == SCANNER_BEFORE_SEQUENCE
                        ? begin_sequence(workspace, scanner->bytes)
                        : DNAGREP_OK;
    scanner->state = SCANNER_IN_SEQUENCE;
    for (size_t letters = 0; scanner->kind == DNAGREP_OK && scanner->state == SCANNER_IN_SEQUENCE &&
                             letters < LETTERS_PER_CALL &&
                             workspace->store.hits.length < MOST_HIT_BYTES / sizeof(struct hit);) {
        const struct hit_range *const range = &workspace->finding.range;
        if (!search_range(workspace)) {
            scanner->kind = DNAGREP_BAD_SEARCH;
        } else if (range->to == workspace->chunk.own_to && workspace->result == READ_LAST) {
            collector_end_input(&workspace->collector);
            scanner->state = SCANNER_IDLE;
        }
        letters += range->to - range->from;
        if (range->to == workspace->chunk.own_to && workspace->result == READ_MORE)
            read_chunk(workspace);
    }
    if (chain->failed) {
        workspace->input.fault = chain->fault;
        scanner->kind = DNAGREP_BAD_FILE;
    }
    if (scanner->kind != DNAGREP_OK)
        scanner->state = SCANNER_FAILING;
}

static bool next_of_sequence(struct dnagrep_scanner *scanner, struct dnagrep_batch *batch,
                             struct dnagrep_fault *fault)
{
    if (scanner->ledger == NULL)
        scanner->ledger = ledger_create();
    if (!ledger_run(scanner->ledger, advance, scanner)) {
        drop_workspace(scanner);
        scanner->state = SCANNER_IDLE;
        return api_report(fault, DNAGREP_NO_MEMORY);
    }
    *batch = batch_of(&scanner->workspace->store);
    api_report(fault, DNAGREP_OK);
    return true;
}

static bool next_of_file(struct dnagrep_scanner *scanner, struct dnagrep_batch *batch,
                         struct dnagrep_fault *fault)
{
    if (scanner->state == SCANNER_BEFORE_FILE)
        scanner->scan = file_scan_start(scanner->search, scanner->paths, scanner->threads);
    scanner->state = SCANNER_IN_FILE;
    const bool more = scanner->scan != NULL ? file_scan_next(scanner->scan, batch, fault)
                                            : api_report(fault, DNAGREP_NO_MEMORY);
    if (!more)
        stop(scanner);
    return more;
}

bool dnagrep_next(struct dnagrep_scanner *scanner, struct dnagrep_batch *batch,
                  struct dnagrep_fault *fault)
{
    *batch = (struct dnagrep_batch){0};
    switch (scanner->state) {
    case SCANNER_BEFORE_SEQUENCE:
    case SCANNER_IN_SEQUENCE:
        return next_of_sequence(scanner, batch, fault);
    case SCANNER_BEFORE_FILE:
    case SCANNER_IN_FILE:
        return next_of_file(scanner, batch, fault);
    case SCANNER_FAILING:
        api_fail(fault, scanner->kind, &scanner->workspace->input.fault,
                 &scanner->workspace->collector.given);
        stop(scanner);
        return false;
    default:
        return api_report(fault, DNAGREP_OK);
    }
}
