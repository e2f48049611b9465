/* Random primers, saved in random layouts and notations, must load unchanged. With a typo in any
 * primer, loading must fail and name the typo's line and letter. Also checks the quick verdicts on
 * cells, which columns are marked as partners, and the limits on reading a file. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/ascii.h"
#include "base/sizes.h"
#include "check.h"
#include "pattern_file/load.h"
#include "pattern_file/table/cell.h"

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
                                          {"5'-VIC-", "-TAMRA-3'"},
                                          {"[TAM]", "[ddC]"},
                                          {"DIG-", "-invdT"}};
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
    const struct pattern_text text = {.file_name = "file", .bytes = buffer_span(&saving->file)};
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
    struct fault fault = {0};
    choose(random, &saving);
    write_file(random, &saving);
    return finish(load(&saving, &set, &fault) && has_primers(&saving, &set), &saving, &set, &fault);
}

static bool typo_is_named(struct random *random)
{
    struct saving saving;
    struct pattern_set set = {0};
    struct fault fault = {0};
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

/* A glance gives plain letters the verdict that cleaning does, and never calls a sequence text. */
static bool glance_agrees(struct random *random)
{
    static const char *const alphabets[] = {"ACGT", "ACGTUNacgtn", "AACCGGTTRYmdsIE12_.- ", "ACGTx",
                                            "AACCGGTTNRIMBE135_"};
    uint8_t bytes[LONGEST_PRIMER];
    const struct span cell = {bytes, random_between(random, 1, LONGEST_PRIMER)};
    random_letters(random, PICK(random, alphabets), bytes, cell.length);
    struct oligo oligo = {0};
    struct cell_verdict quick;
    const struct oligo_style style = {
        .protein = random_one_in(random, 4), .in_file = true, .motifs = true};
    const struct cell_verdict full = cell_judge(&oligo, cell, style);
    buffer_free(&oligo.letters);
    if (!cell_glance(cell, style, &quick))
        return true;
    if (quick.grade == CELL_TEXT)
        return full.grade != CELL_CERTAIN && !cell_is_site(full);
    CHECK(quick.grade == full.grade && quick.flaws == full.flaws);
    return quick.letters == full.letters && quick.bases == full.bases;
}

static bool partners_are_marked(struct random *random)
{
    static const struct {
        const char *heading;
        size_t lengths[2];
        bool partners;
    } sheets[] = {
        {"sample,i7,i5", {8, 8}, true},
        {"sample,fwd,rev", {6, 20}, true},
        {"", {18, 27}, true},
        {"", {8, 6}, true},
        {"", {12, 20}, false},
        {"SampleID,BarcodeSequence,LinkerPrimerSequence", {20, 20}, false},
        {"name,spacer,barcode", {20, 18}, false},
    };
    const size_t which = random_below(random, COUNT_OF(sheets));
    const bool asked = random_one_in(random, 2);
    char letters[2][LONGEST_PRIMER + 1] = {"", ""};
    for (size_t side = 0; side < 2; side++)
        random_letters(random, "ACGT", (uint8_t *)letters[side], sheets[which].lengths[side]);
    struct buffer file = {0};
    buffer_append_format(&file, "%s\ns1,%s,%s\n", sheets[which].heading, letters[0], letters[1]);
    const struct pattern_text text = {.file_name = "file", .bytes = buffer_span(&file)};
    const struct pattern_request request = {
        .texts = &text,
        .text_count = 1,
        .syntax.columns = {asked ? "2" : NULL, asked ? "3" : NULL}};
    struct pattern_set set = {0};
    struct notes notes = {0};
    struct fault fault;
    const bool partners = asked || sheets[which].partners;
    const bool passed = pattern_load(&request, &set, &notes, &fault) && set.count == 2 &&
                        span_equals(pattern_name(&set, 0), span_of_string("s1_F")) &&
                        set.items[0].partner == (partners ? PARTNER_NEXT : PARTNER_UNKNOWN) &&
                        set.items[1].partner == (partners ? PARTNER_PREVIOUS : PARTNER_UNKNOWN) &&
                        notes_are_empty(&notes) == partners;
    if (!passed)
        check_failed("%.*s", (int)file.length, file.bytes);
    buffer_free(&file);
    pattern_set_free(&set);
    notes_free(&notes);
    return passed;
}

/* Reads a file of `start` and then `unit` over and over, three times as long as a pattern may be.
 * Returns how many bytes were read before it was refused, or 0 if it was not. */
static size_t bytes_until_refused(const char *start, const char *unit)
{
    FILE *const file = tmpfile();
    bool written = file != NULL && fputs(start, file) >= 0;
    for (size_t size = 0; written && size < 3 * LONGEST_PATTERN_TEXT; size += strlen(unit))
        written = fputs(unit, file) >= 0;
    if (!written || fseek(file, 0, SEEK_SET) != 0 || dup2(fileno(file), STDIN_FILENO) < 0)
        abort();
    struct buffer bytes = {0};
    struct notes notes = {0};
    struct fault fault;
    const bool refused = !pattern_file_read("-", false, &bytes, &notes, &fault) &&
                         strstr(fault.message, "1,000,000") != NULL;
    const size_t length = bytes.length;
    buffer_free(&bytes);
    notes_free(&notes);
    return fclose(file) == 0 && refused ? length : 0;
}

static bool reading_stops_at_the_limit(struct random *random)
{
    static const char *const starts[] = {"",     "x,",           ">x\n", "title\n>x\nACGT\n>y\n",
                                         "@x\n", "@x\nACGT\n+\n"};
    (void)random;
    for (size_t index = 0; index < COUNT_OF(starts); index++) {
        const size_t in_one_line = bytes_until_refused(starts[index], "ACGTACGTACGTACGTACGTACGT");
        const size_t wrapped = bytes_until_refused(starts[index], "ACGTACGTACGTACGTACGTACGT\n");
        CHECK(in_one_line > 0 && in_one_line < 2 * LONGEST_PATTERN_TEXT);
        CHECK((wrapped > 0) == (strchr(starts[index], '\n') != NULL));
        CHECK(wrapped < 2 * LONGEST_PATTERN_TEXT);
    }
    CHECK(bytes_until_refused("", ">a record among many\nACGTACGTACGTACGTACGTACGT\n") == 0);
    return bytes_until_refused(">a line of text\n", "followed by some more lines\n") == 0;
}

int main(void)
{
    static const struct property properties[] = {
        {"a table loads as it was saved", loads_as_saved, 1500},
        {"a typo is an error with its line and letter", typo_is_named, 1500},
        {"a glance at a cell agrees with cleaning it", glance_agrees, 20000},
        {"only partners are marked as such", partners_are_marked, 300},
        {"reading stops once a pattern is over the limit", reading_stops_at_the_limit, 1},
    };
    return check_properties(properties, COUNT_OF(properties));
}
