/* A read's header may have SAM's tags, as `samtools fastq -T` and basecallers write them. Some
 * count the read's letters, and would point at other letters once it is cut.
 *
 * The tags are those of the SAM specification's "Optional Fields". MM has a list for each kind of
 * modification, such as `C+m,2,0;`: skip two Cs, the next is modified, skip none, the next is too.
 * ML has a probability for each such site and each code in its list's head, and MN is the length of
 * the read that they describe. Cutting the first four letters off ACGCTCGC, which takes two Cs,
 * turns `C+m,2,0;` into `C+m,0,0;`. */
#include "print/trim.h"

#include <stdbool.h>

#include "base/ascii.h"
#include "base/put.h"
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

/* A quick test, eight places at a time, for white space with a colon three bytes after it. */
static bool may_have_tag(struct span header)
{
    const size_t reach = 3 + sizeof(uint64_t);
    uint64_t found = header.length < reach;
    for (size_t at = 0; found == 0 && at + TAG_HEAD < header.length; at += sizeof found) {
        const uint8_t *const bytes = header.bytes + size_min(at, header.length - reach);
        found =
            word_between(word_load(bytes), 0, ' ') & word_between(word_load(bytes + 3), ':', ':');
    }
    return found != 0;
}

/* Whether the header line has a tag that counts letters. */
static bool tags_count_letters(struct span header)
{
    if (!may_have_tag(header))
        return false;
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

/* Appends the header line for a read that keeps only letters [from, to). The tags of modified bases
 * (MM, ML, MN) are rewritten. Any other that counts letters is dropped, and so are those three if
 * they do not fit the read. Returns false if a tag was dropped. */
static bool append_cut_header(struct span header, struct span letters, size_t from, size_t to,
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

/* The fast path for a FASTQ record of four plain lines, which is cut by offsets alone. Returns
 * false, having appended nothing, for any other layout, and if the header has tags to rewrite. */
static bool append_plain_read(const struct raw_record *record, size_t from, size_t to,
                              struct buffer *out)
{
    const struct span raw = record->bytes;
    const size_t length = (size_t)record->length;
    const size_t letters =
        (size_t)((const uint8_t *)memchr(raw.bytes, '\n', raw.length) - raw.bytes) + 1;
    const size_t plus = letters + length; /* offset of the newline before the '+' */
    if (raw.length != plus + 3 + length + 1 || memcmp(raw.bytes + plus, "\n+\n", 3) != 0 ||
        raw.bytes[raw.length - 1] != '\n' || tags_count_letters(span_slice(raw, 0, letters)))
        return false;
    uint8_t *at = put_span(buffer_reserve(out, raw.length), span_slice(raw, 0, letters));
    at = put_span(at, span_slice(raw, letters + from, letters + to));
    at = put_span(at, span_slice(raw, plus, plus + 3));
    buffer_end_at(out,
                  put_byte(put_span(at, span_slice(raw, plus + 3 + from, plus + 3 + to)), '\n'));
    return true;
}

static const char *line_end_of(struct span raw)
{
    const uint8_t *const newline = memchr(raw.bytes, '\n', raw.length);
    return newline != NULL && newline > raw.bytes && newline[-1] == '\r' ? "\r\n" : "\n";
}

/* The width at which the sequence is wrapped: the number of letters on its first line that has any.
 * Returns 0 if all letters are on one line. */
static size_t line_width(const struct raw_record *record, struct span sequence)
{
    struct letter_walk walk = {.record = record, .sequence = sequence};
    for (size_t width = 0, last = 0; letter_walk_next(&walk); width++, last = walk.at) {
        if (width > 0 && memchr(sequence.bytes + last, '\n', walk.at - last) != NULL)
            return width;
    }
    return 0;
}

static void append_letters(const struct raw_record *record, struct span sequence, uint64_t from,
                           uint64_t to, struct buffer *out)
{
    const char *const line_end = line_end_of(record->bytes);
    const size_t width = record->format == FORMAT_FASTA ? line_width(record, sequence) : 0;
    struct letter_walk walk = {.record = record, .sequence = sequence};
    for (uint64_t letter = 0, column = 0; letter < to && letter_walk_next(&walk); letter++) {
        if (letter < from)
            continue;
        if (column == width && width > 0) {
            buffer_append_string(out, line_end);
            column = 0;
        }
        buffer_append_byte(out, sequence.bytes[walk.at - 1]);
        column++;
    }
    buffer_append_string(out, line_end);
}

static void append_qualities(const struct raw_record *record, const struct record_parts *parts,
                             uint64_t from, uint64_t to, struct buffer *out)
{
    const struct span qualities = parts->qualities;
    struct letter_walk walk = {.record = record, .sequence = parts->sequence};
    size_t at = 0;
    size_t visible = 0;
    for (uint64_t letter = 0; letter < to && letter_walk_next(&walk); letter++) {
        for (; visible < walk.visible && at < qualities.length; at++)
            visible += qualities.bytes[at] > ' ' && qualities.bytes[at] <= '~';
        if (letter >= from)
            buffer_append_byte(out, qualities.bytes[at - 1]);
    }
    buffer_append_string(out, line_end_of(record->bytes));
}

static bool append_tagged_header(const struct raw_record *record, const struct record_parts *parts,
                                 uint64_t from, uint64_t to, struct buffer *out)
{
    struct buffer letters = {0};
    for (struct letter_walk walk = {.record = record, .sequence = parts->sequence};
         letter_walk_next(&walk);)
        buffer_append_byte(&letters, parts->sequence.bytes[walk.at - 1]);
    const bool all_kept =
        append_cut_header(parts->header, buffer_span(&letters), (size_t)from, (size_t)to, out);
    buffer_free(&letters);
    return all_kept;
}

bool trim_append(const struct raw_record *record, uint64_t from, uint64_t to, struct buffer *out)
{
    if (record->format == FORMAT_TEXT) {
        buffer_append_span(out, span_slice(record->bytes, (size_t)from, (size_t)to));
        buffer_append_string(out, line_end_of(record->bytes));
        return true;
    }
    if (record->format == FORMAT_FASTQ && append_plain_read(record, (size_t)from, (size_t)to, out))
        return true;
    const struct record_parts parts = record_parts_of(record);
    const bool tagged = tags_count_letters(parts.header);
    const bool all_kept = !tagged || append_tagged_header(record, &parts, from, to, out);
    if (!tagged)
        buffer_append_span(out, parts.header);
    append_letters(record, parts.sequence, from, to, out);
    if (record->format == FORMAT_FASTQ) {
        /* A + line that repeats the header would no longer agree with it. */
        buffer_append_span(out, tagged ? span_of_string("+") : parts.plus_line);
        buffer_append_string(out, tagged ? line_end_of(record->bytes) : "");
        append_qualities(record, &parts, from, to, out);
    }
    return all_kept;
}
