/* Traceback: how a needle lines up with the letters of one of its hits. */
#pragma once

#include "base/buffer.h"
#include "base/span.h"
#include "engine/approximate/fitting.h"
#include "engine/query.h"

/* Replaces `ops` with one of "=XID" per column, running along the forward strand: I is a needle
 * letter that the input lacks, D an input letter that the needle lacks. The alignment has the hit's
 * rank, with gaps as far left as they go. `errors` is the hit's cost; the needle is no regex. */
void alignment_trace(const struct query *query, const struct needle *needle, struct span letters,
                     uint32_t errors, struct buffer *ops);

/* As alignment_trace, for exactly the hit's letters and the pads that the hit covers. Each pad
 * gives the op S. */
void alignment_trace_padded(const struct query *query, const struct needle *needle,
                            const struct padded_letters *padded, uint32_t errors,
                            struct buffer *ops);
