/* The tags are those of the SAM specification's "Optional Fields". MM has a list for each kind of
 * modification, such as `C+m,2,0;`: skip two Cs, the next is modified, skip none, the next is too.
 * ML has a probability for each such site and each code in its list's head, and MN is the length of
 * the read that they describe. Cutting the first four letters off ACGCTCGC, which takes two Cs,
 * turns `C+m,2,0;` into `C+m,0,0;`. */
#include "print/header_tags.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "input/format/sam_record.h"

enum tag {
    TAG_OTHER,
    TAG_SITES,   /* MM */
    TAG_CHANCES, /* ML */
    TAG_LENGTH,  /* MN */
    TAG_BY_LETTER,
    TAG_COUNT,
};

enum {
    TAG_HEAD = 5, /* as in MM:Z: */
};

struct cut {
    struct span letters;
    size_t from;
    size_t to;
    struct span chances;             /* what is left of ML's values */
    struct buffer values[TAG_COUNT]; /* of the tags for the cut read */
};

static enum tag tag_of(struct span word)
{
    /* Mm and Ml are the draft's spellings. mv is a nanopore read's moves, OQ the original
     * qualities, and the others are PacBio's kinetics. */
    static const struct {
        const char *head;
        enum tag tag;
    } tags[] = {
        {"MM:Z:", TAG_SITES},     {"Mm:Z:", TAG_SITES},     {"ML:B:", TAG_CHANCES},
        {"Ml:B:", TAG_CHANCES},   {"MN:i:", TAG_LENGTH},    {"mv:B:", TAG_BY_LETTER},
        {"OQ:Z:", TAG_BY_LETTER}, {"fi:B:", TAG_BY_LETTER}, {"fp:B:", TAG_BY_LETTER},
        {"ri:B:", TAG_BY_LETTER}, {"rp:B:", TAG_BY_LETTER}, {"ip:B:", TAG_BY_LETTER},
        {"pw:B:", TAG_BY_LETTER},
    };
    if (ascii_at(word, 2) != ':' || ascii_at(word, TAG_HEAD - 1) != ':')
        return TAG_OTHER;
    for (size_t index = 0; index < COUNT_OF(tags); index++) {
        if (span_starts_with(word, tags[index].head))
            return tags[index].tag;
    }
    return TAG_OTHER;
}

bool header_tags_count_letters(struct span header)
{
    ascii_take_word(&header);
    while (header.length > 0) {
        if (tag_of(ascii_take_word(&header)) != TAG_OTHER)
            return true;
    }
    return false;
}

static bool is_base(uint8_t letter, uint8_t base)
{
    const uint8_t capital = ascii_upper(letter);
    return base == 'N' || (capital == 'U' ? 'T' : capital) == (base == 'U' ? 'T' : base);
}

/* How many probabilities each site of a list has: one per letter code, or one for a ChEBI number.
 * 0 if the head is malformed. */
static size_t count_codes(struct span head)
{
    if (head.length < 3 || !ascii_is_among(head.bytes[0], "ACGTUN") ||
        !ascii_is_among(head.bytes[1], "+-"))
        return 0;
    const size_t codes = head.length - 2 - ascii_is_among(head.bytes[head.length - 1], ".?");
    return ascii_is_digit(head.bytes[2]) ? 1 : codes;
}

/* Uses up one site's probabilities. Returns false if ML has too few. */
static bool take_chances(struct cut *cut, size_t count, bool keep)
{
    for (; count > 0 && cut->chances.bytes != NULL; count--) {
        const struct span chance = span_take_field(&cut->chances, ',');
        if (chance.length == 0)
            return false;
        if (keep) {
            buffer_append_byte(&cut->values[TAG_CHANCES], ',');
            buffer_append_span(&cut->values[TAG_CHANCES], chance);
        }
    }
    return true;
}

static bool cut_list(struct cut *cut, struct span list)
{
    struct buffer *const out = &cut->values[TAG_SITES];
    const struct span head = span_take_field(&list, ',');
    const size_t codes = count_codes(head);
    buffer_append_span(out, head);
    for (size_t at = 0; codes > 0 && list.length > 0; at++) {
        int64_t skips = 0;
        uint64_t kept_skips = 0;
        if (!sam_parse_number(span_take_field(&list, ','), 0, INT64_MAX, &skips))
            return false;
        for (; at < cut->letters.length; at++) {
            if (!is_base(cut->letters.bytes[at], head.bytes[0]))
                continue;
            if (skips-- == 0)
                break;
            kept_skips += at >= cut->from;
        }
        const bool keep = at >= cut->from && at < cut->to;
        if (at == cut->letters.length || !take_chances(cut, codes, keep))
            return false;
        if (keep) {
            buffer_append_byte(out, ',');
            buffer_append_number(out, kept_skips);
        }
    }
    buffer_append_byte(out, ';');
    return codes > 0;
}

/* Fills in the values for the cut read. Returns false if the tags do not describe the read. */
static bool cut_modifications(struct cut *cut, struct span header)
{
    struct span values[TAG_COUNT] = {0};
    int64_t length = (int64_t)cut->letters.length;
    for (ascii_take_word(&header); header.length > 0;) {
        const struct span word = ascii_take_word(&header);
        const enum tag tag = tag_of(word);
        if (tag == TAG_OTHER || tag == TAG_BY_LETTER)
            continue;
        if (values[tag].bytes != NULL)
            return false;
        values[tag] = ascii_rest(word, TAG_HEAD);
    }
    if (values[TAG_LENGTH].bytes != NULL &&
        !sam_parse_number(values[TAG_LENGTH], length, length, &length))
        return false;
    buffer_append_number(&cut->values[TAG_LENGTH], cut->to - cut->from);
    cut->chances = values[TAG_CHANCES];
    if (cut->chances.bytes != NULL)
        buffer_append_span(&cut->values[TAG_CHANCES], span_take_field(&cut->chances, ','));
    for (struct span lists = values[TAG_SITES]; lists.length > 0;) {
        if (!cut_list(cut, span_take_field(&lists, ';')))
            return false;
    }
    return cut->chances.length == 0;
}

bool header_tags_append_cut(struct span header, struct span letters, size_t from, size_t to,
                            struct buffer *out)
{
    struct cut cut = {.letters = letters, .from = from, .to = to};
    const bool fit = cut_modifications(&cut, header);
    bool all_kept = true;
    struct span rest = header;
    const uint8_t *done = header.bytes;
    for (struct span word = ascii_take_word(&rest); word.length > 0;
         word = ascii_take_word(&rest)) {
        const enum tag tag = done == header.bytes ? TAG_OTHER : tag_of(word);
        const size_t copied = tag == TAG_OTHER ? word.length : TAG_HEAD;
        if (tag == TAG_BY_LETTER || (tag != TAG_OTHER && !fit)) {
            all_kept = false;
        } else {
            buffer_append(out, done, (size_t)(word.bytes - done) + copied);
            buffer_append_span(out, buffer_span(&cut.values[tag]));
        }
        done = word.bytes + word.length;
    }
    buffer_append_span(out, ascii_rest(header, (size_t)(done - header.bytes)));
    for (size_t tag = 0; tag < TAG_COUNT; tag++)
        buffer_free(&cut.values[tag]);
    return all_kept;
}
