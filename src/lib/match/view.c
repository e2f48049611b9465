#include "match/view.h"

#include "base/memory.h"

void view_free(struct view *view)
{
    chunk_free(&view->chunk);
    memory_free(view->origins);
}

void view_grow(struct view *view)
{
    struct chunk *const chunk = &view->chunk;
    const size_t old = view->capacity;
    view->origins = memory_grow(view->origins, &view->capacity, old + 1, sizeof *view->origins);
    chunk->records = memory_resize(chunk->records, view->capacity, sizeof *chunk->records);
    memset(chunk->records + old, 0, (view->capacity - old) * sizeof *chunk->records);
}

struct scan view_scan(struct view *view, const struct scan *model)
{
    chunk_own_all(&view->chunk);
    const struct span letters = view->chunk.letters;
    return (struct scan){letters.bytes, letters.length, .to = letters.length, .lines = model->lines,
                         .first_hit_only = model->first_hit_only};
}

void view_restore(const struct view *view, struct hit_list *hits)
{
    for (size_t index = 0, part = 0; index < hits->count; index++) {
        struct hit *const hit = &hits->items[index];
        view_seek(view, hit->start, &part);
        const size_t shift = view->origins[part] - view->chunk.records[part].start;
        hit->start += shift;
        hit->end += shift;
    }
}
