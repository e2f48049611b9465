/* Assigns a map's tracks to rows. Private to map.c. */
#pragma once

#include "base/sizes.h"
#include "print/map.h"

enum {
    MAP_MOST_OWN_ROWS = 10,
    MAP_MOST_ROWS = 16,
    MAP_LONGEST_LABEL = 16,
};

/* Turns letters into the columns of the plot. */
struct map_scale {
    uint64_t length;
    size_t width;
};

static inline size_t map_column(struct map_scale scale, uint64_t letter)
{
    return (size_t)((double)letter * (double)scale.width / (double)scale.length);
}

/* The last column that a bin's hits cover, which is past the plot if they cross an origin. */
static inline size_t map_last_column(struct map_scale scale, const struct map_bin *bin)
{
    return size_max(map_column(scale, bin->start) + 1, map_column(scale, bin->end)) - 1;
}

struct map_place {
    size_t row;
    size_t first; /* the first and last columns of the track's hits */
    size_t last;
    size_t label;        /* the column of its name within the plot */
    size_t label_length; /* 0 if the name is not drawn in the plot */
};

/* Fills a place for each track, and returns the number of rows. */
size_t map_rows_deal(const struct map_record *record, struct map_scale scale,
                     struct map_place *places);
