/* --ids: gives each record whose ID is listed an empty hit, which selects it. */
#include "base/memory.h"
#include "input/source/source.h"
#include "report/id_set.h"
#include "report/report.h"

struct ids {
    struct step step;
    struct buffer list;
    struct id_set *set;
    bool shares_set;

    uint32_t input; /* counting from 1 */
    bool noted_several;
};

/* A record whose ID is listed. */
struct sighting {
    uint64_t *mark;
    struct span id;
    uint32_t header_hash;
};

/* Hashes the header after the ID, to detect different headers that share an ID within one input.
 * Returns 0 for FASTQ and for mates, since two mates share an ID and their headers may differ. */
static uint32_t hash_header(const struct ids *ids, const struct excerpt *excerpt)
{
    const struct input_facts *const facts = ids->step.chain->facts;
    uint32_t hash = 0;
    for (size_t at = excerpt->id.length;
         facts->format != FORMAT_FASTQ && facts->mate_name == NULL && at < excerpt->header.length;
         at++)
        hash = hash * 131 + excerpt->header.bytes[at];
    return hash;
}

/* A mark holds the input's number in its top half and the header's hash in its bottom half. */
static void mark_found(struct ids *ids, const struct sighting *sighting)
{
    struct report *const report = report_of(&ids->step);
    uint64_t *const mark = sighting->mark;
    const uint64_t own = (uint64_t)ids->input << 32 | sighting->header_hash;
    if (*mark >> 32 == ids->input && *mark != own && !ids->noted_several) {
        ids->noted_several = true;
        notes_add(&report->chain.notes, NOTE_ID_OF_SEVERAL,
                  "%s: '%.*s' is the ID of several different headers, and selects them all; to "
                  "match whole headers, use --by-name -x -f in place of --ids",
                  report->chain.facts->name, SPAN_SHOWN(sighting->id));
    }

    *mark = own;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct ids *const ids = (struct ids *)step;
    const struct hit whole = {.start = excerpt->base, .end = excerpt->base};
    struct excerpt listed = *excerpt;
    listed.hits = &whole;
    uint64_t *const mark = id_set_find(ids->set, chain_record_name(step->chain, excerpt));
    if (mark != NULL) {
        const struct sighting sighting = {mark, excerpt->id, hash_header(ids, excerpt)};
        if (step->log != NULL)
            buffer_append(step->log, &sighting, sizeof sighting);
        else
            mark_found(ids, &sighting);
    }
    listed.count = mark != NULL;
    step_pass_on(step, &listed);
}

static void merge(struct step *step, struct span log)
{
    const struct sighting *const sightings = (const void *)log.bytes;
    for (size_t index = 0; index < log.length / sizeof *sightings; index++)
        mark_found((struct ids *)step, &sightings[index]);
}

void ids_step_foresee(const struct step *step, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    const size_t end = chunk_find_record(chunk, 0, range->to);
    for (size_t index = chunk_find_record(chunk, 0, range->from); index < end; index++)
        id_set_foresee(((const struct ids *)step)->set,
                       chunk_record_id(chunk, &chunk->records[index]));
}

static void begin_input(struct step *step)
{
    ((struct ids *)step)->input++;
}

void ids_step_note_missing(struct step *step)
{
    struct ids *const ids = (struct ids *)step;
    struct span first = {0};
    const size_t missing = id_set_count_unmarked(ids->set, &first);
    if (missing > 0)
        notes_add(&step->chain->notes, NOTE_IDS_NOT_FOUND,
                  "%s: %zu %s not found, the first being '%.*s'; an ID is a header's first word, "
                  "and --by-name -f finds any part of a header",
                  source_name(report_of(step)->settings->ids_path), missing,
                  missing == 1 ? "ID was" : "IDs were", SPAN_SHOWN(first));
}

static void release(struct step *step)
{
    struct ids *const ids = (struct ids *)step;
    if (!ids->shares_set)
        id_set_free(ids->set);
    buffer_free(&ids->list);
}

static bool read_list(const char *path, struct buffer *list, struct notes *notes,
                      struct fault *fault)
{
    if (!source_read_file(path, NULL, list, notes, fault))
        return false;
    if (list->length > 0 && memchr(list->bytes, 0, list->length) != NULL)
        return fault_set(fault, "%s: not a text file; --ids needs a list with an ID on each line",
                         source_name(path));
    return true;
}

static struct ids *create(struct report *report)
{
    struct ids *const ids = memory_zeroed(1, sizeof *ids);
    ids->step = (struct step){.take = take,
                              .begin_input = begin_input,
                              .release = release,
                              .merge = merge,
                              .chain = &report->chain};
    return ids;
}

struct step *ids_step_share(const struct step *other, struct report *report)
{
    struct ids *const ids = create(report);
    ids->set = ((const struct ids *)other)->set;
    ids->shares_set = true;
    return &ids->step;
}

struct step *ids_step_create(struct report *report, struct fault *fault)
{
    struct buffer list = {0};
    if (!read_list(report->settings->ids_path, &list, &report->chain.notes, fault)) {
        buffer_free(&list);
        return NULL;
    }
    struct ids *const ids = create(report);
    ids->list = list;
    ids->set = id_set_create(buffer_span(&list));
    return &ids->step;
}
