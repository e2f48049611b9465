/* Remembers the hits of short windows by their letters. A million reads of a pooled run start with
 * the same few barcodes, so most of their windows need no search. */
#pragma once

#include "base/word.h"
#include "match/view.h"

enum {
    MEMO_WORDS = 3,
    MEMO_LONGEST = 8 * MEMO_WORDS,
    MEMO_BITS = 12,
};

/* Only a window with one hit, or with none, is remembered. */
struct memo_entry {
    uint64_t letters[MEMO_WORDS];
    uint32_t needle;
    uint8_t length; /* 0 if the entry is free */
    uint8_t errors;
    uint8_t start;
    uint8_t end; /* 0 if there is no hit */
};

/* A direct-mapped cache, for one thread and one plan. All zeros is an empty memo. */
struct memo {
    struct memo_entry *entries;
    unsigned wanted; /* the caller's code for the kind of scan that filled the entries */
};

/* Call this before each scan's look-ups. It forgets everything if `wanted` has changed. */
void memo_begin(struct memo *memo, unsigned wanted);

/* Fills in the key's letters and length, and returns the slot that they hash to. `letters` must be
 * padded like a buffer, because MEMO_LONGEST bytes are read and the excess is masked off. */
static inline struct memo_entry *memo_place(const struct memo *memo, const uint8_t *letters,
                                            size_t length, struct memo_entry *key)
{
    static const uint8_t masks[2 * MEMO_LONGEST] = {255, 255, 255, 255, 255, 255, 255, 255,
                                                    255, 255, 255, 255, 255, 255, 255, 255,
                                                    255, 255, 255, 255, 255, 255, 255, 255};
    uint64_t hash = 0;
    for (size_t word = 0; word < MEMO_WORDS; word++) {
        key->letters[word] =
            word_load(letters + 8 * word) & word_load(masks + MEMO_LONGEST - length + 8 * word);
        hash += key->letters[word] * (0x9e3779b97f4a7c15U << word | 1);
    }
    key->length = (uint8_t)length;
    return &memo->entries[hash >> (64 - MEMO_BITS)];
}

/* Returns whether the window at [from, to) is remembered, and if so adds its hit, if it has one. */
static inline bool memo_recall(const struct memo *memo, const uint8_t *text, size_t from, size_t to,
                               struct hit_list *hits)
{
    struct memo_entry key;
    const struct memo_entry *const entry = memo_place(memo, text + from, to - from, &key);
    uint64_t differences = entry->length ^ key.length;
    for (size_t word = 0; word < MEMO_WORDS; word++)
        differences |= entry->letters[word] ^ key.letters[word];
    if (differences == 0 && entry->end > 0)
        hit_list_add(hits,
                     hit_of(from + entry->start, from + entry->end, entry->needle, entry->errors));
    return differences == 0;
}

/* Remembers the short parts of a view, given the sorted hits of a scan of that view. The first and
 * last parts are left out, because the scan may have covered them only in part. */
void memo_learn(struct memo *memo, const struct view *view, const struct hit_list *hits);
