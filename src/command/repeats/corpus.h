/* The records of one file or two, held in memory as symbols, with their names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "console/console.h"
#include "repeats/pair_finder.h"
#include "run/settings.h"

struct corpus_record {
    size_t start;    /* an offset in `symbols` */
    size_t name_end; /* where its name ends in `names`, and the next record's name begins */
};

/* All zeros is an empty corpus. */
struct corpus {
    struct buffer symbols; /* each record's symbols, followed by a stop */
    struct buffer names;
    struct corpus_record *records;
    size_t record_count;
    size_t record_capacity;
};

struct corpus_place {
    struct span name;
    size_t offset; /* in the record, from 0 */
};

/* Appends a file's records. Fails if they are not DNA, or if `request` would then need to sort more
 * symbols than is possible. */
bool corpus_read(struct corpus *corpus, const char *path, const struct settings *settings,
                 const struct repeat_request *request, struct console *console,
                 struct fault *fault);

/* The record and offset of a symbol. It does not read `symbols`, which a pair finder may have
 * taken. */
struct corpus_place corpus_locate(const struct corpus *corpus, size_t symbol);

void corpus_free(struct corpus *corpus);

/* "--repeats" or "--common", for messages. */
static inline const char *corpus_option(const struct settings *settings)
{
    return settings->task == TASK_COMMON ? "--common" : "--repeats";
}
