/* Prints a batch as SAM. Cutting a job takes places from the store in order, and the jobs are then
 * formatted in parallel. */
#include <stdalign.h>

#include "base/driver.h"
#include "base/sizes.h"
#include "sam/batch.h"
#include "sam/sam.h"

#define JOB_SIZE (256 * KIB) /* roughly the bytes of SAM that one job makes */

enum {
    USUAL_FIELDS_SIZE = 100, /* an estimate for one line, apart from letters and qualities */
};

struct printing {
    const struct batch *batch;
    const struct read_batch *reads;
    struct writer *writer;
    uint32_t read;
    bool within_read; /* the primary line of `read` is listed, and secondary lines come next */
    bool mapped;
    struct fault *fault;
    bool failed;
};

/* An entry in a job's list of lines. If `placed` is set, a struct place follows the entry. */
struct listed_line {
    alignas(struct place) uint32_t read;
    bool placed;
    bool secondary;
    bool tied;
};

struct job {
    struct buffer lines;
    struct buffer text;
};

/* Lists the current read's next line, if it has one, and returns the line's estimated size. Moves
 * on to the next read when this one has no more places. */
static size_t list_line(struct printing *printing, struct buffer *lines)
{
    struct places *const places = printing->batch->places;
    struct listed_line line = {.read = printing->read, .secondary = printing->within_read};
    const struct place *const place = line.secondary
                                          ? places_next(places, line.read)
                                          : places_primary(places, line.read, &line.tied);
    line.placed = printing->within_read = place != NULL;
    printing->read += !line.placed;
    printing->mapped |= line.placed;
    if (line.secondary && !line.placed)
        return 0;
    buffer_append(lines, &line, sizeof line);
    if (line.placed)
        buffer_append(lines, place, place_size(place));
    return USUAL_FIELDS_SIZE + 2 * pattern_letters(&printing->reads->searched, line.read).length;
}

static struct cut cut(void *context, void *memory, bool alone)
{
    (void)alone;
    struct printing *const printing = context;
    struct job *const job = memory;
    const size_t count = printing->reads->searched.count;
    const size_t most = source_bound(&printing->batch->settings->source, JOB_SIZE);
    job->lines.length = 0;
    for (size_t size = 0;
         size < most && printing->read < count && !places_failed(printing->batch->places);)
        size += list_line(printing, &job->lines);
    return (struct cut){job->lines.length > 0 ? CUT_JOB : CUT_END, printing->read < count, 0};
}

static void work(void *context, void *worker, void *memory)
{
    (void)worker;
    const struct printing *const printing = context;
    struct job *const job = memory;
    job->text.length = 0;
    for (size_t at = 0; at < job->lines.length;) {
        const struct listed_line *const listed = (const void *)(job->lines.bytes + at);
        const struct place *const place = listed->placed ? (const void *)(listed + 1) : NULL;
        const struct sam_line line = {
            printing->reads, listed->read,      &printing->batch->reference->records,
            place,           listed->secondary, listed->tied};
        sam_append_line(&line, &job->text);
        at += sizeof *listed + (place != NULL ? place_size(place) : 0);
    }
}

static bool commit(void *context, void *worker, void *job)
{
    (void)worker;
    struct printing *const printing = context;
    printing->failed =
        !writer_put(printing->writer, buffer_span(&((struct job *)job)->text), printing->fault);
    return !printing->failed;
}

static void release(void *context, void *memory)
{
    (void)context;
    struct job *const job = memory;
    buffer_free(&job->lines);
    buffer_free(&job->text);
}

bool batch_print(const struct batch *batch, const struct read_batch *reads, struct writer *writer,
                 bool *mapped, struct fault *fault)
{
    static const struct job_kind kind = {
        .size = sizeof(struct job), .cut = cut, .work = work, .commit = commit, .release = release};
    struct printing printing = {.batch = batch, .reads = reads, .writer = writer, .fault = fault};
    struct notes notes = {0};
    const bool begun = places_sound(batch->places, fault) &&
                       (!batch->first || sam_append_header(&batch->reference->records,
                                                           &writer->pending, &notes, fault));
    sam_note_read_names(reads, &notes);
    console_print_notes(batch->console, &notes);
    notes_free(&notes);
    if (begun)
        driver_run(batch->settings->source.pool, &kind, &printing);
    *mapped |= printing.mapped;
    return begun && !printing.failed && places_sound(batch->places, fault) &&
           writer_flush(writer, fault);
}
