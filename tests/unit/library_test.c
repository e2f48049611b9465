/* Checks dnagrep.h: its hits against brute force, and sequences in memory against the same letters
 * in a file, which go through the command's own pass. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "caller.h"
#include "check.h"

enum {
    PRIMER = 12,
    THREADS = 4,
};

/* A search, and a sequence for it. */
struct subject {
    char primers[2][PRIMER + 1];
    char pattern[4 * PRIMER];
    struct wish wish;
    struct buffer letters;
    struct buffer bytes;   /* the letters, with white space and digits among them */
    struct buffer offsets; /* of each letter in `bytes`, a size_t each */
};

static void subject_free(struct subject *subject)
{
    buffer_free(&subject->letters);
    buffer_free(&subject->bytes);
    buffer_free(&subject->offsets);
}

static char complement(char base)
{
    return "TGCA"[strchr("ACGT", base) - "ACGT"];
}

/* The copy may have a changed letter, and may run round the end. */
static void plant(struct subject *subject, struct random *random, const char *primer, bool turned,
                  size_t start)
{
    const size_t changed = random_below(random, (size_t)3 * PRIMER);
    for (size_t at = 0; at < PRIMER; at++) {
        const char base = (char)(turned ? complement(primer[PRIMER - 1 - at]) : primer[at]);
        subject->letters.bytes[(start + at) % subject->letters.length] =
            (uint8_t)(at == changed ? complement(base) : base);
    }
}

static void scatter_noise(struct subject *subject, struct random *random)
{
    const size_t rarity = random_one_in(random, 3) ? SIZE_MAX : random_between(random, 2, 80);
    for (size_t at = 0; at <= subject->letters.length; at++) {
        while (random_one_in(random, rarity))
            buffer_append_byte(&subject->bytes, (uint8_t) " \n\r\t09"[random_below(random, 6)]);
        if (at == subject->letters.length)
            break;
        buffer_append(&subject->offsets, &subject->bytes.length, sizeof(size_t));
        buffer_append_byte(&subject->bytes, subject->letters.bytes[at]);
    }
}

/* A long sequence has several slices, and sites so dense that some lie across each cut. */
static void make_sequence(struct subject *subject, struct random *random, size_t length)
{
    subject->letters.length = subject->bytes.length = subject->offsets.length = 0;
    random_letters(random, "ACGT", buffer_reserve(&subject->letters, length), length);
    subject->letters.length = length;
    for (size_t start = random_below(random, PRIMER); start < length;
         start += random_between(random, PRIMER, (size_t)4 * PRIMER))
        plant(subject, random, subject->primers[random_below(random, 2)], random_one_in(random, 2),
              start);
    scatter_noise(subject, random);
}

static size_t random_length(struct random *random)
{
    return random_one_in(random, 25) ? random_between(random, 300 * KIB, 600 * KIB)
                                     : random_between(random, (size_t)2 * PRIMER, 600);
}

static void choose_primers(struct subject *subject, struct random *random)
{
    for (size_t index = 0; index < 2; index++)
        random_letters(random, "ACGT", (uint8_t *)subject->primers[index], PRIMER);
    subject->wish.patterns[0] = (struct dnagrep_pattern){"p", subject->primers[0]};
}

static void choose_any_search(struct subject *subject, struct random *random)
{
    static const char *const scopes[] = {"record", "pattern", "unique"};
    struct wish *const wish = &subject->wish;
    const size_t kind = random_below(random, 6);
    choose_primers(subject, random);
    wish->patterns[1] = (struct dnagrep_pattern){"q", subject->primers[1]};
    if (kind < 3)
        wish_add_option(wish, random_one_in(random, 2) ? "edits" : "mismatches", "1");
    if (kind == 0)
        wish_add_option(wish, "amplicon", "90");
    if (kind == 1)
        wish_add_option(wish, "best", scopes[random_below(random, COUNT_OF(scopes))]);
    if (kind == 3 || kind == 4) {
        (void)snprintf(subject->pattern, sizeof subject->pattern,
                       kind == 3 ? "%.6sN{1,5}%.3s" : "%.5s[ACG]+%.2s", subject->primers[0],
                       subject->primers[0] + 9);
        wish->patterns[0].text = subject->pattern;
    }
    if (kind == 4)
        wish_add_option(wish, "regex", "True");
    if (kind == 5)
        *wish = (struct wish){{{NULL, "LS"}}, {{"translate", NULL}}};
    if (random_one_in(random, 3))
        wish_add_option(wish, "circular", NULL);
    else if (kind != 0 && random_one_in(random, 4))
        wish_add_option(wish, "window", random_one_in(random, 2) ? "3:200" : "-150:-2");
    if (random_one_in(random, 4))
        wish_add_option(wish, "no-overlap", NULL);
}

/* Turns a stretch of letters into offsets in the bytes. On a circle, it may lie past their end. */
static void to_offsets(const struct subject *subject, uint64_t *start, uint64_t *end)
{
    const size_t *const offsets = (const void *)subject->offsets.bytes;
    const size_t length = subject->letters.length;
    const bool empty = *start == *end;
    *start = offsets[*start % length] + *start / length * subject->bytes.length;
    *end = empty ? *start
                 : offsets[(*end - 1) % length] + (*end - 1) / length * subject->bytes.length + 1;
}

static void start_sequence(struct dnagrep_scanner *scanner, const struct buffer *bytes)
{
    dnagrep_start_sequence(scanner, (const char *)bytes->bytes, bytes->length);
}

/* Whether the rest of the scanner's input has just these hits. */
static bool gives(struct dnagrep_scanner *scanner, struct span expected)
{
    struct dnagrep_fault fault;
    struct buffer found = {0};
    caller_take_all(scanner, &found, NULL, &fault);
    const bool same = span_equals(buffer_span(&found), expected);
    buffer_free(&found);
    return fault.kind == DNAGREP_OK ? same : check_failed("%s", fault.message);
}

struct session {
    struct dnagrep_search *search;
    struct dnagrep_scanner *scanner;
};

static struct session session_open(const struct wish *wish)
{
    struct dnagrep_fault fault;
    struct session session = {.search = wish_compile(wish, &fault)};
    if (session.search != NULL)
        session.scanner = dnagrep_scanner_new(session.search, &fault);
    if (session.scanner == NULL) {
        check_failed("%s", fault.message);
        abort();
    }
    return session;
}

static void session_close(struct session session)
{
    dnagrep_scanner_free(session.scanner);
    dnagrep_search_free(session.search);
}

/* Brute force -------------------------------------------------------------------------------- */

static void try_place(const struct subject *subject, size_t start, bool minus, struct buffer *lines)
{
    char match[PRIMER];
    char cigar[4 * PRIMER];
    size_t wrong = PRIMER; /* the place of the mismatch, along the forward strand */
    for (size_t at = 0; at < PRIMER; at++) {
        const char base = (char)subject->letters.bytes[(start + at) % subject->letters.length];
        const size_t place = minus ? PRIMER - 1 - at : at;
        match[place] = (char)(minus ? complement(base) : base);
        if (match[place] == subject->primers[0][place])
            continue;
        if (wrong < PRIMER)
            return;
        wrong = place;
    }
    int length = wrong > 0 ? snprintf(cigar, sizeof cigar, "%zu=", wrong) : 0;
    if (wrong < PRIMER)
        length += snprintf(cigar + length, PRIMER, "1X");
    if (wrong + 1 < PRIMER)
        length += snprintf(cigar + length, PRIMER, "%zu=", PRIMER - 1 - wrong);
    struct dnagrep_hit hit = {.start = start,
                              .end = start + PRIMER,
                              .strand = {minus ? "-" : "+", 1},
                              .errors = wrong < PRIMER,
                              .pattern = {"p", 1},
                              .match = {match, PRIMER},
                              .cigar = {cigar, (size_t)length}};
    to_offsets(subject, &hit.start, &hit.end);
    caller_describe(&hit, lines);
}

static bool finds_every_place(struct random *random)
{
    struct subject subject = {0};
    struct buffer expected = {0};
    const bool circular = random_one_in(random, 2);
    choose_primers(&subject, random);
    /* A primer that is its own reverse complement would have its hits on one strand only. */
    subject.primers[0][PRIMER - 1] = subject.primers[0][0];
    wish_add_option(&subject.wish, "mismatches", "1");
    if (circular)
        wish_add_option(&subject.wish, "circular", NULL);
    const struct session session = session_open(&subject.wish);
    for (size_t round = 0; round < 3; round++) {
        const size_t length = random_length(random);
        make_sequence(&subject, random, length);
        expected.length = 0;
        for (size_t start = 0; start + (circular ? 1 : PRIMER) <= length; start++) {
            try_place(&subject, start, false, &expected);
            try_place(&subject, start, true, &expected);
        }
        start_sequence(session.scanner, &subject.bytes);
        CHECK(gives(session.scanner, buffer_span(&expected)));
    }
    session_close(session);
    subject_free(&subject);
    buffer_free(&expected);
    return true;
}

static bool ends_line(struct span text, size_t at)
{
    if (at < text.length && text.bytes[at] == '\r')
        at++;
    return at == text.length || text.bytes[at] == '\n';
}

static bool finds_offsets_in_text(struct random *random)
{
    const bool at_end = random_one_in(random, 2);
    struct wish wish = {{{"p", at_end ? "a1$" : "a1"}}, {{"alphabet", "text"}}};
    if (at_end)
        wish_add_option(&wish, "regex", NULL);
    const size_t length = random_one_in(random, 50) ? 3 * MIB / 2 : random_below(random, 300);
    struct buffer text = {0};
    struct buffer expected = {0};
    random_letters(random, random_one_in(random, 2) ? "a1A \n" : "a1\r\n",
                   buffer_reserve(&text, length), length);
    text.length = length;
    for (size_t at = 0; at + 2 <= length; at++) {
        if (memcmp(text.bytes + at, "a1", 2) == 0 &&
            (!at_end || ends_line(buffer_span(&text), at + 2)))
            buffer_append_format(&expected, "%zu %zu + 0 p a1 %s\n", at, at + 2,
                                 at_end ? "*" : "2=");
    }
    const struct session session = session_open(&wish);
    start_sequence(session.scanner, &text);
    CHECK(gives(session.scanner, buffer_span(&expected)));
    session_close(session);
    buffer_free(&text);
    buffer_free(&expected);
    return true;
}

/* Sequences against files -------------------------------------------------------------------- */

static char *save_as_fasta(const struct subject *subject)
{
    char *const path = check_temporary_file();
    struct buffer text = {0};
    buffer_append_string(&text, ">r1 a record\n");
    buffer_append_span(&text, buffer_span(&subject->letters));
    if (!check_save(path, buffer_span(&text)))
        abort();
    buffer_free(&text);
    return path;
}

static bool is_text(struct dnagrep_text text, const char *string)
{
    return text.length == strlen(string) && memcmp(text.bytes, string, text.length) == 0;
}

static bool describe_in_bytes(const struct subject *subject, struct dnagrep_hit hit,
                              struct buffer *lines)
{
    struct dnagrep_part parts[3];
    const struct dnagrep_part *const pointers[] = {&parts[0], &parts[1], &parts[2]};
    CHECK(hit.part_count == 0 || hit.part_count == COUNT_OF(parts));
    for (size_t index = 0; index < hit.part_count; index++) {
        parts[index] = *hit.parts[index];
        CHECK(hit.start <= parts[index].start && parts[index].end <= hit.end);
        CHECK(parts[index].match.length == parts[index].end - parts[index].start);
        to_offsets(subject, &parts[index].start, &parts[index].end);
    }
    hit.parts = pointers;
    to_offsets(subject, &hit.start, &hit.end);
    caller_describe(&hit, lines);
    return true;
}

/* What the subject's bytes should give, going by its letters in a file. */
static bool expect_as_in_file(const struct subject *subject, struct dnagrep_scanner *scanner,
                              const char *path, unsigned threads, struct buffer *lines)
{
    struct dnagrep_fault fault;
    dnagrep_start_file(scanner, path, NULL, threads);
    for (struct dnagrep_batch batch; dnagrep_next(scanner, &batch, &fault);) {
        for (size_t index = 0; index < batch.hit_count; index++) {
            CHECK(is_text(batch.hits[index]->file, path) &&
                  is_text(batch.hits[index]->record, "r1"));
            CHECK(describe_in_bytes(subject, *batch.hits[index], lines));
        }
    }
    return fault.kind == DNAGREP_OK || check_failed("%s", fault.message);
}

/* Takes a batch or two, and leaves the rest. */
static void glance(struct dnagrep_scanner *scanner, struct random *random)
{
    struct dnagrep_fault fault;
    struct dnagrep_batch batch;
    for (size_t calls = random_below(random, 3); calls > 0; calls--)
        dnagrep_next(scanner, &batch, &fault);
}

static bool agrees_with_file(struct random *random)
{
    struct subject subject = {0};
    struct buffer expected = {0};
    choose_any_search(&subject, random);
    const struct session session = session_open(&subject.wish);
    for (size_t round = 0; round < 3; round++) {
        make_sequence(&subject, random, random_length(random));
        char *const path = save_as_fasta(&subject);
        const unsigned threads = (unsigned)random_below(random, THREADS);
        if (random_one_in(random, 2))
            dnagrep_start_file(session.scanner, path, NULL, threads);
        else
            start_sequence(session.scanner, &subject.bytes);
        glance(session.scanner, random);
        expected.length = 0;
        const bool read = expect_as_in_file(&subject, session.scanner, path, threads, &expected);
        unlink(path);
        memory_free(path);
        CHECK(read);
        start_sequence(session.scanner, &subject.bytes);
        CHECK(gives(session.scanner, buffer_span(&expected)));
        CHECK(gives(session.scanner, span_of_string("")));
    }
    session_close(session);
    subject_free(&subject);
    buffer_free(&expected);
    return true;
}

struct racer {
    pthread_t thread;
    const struct dnagrep_search *search;
    const struct buffer *inputs;
    struct buffer lines;
    bool failed;
};

static void *race(void *memory)
{
    struct racer *const racer = memory;
    struct dnagrep_fault fault;
    struct dnagrep_scanner *const scanner = dnagrep_scanner_new(racer->search, &fault);
    for (size_t index = 0; index < 2 && fault.kind == DNAGREP_OK; index++) {
        start_sequence(scanner, &racer->inputs[index]);
        caller_take_all(scanner, &racer->lines, NULL, &fault);
    }
    racer->failed = fault.kind != DNAGREP_OK;
    dnagrep_scanner_free(scanner);
    return NULL;
}

/* The second input is protein, for which the search is compiled only when a thread first needs it.
 */
static bool serves_many_threads(struct random *random)
{
    struct subject subject = {0};
    choose_primers(&subject, random);
    wish_add_option(&subject.wish, "edits", "2");
    make_sequence(&subject, random, random_between(random, 100, 20 * KIB));
    struct buffer inputs[2] = {subject.bytes};
    buffer_append_format(&inputs[1], "MEFILPQ%sEFILPQ", subject.primers[0]);
    const struct session sessions[2] = {session_open(&subject.wish), session_open(&subject.wish)};
    struct racer alone = {.search = sessions[0].search, .inputs = inputs};
    struct racer racers[THREADS];
    race(&alone);
    CHECK(!alone.failed && alone.lines.length > 0);
    for (size_t index = 0; index < THREADS; index++) {
        racers[index] = (struct racer){.search = sessions[1].search, .inputs = inputs};
        if (pthread_create(&racers[index].thread, NULL, race, &racers[index]) != 0)
            abort();
    }
    bool alike = true;
    for (size_t index = 0; index < THREADS; index++) {
        pthread_join(racers[index].thread, NULL);
        alike &= !racers[index].failed &&
                 span_equals(buffer_span(&racers[index].lines), buffer_span(&alone.lines));
        buffer_free(&racers[index].lines);
    }
    session_close(sessions[0]);
    session_close(sessions[1]);
    buffer_free(&alone.lines);
    buffer_free(&inputs[1]);
    subject_free(&subject);
    return alike;
}

/* Pipes -------------------------------------------------------------------------------------- */

static char *make_fifo(void)
{
    char *const path = check_temporary_file();
    if (unlink(path) != 0 || mkfifo(path, 0600) != 0)
        abort();
    return path;
}

/* Opens the FIFO for writing once the scan has opened it for reading. */
static int join_scan(struct dnagrep_scanner *scanner, const char *path)
{
    struct dnagrep_fault fault;
    struct dnagrep_batch batch;
    int writer = -1;
    while (writer < 0 && dnagrep_next(scanner, &batch, &fault))
        writer = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    return writer;
}

static bool waits_for_pipes_until_stopped(struct random *random)
{
    const struct session session = session_open(&(struct wish){.patterns = {{"p", "GATTACA"}}});
    const unsigned threads = (unsigned)random_between(random, 1, 2);
    const size_t descriptors = caller_count_descriptors(0);
    const size_t inheritable = caller_count_descriptors(FD_CLOEXEC);
    char *const path = make_fifo();
#ifdef __linux__
    struct dnagrep_fault fault;
    struct dnagrep_batch batch;
    dnagrep_start_file(session.scanner, path, NULL, threads);
    CHECK(dnagrep_next(session.scanner, &batch, &fault) && batch.hit_count == 0);
#endif
    for (int round = 0; round < 2; round++) {
        static const char record[] = ">r\nCGATTACA\n";
        dnagrep_start_file(session.scanner, path, NULL, threads);
        const int writer = join_scan(session.scanner, path);
        CHECK(writer >= 0 && write(writer, record, strlen(record)) == (ssize_t)strlen(record));
        CHECK(caller_count_descriptors(FD_CLOEXEC) == inheritable);
        if (round == 0)
            dnagrep_start_sequence(session.scanner, NULL, 0);
        CHECK(close(writer) == 0);
        CHECK(gives(session.scanner, span_of_string(round == 0 ? "" : "1 8 + 0 p GATTACA 7=\n")));
    }
    session_close(session);
    unlink(path);
    memory_free(path);
    return caller_count_descriptors(0) == descriptors;
}

/* Faults and notes --------------------------------------------------------------------------- */

struct mishap {
    const char *words; /* of the fault, or of a note if there is none */
    enum dnagrep_fault_kind kind;
    int error_number;
    struct wish wish;
    const char *letters;
    const char *path;
    const char *contents; /* of a file to search */
};

#define ACGT                                                                                       \
    {                                                                                              \
        {                                                                                          \
            NULL, "ACGT"                                                                           \
        }                                                                                          \
    }
#define TEN "AAAAAAAAAA"
#define HOPELESS                                                                                   \
    {                                                                                              \
        {{NULL, "(A|AA)+\\1(?<!A)"}},                                                              \
        {                                                                                          \
            {                                                                                      \
                "regex", NULL                                                                      \
            }                                                                                      \
        }                                                                                          \
    }

static const struct mishap mishaps[] = {
    {"a file of them with file=", DNAGREP_BAD_SEARCH, .letters = ""},
    {"no option 'count'", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"count", NULL}}}},
    {"edits needs a value", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"edits", NULL}}}},
    {"cannot be 'False'", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"regex", "False"}}}},
    {"costs= needs edits=N,", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"costs", "1,2"}}}},
    {"regex=True cannot be used with edits=", DNAGREP_BAD_SEARCH,
     .wish = {ACGT, {{"regex", NULL}, {"edits", "1"}}}},
    {"by_name=True cannot be used with strand=\"-\":", DNAGREP_BAD_SEARCH,
     .wish = {ACGT, {{"by-name", NULL}, {"strand", "-"}}}},
    {"not '5' -k --dna'", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"mismatches", "5' -k --dna"}}}},
    {"pattern 16S -F: mismatches=4 ", DNAGREP_BAD_SEARCH,
     .wish = {{{"16S -F", "ACGT"}}, {{"mismatches", "4"}}}},
    {"in pattern '5' -i (' is no nucleotide code; use file= ", DNAGREP_BAD_SEARCH,
     .wish = {{{NULL, "5' -i ("}}, {{"regex", NULL}}}},
    {"-k: ", DNAGREP_BAD_FILE, ENOENT, .wish.options = {{"file", "-k"}}},
    {"no such -i --dna file: ", DNAGREP_BAD_FILE, ENOENT, .wish.patterns = ACGT,
     .path = "no such -i --dna file"},
    {".: Is a directory; name its files\n", DNAGREP_BAD_FILE, EISDIR, .wish.patterns = ACGT,
     .path = "."},
    {"paired=True takes two files", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"paired", NULL}}},
     .contents = ">r\nACGT\n"},
    {"paired=True needs a file", DNAGREP_BAD_SEARCH, .wish = {ACGT, {{"paired", NULL}}},
     .letters = "ACGT"},
    {"use by_name=True for their headers, or input=\"text\"", DNAGREP_BAD_SEARCH,
     .wish = {ACGT, {{"word_regexp", NULL}}}, .contents = ">r\nACGT\n"},
    {"line ", DNAGREP_BAD_FILE, .wish.patterns = ACGT,
     .contents = "@r\nACGT\n+\nIIII\n@s\nACGT\n+\nII"},
    {"PCRE2 gave up", DNAGREP_BAD_SEARCH, .wish = HOPELESS, .letters = TEN TEN TEN TEN TEN TEN "C"},
    {"PCRE2 gave up", DNAGREP_BAD_SEARCH, .wish = HOPELESS,
     .contents = ">r\n" TEN TEN TEN TEN TEN TEN "C\n"},
    {"add drop_gaps=True", DNAGREP_OK, .wish.patterns = ACGT, .letters = "AC--GT"},
    {"add drop_gaps=True", DNAGREP_OK, .wish.patterns = ACGT, .contents = ">r\nAC--GT\n"},
    {"leave out the header", DNAGREP_OK, .wish.patterns = ACGT, .letters = ">r\nACGT"},
    {"edits= takes one value", DNAGREP_OK, .wish = {ACGT, {{"edits", "0"}, {"edits", "1"}}},
     .letters = "ACGT"},
};

static void meet(const struct mishap *mishap, const char *scratch, struct buffer *said,
                 struct dnagrep_fault *fault)
{
    struct session session = {.search = wish_compile(&mishap->wish, fault)};
    if (session.search == NULL ||
        (session.scanner = dnagrep_scanner_new(session.search, fault)) == NULL)
        return;
    struct buffer lines = {0};
    if (mishap->contents != NULL && !check_save(scratch, span_of_string(mishap->contents)))
        abort();
    if (mishap->letters != NULL)
        dnagrep_start_sequence(session.scanner, mishap->letters, strlen(mishap->letters));
    else
        dnagrep_start_file(session.scanner, mishap->contents != NULL ? scratch : mishap->path, NULL,
                           1);
    caller_take_all(session.scanner, &lines, said, fault);
    buffer_free(&lines);
    session_close(session);
}

static bool words_faults_and_notes(struct random *random)
{
    (void)random;
    char *const scratch = check_temporary_file();
    bool right = true;
    for (const struct mishap *mishap = mishaps; mishap < mishaps + COUNT_OF(mishaps); mishap++) {
        struct dnagrep_fault fault;
        struct buffer said = {0};
        meet(mishap, scratch, &said, &fault);
        buffer_append_format(&said, "%s\n%c", fault.message, '\0');
        if (fault.kind != mishap->kind || fault.error_number != mishap->error_number ||
            strstr((const char *)said.bytes, mishap->words) == NULL)
            right = check_failed("for `%s`: kind %d, errno %d, %s", mishap->words, (int)fault.kind,
                                 fault.error_number, (const char *)said.bytes);
        buffer_free(&said);
    }
    unlink(scratch);
    memory_free(scratch);
    return right;
}

static bool lists_fields(struct random *random)
{
    (void)random;
    const struct session session = session_open(&(struct wish){.patterns = {{"p", "GATTACA"}}});
    struct dnagrep_fault fault;
    struct dnagrep_batch batch;
    struct buffer row = {0};
    dnagrep_start_sequence(session.scanner, "ctgtaatc", 8);
    CHECK(dnagrep_next(session.scanner, &batch, &fault) && batch.hit_count == 1);
    const struct dnagrep_field *field = NULL;
    for (size_t index = 0; (field = dnagrep_field_at(session.search, index)) != NULL; index++) {
        const void *const value = (const char *)batch.hits[0] + field->offset;
        const struct dnagrep_text *const text = value;
        if (field->type == DNAGREP_NUMBER)
            buffer_append_format(&row, "%s=%d ", field->name, (int)*(const uint64_t *)value);
        else
            buffer_append_format(&row, "%s=%.*s ", field->name, (int)text->length, text->bytes);
    }
    CHECK(span_equals(
        buffer_span(&row),
        span_of_string(
            "file= record= start=1 end=8 strand=- errors=0 pattern=p match=GATTACA cigar=7= ")));
    buffer_free(&row);
    session_close(session);
    return true;
}

int main(void)
{
    static const struct property properties[] = {
        {"a sequence has the hits of brute force, at offsets in its bytes", finds_every_place, 100},
        {"hits in text are at offsets in its bytes", finds_offsets_in_text, 200},
        {"a sequence has the hits of its letters in a file, whatever was stopped before",
         agrees_with_file, 300},
        {"one search serves many threads", serves_many_threads, 30},
        {"a pipe is waited for until the scan is stopped", waits_for_pipes_until_stopped, 4},
        {"faults and notes name keywords, and keep the caller's text", words_faults_and_notes, 1},
        {"the fields describe a hit", lists_fields, 1},
    };
    return check_properties(properties, COUNT_OF(properties));
}
