/* Two primers are partners if they share a table row, if their names differ only in the word for
 * their side (x_F and x_R), or if they are the only two. */
#include "pattern/primer_pairs.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"

struct primer {
    struct span stem; /* the name before its side */
    struct span tail; /* the name after its side, without any _alt suffix */
    uint32_t index;
    bool forward;
};

static bool is_joint(uint8_t byte)
{
    return ascii_is_among(byte, "_-. ");
}

/* The name without its _alt suffix, which may have a number or one letter after it. */
static struct span without_alt(struct span name)
{
    for (size_t at = 0, end = strlen("_alt"); end <= name.length; at++, end++) {
        if (is_joint(name.bytes[at]) && ascii_is_listed(span_slice(name, at + 1, end), "alt") &&
            (name.length <= end + 1 || ascii_skip(name, end, "_0123456789") == name.length))
            return span_slice(name, 0, at);
    }
    return name;
}

/* The part of the tail that identifies the pair. Usually all of it does (x_F2, x_F_inner), but
 * newer ARTIC schemes put the number of an alternative primer there (x_LEFT_1). */
static struct span distinguishing_tail(struct span side, struct span tail)
{
    if (ascii_is_listed(side, "LEFT RIGHT") && ascii_at(tail, 0) == '_' &&
        ascii_skip(tail, 1, "0123456789") == tail.length)
        tail.length = 0;
    return without_alt(tail);
}

/* Splits the name at its last word for a side, such as F or RIGHT. Returns false if it has none. */
static bool parse_name(struct span name, struct primer *primer)
{
    for (size_t joint = name.length; joint-- > 0;) {
        if (!is_joint(name.bytes[joint]))
            continue;
        size_t end = joint + 1;
        while (ascii_is_letter(ascii_at(name, end)))
            end++;
        const struct span word = span_slice(name, joint + 1, end);
        primer->forward = ascii_is_listed(word, "LEFT F fwd fw for forward");
        if (primer->forward || ascii_is_listed(word, "RIGHT R rev rv reverse")) {
            primer->stem = without_alt(span_slice(name, 0, joint));
            primer->tail = distinguishing_tail(word, ascii_rest(name, end));
            return true;
        }
    }
    return false;
}

static int compare_names(const struct primer *left, const struct primer *right)
{
    const int order = span_compare(left->stem, right->stem);
    return order != 0 ? order : span_compare(left->tail, right->tail);
}

static int compare_primers(const void *left_item, const void *right_item)
{
    const struct primer *const left = left_item;
    const struct primer *const right = right_item;
    const int order = compare_names(left, right);
    return order != 0 ? order : (left->index > right->index) - (left->index < right->index);
}

static bool fail_alone(const struct pattern_set *primers, size_t index, struct fault *fault)
{
    return fault_set(fault,
                     "--amplicon: primer '%.*s' has no partner; give just two primers, two "
                     "sequence columns, or names that end in _F and _R, _fwd and _rev, or _LEFT "
                     "and _RIGHT",
                     SPAN_SHOWN(pattern_name(primers, index)));
}

/* Sets each role's `pair` to the index of the pair's first primer. */
static bool group_by_name(const struct pattern_set *primers, struct primer *named, size_t count,
                          struct primer_role *roles, struct fault *fault)
{
    qsort(named, count, sizeof *named, compare_primers);
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool both_sides = false;
        for (; end < count && compare_names(&named[first], &named[end]) == 0; end++) {
            roles[named[end].index] =
                (struct primer_role){.pair = named[first].index, .forward = named[end].forward};
            both_sides |= named[end].forward != named[first].forward;
        }
        if (!both_sides)
            return fail_alone(primers, named[first].index, fault);
    }
    return true;
}

static bool group(const struct pattern_set *primers, struct primer_role *roles, struct fault *fault)
{
    struct primer *const named = memory_allocate(primers->count, sizeof *named);
    size_t count = 0;
    bool grouped = true;
    for (uint32_t index = 0; grouped && index < primers->count; index++) {
        const bool second = primers->items[index].partner == PARTNER_PREVIOUS;
        roles[index] = (struct primer_role){.pair = index - second, .forward = !second};
        if (primers->items[index].partner != PARTNER_UNKNOWN)
            continue;
        named[count].index = index;
        grouped = parse_name(pattern_name(primers, index), &named[count++]) ||
                  fail_alone(primers, index, fault);
    }
    grouped = grouped && group_by_name(primers, named, count, roles, fault);
    memory_free(named);
    return grouped;
}

/* When there are just two primers, the first is forward, unless their names say otherwise. */
static void pair_the_two(const struct pattern_set *primers, struct primer_role *roles)
{
    struct primer first;
    struct primer second;
    const bool swapped = parse_name(pattern_name(primers, 0), &first) && !first.forward &&
                         parse_name(pattern_name(primers, 1), &second) && second.forward;
    roles[0] = (struct primer_role){.forward = !swapped};
    roles[1] = (struct primer_role){.forward = swapped};
}

/* A pair is named by what its primers' names share, or else by both: 27F/1492R. */
static void add_name(const struct pattern_set *primers, size_t index, bool shared,
                     struct pattern_set *names)
{
    struct buffer name = {0};
    struct primer primer;
    if (shared && parse_name(pattern_name(primers, index), &primer)) {
        buffer_append_span(&name, primer.stem);
        buffer_append_span(&name, primer.tail);
    } else {
        buffer_append_span(&name, pattern_name(primers, index));
        buffer_append_byte(&name, '/');
        buffer_append_span(&name, pattern_name(primers, index + 1));
    }
    pattern_set_add(names, buffer_span(&name), span_of_string(""), PATTERN_PLAIN);
    buffer_free(&name);
}

bool primer_pairs_find(const struct pattern_set *primers, struct primer_pairs *pairs,
                       struct fault *fault)
{
    struct primer_role *const roles = memory_allocate(primers->count, sizeof *roles);
    *pairs = (struct primer_pairs){.roles = roles};
    const bool grouped = group(primers, roles, fault);
    if (!grouped && primers->count != 2) {
        primer_pairs_free(pairs);
        return false;
    }
    if (!grouped)
        pair_the_two(primers, roles);
    for (size_t index = 0; index < primers->count; index++) {
        /* Renumber the pairs, from the index of each pair's first primer to 0, 1, 2 and so on. */
        if (roles[index].pair < index) {
            roles[index].pair = roles[roles[index].pair].pair;
        } else {
            roles[index].pair = (uint32_t)pairs->names.count;
            add_name(primers, index, grouped, &pairs->names);
        }
    }
    return true;
}

void primer_pairs_free(struct primer_pairs *pairs)
{
    memory_free(pairs->roles);
    pattern_set_free(&pairs->names);
    pairs->roles = NULL;
}
