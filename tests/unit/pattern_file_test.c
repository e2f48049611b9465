/* Random primers, saved in random layouts and notations, must load unchanged. With a typo in any
 * primer, loading must fail and name the typo's line and letter. */
#include <stdio.h>

#include "base/ascii.h"
#include "base/sizes.h"
#include "check.h"
#include "pattern_file/load.h"

enum {
    MOST_PRIMERS = 6,
    LONGEST_PRIMER = 40,
    NAME_SIZE = 32,
};

struct primer {
    char name[NAME_SIZE];
    char letters[LONGEST_PRIMER + 1];
    size_t line;
};

struct saving {
    struct primer primers[MOST_PRIMERS];
    size_t count;
    const char *columns; /* a letter per column: n name, s sequence, others as in write_cell */
    const char *separator;
    const char *line_end;
    const char *const *ends;
    size_t group; /* letters between spaces */
    bool quoted;
    bool lower;
    size_t lines;
    struct buffer file;
};

#define PICK(random, choices) (choices)[random_below(random, COUNT_OF(choices))]

static void choose(struct random *random, struct saving *saving)
{
    static const char *const columns[] = {"s", "ns", "sn", "nsop", "nst", "ins", "nqst"};
    static const char *const separators[] = {"\t", ",", ";", ", ", " ", "   "};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    static const char *const stems[] = {"p", "GAPDH_", "16S-", "ACTB.", "caf\u00e9", "Oligo"};
    static const char *const ends[][2] = {{"", ""},
                                          {"", ""},
                                          {"5'-", "-3'"},
                                          {"5\u2032 ", " 3\u2032"},
                                          {"5\x92-", "-3\x92"},
                                          {"/5Phos/", "/3IABkFQ/"},
                                          {"5'-VIC-", "-TAMRA-3'"}};
    static const size_t groups[] = {LONGEST_PRIMER, LONGEST_PRIMER, 3, 10};
    *saving = (struct saving){.count = random_between(random, 1, MOST_PRIMERS)};
    saving->columns = PICK(random, columns);
    saving->separator = PICK(random, separators);
    saving->line_end = PICK(random, line_ends);
    saving->ends = PICK(random, ends);
    saving->group = PICK(random, groups);
    saving->quoted = random_one_in(random, 4);
    saving->lower = random_one_in(random, 4);
    for (size_t index = 0; index < saving->count; index++) {
        struct primer *const primer = &saving->primers[index];
        const size_t length = random_between(random, 16, LONGEST_PRIMER);
        random_letters(random, "ACGT", (uint8_t *)primer->letters, length);
        random_letters(random, "ACGTRYN", (uint8_t *)primer->letters + random_below(random, length),
                       1);
        (void)snprintf(primer->name, NAME_SIZE, "%s%zu", PICK(random, stems), index + 1);
    }
}

static void write_oligo(struct saving *saving, const char *letters)
{
    buffer_append_string(&saving->file, saving->ends[0]);
    for (size_t at = 0; letters[at] != '\0'; at++) {
        if (at > 0 && at % saving->group == 0)
            buffer_append_byte(&saving->file, ' ');
        const uint8_t letter = (uint8_t)letters[at];
        buffer_append_byte(&saving->file, saving->lower ? ascii_lower(letter) : letter);
    }
    buffer_append_string(&saving->file, saving->ends[1]);
}

/* Writes one cell of a primer's row or, if `primer` is NULL, of the heading. */
static void write_cell(struct saving *saving, char kind, const struct primer *primer)
{
    static const char *const cells[][2] = {
        {"Name", ""},   {"Sequence", ""}, {"Scale", "25nm"},  {"Purification", "STD"},
        {"Tm", "59.5"}, {"No.", "7"},     {"Pool", "pool_1"},
    };
    const char *const kinds = "nsoptiq";
    if (primer != NULL && kind == 's')
        write_oligo(saving, primer->letters);
    else if (primer != NULL && kind == 'n')
        buffer_append_string(&saving->file, primer->name);
    else
        buffer_append_string(&saving->file, cells[strchr(kinds, kind) - kinds][primer != NULL]);
}

static void end_line(struct saving *saving, const char *text)
{
    buffer_append_format(&saving->file, "%s%s", text, saving->line_end);
    saving->lines++;
}

static void write_row(struct saving *saving, const struct primer *primer)
{
    for (const char *kind = saving->columns; *kind != '\0'; kind++) {
        buffer_append_string(&saving->file, kind > saving->columns ? saving->separator : "");
        buffer_append_string(&saving->file, saving->quoted ? "\"" : "");
        write_cell(saving, *kind, primer);
        buffer_append_string(&saving->file, saving->quoted ? "\"" : "");
    }
    end_line(saving, "");
}

static void write_file(struct random *random, struct saving *saving)
{
    static const char *const titles[] = {"Primers for plate 3", "# made in May", "Table 2. Oligos",
                                         "Human DNA", ""};
    if (random_one_in(random, 2))
        end_line(saving, PICK(random, titles));
    if (random_one_in(random, 2))
        write_row(saving, NULL);
    for (size_t index = 0; index < saving->count; index++) {
        if (random_one_in(random, 8))
            end_line(saving, random_one_in(random, 2) ? "" : "# more");
        write_row(saving, &saving->primers[index]);
        saving->primers[index].line = saving->lines;
    }
}

static bool load(const struct saving *saving, struct pattern_set *set, struct fault *fault)
{
    const struct pattern_text text = {"file", buffer_span(&saving->file)};
    const struct pattern_request request = {.texts = &text, .text_count = 1};
    struct notes notes = {0};
    const bool loaded = pattern_load(&request, set, &notes, fault);
    notes_free(&notes);
    return loaded;
}

static bool has_primers(const struct saving *saving, const struct pattern_set *set)
{
    CHECK(set->count == saving->count);
    for (size_t index = 0; index < set->count; index++) {
        const struct primer *const primer = &saving->primers[index];
        const char *const name = strchr(saving->columns, 'n') ? primer->name : primer->letters;
        CHECK(span_equals(pattern_letters(set, index), span_of_string(primer->letters)));
        CHECK(span_equals(pattern_name(set, index), span_of_string(name)));
    }
    return true;
}

static bool finish(bool passed, struct saving *saving, struct pattern_set *set,
                   const struct fault *fault)
{
    if (!passed)
        check_failed("%s\n%.*s", fault->message, (int)saving->file.length, saving->file.bytes);
    buffer_free(&saving->file);
    pattern_set_free(set);
    return passed;
}

static bool loads_as_saved(struct random *random)
{
    struct saving saving;
    struct pattern_set set = {0};
    struct fault fault = {""};
    choose(random, &saving);
    write_file(random, &saving);
    return finish(load(&saving, &set, &fault) && has_primers(&saving, &set), &saving, &set, &fault);
}

static bool typo_is_named(struct random *random)
{
    struct saving saving;
    struct pattern_set set = {0};
    struct fault fault = {""};
    char expected[NAME_SIZE];
    choose(random, &saving);
    struct primer *const primer = &saving.primers[random_below(random, saving.count)];
    uint8_t *const typo =
        (uint8_t *)primer->letters + random_below(random, strlen(primer->letters));
    random_letters(random, "EFJLOPQXZ", typo, 1);
    write_file(random, &saving);
    (void)snprintf(expected, sizeof expected, "file: line %zu: '%c'", primer->line,
                   saving.lower ? ascii_lower(*typo) : *typo);
    return finish(!load(&saving, &set, &fault) && strstr(fault.message, expected) != NULL, &saving,
                  &set, &fault);
}

int main(void)
{
    static const struct property properties[] = {
        {"a table loads as it was saved", loads_as_saved, 1500},
        {"a typo is an error with its line and letter", typo_is_named, 1500},
    };
    return check_properties(properties, COUNT_OF(properties));
}
