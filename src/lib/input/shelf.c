#include "input/shelf.h"

#include <pthread.h>

#include "base/memory.h"

struct place {
    pthread_t thread;
    struct chunk chunk;
};

struct shelf {
    pthread_mutex_t lock;
    struct place *places; /* the newest is last */
    size_t count;
    size_t capacity;
};

struct shelf *shelf_create(size_t places)
{
    struct shelf *const shelf = memory_allocate(1, sizeof *shelf);
    *shelf = (struct shelf){PTHREAD_MUTEX_INITIALIZER,
                            memory_allocate(places, sizeof(struct place)), 0, places};
    return shelf;
}

void shelf_free(struct shelf *shelf)
{
    for (size_t index = 0; index < shelf->count; index++)
        chunk_free(&shelf->places[index].chunk);
    memory_free(shelf->places);
    memory_free(shelf);
}

void shelf_put(struct shelf *shelf, struct chunk *chunk)
{
    pthread_mutex_lock(&shelf->lock);
    if (shelf->count < shelf->capacity && chunk->raw.bytes != NULL) {
        shelf->places[shelf->count++] = (struct place){pthread_self(), *chunk};
        *chunk = (struct chunk){0};
    }
    pthread_mutex_unlock(&shelf->lock);
}

void shelf_take(struct shelf *shelf, struct chunk *chunk)
{
    if (chunk->raw.bytes != NULL)
        return;
    pthread_mutex_lock(&shelf->lock);
    size_t after = shelf->count;
    while (after > 1 && !pthread_equal(shelf->places[after - 1].thread, pthread_self()))
        after--;
    if (after > 0) {
        chunk_free(chunk);
        *chunk = shelf->places[after - 1].chunk;
        memmove(&shelf->places[after - 1], &shelf->places[after],
                (shelf->count-- - after) * sizeof(struct place));
    }
    pthread_mutex_unlock(&shelf->lock);
}
