#include "input/opening.h"

#include "input/detect.h"

#define USUAL_HEAD (64 * KIB)
#define LONGEST_HEAD (4 * MIB)
#define FIRST_SAMPLE (16 * KIB)
#define LONGEST_SAMPLE (16 * MIB)

enum {
    SAMPLED_LETTERS = 10000,
    /* A pipe that is silent this long after a whole line is judged by what it has sent. */
    PATIENCE_MILLISECONDS = 500,
};

/* Peeks up to `wanted` bytes. With `can_judge`, it returns false if a pipe falls silent first. */
static bool peek_more(struct stream *stream, size_t wanted, bool can_judge, struct span *head)
{
    *head = stream_peek(stream, stream->origin->regular ? wanted : 0);
    while (head->length < wanted && !stream->ended) {
        const bool after_line = head->length > 0 && head->bytes[head->length - 1] == '\n';
        if (can_judge && after_line && !stream_more_comes(stream, PATIENCE_MILLISECONDS))
            return false;
        *head = stream_peek(stream, head->length + 1);
        if (!can_judge && !stream_more_comes(stream, 0))
            break;
    }
    return true;
}

static struct detection detect(struct stream *stream, enum input_format wanted)
{
    const enum named_as name = name_says_format(stream->origin->name);
    struct span head = stream_peek(stream, 1);
    if (wanted == FORMAT_TEXT)
        return (struct detection){.format = FORMAT_TEXT};
    for (bool going_on = true;;) {
        const struct detection detection = detect_format(head, stream->ended, wanted, name);
        if (detection.settled || !going_on || head.length >= LONGEST_HEAD)
            return detection;
        const bool can_judge = !detection.blank && !detection.pending;
        going_on = peek_more(stream, size_max(USUAL_HEAD, 2 * head.length), can_judge, &head);
    }
}

static struct parser *create_parser(struct parser_start start, enum input_format format)
{
    switch (format) {
    case FORMAT_FASTA:
        return fasta_parser_create(start);
    case FORMAT_FASTQ:
        return fastq_parser_create(start);
    case FORMAT_GENBANK:
    case FORMAT_EMBL:
        return flat_parser_create(start, format);
    default:
        return text_parser_create(start);
    }
}

struct sample {
    size_t letters;
    size_t residues; /* letters that only a protein has */
};

/* The real parser reads the sample, so that headers and annotation do not count. */
static struct sample take_sample(struct span head, const struct simd_kernels *kernels,
                                 enum input_format format)
{
    static const bool is_residue[256] = {
        ['E'] = true, ['F'] = true, ['I'] = true, ['L'] = true, ['P'] = true, ['Q'] = true,
        ['e'] = true, ['f'] = true, ['i'] = true, ['l'] = true, ['p'] = true, ['q'] = true,
    };
    const struct chunk_shape shape = {.size = head.length + 1};
    struct stream *const stream = stream_of_span(head, "");
    struct parser *const parser =
        create_parser((struct parser_start){stream, kernels, 1, false}, format);
    struct chunk chunk = {0};
    struct fault ignored;
    struct sample sample = {0};
    parser_next(parser, &shape, &chunk, &ignored);
    for (size_t at = 0; at < chunk.letters.length && sample.letters < SAMPLED_LETTERS; at++) {
        sample.letters += chunk.letters.bytes[at] != '\n';
        sample.residues += is_residue[chunk.letters.bytes[at]];
    }
    chunk_free(&chunk);
    parser_free(parser);
    stream_close(stream);
    return sample;
}

static bool is_protein(struct stream *stream, const struct simd_kernels *kernels,
                       enum input_format format)
{
    struct span head = stream_peek(stream, 0);
    bool going_on = true;
    for (size_t size = FIRST_SAMPLE;;) {
        const struct sample sample =
            take_sample(span_slice(head, 0, size_min(size, head.length)), kernels, format);
        if (!going_on || sample.letters == SAMPLED_LETTERS ||
            (head.length < size ? stream->ended : (size *= 4) > LONGEST_SAMPLE))
            return sample.residues * 20 > sample.letters;
        going_on = peek_more(stream, size, sample.letters > 0, &head);
    }
}

static bool check_name(const struct stream *stream, struct detection detection, struct fault *fault)
{
    if (detection.format != FORMAT_TEXT || name_says_format(stream->origin->name) != NAMED_FASTQ)
        return true;
    if (stream->failed) {
        *fault = stream->fault;
        return false;
    }
    return detection.blank ||
           fault_set(fault,
                     "%s: line 1: this is named like FASTQ, but does not start with an @ line, a "
                     "sequence and a + line; it is truncated or corrupt, or needs --input text",
                     stream->origin->name);
}

struct parser *opening_choose_parser(struct stream *stream, const struct reader_request *request,
                                     struct input_facts *facts, struct fault *fault)
{
    struct detection detection = detect(stream, request->format);
    if (request->format == FORMAT_AUTO && !check_name(stream, detection, fault))
        return NULL;
    const bool nothing = stream_peek(stream, 1).length == 0;
    /* Blank lines are lines of text only in a file that could be text. */
    const bool of_records =
        detection.format != FORMAT_TEXT || name_says_format(stream->origin->name) != NAMED_OTHER;
    const bool empty = nothing || (detection.blank && stream->ended && of_records);
    if (empty && request->format != FORMAT_TEXT)
        detection.format = FORMAT_FASTA;
    stream_skip(stream, detection.skipped);
    const bool lines = detection.format == FORMAT_TEXT;
    const bool protein = !lines && detection.format != FORMAT_FASTQ && !empty &&
                         is_protein(stream, request->kernels, detection.format);
    const struct span head = stream_peek(stream, 0);
    *facts = (struct input_facts){
        .name = stream->origin->name,
        .format = detection.format,
        .empty = empty,
        .protein = protein,
        .bare_dna = lines && detect_bare_dna(head),
        .stored_size = stream->origin->size,
    };
    const bool binary = lines && memchr(head.bytes, 0, size_min(head.length, USUAL_HEAD)) != NULL;
    return create_parser(
        (struct parser_start){stream, request->kernels, 1 + detection.skipped_lines, binary},
        detection.format);
}
