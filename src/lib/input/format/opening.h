/* Looks at the start of a stream, to choose its parser and to learn the facts about it. */
#pragma once

#include "input/format/parser.h"
#include "input/reader.h"

/* Fills all of `facts` except what concerns mates; the caller must free `facts->header`.
 * Returns NULL on a fault. The caller keeps ownership of the stream. */
struct parser *opening_choose_parser(struct stream *stream, const struct reader_request *request,
                                     struct input_facts *facts, struct fault *fault);
