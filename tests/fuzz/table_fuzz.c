/* Fuzzes the loading of pattern files. The first byte picks the options. Each pattern that loads
 * must have a name and valid letters, and any primer pairs found must be in range. */
#include <stdlib.h>

#include "pattern/primer_pairs.h"
#include "pattern_file/load.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_patterns(const struct pattern_set *set, enum alphabet alphabet)
{
    for (size_t index = 0; index < set->count; index++) {
        const struct span letters = pattern_letters(set, index);
        if (letters.length == 0 || pattern_name(set, index).length == 0)
            abort();
        for (size_t at = 0; alphabet == ALPHABET_DNA && at < letters.length; at++) {
            if (alphabet_base_sets[letters.bytes[at]] == 0)
                abort();
        }
    }
    struct primer_pairs pairs;
    struct fault fault;
    if (!primer_pairs_find(set, &pairs, &fault))
        return;
    for (size_t index = 0; index < set->count; index++) {
        if (pairs.roles[index].pair >= pairs.names.count)
            abort();
    }
    primer_pairs_free(&pairs);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const enum alphabet alphabets[] = {ALPHABET_DNA, ALPHABET_DNA, ALPHABET_PROTEIN,
                                              ALPHABET_TEXT};
    static const char *const columns[] = {NULL, NULL, "2", "seq"};
    if (size == 0)
        return 0;
    const struct pattern_text text = {.file_name = "file", .bytes = {data + 1, size - 1}};
    const struct pattern_request request = {
        .texts = &text,
        .text_count = 1,
        .syntax = {.columns = {columns[data[0] >> 2 & 3]}},
        .alphabet = alphabets[data[0] & 3],
        .text_by_default = alphabets[data[0] & 3] == ALPHABET_TEXT,
    };
    struct pattern_set set = {0};
    struct notes notes = {0};
    struct fault fault;
    if (pattern_load(&request, &set, &notes, &fault))
        check_patterns(&set, request.alphabet);
    pattern_set_free(&set);
    notes_free(&notes);
    return 0;
}
