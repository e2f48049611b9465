#include "search/input.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/names.h"
#include "engine/regex/cutter.h"
#include "index/reader.h"
#include "input/source/source.h"

#define LARGEST_PRIVATE_FILE (1 * MIB)
#define PRIVATE_CHUNK (8 * MIB)  /* usually holds a private file whole, even a compressed one */
#define SHARED_CHUNK (256 * KIB) /* large, as passing a job between threads takes microseconds */
/* A search that needs a wider margin reads whole records instead of slices. */
#define LARGEST_MARGIN (256 * MIB)
#define LARGEST_ROOM (64 * KIB)

enum {
    /* Slices repeat their margins, so a chunk is made several times as large as its margin. */
    MARGINS_PER_CHUNK = 8,
    MOST_SAMPLED_FILES = 32,
    USUAL_COMPRESSION = 3,
};

static bool open_files(const struct input_request *request, struct input *input)
{
    const struct search_options *const options = request->options;
    struct reader_request wanted = {
        .path = input->paths[0],
        .mate_path = input->paths[1],
        .interleaved = options->interleaved,
        .prompt = request->prompt,
        .format = options->format,
        .source = request->source,
        .cancelled = request->cancelled,
        .copy = input->copy,
        .gaps = options->gaps,
        .headers_only = options->by_name || request->headers_only,
    };
    if (wanted.cancelled == NULL && request->source.pool != NULL)
        wanted.cancelled = &input->abandoned;
    if (input->sharing == INPUT_PRIVATE)
        wanted.source.pool = NULL;
    if ((input->source = reader_open(&wanted, &input->fault)) != NULL)
        input->facts = *reader_facts(input->source);
    return input->source != NULL;
}

static enum read_result read_files(struct input *input, struct chunk *chunk, struct fault *fault)
{
    return reader_poll(input->source, &input->shape, chunk, fault);
}

static void close_files(struct input *input)
{
    reader_close(input->source);
}

static const struct input_kind files = {
    .open = open_files, .read = read_files, .close = close_files, .heeds_cuts = true};

struct index_source {
    struct index_reader reader;
    bool borrowed;
};

static bool open_index(const struct input_request *request, struct input *input)
{
    struct index *const index =
        request->index != NULL ? request->index : index_open(input->paths[0], &input->fault);
    if (index == NULL)
        return false;
    struct index_source *const source = input->source = memory_allocate(1, sizeof *source);
    *source = (struct index_source){.reader.index = index, .borrowed = request->index != NULL};
    input->facts = index_reader_facts(index);
    return true;
}

/* Seeds let the reader skip letters and records, which it cannot do if they are all needed. */
static void seed_index(const struct input_request *request, struct input *input)
{
    struct index_reader *const reader = &((struct index_source *)input->source)->reader;
    const bool everything = input->shape.whole_records || input->needs.every_record;
    candidates_plan(&reader->candidates, reader->index,
                    everything ? NULL : input->goal.matcher->seeds);
    if (request->explains)
        candidates_describe(&reader->candidates, reader->index, &input->explanation);
}

static enum read_result read_index(struct input *input, struct chunk *chunk, struct fault *fault)
{
    return index_reader_next(&((struct index_source *)input->source)->reader, &input->shape, chunk,
                             fault);
}

static void close_index(struct input *input)
{
    struct index_source *const source = input->source;
    candidates_free(&source->reader.candidates);
    if (!source->borrowed)
        index_close(source->reader.index);
    memory_free(source);
}

static const struct input_kind indexes = {.open = open_index,
                                          .start = seed_index,
                                          .read = read_index,
                                          .close = close_index,
                                          .skips_records = true};

/* The size of a regular file; false for anything else. "-" is standard input. */
static bool size_of(const char *path, uint64_t *size)
{
    struct stat status;
    const int result = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status);
    if (result != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

bool input_is_index(const char *path)
{
    char start[sizeof INDEX_MAGIC - 1];
    uint64_t size = 0;
    const int descriptor = size_of(path, &size) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return false;
    const bool whole = pread(descriptor, start, sizeof start, 0) == sizeof start;
    close(descriptor);
    return whole && memcmp(start, INDEX_MAGIC, sizeof start) == 0;
}

bool input_check_index(const struct search_options *options, const char *path, struct fault *fault)
{
    const struct match_options *const match = &options->rules.match;
    if (options->by_name || options->paired || options->interleaved || match->whole_words ||
        match->whole_lines)
        return fault_set(fault,
                         "%s: an index has no headers, mates or lines, which --by-name, --paired, "
                         "--interleaved, -w and -x need; search the file itself",
                         path);
    if (options->gaps == GAPS_DROPPED)
        return fault_set(
            fault, "%s: an index has its gaps or not as it was built; leave out --drop-gaps", path);
    return !options->alphabet_given || options->surely_dna || options->rules.genetic_code != 0 ||
           fault_set(fault, "%s: an index is of DNA; leave out --alphabet", path);
}

uint64_t input_expected_letters(const char *const *paths, size_t count)
{
    const size_t sampled = size_min(count, MOST_SAMPLED_FILES);
    uint64_t total = 0;
    for (size_t index = 0; index < sampled; index++) {
        const char *const path = paths[index * count / sampled];
        uint64_t size = 0;
        if (!size_of(path, &size))
            return 0;
        total += 1 + (name_says_compressed(path) ? USUAL_COMPRESSION * size : size);
    }
    return sampled > 0 ? total / sampled * count : 0;
}

static enum input_sharing choose_sharing(const struct input_request *request,
                                         const struct input *input, bool several_files)
{
    uint64_t size = 0;
    uint64_t mate_size = 0;
    if (input->failed || request->source.pool == NULL)
        return INPUT_SHARED;
    if (!size_of(input->paths[0], &size) ||
        (input->paths[1] != NULL && !size_of(input->paths[1], &mate_size)))
        return request->may_stop_early ? INPUT_IN_TURN : INPUT_SHARED;
    const bool small =
        size + mate_size <= LARGEST_PRIVATE_FILE && strcmp(input->paths[0], "-") != 0;
    return small && several_files ? INPUT_PRIVATE : INPUT_SHARED;
}

struct input *input_next(const struct input_request *request, struct walk *walk)
{
    struct input *const input = memory_zeroed(1, sizeof *input);
    enum walk_result result = walk_next(walk, &input->paths[0], &input->fault);
    if (result == WALK_END) {
        memory_free(input);
        return NULL;
    }
    if (request->options->paired) {
        struct fault fault;
        const enum walk_result mate = walk_next(walk, &input->paths[1], &fault);
        if (result == WALK_FILE && mate == WALK_END)
            fault_set(&fault, "%s: --paired takes files in twos, and this one has no mate",
                      input->paths[0]);
        if (result == WALK_FILE && mate != WALK_FILE) {
            input->fault = fault;
            result = WALK_FAULT;
        }
    }
    input->kind = request->indexed ? &indexes : &files;
    input->failed = result != WALK_FILE;
    input->sharing = choose_sharing(request, input, walk_has_several(walk));
    return input;
}

void input_free(struct input *input)
{
    if (input == NULL)
        return;
    if (input->source != NULL)
        input->kind->close(input);
    buffer_free(&input->explanation);
    memory_free(input->paths[0]);
    memory_free(input->paths[1]);
    memory_free(input);
}

static enum circles circles_of(const struct search_options *options)
{
    if (options->by_name || window_is_set(options->rules.match.window))
        return CIRCLES_NONE;
    return options->circular ? CIRCLES_ALL : CIRCLES_MARKED;
}

/* An exact hit beats all others, but they may still keep it from being left by --no-overlap, and it
 * says nothing of the second barcode that a sample needs. */
static bool exact_suffices(const struct needs *needs, const struct matcher *matcher)
{
    if (matcher == NULL || matcher->name_indexes != NULL ||
        (needs->trim != TRIM_NONE && needs->no_overlap))
        return false;
    if (needs->best == BEST_NONE)
        return !needs->every_hit && !needs->leftmost_hit;
    return needs->best != BEST_PATTERN;
}

bool input_admit(struct input *input, const struct search *search, const struct needs *needs)
{
    const struct search_options *const options = search_options_of(search);
    input->failed = !search_suits(search, &input->facts, &input->fault);
    if (input->failed)
        return false;
    input->compiled = search_for_input(search, &input->facts);
    if (input->compiled->failed)
        return false;
    input->needs = *needs;
    input->goal = (struct finder_goal){
        .matcher = input->compiled->matcher,
        .circles = circles_of(options),
        .flank = needs->flank,
        .lines = input->facts.format == FORMAT_TEXT || options->by_name,
        .first_hit_only = !needs->every_hit && !needs->best_hit && needs->best == BEST_NONE,
        .exact_suffices = exact_suffices(needs, input->compiled->matcher),
    };
    atomic_init(&input->guess, guesses_left_open(options, &input->facts, input->compiled));
    return true;
}

static size_t find_cut(const void *cutter, struct span letters, size_t from)
{
    return cutter_find(cutter, letters, from);
}

void input_plan_chunks(const struct input_request *request, struct input *input)
{
    const struct finder_goal *const goal = &input->goal;
    const size_t margin = finder_margin(goal);
    const bool chained = finder_is_chained(goal);
    const struct cutter *const cutter = input->kind->heeds_cuts ? finder_cutter(goal) : NULL;
    struct chunk_shape *const shape = &input->shape;
    *shape = (struct chunk_shape){
        .size = finder_preferred_letters(goal),
        .keep_raw = input->needs.raw || request->options->by_name,
        .room = goal->circles == CIRCLES_ALL ? size_min(margin, LARGEST_ROOM) : 0,
    };
    shape->whole_records = shape->keep_raw || goal->circles == CIRCLES_ALL ||
                           margin > LARGEST_MARGIN || (chained && cutter == NULL);
    if (!shape->whole_records) {
        shape->margin = margin + (chained ? cutter_margin(cutter) : 0);
        shape->size = size_max(shape->size, MARGINS_PER_CHUNK * shape->margin);
        shape->find_cut = chained ? find_cut : NULL;
        shape->cut_context = cutter;
    }
    if (request->source.pool != NULL)
        shape->size =
            size_max(shape->size, input->sharing == INPUT_PRIVATE ? PRIVATE_CHUNK : SHARED_CHUNK);
    if (request->source.piece_size != 0)
        shape->size = request->source.piece_size;
    if (input->kind->start != NULL)
        input->kind->start(request, input);
}

bool input_lay_out(const struct search_options *options, const struct input *input,
                   struct chunk *chunk)
{
    if (options->by_name && input->facts.format != FORMAT_TEXT)
        chunk_put_headers_for_letters(chunk);
    guesses_note_chunk(input->guess, input->facts.name, chunk);
    return finder_lay_out(&input->goal, chunk);
}
