/* The reference that reads are aligned to: files or an index, which may be scanned once per batch.
 * A scan is a client of search/pass.h that turns hits into alignments. */
#include "base/memory.h"
#include "input/source/source.h"
#include "sam/batch.h"
#include "search/pass.h"

static void add_record(struct reference_records *records, struct span id, uint64_t number,
                       uint64_t length)
{
    struct buffer made_up = {0};
    if (id.length == 0) {
        chunk_append_made_up_id(&made_up, number, false);
        id = buffer_span(&made_up);
    }
    records->lengths = memory_grow(records->lengths, &records->capacity, records->names.count + 1,
                                   sizeof *records->lengths);
    records->lengths[records->names.count] = length;
    pattern_set_add(&records->names, id, id, PATTERN_PLAIN);
    buffer_free(&made_up);
}

/* A SAM alignment cannot cross a record's origin, so circular records are searched as linear. */
static void warn_of_circles(struct notes *notes)
{
    notes_add(notes, NOTE_CIRCLE_AS_LINE,
              "warning: --sam takes circular records as linear, so a read that spans an origin is "
              "unmapped; --tsv in its place finds it");
}

static bool open_index(struct batch *batch)
{
    struct index *const index = batch->index = index_open(batch->settings->files[0], &batch->fault);
    struct buffer name = {0};
    struct notes notes = {0};
    if (index == NULL)
        return false;
    for (uint64_t number = 0; number < index->end.record_count && !index->pages.failed; number++) {
        const struct index_record record = index_record(index, number);
        name.length = 0;
        index_append_name(index, number, &name);
        add_record(&batch->records, buffer_span(&name), number + 1, record.newline - record.start);
    }
    if (index->end.circular_count > 0)
        warn_of_circles(&notes);
    console_print_notes(batch->console, &notes);
    notes_free(&notes);
    buffer_free(&name);
    batch->records.known = true;
    return index_sound(index, &batch->fault);
}

/* Checks the inputs' paths up front, so that a mistake is reported before any reads are consumed
 * from a pipe. */
static bool check_paths(const struct settings *settings, const struct sink *output,
                        struct fault *fault)
{
    struct walk *const walk = walk_open(settings->files, settings->file_count, settings->walk);
    enum walk_result result = WALK_FILE;
    for (char *path = NULL;
         result == WALK_FILE && (result = walk_next(walk, &path, fault)) == WALK_FILE;
         memory_free(path)) {
        if (sink_is_file(output, path) && !source_refuse_output(path, fault))
            result = WALK_FAULT;
    }
    walk_close(walk);
    return result == WALK_END;
}

bool batch_open_reference(struct batch *batch)
{
    return check_paths(batch->settings, batch->writer.sink, &batch->fault) &&
           (!batch->settings->indexed || open_index(batch));
}

/* For each chunk of the first pass over files, lists the records that end in it, and adds a note to
 * the chunk if any of them is circular. */
static void add_records(struct batch *batch, struct chunk *chunk)
{
    bool circular = false;
    for (size_t index = 0; index + chunk->last_continues < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        circular |= record->circular;
        add_record(&batch->records, chunk_record_id(chunk, record), chunk->first_number + index,
                   (index == 0 ? chunk->first_offset : 0) + record->length);
    }
    if (circular)
        warn_of_circles(&chunk->notes);
}

/* One thread's memory for tracing the alignments of hits. */
struct tracer {
    const struct batch *batch;
    struct buffer ops;
};

struct scan_client {
    struct batch *batch;
    const struct matcher *matcher;
    struct tracer tracer; /* for ranges that have no draft */
    struct buffer alignments;
    uint64_t records_before; /* in earlier inputs */
    uint64_t records_ended;
    bool failed;
};

static bool admit(void *context, struct input *input)
{
    const struct scan_client *const scan = context;
    input->goal = (struct finder_goal){.matcher = scan->matcher, .circles = CIRCLES_NONE};
    input->failed = !reader_expect_dna_records(
        &input->facts, "--sam", scan->batch->settings->search.alphabet_given, &input->fault);
    return !input->failed;
}

static void *create_tracer(void *context)
{
    struct tracer *const tracer = memory_zeroed(1, sizeof *tracer);
    tracer->batch = ((const struct scan_client *)context)->batch;
    return tracer;
}

static void free_tracer(void *tracer)
{
    buffer_free(&((struct tracer *)tracer)->ops);
    memory_free(tracer);
}

/* Replaces the draft with the alignments of the range's wanted hits. Their record numbers count
 * from the start of this input, and `take` adds the records of earlier inputs. */
static size_t trace_alignments(void *memory, const struct input *input,
                               const struct hit_range *range, void *draft)
{
    (void)input;
    struct tracer *const tracer = memory;
    struct buffer *const list = draft;
    const struct query *const query = tracer->batch->query;
    const struct chunk *const chunk = range->chunk;
    list->length = 0;
    for (size_t at = 0, record = 0; at < range->count; at++) {
        const struct hit *const hit = &range->hits[at];
        const uint32_t read = hit_pattern(hit);
        if (!store_wanted(tracer->batch->store, read, hit->errors))
            continue;
        record = chunk_find_record(chunk, record, hit->start);
        const struct read_alignment where = {
            .record = chunk->first_number - 1 + record,
            .start =
                (record == 0 ? chunk->first_offset : 0) + hit->start - chunk->records[record].start,
            .read = read,
        };
        alignment_append(list, query, hit, chunk->letters.bytes, where, &tracer->ops);
    }
    return list->length;
}

static void release_draft(void *list)
{
    buffer_free(list);
}

static enum verdict fail(void *context, const struct fault *fault)
{
    struct scan_client *const scan = context;
    scan->batch->fault = *fault;
    scan->failed = true;
    return VERDICT_FAILED;
}

static enum verdict begin(void *context, struct input *input)
{
    struct scan_client *const scan = context;
    scan->records_before = scan->records_ended;
    return input->failed ? fail(scan, &input->fault) : VERDICT_GO_ON;
}

static enum verdict begin_chunk(void *context, struct input *input, struct chunk *chunk)
{
    struct scan_client *const scan = context;
    struct batch *const batch = scan->batch;
    scan->records_ended += chunk->record_count - chunk->last_continues;
    if (!batch->records.known) {
        add_records(batch, chunk);
        console_print_notes(scan->batch->console, &chunk->notes);
    } else if (scan->records_ended + chunk->last_continues > batch->records.names.count) {
        struct fault fault;
        fault_set(&fault, "%s: the file changed while reads were mapped to it", input->facts.name);
        return fail(scan, &fault);
    }
    return VERDICT_GO_ON;
}

static enum verdict take(void *context, struct input *input, const struct hit_range *range,
                         const void *draft)
{
    struct scan_client *const scan = context;
    console_show_progress(scan->batch->console, input->facts.name, range->chunk->stored_done,
                          input->facts.stored_size);
    if (draft == NULL)
        trace_alignments(&scan->tracer, input, range, &scan->alignments);
    store_add_list(scan->batch->store, buffer_span(draft != NULL ? draft : &scan->alignments),
                   scan->records_before);
    return VERDICT_GO_ON;
}

static enum verdict end(void *context, struct input *input)
{
    (void)context;
    (void)input;
    return VERDICT_GO_ON;
}

static bool run_pass(struct batch *batch, const struct matcher *matcher)
{
    static const struct pass_client client = {
        .admit = admit,
        .draft_size = sizeof(struct buffer),
        .create_drafter = create_tracer,
        .free_drafter = free_tracer,
        .draft = trace_alignments,
        .release_draft = release_draft,
        .begin = begin,
        .begin_chunk = begin_chunk,
        .take = take,
        .end = end,
        .fail = fail,
    };
    const struct settings *const settings = batch->settings;
    struct scan_client scan = {.batch = batch, .matcher = matcher, .tracer.batch = batch};
    struct pass_request request = {
        .inputs = settings_inputs(settings),
        .walk = walk_open(settings->files, settings->file_count, settings->walk),
        .copies = &batch->copies,
        .client = &client,
        .context = &scan,
    };
    request.inputs.index = batch->index;
    batch->copies.wanted = !batch->last;
    pass_run(&request);
    batch->records.known = true;
    walk_close(request.walk);
    buffer_free(&scan.tracer.ops);
    buffer_free(&scan.alignments);
    return !scan.failed;
}

static bool scan_for(struct batch *batch, const struct query *query)
{
    const struct search_setup setup = settings_setup(batch->settings);
    struct buffer explanation = {0};
    const struct match_request request = {
        .rules = batch->settings->search.rules,
        .kernels = setup.kernels,
        .expected_letters = setup.expected_letters,
        .explanation = setup.explains && batch->first ? &explanation : NULL,
    };
    struct matcher *const matcher = needles_compile_query(query, &request, &batch->fault);
    console_print_lines(batch->console, buffer_span(&explanation));
    buffer_free(&explanation);
    const bool scanned = matcher != NULL && run_pass(batch, matcher);
    matcher_free(matcher);
    return scanned;
}

bool batch_scan(struct batch *batch)
{
    struct query left = *batch->query;
    struct needle *const needles = memory_allocate(left.needle_count, sizeof *needles);
    left.needles = needles;
    left.needle_count = 0;
    for (size_t at = 0; at < batch->query->needle_count; at++) {
        if (batch->unaligned[batch->query->needles[at].pattern])
            needles[left.needle_count++] = batch->query->needles[at];
    }
    /* Even with no reads left, a pass is needed if the header's records are not yet known. */
    const bool scanned = (left.needle_count == 0 && batch->records.known) || scan_for(batch, &left);
    memory_free(needles);
    return scanned;
}
