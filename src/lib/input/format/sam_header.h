/* The header of a SAM or BAM file, kept both as text and as BAM's list of references, so that
 * either format can be written from it. */
#pragma once

#include "input/source/stream.h"

struct sam_reference {
    struct span name;
    int32_t number;
};

struct sam_header {
    struct buffer text;       /* whole lines, with an @SQ line for each reference */
    struct buffer references; /* as BAM stores them, without their count */
    size_t reference_count;
    struct sam_reference *by_number;
    struct sam_reference *by_name;
    uint64_t lines; /* how many lines the header took up in a SAM file */
};

/* These take the header off the stream, and return NULL on a fault. */
struct sam_header *sam_header_read_text(struct stream *stream, struct fault *fault);
struct sam_header *sam_header_read_binary(struct stream *stream, struct fault *fault);
void sam_header_free(struct sam_header *header);

/* The reference's number, or -1. */
int32_t sam_header_find(const struct sam_header *header, struct span name);

/* Appends the header's text, without any claim of its @HD line that records are sorted or grouped.
 */
void sam_header_append_without_order(const struct sam_header *header, struct buffer *out);

/* Appends the header as it stands at the start of a BAM file, magic number included. */
void sam_header_append_binary(const struct sam_header *header, struct buffer *out);
