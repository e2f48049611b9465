/* The kinds of stream that a source is made of. Each layer takes over the stream that it is given,
 * and returns that stream itself if there is nothing to do. */
#pragma once

#include "input/codec/codec.h"
#include "input/source/stream.h"

/* `name` must outlive the stream. Returns NULL on a fault. */
struct stream *file_open(const char *path, const char *name, struct fault *fault);

/* The codec whose magic number comes next, or NULL. */
const struct codec *decoder_codec_at(struct stream *stream);

/* Decodes any number of joined streams. `offset` is how much of the file lies before `packed`. */
struct stream *decoder_open(struct stream *packed, uint64_t offset);

/* Whether a BGZF block comes next; if so, bgzf_open inflates blocks side by side. */
bool bgzf_starts(struct stream *stream);
struct stream *bgzf_open(struct stream *packed, unsigned threads);

/* Reads on a thread of its own. Only for a regular file, which cannot keep that thread waiting. */
struct stream *ahead_open(struct stream *inner);

/* Gives UTF-8 for UTF-16 and UTF-32, and drops a byte-order mark. */
struct stream *encoding_open(struct stream *inner);

/* Gives LF for CR, where CR alone ends the lines. */
struct stream *line_ends_open(struct stream *inner);
