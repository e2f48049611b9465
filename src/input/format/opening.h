/* Looks at the start of a stream, to choose its parser and to learn the facts about it. */
#pragma once

#include "input/format/parser.h"
#include "input/reader.h"

/* Fills `facts`, but for the mate, and the caller frees their header. Returns NULL on a fault. The
 * stream stays the caller's. */
struct parser *opening_choose_parser(struct stream *stream, const struct reader_request *request,
                                     struct input_facts *facts, struct fault *fault);
