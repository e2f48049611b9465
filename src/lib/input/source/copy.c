#include "input/source/copy.h"

#include <errno.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/temporary.h"
#include "input/source/file.h"
#include "input/source/source.h"

#define WHAT "a reference from a pipe"

struct source_copy {
    bool wanted;
    bool failed; /* the file holds only a part, and the pipe cannot be read again */
    FILE *file;
};

struct source_copy *source_copy_numbered(struct source_copies *copies, size_t number)
{
    if (number == copies->count) {
        copies->items = memory_grow(copies->items, &copies->capacity, ++copies->count,
                                    sizeof(struct source_copy *));
        copies->items[number] = memory_zeroed(1, sizeof(struct source_copy));
    }
    copies->items[number]->wanted = copies->wanted;
    return copies->items[number];
}

/* Saves the whole stream in a temporary file, and closes the stream. */
static bool fill(struct source_copy *copy, struct stream *stream, struct fault *fault)
{
    copy->file = temporary_open();
    bool copied = copy->file != NULL;
    for (struct span bytes; copied && (bytes = stream_peek(stream, 1)).length > 0;
         stream_skip(stream, bytes.length))
        copied = fwrite(bytes.bytes, bytes.length, 1, copy->file) == 1;
    if (!copied || fflush(copy->file) != 0)
        copied = temporary_fail(WHAT, errno, fault);
    else if (stream->failed)
        copied = fault_set(fault, "%s", stream->fault.message);
    stream_close(stream);
    copy->failed = !copied;
    return copied;
}

struct stream *source_copy_open(struct source_copy *copy, const char *path, struct fault *fault)
{
    if (copy->failed) {
        fault_set(fault, "%s: cannot be read again after its error", source_name(path));
        return NULL;
    }
    if (copy->file == NULL) {
        struct stream *const stream = file_open(path, source_name(path), fault);
        if (stream == NULL || !copy->wanted || (stream->origin->regular && strcmp(path, "-") != 0))
            return stream;
        if (!fill(copy, stream, fault))
            return NULL;
    }
    if (lseek(fileno(copy->file), 0, SEEK_SET) == 0)
        return file_borrow(fileno(copy->file), source_name(path), fault);
    temporary_fail(WHAT, errno, fault);
    return NULL;
}

void source_copies_free(struct source_copies *copies)
{
    for (size_t number = 0; number < copies->count; number++) {
        if (copies->items[number]->file != NULL)
            (void)fclose(copies->items[number]->file); /* nothing in it is needed any more */
        memory_free(copies->items[number]);
    }
    memory_free(copies->items);
}
