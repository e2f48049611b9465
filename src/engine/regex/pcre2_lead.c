#include "engine/regex/pcre2_lead.h"

#include "base/ascii.h"
#include "base/sizes.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

enum {
    FEWEST_LETTERS = 4,
    MOST_COUNT_DIGITS = 5,
};

/* Without escapes, options, comments and verbs, every sign means what it seems to. */
static bool is_one_plain_branch(struct span source)
{
    if (ascii_skip(source, 0, CAPITALS DIGITS "[](){},.*+?|^$:=!<>") < source.length)
        return false;
    size_t depth = 0;
    for (size_t at = 0; at < source.length; at++) {
        const uint8_t byte = source.bytes[at];
        const struct span rest = ascii_rest(source, at);
        if ((byte == '|' && depth == 0) || span_starts_with(rest, "(*") ||
            span_starts_with(rest, "(?C"))
            return false;
        depth = size_sub_or_zero(depth + (byte == '('), byte == ')');
    }
    return true;
}

/* Of a letter, a dot or a class of letters; 0 for anything else. */
static size_t atom_length(struct span rest)
{
    if (ascii_is_among(ascii_at(rest, 0), CAPITALS "."))
        return 1;
    const size_t end = ascii_at(rest, 0) == '[' ? ascii_skip(rest, 1, CAPITALS) : 0;
    return end > 1 && ascii_at(rest, end) == ']' ? end + 1 : 0;
}

/* Takes {N} off the front, and returns N, or 1 if it is not there. */
static size_t take_count(struct span *rest)
{
    const size_t end = ascii_at(*rest, 0) == '{' ? ascii_skip(*rest, 1, DIGITS) : 0;
    if (end < 2 || end > 1 + MOST_COUNT_DIGITS || ascii_at(*rest, end) != '}')
        return 1;
    size_t count = 0;
    for (size_t at = 1; at < end; at++)
        count = 10 * count + (size_t)(rest->bytes[at] - '0');
    *rest = ascii_rest(*rest, end + 1);
    return count;
}

struct lead lead_of(struct span source)
{
    struct lead lead = {0};
    size_t found = 0;
    if (!is_one_plain_branch(source))
        return lead;
    for (size_t offset = 0, length = 0; (length = atom_length(source)) > 0;) {
        const uint8_t letter = source.bytes[0];
        source = ascii_rest(source, length);
        const size_t end = offset + take_count(&source);
        if (ascii_is_among(ascii_at(source, 0), "*+?{"))
            break;
        for (; offset < end && ascii_is_letter(letter) && found < LEAD_LETTERS; found++) {
            lead.letters[found] = letter;
            lead.offsets[found] = offset++;
        }
        offset = end;
    }
    lead.reach = found >= FEWEST_LETTERS ? lead.offsets[found - 1] + 1 : 0;
    /* Testing a letter twice keeps the search free of branches. */
    for (; found < LEAD_LETTERS; found++) {
        lead.letters[found] = lead.letters[0];
        lead.offsets[found] = lead.offsets[0];
    }
    return lead;
}

size_t lead_find(const struct lead *lead, struct span subject, size_t from)
{
    typedef uint8_t block __attribute__((vector_size(16)));
    typedef uint64_t halves __attribute__((vector_size(16)));
    const size_t end = size_sub_or_zero(subject.length + 1, lead->reach);
    for (size_t at = from; at < end; at += sizeof(block)) {
        halves alive = {UINT64_MAX, UINT64_MAX};
#pragma GCC unroll 6
        for (size_t index = 0; index < LEAD_LETTERS; index++) {
            block bytes;
            memcpy(&bytes, subject.bytes + at + lead->offsets[index], sizeof bytes);
            alive &= (halves)(bytes == lead->letters[index]);
        }
        if ((alive[0] | alive[1]) != 0) {
            const size_t half = alive[0] == 0;
            at += half * sizeof(uint64_t) + (size_t)__builtin_ctzll(alive[half]) / 8;
            return at < end ? at : subject.length;
        }
    }
    return subject.length;
}
