#include "files/writer.h"

#include "print/escape.h"

static bool write_out(const struct writer *writer, struct span bytes, struct fault *fault)
{
    if (!content_admit(&writer->content, sink_name(writer->sink), fault))
        return false;
    console_hide_progress(writer->bar);
    if (!sink_is_terminal(writer->sink))
        return sink_write(writer->sink, bytes, fault);
    struct buffer escaped = {0};
    escape_append_screen(&escaped, bytes, writer->as_grep);
    const bool written = sink_write(writer->sink, buffer_span(&escaped), fault);
    buffer_free(&escaped);
    return written;
}

bool writer_flush(struct writer *writer, struct fault *fault)
{
    const struct span bytes = buffer_span(&writer->pending);
    if (writer->sink == NULL)
        return bytes.length <= WRITER_LARGEST_DRAFT;
    writer->pending.length = 0;
    return bytes.length == 0 || write_out(writer, bytes, fault);
}

bool writer_put(struct writer *writer, struct span bytes, struct fault *fault)
{
    if (writer->sink == NULL && bytes.length > WRITER_LARGEST_DRAFT)
        return false;
    if (writer->sink != NULL && bytes.length >= WRITER_BLOCK)
        return writer_flush(writer, fault) && write_out(writer, bytes, fault);
    buffer_append_span(&writer->pending, bytes);
    return !writer_is_full(writer) || writer_flush(writer, fault);
}

bool writer_open(struct writer *writer, const char *path, struct pool *pool,
                 struct console *console, struct fault *fault)
{
    writer->sink = sink_open(path, true, pool, fault);
    writer->bar = writer->sink != NULL && sink_is_terminal(writer->sink) ? console : NULL;
    return writer->sink != NULL;
}

bool writer_commit(struct writer *writer, struct fault *fault)
{
    return writer_flush(writer, fault) && sink_commit(writer->sink, fault);
}

void writer_close(struct writer *writer)
{
    if (writer->sink != NULL)
        sink_close(writer->sink);
    buffer_free(&writer->pending);
}
