/* Up to MAP_MOST_OWN_ROWS patterns get a row each. With more, patterns share rows side by side,
 * each with its name beside its hits. If the names alone would fill the map, as with a scheme of
 * tiled amplicons, they are left out. Tracks that still do not fit all go into the last row. */
#include "print/map_rows.h"

enum {

    MOST_NAMELESS_ROWS = 6,
};

static struct map_place measure(const struct map_track *track, struct map_scale scale)
{
    struct map_place place = {.first = map_column(scale, track->bins->start)};
    for (size_t bin = 0; bin < track->count; bin++)
        place.last = size_max(place.last, map_last_column(scale, &track->bins[bin]));
    return place.last < scale.width ? place : (struct map_place){.last = scale.width - 1};
}

/* Puts each track in the first row that has room for it, and for its name if `named`. Returns the
 * number of rows used, or MAP_MOST_ROWS + 1 if several tracks ended up in the last row. */
static size_t pack(const struct map_record *record, struct map_scale scale, bool named,
                   struct map_place *places)
{
    size_t free_from[MAP_MOST_ROWS] = {0};
    size_t rows = 0;
    size_t heaped = 0;
    for (size_t index = 0; index < record->count; index++) {
        struct map_place *const place = &places[index];
        const size_t name =
            named ? size_min(record->tracks[index].name.length, MAP_LONGEST_LABEL) : 0;
        *place = measure(&record->tracks[index], scale);
        const bool after = place->last + name < scale.width;
        const bool before = !after && place->first >= name;
        place->label = after ? place->last + 1 : size_sub_or_zero(place->first, name);
        place->label_length = after || before ? name : 0;
        const size_t from = after ? place->first : before ? place->label : 0;
        while (place->row + 1 < MAP_MOST_ROWS &&
               (free_from[place->row] > from || record->tracks[index].name.length == 0))
            place->row++;
        free_from[place->row] =
            after || before ? place->last + 1 + (after ? name : 0) + named : scale.width;
        rows = size_max(rows, place->row + 1);
        heaped += place->row + 1 == MAP_MOST_ROWS;
        place->label_length *= place->row + 1 < MAP_MOST_ROWS;
    }
    return rows + (heaped > 1);
}

size_t map_rows_deal(const struct map_record *record, struct map_scale scale,
                     struct map_place *places)
{
    if (record->count <= MAP_MOST_OWN_ROWS) {
        for (size_t index = 0; index < record->count; index++)
            places[index] = (struct map_place){.row = index, .last = scale.width - 1};
        return record->count;
    }
    const size_t named_rows = pack(record, scale, true, places);
    if (named_rows <= MAP_MOST_OWN_ROWS)
        return named_rows;
    const size_t nameless_rows = pack(record, scale, false, places);
    if (nameless_rows <= MOST_NAMELESS_ROWS && record->count > (size_t)3 * MAP_MOST_ROWS)
        return nameless_rows;
    return size_min(pack(record, scale, true, places), MAP_MOST_ROWS);
}
