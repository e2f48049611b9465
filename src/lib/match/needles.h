/* For a caller that builds its own query of plain patterns. */
#pragma once

#include "match/matcher.h"

/* As kind_plain's `compile`, for a query that the caller keeps. The request's patterns, letters and
 * match options are not used. */
struct matcher *needles_compile_query(const struct query *query,
                                      const struct match_request *request, struct fault *fault);
