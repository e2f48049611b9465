/* --ids: gives each record whose ID is listed an empty hit, which selects it. */
#include "base/memory.h"
#include "input/source.h"
#include "report/describe.h"
#include "report/id_set.h"

struct ids {
    struct step step;
    struct buffer list;
    struct id_set *set;
    struct buffer record;
};

static void take(struct step *step, const struct piece *piece)
{
    struct ids *const ids = (struct ids *)step;
    const struct hit whole = {.start = piece->base, .end = piece->base};
    struct piece listed = *piece;
    listed.hits = &whole;
    listed.count = id_set_holds(ids->set, describe_record(step->report, piece, &ids->record));
    step_pass_on(step, &listed);
}

void ids_step_foresee(const struct step *step, const struct chunk *chunk)
{
    for (size_t index = 0; index < chunk->record_count; index++)
        id_set_foresee(((const struct ids *)step)->set,
                       chunk_record_id(chunk, &chunk->records[index]));
}

static void release(struct step *step)
{
    struct ids *const ids = (struct ids *)step;
    id_set_free(ids->set);
    buffer_free(&ids->list);
    buffer_free(&ids->record);
}

static bool read_list(const char *path, struct buffer *list, struct fault *fault)
{
    if (!source_read_file(path, SIZE_MAX / 2, list, fault))
        return false;
    if (list->length > 0 && memchr(list->bytes, 0, list->length) != NULL)
        return fault_set(fault, "%s: not a text file; --ids needs a list with an ID on each line",
                         source_name(path));
    return true;
}

struct step *ids_step_create(struct report *report, struct fault *fault)
{
    struct buffer list = {0};
    if (!read_list(report->settings->ids_path, &list, fault)) {
        buffer_free(&list);
        return NULL;
    }
    struct ids *const ids = memory_zeroed(1, sizeof *ids);
    ids->step = (struct step){.take = take, .release = release, .report = report};
    ids->list = list;
    ids->set = id_set_create(buffer_span(&list));
    return &ids->step;
}
