/* The layers that source.c stacks on a file. Each _open function takes over the stream that it is
 * given. If its layer is not needed, it may return that same stream. */
#pragma once

#include "input/codec/codec.h"
#include "input/source/source.h"
#include "input/source/stream.h"

/* The codec whose magic number comes next, or NULL. */
const struct codec *decoder_codec_at(struct stream *stream);

/* Adds one layer of decompression, through whichever of the two decoders below suits. */
struct stream *decoder_add_layer(struct stream *packed, struct source_options options);

/* Decodes any number of concatenated compressed streams through the libraries. `offset` is the
 * position of `packed` in the file, for messages. */
struct stream *decoder_open(struct stream *packed, uint64_t offset, struct source_options options);

/* These two record that compressed data is corrupt, or truncated, and return 0. */
size_t decoder_fail_corrupt(struct stream *stream, uint64_t offset, const struct codec *codec,
                            const char *cause);
size_t decoder_fail_cut(struct stream *stream, uint64_t offset, const struct codec *codec);

/* As decoder_open, for a stream that starts as gzip, which it inflates on all threads. */
struct stream *gunzip_open(struct stream *packed, uint64_t offset, struct source_options options);

/* Gives UTF-8 for UTF-16 and UTF-32, and drops a byte-order mark. */
struct stream *encoding_open(struct stream *inner);

/* Turns CR into LF, in a file whose lines end in CR alone. */
struct stream *line_ends_open(struct stream *inner);
