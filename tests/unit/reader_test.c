/* Writes random records in each format and in random layouts, and checks that the reader gives them
 * back. */
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "transcript.h"

enum {
    MOST_RECORDS = 12,
    LONGEST_RECORD = 700,
};

struct record {
    struct span header;
    struct span letters;
    bool circular;
};

/* A file that is being written, and what reading it should give. */
struct sample {
    struct random *random;
    enum input_format format;
    const char *line_end;
    size_t width; /* 0 for uneven lines */
    struct buffer bytes;
    struct transcript expected;
    size_t ends[MOST_RECORDS]; /* of each record, in `bytes` */
    size_t expected_ends[MOST_RECORDS];
    size_t count;
};

static struct sample sample_open(struct random *random, enum input_format format)
{
    struct sample sample = {.random = random, .format = format};
    sample.line_end = random_one_in(random, 3) ? "\r\n" : "\n";
    if (!random_one_in(random, 4))
        sample.width = random_one_in(random, 2) ? LONGEST_RECORD : random_between(random, 1, 130);
    buffer_reserve(&sample.bytes, 0);
    return sample;
}

static void sample_free(struct sample *sample)
{
    buffer_free(&sample->bytes);
    transcript_free(&sample->expected);
}

static void put_line(struct sample *sample, const char *prefix, struct span text)
{
    buffer_append_string(&sample->bytes, prefix);
    buffer_append_span(&sample->bytes, text);
    buffer_append_string(&sample->bytes, sample->line_end);
}

static void put_wrapped(struct sample *sample, const char *prefix, struct span text)
{
    do {
        const size_t width =
            sample->width > 0 ? sample->width : random_between(sample->random, 1, 90);
        const size_t length = size_min(width, text.length);
        put_line(sample, prefix, span_slice(text, 0, length));
        text = span_slice(text, length, text.length);
    } while (text.length > 0);
}

static void put_fasta(struct sample *sample, const struct record *record)
{
    put_line(sample, random_one_in(sample->random, 5) ? "> " : ">", record->header);
    if (random_one_in(sample->random, 5))
        put_line(sample, "; a comment, > not a header", (struct span){0});
    put_wrapped(sample, random_one_in(sample->random, 5) ? " 10 " : "", record->letters);
}

static void put_fastq(struct sample *sample, const struct record *record)
{
    uint8_t qualities[LONGEST_RECORD];
    random_letters(sample->random, "@+>#;!5I~", qualities, record->letters.length);
    put_line(sample, "@", record->header);
    put_wrapped(sample, "", record->letters);
    put_line(sample, "+", random_one_in(sample->random, 4) ? record->header : (struct span){0});
    put_wrapped(sample, "", (struct span){qualities, record->letters.length});
}

static void put_genbank(struct sample *sample, const struct record *record)
{
    const bool embl = sample->format == FORMAT_EMBL;
    const uint8_t *const space = memchr(record->header.bytes, ' ', record->header.length);
    const size_t id = (size_t)(space - record->header.bytes);
    buffer_append_string(&sample->bytes, embl ? "ID   " : "LOCUS       ");
    buffer_append(&sample->bytes, record->header.bytes, id);
    buffer_append_format(&sample->bytes, " %zu bp", record->letters.length);
    put_line(sample, record->circular ? " circular" : " linear", (struct span){0});
    put_line(sample, embl ? "DE  " : "DEFINITION ",
             span_slice(record->header, id, record->header.length));
    put_line(sample, embl ? "FT   CDS   1..9" : "FEATURES", (struct span){0});
    put_line(sample, embl ? "SQ   Sequence 9 BP;" : "ORIGIN", (struct span){0});
    put_wrapped(sample, "       61 ", record->letters);
    put_line(sample, "//", (struct span){0});
}

static bool is_genbank_or_embl(enum input_format format)
{
    return format == FORMAT_GENBANK || format == FORMAT_EMBL;
}

static void put_record(struct sample *sample, struct record record)
{
    if (sample->format == FORMAT_FASTA)
        put_fasta(sample, &record);
    else if (sample->format == FORMAT_FASTQ)
        put_fastq(sample, &record);
    else if (is_genbank_or_embl(sample->format))
        put_genbank(sample, &record);
    else
        put_line(sample, "", record.letters);
}

/* Writes a record to the sample, and adds it to what is expected. */
static void add_record(struct sample *sample, const char *id, struct transcript *expected)
{
    struct random *const random = sample->random;
    uint8_t letters[LONGEST_RECORD];
    struct buffer header = {0};
    const size_t length = random_below(random, random_one_in(random, 2) ? 4 : LONGEST_RECORD);
    const size_t described = random_between(random, 1, random_one_in(random, 6) ? 200 : 9);
    random_letters(random, "ACGTACGTacgtN", letters, length);
    buffer_append_format(&header, "%s ", id);
    random_letters(random, "ACGT>@+;#x", buffer_reserve(&header, described), described);
    header.length = sample->format == FORMAT_TEXT ? 0 : header.length + described;
    const struct record record = {buffer_span(&header),
                                  {letters, length},
                                  is_genbank_or_embl(sample->format) && random_one_in(random, 4)};
    const size_t start = sample->bytes.length;
    put_record(sample, record);
    transcript_add(expected, record.header, record.letters, record.circular);
    buffer_append(&expected->raw, sample->bytes.bytes + start, sample->bytes.length - start);
    buffer_free(&header);
}

static struct sample random_file(struct random *random, enum input_format format)
{
    struct sample sample = sample_open(random, format);
    if (format != FORMAT_TEXT && random_one_in(random, 4))
        put_line(&sample, random_one_in(random, 2) ? "# a comment" : "", (struct span){0});
    for (const size_t count = random_between(random, 1, MOST_RECORDS); sample.count < count;) {
        add_record(&sample, "name", &sample.expected);
        sample.ends[sample.count] = sample.bytes.length;
        sample.expected_ends[sample.count++] = sample.expected.records.length;
    }
    return sample;
}

static bool is_expected(const struct transcript *got, const struct transcript *expected,
                        const struct chunk_shape *shape)
{
    if (got->fault.message[0] != '\0')
        return check_failed("%s", got->fault.message);
    CHECK(span_equals(buffer_span(&got->records), buffer_span(&expected->records)));
    CHECK(!shape->keep_raw || span_equals(buffer_span(&got->raw), buffer_span(&expected->raw)));
    CHECK(notes_are_empty(&got->notes) && !got->protein);
    return true;
}

static struct stream *random_stream(struct random *random, struct span bytes)
{
    const size_t most = random_between(random, 1, 40);
    return random_one_in(random, 2) ? trickle_open(bytes, most, random_next(random))
                                    : stream_of_span(bytes, "input");
}

static bool reads_back(struct random *random, enum input_format format)
{
    struct sample sample = random_file(random, format);
    struct reader_request request = {.format = FORMAT_AUTO, .source.pool = random_pool(random)};
    bool same = true;
    for (size_t set = 0; same && (request.source.kernels = simd_available(set)) != NULL; set++) {
        const struct chunk_shape shape = transcript_random_shape(random);
        struct stream *const stream = random_stream(random, buffer_span(&sample.bytes));
        struct transcript got = {0};
        same = transcript_read(&got, reader_of_stream(stream, &request, &got.fault), &shape) &&
               is_expected(&got, &sample.expected, &shape) && got.format == format;
        transcript_free(&got);
    }
    pool_free(request.source.pool);
    sample_free(&sample);
    return same;
}

static bool fasta_reads_back(struct random *random)
{
    return reads_back(random, FORMAT_FASTA);
}

static bool fastq_reads_back(struct random *random)
{
    return reads_back(random, FORMAT_FASTQ);
}

static bool genbank_reads_back(struct random *random)
{
    return reads_back(random, random_one_in(random, 2) ? FORMAT_GENBANK : FORMAT_EMBL);
}

static bool lines_read_back(struct random *random)
{
    return reads_back(random, FORMAT_TEXT);
}

static char *saved(const struct sample *sample)
{
    char *const path = check_temporary_file();
    if (!check_save(path, buffer_span(&sample->bytes)))
        abort();
    return path;
}

static bool mates_read_back(struct random *random)
{
    const enum input_format format = random_one_in(random, 3) ? FORMAT_FASTA : FORMAT_FASTQ;
    const bool interleaved = random_one_in(random, 2);
    struct sample drafts[2];
    struct transcript expected = {0};
    struct transcript got = {0};
    for (size_t side = 0; side < 2; side++)
        drafts[side] = sample_open(random, format);
    for (size_t pairs = random_below(random, MOST_RECORDS); pairs > 0; pairs--) {
        add_record(&drafts[0], "pair/1", &expected);
        add_record(&drafts[interleaved ? 0 : 1], "pair/2", &expected);
    }
    char *const paths[] = {saved(&drafts[0]), saved(&drafts[1])};
    const struct reader_request request = {
        paths[0], interleaved ? NULL : paths[1], interleaved,
        .source = {random_pool(random), simd_available(0), 0, false}};
    const struct chunk_shape shape = transcript_random_shape(random);
    const bool same = transcript_read(&got, reader_open(&request, &got.fault), &shape) &&
                      is_expected(&got, &expected, &shape);
    for (size_t side = 0; side < 2; side++) {
        unlink(paths[side]);
        memory_free(paths[side]);
        sample_free(&drafts[side]);
    }
    pool_free(request.source.pool);
    transcript_free(&expected);
    transcript_free(&got);
    return same;
}

static bool gives_records_and_fault(const struct sample *sample, size_t whole,
                                    const struct transcript *got)
{
    const size_t length = whole > 0 ? sample->expected_ends[whole - 1] : 0;
    CHECK(strstr(got->fault.message, "input: line ") != NULL);
    CHECK(got->records.length >= length);
    CHECK(length == 0 || memcmp(got->records.bytes, sample->expected.records.bytes, length) == 0);
    return true;
}

/* The cut leaves at least the record's first byte. It removes more than the final line end, and an
 * empty read is cut within its header, since the record could otherwise still count as whole. */
static bool cut_record_is_a_fault(struct random *random)
{
    static const enum input_format formats[] = {FORMAT_FASTQ, FORMAT_GENBANK, FORMAT_EMBL};
    struct sample sample = random_file(random, formats[random_below(random, COUNT_OF(formats))]);
    const size_t whole = random_below(random, sample.count);
    const size_t start =
        whole > 0 ? sample.ends[whole - 1] : sample.bytes.length - sample.expected.raw.length;
    size_t end = sample.ends[whole] - strlen(sample.line_end);
    if (sample.bytes.bytes[end - 1] == '\n')
        end = start + strlen("@name");
    const struct span cut = {sample.bytes.bytes, random_between(random, start + 1, end - 1)};
    const struct reader_request request = {
        .format = sample.format, .source = {random_pool(random), simd_available(0), 0, false}};
    const struct chunk_shape shape = transcript_random_shape(random);
    struct transcript got = {0};
    struct reader *const reader =
        reader_of_stream(random_stream(random, cut), &request, &got.fault);
    const bool holds =
        transcript_read(&got, reader, &shape) && gives_records_and_fault(&sample, whole, &got);
    pool_free(request.source.pool);
    transcript_free(&got);
    sample_free(&sample);
    return holds;
}

static bool damage_reads_the_same(struct random *random)
{
    const enum input_format format =
        (enum input_format)random_between(random, FORMAT_FASTA, FORMAT_TEXT);
    struct sample sample = random_file(random, format);
    for (size_t count = random_between(random, 1, 5); count > 0; count--)
        random_letters(random, "\n\r>@+;#/ 1A\xef",
                       sample.bytes.bytes + random_below(random, sample.bytes.length), 1);
    const enum input_format wanted = random_one_in(random, 2) ? format : FORMAT_AUTO;
    const bool stable =
        transcript_is_stable(buffer_span(&sample.bytes), wanted, random_next(random));
    sample_free(&sample);
    return stable;
}

/* Files whose parse could depend on where they are cut into pieces: empty reads, byte-order marks
 * between records, and text that starts like GenBank. */
static bool awkward_files_read_the_same(struct random *random)
{
    static const char *const files[] = {
        "@a\n\n+a-name-that-is-not-the-same\n\n",
        "@empty read\n\n+empty read\n\n@b\nACGT\n+\nIIII\n",
        "@a\nA\n+\nI\n\xef\xbb\xbf\xef\xbb\xbf@b\nA\n+\nI\n",
        "LOCUS a 1 bp\n//\n\xef\xbb\xbf\xef\xbb\xbfLOCUS b 1 bp\n//\n",
        "LOCUS a 1 bpm\nof text\n",
    };
    for (size_t index = 0; index < COUNT_OF(files); index++)
        CHECK(transcript_is_stable(span_of_string(files[index]), FORMAT_AUTO, random_next(random)));
    return true;
}

int main(void)
{
    static const struct property properties[] = {
        {"FASTA reads back", fasta_reads_back, 400},
        {"FASTQ reads back, wrapped or not", fastq_reads_back, 400},
        {"GenBank and EMBL read back", genbank_reads_back, 400},
        {"lines read back", lines_read_back, 200},
        {"mates read back in pairs", mates_read_back, 200},
        {"a cut record is a fault, after the whole ones", cut_record_is_a_fault, 1000},
        {"a damaged file reads the same however it is divided", damage_reads_the_same, 600},
        {"so do files that once did not", awkward_files_read_the_same, 100},
    };
    return check_properties(properties, COUNT_OF(properties));
}
