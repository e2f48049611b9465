/* The layers that a source is made of. Each takes over the stream that it is given, and returns
 * that stream itself if there is nothing to do. */
#pragma once

#include "input/codec/codec.h"
#include "input/source/options.h"
#include "input/source/stream.h"

/* The codec whose magic number comes next, or NULL. */
const struct codec *decoder_codec_at(struct stream *stream);

/* Decodes any number of joined streams through the libraries. `offset` is how much of the file lies
 * before `packed`. */
struct stream *decoder_open(struct stream *packed, uint64_t offset, struct source_options options);

/* These record a fault of compressed data, and return 0. */
size_t decoder_fail_corrupt(struct stream *stream, uint64_t offset, const struct codec *codec,
                            const char *cause);
size_t decoder_fail_cut(struct stream *stream, uint64_t offset, const struct codec *codec);

/* As decoder_open, for a stream that starts as gzip, which it inflates on all threads. */
struct stream *gunzip_open(struct stream *packed, uint64_t offset, struct source_options options);
bool gunzip_starts_bgzf(struct stream *packed);

/* Reads in tasks of the pool. Only for a regular file, which cannot keep a task waiting. */
struct stream *ahead_open(struct stream *inner, struct pool *pool);

/* Gives UTF-8 for UTF-16 and UTF-32, and drops a byte-order mark. */
struct stream *encoding_open(struct stream *inner);

/* Gives LF for CR, where CR alone ends the lines. */
struct stream *line_ends_open(struct stream *inner);
