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
    bool failed;    /* the file holds only a part, and the pipe cannot be read again */
    int descriptor; /* -1 until there is a copy */
};

struct source_copy *source_copy_numbered(struct source_copies *copies, size_t number)
{
    if (number == copies->count) {
        copies->items = memory_grow(copies->items, &copies->capacity, ++copies->count,
                                    sizeof(struct source_copy *));
        copies->items[number] = memory_zeroed(1, sizeof(struct source_copy));
        copies->items[number]->descriptor = -1;
    }
    copies->items[number]->wanted = copies->wanted;
    return copies->items[number];
}

/* Saves the whole stream in a temporary file, and closes the stream. */
static bool fill(struct source_copy *copy, struct stream *stream, struct fault *fault)
{
    copy->descriptor = temporary_open();
    bool copied = copy->descriptor >= 0;
    uint64_t length = 0;
    for (struct span bytes; copied && (bytes = stream_peek(stream, 1)).length > 0;
         length += bytes.length) {
        copied = temporary_write(copy->descriptor, length, bytes);
        stream_skip(stream, bytes.length);
    }
    if (!copied)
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
    if (copy->descriptor < 0) {
        struct stream *const stream = file_open(path, source_name(path), fault);
        if (stream == NULL || !copy->wanted || (stream->origin->regular && strcmp(path, "-") != 0))
            return stream;
        if (!fill(copy, stream, fault))
            return NULL;
    }
    if (lseek(copy->descriptor, 0, SEEK_SET) == 0)
        return file_borrow(copy->descriptor, source_name(path), fault);
    temporary_fail(WHAT, errno, fault);
    return NULL;
}

void source_copies_free(struct source_copies *copies)
{
    for (size_t number = 0; number < copies->count; number++) {
        ledger_close(copies->items[number]->descriptor);
        memory_free(copies->items[number]);
    }
    memory_free(copies->items);
}
