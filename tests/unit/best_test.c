/* Checks the choice of a record's best hits, and of a pair's sample, against brute force. Patterns
 * are short and of two letters, so that ties, covers and chance overlaps are common. */
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "check.h"
#include "cli/cli.h"
#include "input/source/source.h"
#include "run/settings.h"

enum {
    MOST_ROWS = 4,
    LONGEST_PATTERN = 9,
    READS = 12,
    LONGEST_READ = 90,
    MOST_PLACES = 2 * 2 * MOST_ROWS * (LONGEST_READ + LONGEST_PATTERN),
    OVERHANGS = 1000, /* added to a rank */
};

struct place {
    int mate;
    int start;
    int end;
    int row;
    int column;
    int errors;
    int rank;
    bool kept;
};

struct trial {
    char patterns[MOST_ROWS][2][LONGEST_PATTERN + 1];
    int rows;
    int columns;
    char reads[READS][LONGEST_READ + 1];
    int mates;
    int allowance;
    int overhang;
    bool unique;
    bool trims; /* after the hit */

    struct place places[MOST_PLACES];
    int place_count;
    struct buffer expected;
};

static int length_of(const struct trial *trial, const struct place *place)
{
    return (int)strlen(trial->patterns[place->row][place->column]);
}

/* `place.start` is where the pattern starts, which may be before the read. */
static void try_place(struct trial *trial, const char *read, struct place place)
{
    const char *const pattern = trial->patterns[place.row][place.column];
    const int length = length_of(trial, &place);
    const int start = place.start;
    const int size = (int)strlen(read);
    place.start = start > 0 ? start : 0;
    place.end = start + length < size ? start + length : size;
    for (int at = place.start; at < place.end; at++)
        place.errors += read[at] != pattern[at - start];
    const int inside = place.end - place.start;
    place.rank = place.errors + (inside < length ? OVERHANGS - 10 * (inside - place.errors) : 0);
    if (place.errors * length <= trial->allowance * inside && !(trial->trims && start < 0))
        trial->places[trial->place_count++] = place;
}

static void find_places(struct trial *trial, const char *read, int mate)
{
    for (int row = 0; row < trial->rows; row++) {
        for (int column = 0; column < trial->columns; column++) {
            struct place place = {.mate = mate, .row = row, .column = column};
            const int last = (int)strlen(read) + trial->overhang - length_of(trial, &place);
            for (place.start = -trial->overhang; place.start <= last; place.start++)
                try_place(trial, read, place);
        }
    }
}

static bool covers(const struct place *outer, const struct place *inner)
{
    return outer->mate == inner->mate && outer->start <= inner->start && outer->end >= inner->end;
}

static void keep_best_hits(struct trial *trial)
{
    struct place *const end = trial->places + trial->place_count;
    for (struct place *place = trial->places; place < end; place++) {
        place->kept = true;
        for (const struct place *rival = trial->places; rival < end; rival++) {
            const bool longer = length_of(trial, rival) > length_of(trial, place);
            if ((trial->unique || rival->mate == place->mate) && rival->rank < place->rank)
                place->kept = false;
            if (trial->unique && rival->rank == place->rank && longer && covers(rival, place))
                place->kept = false;
        }
    }
}

/* Whether the place is as good as any of its barcode, which must be in its own mate. */
static bool is_best_barcode(const struct trial *trial, const struct place *place)
{
    for (const struct place *rival = trial->places; rival < trial->places + trial->place_count;
         rival++) {
        if (rival->row == place->row && rival->mate == place->mate &&
            rival->column == place->column &&
            (rival->rank < place->rank ||
             (rival->rank == place->rank && rival < place && place->mate == 0)))
            return false;
    }
    return place->mate == place->column;
}

static bool is_call(const struct trial *trial, const struct place *first,
                    const struct place *second)
{
    return first->mate < second->mate && first->row == second->row &&
           is_best_barcode(trial, first) && is_best_barcode(trial, second);
}

static bool is_beaten(const struct trial *trial, const struct place *first,
                      const struct place *second)
{
    const struct place *const end = trial->places + trial->place_count;
    for (const struct place *one = trial->places; one < end; one++) {
        for (const struct place *other = one; one->mate == 0 && other < end; other++) {
            const int lead = first->rank + second->rank - one->rank - other->rank;
            const bool longer = length_of(trial, one) + length_of(trial, other) >
                                length_of(trial, first) + length_of(trial, second);
            if ((lead > 0 ||
                 (lead == 0 && longer && covers(one, first) && covers(other, second))) &&
                is_call(trial, one, other))
                return true;
        }
    }
    return false;
}

static void keep_best_calls(struct trial *trial)
{
    struct place *const end = trial->places + trial->place_count;
    for (struct place *first = trial->places; first < end; first++) {
        for (struct place *second = first; second < end; second++) {
            if (is_call(trial, first, second) && !is_beaten(trial, first, second))
                first->kept = second->kept = true;
        }
    }
}

static int compare_places(const void *left_item, const void *right_item)
{
    const struct place *const left = left_item;
    const struct place *const right = right_item;
    const int orders[] = {left->mate - right->mate, left->start - right->start,
                          left->end - right->end, left->row - right->row,
                          left->column - right->column};
    size_t index = 0;
    while (index + 1 < COUNT_OF(orders) && orders[index] == 0)
        index++;
    return orders[index];
}

/* Leaves only the places that are kept, and none on a tie. */
static void choose(struct trial *trial)
{
    qsort(trial->places, (size_t)trial->place_count, sizeof *trial->places, compare_places);
    (trial->columns == 2 ? keep_best_calls : keep_best_hits)(trial);
    int count = 0;
    bool tied = false;
    for (int index = 0; index < trial->place_count; index++) {
        if (!trial->places[index].kept)
            continue;
        trial->places[count++] = trial->places[index];
        tied |= trial->unique && trial->places[index].row != trial->places[0].row;
    }
    trial->place_count = tied ? 0 : count;
}

static void expect_record(struct trial *trial, int first_read)
{
    trial->place_count = 0;
    for (int mate = 0; mate < trial->mates; mate++)
        find_places(trial, trial->reads[first_read + mate], mate);
    choose(trial);
    const struct place *const end = trial->places + trial->place_count;
    for (const struct place *place = trial->places; place < end && !trial->trims; place++)
        buffer_append_format(&trial->expected, "r%d\t%d\t%d\ts%d\t%d\t+\n", first_read,
                             place->start, place->end, place->row, place->errors);
    for (int mate = 0; mate < trial->mates && trial->trims && trial->place_count > 0; mate++) {
        const struct place *place = trial->places;
        while (place < end && place->mate != mate)
            place++;
        buffer_append_format(&trial->expected, ">r%d\n%.*s\n", first_read,
                             place < end ? place->start : LONGEST_READ,
                             trial->reads[first_read + mate]);
    }
}

static void make_trial(struct random *random, struct trial *trial)
{
    trial->rows = (int)random_between(random, 1, MOST_ROWS);
    trial->mates = (int)random_between(random, 1, 2);
    trial->unique = !random_one_in(random, 3);
    trial->columns = trial->mates == 2 && trial->unique && random_one_in(random, 2) ? 2 : 1;
    trial->allowance = (int)random_below(random, 3);
    trial->overhang = (int)random_below(random, 4);
    trial->trims = random_one_in(random, 2);
    for (int index = 0; index < 2 * trial->rows; index++)
        random_letters(random, "AC", (uint8_t *)trial->patterns[index / 2][index % 2],
                       random_between(random, 6, LONGEST_PATTERN));
    for (int index = 0; index < READS; index++)
        random_letters(
            random, "AAACCCG", (uint8_t *)trial->reads[index],
            random_between(random, LONGEST_PATTERN, random_one_in(random, 6) ? LONGEST_READ : 20));
    for (int index = 0; index < READS; index += trial->mates)
        expect_record(trial, index);
}

static bool save_files(const struct trial *trial, char *const paths[2])
{
    struct buffer files[2] = {0};
    buffer_append_string(&files[0], trial->columns == 2 ? "name,fwd,rev\n" : "name,sequence\n");
    for (int row = 0; row < trial->rows; row++)
        buffer_append_format(&files[0], trial->columns == 2 ? "s%d,%s,%s\n" : "s%d,%s\n%.0s", row,
                             trial->patterns[row][0], trial->patterns[row][1]);
    for (int index = 0; index < READS; index++)
        buffer_append_format(&files[1], ">r%d\n%s\n", index - index % trial->mates,
                             trial->reads[index]);
    const bool saved = check_save(paths[0], buffer_span(&files[0])) &&
                       check_save(paths[1], buffer_span(&files[1]));
    buffer_free(&files[0]);
    buffer_free(&files[1]);
    return saved;
}

static enum exit_status search(struct random *random, const struct trial *trial,
                               char *const paths[3])
{
    char allowance[] = {(char)('0' + trial->allowance), 0};
    char overhang[] = {(char)('0' + trial->overhang), 0};
    char *words[] = {"dnagrep",
                     "--no-notes",
                     "--strand=+",
                     "-k",
                     allowance,
                     "--overhang",
                     overhang,
                     "-f",
                     paths[0],
                     paths[1],
                     "--out",
                     paths[2],
                     trial->unique ? "--best=unique" : "--best=record",
                     trial->trims ? "--trim=after" : "--bed",
                     "--interleaved"};
    struct settings settings;
    enum exit_status status = STATUS_ERROR;
    if (cli_parse((int)COUNT_OF(words) - (trial->mates == 1), words, &settings) == CLI_RUN) {
        settings.source.pool = random_pool(random);
        settings.source.piece_size = random_one_in(random, 4) ? 0 : 64;
        status = grep_run(&settings);
        pool_free(settings.source.pool);
    }
    cli_free(&settings);
    return status;
}

static bool chooses_as_defined(struct random *random)
{
    struct trial trial = {0};
    char *const paths[] = {check_temporary_file(), check_temporary_file(), check_temporary_file()};
    struct buffer printed = {0};
    struct fault fault;
    make_trial(random, &trial);
    bool good = save_files(&trial, paths) &&
                search(random, &trial, paths) ==
                    (trial.expected.length > 0 ? STATUS_SELECTED : STATUS_NOTHING) &&
                source_read_file(paths[2], NULL, &printed, &(struct notes){0}, &fault) &&
                span_equals(buffer_span(&printed), buffer_span(&trial.expected));
    if (!good)
        check_failed("printed %.*s, not %.*s", SPAN_SHOWN(buffer_span(&printed)),
                     SPAN_SHOWN(buffer_span(&trial.expected)));
    for (size_t index = 0; index < COUNT_OF(paths); index++) {
        good &= unlink(paths[index]) == 0;
        memory_free(paths[index]);
    }
    buffer_free(&printed);
    buffer_free(&trial.expected);
    return good;
}

int main(void)
{
    static const struct property properties[] = {
        {"best hits, samples and cuts are those of brute force", chooses_as_defined, 600},
    };
    return check_properties(properties, COUNT_OF(properties));
}
