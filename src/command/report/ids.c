/* --ids: gives each record whose ID is listed an empty hit, which selects it. */
#include <stdbool.h>
#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "base/span.h"
#include "base/word.h"
#include "input/chunk.h"
#include "input/source/source.h"
#include "report/report.h"

/* The IDs are kept in the list's order, and found through a table with open addressing, at most
 * half full. A slot holds part of the hash, so that a probe rarely has to look at an ID itself. */
struct slot {
    uint32_t entry; /* counting from 1; 0 if the slot is free */
    uint32_t hash;
};

/* One ID from the list. A line with a comma may give two entries; see struct readings. */
struct entry {
    const uint8_t *bytes;
    uint64_t mark;
    uint32_t first; /* the first entry with this ID, which holds the mark for all repeats */
    uint32_t length : 30;
    uint32_t has_other : 1; /* the next entry is the line's other reading */
    /* Whether to report the ID if it is not found: 0 for comments, headings and second readings. */
    uint32_t expected : 1;
};

#define LONGEST_ID (((size_t)1 << 30) - 1)

struct key {
    struct span stem;
    uint64_t hash;
};

enum {
    /* IDs are prefetched and then inserted in batches, so that their cache misses overlap. */
    ADDED_AT_ONCE = 32,
};

struct id_set {
    struct slot *slots;
    struct entry *entries;
    size_t entry_count;
    size_t mask;
    struct key waiting[ADDED_AT_ONCE];
    size_t waiting_count;
};

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}

static inline struct key key_of(struct span id)
{
    const struct span stem = chunk_id_stem(id);
    uint64_t hash = stem.length;
    uint64_t last = 0;
    if (stem.length >= sizeof last) {
        for (size_t at = 0; at + sizeof last < stem.length; at += sizeof last)
            hash = mix(hash, word_load(stem.bytes + at));
        last = word_load(stem.bytes + stem.length - sizeof last);
    } else {
        for (size_t at = 0; at < stem.length; at++)
            last = last << 8 | stem.bytes[at];
    }
    return (struct key){stem, mix(mix(hash, last), 0)};
}

static struct span id_of(const struct entry *entry)
{
    return (struct span){entry->bytes, entry->length};
}

/* The slot that holds the key, or the free one where it belongs. */
static struct slot *find_slot(const struct id_set *set, struct key key)
{
    for (size_t index = (size_t)key.hash;; index++) {
        struct slot *const slot = &set->slots[index & set->mask];
        if (slot->entry == 0 ||
            (slot->hash == key.hash >> 32 &&
             span_equals(key.stem, chunk_id_stem(id_of(&set->entries[slot->entry - 1])))))
            return slot;
    }
}

/* Prefetches the slot at which id_set_find will start to look for this ID. */
static void id_set_foresee(const struct id_set *set, struct span id)
{
    __builtin_prefetch(&set->slots[key_of(id).hash & set->mask]);
}

static void add_waiting(struct id_set *set)
{
    uint32_t entry = (uint32_t)(set->entry_count - set->waiting_count);
    for (const struct key *key = set->waiting; key < set->waiting + set->waiting_count;
         key++, entry++) {
        if (key->stem.length == 0)
            continue;
        struct slot *const slot = find_slot(set, *key);
        if (slot->entry == 0)
            *slot = (struct slot){entry + 1, (uint32_t)(key->hash >> 32)};
        set->entries[entry].first = slot->entry - 1;
    }
    set->waiting_count = 0;
}

static void add(struct id_set *set, struct span id, bool has_other, bool expected)
{
    id.length = size_min(id.length, LONGEST_ID);
    set->entries[set->entry_count] = (struct entry){
        id.bytes, 0, (uint32_t)set->entry_count, id.length & LONGEST_ID, has_other, expected};
    set->entry_count++;
    const struct key key = key_of(id);
    __builtin_prefetch(&set->slots[key.hash & set->mask]);
    set->waiting[set->waiting_count++] = key;
    if (set->waiting_count == ADDED_AT_ONCE)
        add_waiting(set);
}

static struct span skip_blanks(struct span text)
{
    while (text.length > 0 && text.bytes[0] <= ' ')
        text = span_slice(text, 1, text.length);
    return text;
}

static struct span up_to(struct span text, uint8_t stop)
{
    const uint8_t *const found = memchr(text.bytes, stop, text.length);
    return found == NULL ? text : span_slice(text, 0, (size_t)(found - text.bytes));
}

/* A comma may belong to the ID, or end the first column of a table, so a line has two readings. */
struct readings {
    struct span word;
    struct span cell;
};

static struct readings read_line(struct span line)
{
    line = skip_blanks(line);
    const bool quoted = span_starts_with(line, "\"");
    if (quoted)
        line = skip_blanks(up_to(span_slice(line, 1, line.length), '"'));
    if (span_starts_with(line, "> ") || span_starts_with(line, "@ "))
        line = skip_blanks(span_slice(line, 1, line.length));
    const struct span word = ascii_take_word(&line);
    return (struct readings){word, quoted ? word : up_to(word, ',')};
}

/* `*at_top` stays true until the first line with an ID, the only one that may be a heading.
 * Headings and comments are entered too, in case they are real IDs, but are not reported as
 * missing. */
static void add_line(struct id_set *set, struct span line, bool *at_top)
{
    const struct readings id = read_line(line);
    const bool idle = id.cell.length == 0 || id.cell.bytes[0] == '#';
    const bool heading =
        *at_top &&
        ascii_is_listed(
            id.cell, "id ids name names read_id readid read_name qname seq_id seqid accession x");
    *at_top &= idle;
    add(set, id.cell, id.cell.length < id.word.length, !idle && !heading);
    if (id.cell.length < id.word.length)
        add(set, id.word, false, false);
}

static struct span take_line(struct span *list)
{
    const struct span line = up_to(*list, '\n');
    *list = span_slice(*list, size_min(line.length + 1, list->length), list->length);
    return line;
}

/* `list` must outlive the set. */
static struct id_set *id_set_create(struct span list)
{
    const bool commas = list.length > 0 && up_to(list, ',').length < list.length;
    size_t most = 0;
    for (struct span rest = list; rest.length > 0;) {
        const struct span line = take_line(&rest);
        most += commas && up_to(line, ',').length < line.length ? 2 : 1;
    }
    if (most >= UINT32_MAX)
        memory_exhausted();
    size_t size = 2;
    while (size < 2 * most)
        size *= 2;
    struct id_set *const set = memory_allocate(1, sizeof *set);
    *set = (struct id_set){.slots = memory_table(size, sizeof *set->slots),
                           .entries = memory_large(most + 1, sizeof *set->entries),
                           .mask = size - 1};
    for (bool at_top = true; list.length > 0;)
        add_line(set, take_line(&list), &at_top);
    add_waiting(set);
    return set;
}

static void id_set_free(struct id_set *set)
{
    memory_free(set->slots);
    memory_free(set->entries);
    memory_free(set);
}

/* Returns a pointer to the ID's mark, or NULL if the ID is not listed. IDs are compared by
 * chunk_id_stem(). A mark starts as 0, and the caller sets it to any other value to record that the
 * ID was found. */
static uint64_t *id_set_find(struct id_set *set, struct span id)
{
    const struct slot *const slot = find_slot(set, key_of(id));
    return slot->entry != 0 ? &set->entries[slot->entry - 1].mark : NULL;
}

/* Returns how many lines of the list have an ID whose mark is still 0, and sets `first` to the
 * first of those IDs. */
static size_t id_set_count_unmarked(const struct id_set *set, struct span *first)
{
    const struct entry *const entries = set->entries;
    size_t count = 0;
    for (const struct entry *entry = entries; entry < entries + set->entry_count; entry++) {
        if (entry->expected && entries[entry->first].mark == 0 &&
            !(entry->has_other && entries[entry[1].first].mark != 0) && count++ == 0)
            *first = id_of(entry);
    }
    return count;
}

struct ids {
    struct step step;
    struct buffer list;
    struct id_set *set;
    bool shares_set;

    uint32_t input; /* counting from 1 */
    bool noted_several;
};

/* A record whose ID is listed. */
struct sighting {
    uint64_t *mark;
    struct span id;
    uint32_t header_hash;
};

/* Hashes the header after the ID, to detect different headers that share an ID within one input.
 * Returns 0 for FASTQ and for mates, since two mates share an ID and their headers may differ. */
static uint32_t hash_header(const struct ids *ids, const struct excerpt *excerpt)
{
    const struct input_facts *const facts = ids->step.chain->facts;
    uint32_t hash = 0;
    for (size_t at = excerpt->id.length;
         facts->format != FORMAT_FASTQ && facts->mate_name == NULL && at < excerpt->header.length;
         at++)
        hash = hash * 131 + excerpt->header.bytes[at];
    return hash;
}

/* A mark holds the input's number in its top half and the header's hash in its bottom half. */
static void mark_found(struct ids *ids, const struct sighting *sighting)
{
    struct report *const report = report_of(&ids->step);
    uint64_t *const mark = sighting->mark;
    const uint64_t own = (uint64_t)ids->input << 32 | sighting->header_hash;
    if (*mark >> 32 == ids->input && *mark != own && !ids->noted_several) {
        ids->noted_several = true;
        notes_add(&report->chain.notes, NOTE_ID_OF_SEVERAL,
                  "%s: '%.*s' is the ID of several different headers, and selects them all; to "
                  "match whole headers, use --by-name -x -f in place of --ids",
                  report->chain.facts->name, SPAN_SHOWN(sighting->id));
    }

    *mark = own;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct ids *const ids = (struct ids *)step;
    const struct hit whole = {.start = excerpt->base, .end = excerpt->base};
    struct excerpt listed = *excerpt;
    listed.hits = &whole;
    uint64_t *const mark = id_set_find(ids->set, chain_record_name(step->chain, excerpt));
    if (mark != NULL) {
        const struct sighting sighting = {mark, excerpt->id, hash_header(ids, excerpt)};
        if (step->log != NULL)
            buffer_append(step->log, &sighting, sizeof sighting);
        else
            mark_found(ids, &sighting);
    }
    listed.count = mark != NULL;
    step_pass_on(step, &listed);
}

static void merge(struct step *step, struct span log)
{
    const struct sighting *const sightings = (const void *)log.bytes;
    for (size_t index = 0; index < log.length / sizeof *sightings; index++)
        mark_found((struct ids *)step, &sightings[index]);
}

void ids_step_foresee(const struct step *step, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    const size_t end = chunk_find_record(chunk, 0, range->to);
    for (size_t index = chunk_find_record(chunk, 0, range->from); index < end; index++)
        id_set_foresee(((const struct ids *)step)->set,
                       chunk_record_id(chunk, &chunk->records[index]));
}

static void begin_input(struct step *step)
{
    ((struct ids *)step)->input++;
}

void ids_step_note_missing(struct step *step)
{
    struct ids *const ids = (struct ids *)step;
    struct span first = {0};
    const size_t missing = id_set_count_unmarked(ids->set, &first);
    if (missing > 0)
        notes_add(&step->chain->notes, NOTE_IDS_NOT_FOUND,
                  "%s: %zu %s not found, the first being '%.*s'; an ID is a header's first word, "
                  "and --by-name -f finds any part of a header",
                  source_name(report_of(step)->settings->ids_path), missing,
                  missing == 1 ? "ID was" : "IDs were", SPAN_SHOWN(first));
}

static void release(struct step *step)
{
    struct ids *const ids = (struct ids *)step;
    if (!ids->shares_set)
        id_set_free(ids->set);
    buffer_free(&ids->list);
}

static bool read_list(const char *path, struct buffer *list, struct notes *notes,
                      struct fault *fault)
{
    if (!source_read_file(path, NULL, list, notes, fault))
        return false;
    if (list->length > 0 && memchr(list->bytes, 0, list->length) != NULL)
        return fault_set(fault, "%s: not a text file; --ids needs a list with an ID on each line",
                         source_name(path));
    return true;
}

static struct ids *create(struct report *report)
{
    struct ids *const ids = memory_zeroed(1, sizeof *ids);
    ids->step = (struct step){.take = take,
                              .begin_input = begin_input,
                              .release = release,
                              .merge = merge,
                              .chain = &report->chain};
    return ids;
}

struct step *ids_step_share(const struct step *other, struct report *report)
{
    struct ids *const ids = create(report);
    ids->set = ((const struct ids *)other)->set;
    ids->shares_set = true;
    return &ids->step;
}

struct step *ids_step_create(struct report *report, struct fault *fault)
{
    struct buffer list = {0};
    if (!read_list(report->settings->ids_path, &list, &report->chain.notes, fault)) {
        buffer_free(&list);
        return NULL;
    }
    struct ids *const ids = create(report);
    ids->list = list;
    ids->set = id_set_create(buffer_span(&list));
    return &ids->step;
}
