/* Tests whether a place is a cut, by following all the matches that could start before it at once.
 *
 * The state is a set of offsets in a window around the place: those that some match may have
 * reached. It begins as every offset before the place, and each part of the regex moves it on. The
 * place is a cut if no offset ends up after it. For AC+G, on letters TACCGT that are numbered from
 * 0:
 *
 *                   place 2   place 5
 *     starts        0 1       0 1 2 3 4
 *     after A       2         2
 *     after C+      3 4       3 4
 *     after G       5         5
 *
 * ACCG spans place 2, so the search leaps to that match's end, and finds that place 5 is a cut.
 *
 * Every doubt counts against a cut. Letters that the caller has not supplied match anything. A
 * match may enter from the left of the window at any of the regex's letters. One that leaves on the
 * right, or that takes too long to follow, is taken to span the place. Anchors and look-arounds are
 * taken to hold. So a true cut may be missed, which only makes a slice longer, but no false one is
 * reported. */
#include "engine/regex/cutter.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/regex/outline.h"

enum {
    MOST_WORDS = 64, /* the largest window, in words of 64 letters */
    /* if a regex looks further than this beyond its match, no record is cut */
    MOST_CONTEXT = 4096,
    MOST_TRIES = 12,
    MOST_ADVANCE = 512,  /* from the first place tried to the last */
    MOST_VISITS = 20000, /* of nodes, in one trial */
    MOST_CLASSES = 32,   /* the bits of known_classes */
};

struct strand {
    struct outline outline;
    bool minus;
    size_t words; /* of its window, which has the place at its middle */
};

struct cutter {
    struct strand *strands;
    size_t count;
    size_t margin;
};

/* Bit i stands for a match that has come as far as the window's letter i. */
struct offsets {
    uint64_t words[MOST_WORDS];
};

struct trial {
    const struct strand *strand;
    const uint8_t *place;
    size_t before; /* the letters supplied on each side of the place, along the strand */
    size_t after;
    struct offsets taken[MOST_CLASSES];
    uint32_t known_classes;
    size_t visits;
    bool escaped; /* a match left the window, or the visits ran out: the place is not a cut */
};

/* The offsets in the window whose letters a letter node may match. It is computed once per
 * class. */
static const struct offsets *letters_taken(struct trial *trial, uint32_t letter)
{
    const struct strand *const strand = trial->strand;
    const uint32_t class = strand->outline.class_of_node[letter];
    struct offsets *const taken = &trial->taken[class];
    if ((trial->known_classes >> class & 1) != 0)
        return taken;
    const bool *const takes = outline_takes(&strand->outline, letter, strand->minus);
    const ptrdiff_t half = (ptrdiff_t)strand->words * 32;
    memset(taken->words, 0, strand->words * sizeof *taken->words);
    for (ptrdiff_t at = -half; at < half; at++) {
        const bool known = at >= -(ptrdiff_t)trial->before && at < (ptrdiff_t)trial->after;
        const uint64_t bit = !known || takes[trial->place[strand->minus ? -1 - at : at]];
        taken->words[(size_t)(at + half) / 64] |= bit << (size_t)(at + half) % 64;
    }
    trial->known_classes |= 1U << class;
    return taken;
}

static void take_letter(struct trial *trial, uint32_t letter, struct offsets *offsets)
{
    const struct offsets *const taken = letters_taken(trial, letter);
    uint64_t carry = 0;
    offsets->words[0] |= 1;
    for (size_t word = 0; word < trial->strand->words; word++) {
        const uint64_t moving = offsets->words[word] & taken->words[word];
        offsets->words[word] = moving << 1 | carry;
        carry = moving >> 63;
    }
    trial->escaped |= carry != 0;
}

/* Adds `more` to `offsets`, and returns whether any offset was new. */
static bool add_offsets(const struct trial *trial, struct offsets *offsets,
                        const struct offsets *more)
{
    uint64_t added = 0;
    for (size_t word = 0; word < trial->strand->words; word++) {
        added |= more->words[word] & ~offsets->words[word];
        offsets->words[word] |= more->words[word];
    }
    return added != 0;
}

static void copy_offsets(const struct trial *trial, struct offsets *copy,
                         const struct offsets *offsets)
{
    memcpy(copy->words, offsets->words, trial->strand->words * sizeof *copy->words);
}

/* Replaces the offsets with those that can be reached from them by matching the node. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than the tree */
static void follow(struct trial *trial, uint32_t index, struct offsets *offsets)
{
    const struct regex_node *const nodes = trial->strand->outline.tree.nodes;
    const struct regex_node *const node = &nodes[index];
    struct offsets first;
    struct offsets branch;
    trial->escaped |= ++trial->visits > MOST_VISITS;
    if (node->kind == REGEX_LETTER) {
        take_letter(trial, index, offsets);
    } else if (node->kind == REGEX_SEQUENCE) {
        for (uint32_t child = node->first_child; child != 0 && !trial->escaped;
             child = nodes[child].next_sibling)
            follow(trial, child, offsets);
    } else if (node->kind == REGEX_CHOICE) {
        copy_offsets(trial, &first, offsets);
        memset(offsets->words, 0, trial->strand->words * sizeof *offsets->words);
        for (uint32_t child = node->first_child; child != 0; child = nodes[child].next_sibling) {
            copy_offsets(trial, &branch, &first);
            follow(trial, child, &branch);
            add_offsets(trial, offsets, &branch);
        }
    } else if (node->kind == REGEX_REPEAT) {
        for (uint32_t round = 0; round < node->least && !trial->escaped; round++)
            follow(trial, node->first_child, offsets);
        for (uint32_t round = node->least; round < node->most && !trial->escaped; round++) {
            copy_offsets(trial, &branch, offsets);
            follow(trial, node->first_child, &branch);
            if (!add_offsets(trial, offsets, &branch))
                break;
        }
    }
}

/* How far past the place, along the strand, the furthest match that spans it may end. Returns 0 if
 * no match can span it. */
static size_t overhang(const struct strand *strand, struct span letters, size_t place)
{
    const size_t rest = letters.length - place;
    struct trial trial;
    trial.strand = strand;
    trial.place = letters.bytes + place;
    trial.before = strand->minus ? rest : place;
    trial.after = strand->minus ? place : rest;
    trial.known_classes = 0;
    trial.visits = 0;
    trial.escaped = false;
    const size_t half = strand->words / 2;
    struct offsets ends = {0};
    memset(ends.words, 0xff, half * sizeof *ends.words);
    follow(&trial, strand->outline.tree.root, &ends);
    for (size_t word = strand->words; word-- > half && !trial.escaped;) {
        if (ends.words[word] != 0)
            return (word - half) * 64 + 63 - (size_t)__builtin_clzll(ends.words[word]);
    }
    return trial.escaped ? half * 64 : 0;
}

size_t cutter_find(const struct cutter *cutter, struct span letters, size_t from)
{
    size_t place = from;
    for (size_t tries = 0;
         tries < MOST_TRIES && place <= size_min(from + MOST_ADVANCE, letters.length); tries++) {
        size_t leap = 0;
        for (size_t index = 0; index < cutter->count && leap == 0; index++)
            leap = overhang(&cutter->strands[index], letters, place);
        if (leap == 0)
            return place;
        place += size_min(leap, MOST_ADVANCE / 4);
    }
    return CUTTER_NONE;
}

/* Sizes the window so that each half is longer than most matches. Otherwise, a match that is
 * assumed to enter from the left could often reach the place, and few cuts would be found. */
static size_t window_words(const struct regex_tree *tree)
{
    const struct regex_node *const root = &tree->nodes[tree->root];
    size_t usual = root->longest != REGEX_UNBOUNDED ? root->longest : root->shortest;
    for (size_t index = 0; index < tree->count && root->longest == REGEX_UNBOUNDED; index++) {
        const struct regex_node *const node = &tree->nodes[index];
        if (node->kind == REGEX_REPEAT)
            usual += node->most != REGEX_UNBOUNDED ? node->most - node->least : 16;
    }
    return 2 * (size_min(usual, MOST_WORDS * 32 - 1) / 64 + 1);
}

static bool add_strand(struct cutter *cutter, const struct needle *needle)
{
    struct strand *const strand = &cutter->strands[cutter->count];
    if (!outline_create(&strand->outline, (struct span){needle->letters, needle->length},
                        OUTLINE_DNA))
        return false;
    cutter->count++;
    strand->minus = needle->minus;
    strand->words = window_words(&strand->outline.tree);
    const size_t context = outline_context(&strand->outline);
    cutter->margin =
        size_max(cutter->margin, 2 * (MOST_ADVANCE + size_max(context, strand->words * 32)));
    return context <= MOST_CONTEXT && strand->outline.class_count <= MOST_CLASSES;
}

struct cutter *cutter_create(const struct query *query)
{
    struct cutter *const cutter = memory_zeroed(1, sizeof *cutter);
    size_t regexes = 0;
    for (size_t index = 0; index < query->needle_count; index++)
        regexes += query->needles[index].kind == PATTERN_REGEX;
    cutter->strands = memory_allocate(regexes, sizeof *cutter->strands);
    bool possible = query->rule->options.alphabet == ALPHABET_DNA;
    for (size_t index = 0; index < query->needle_count && possible; index++)
        possible = query->needles[index].kind != PATTERN_REGEX ||
                   add_strand(cutter, &query->needles[index]);
    if (possible)
        return cutter;
    cutter_free(cutter);
    return NULL;
}

void cutter_free(struct cutter *cutter)
{
    if (cutter == NULL)
        return;
    for (size_t index = 0; index < cutter->count; index++)
        outline_free(&cutter->strands[index].outline);
    memory_free(cutter->strands);
    memory_free(cutter);
}

size_t cutter_margin(const struct cutter *cutter)
{
    return cutter->margin;
}
