#include "search/guesses.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/oligo.h"

enum {
    SHORTEST_DNA = 8,      /* a record with fewer bases may be a peptide of A, C, G and T */
    LONGEST_WORD = 11,     /* up to this length, codes in mixed case may be a word, like mRNA */
    SAMPLED_LETTERS = 200, /* of each record */
    SHORTEST_WITH_INOSINE = 7,
};

static bool could_be_dna(struct span pattern, bool regex)
{
    size_t codes = 0;
    size_t bases = 0;
    size_t small = 0;
    size_t ns = 0;
    for (size_t at = 0; at < pattern.length; at++) {
        const uint8_t byte = pattern.bytes[at];
        const bool code = alphabet_base_sets[byte] != 0;
        if (!code && (ascii_is_letter(byte) || !(regex || ascii_is_among(byte, " -"))))
            return false;
        codes += code;
        bases += ascii_is_among(ascii_upper(byte), "ACGTU");
        small += ascii_is_lower(byte);
        ns += ascii_upper(byte) == 'N';
    }
    return bases * 2 > codes - ns && (codes > LONGEST_WORD || small == 0 || small == codes);
}

/* As text, a pattern keeps its notation, as in 5'-GATTACA-3' and N20NGG. Many short words would
 * pass if I were inosine, so a short one needs some other notation. */
static bool could_be_oligo(struct oligo *oligo, struct span pattern)
{
    return oligo_clean(oligo, pattern, (struct oligo_style){.motifs = true}) &&
           ((oligo->changes & ~(unsigned)(OLIGO_INOSINE | OLIGO_SPACES)) != 0 ||
            ((oligo->changes & OLIGO_INOSINE) && pattern.length >= SHORTEST_WITH_INOSINE &&
             !ascii_is_lower(pattern.bytes[1]))) &&
           could_be_dna(buffer_span(&oligo->letters), false);
}

bool guesses_could_be_dna(const struct pattern_set *patterns)
{
    struct oligo oligo = {0};
    bool all = patterns->count > 0;
    for (size_t index = 0; all && index < patterns->count; index++) {
        const struct span letters = pattern_letters(patterns, index);
        all = could_be_dna(letters, patterns->items[index].kind == PATTERN_REGEX) ||
              could_be_oligo(&oligo, letters);
    }
    buffer_free(&oligo.letters);
    return all;
}

static bool falls_to_text(const struct search_options *options, const struct input_facts *facts,
                          const struct compiled *compiled)
{
    return facts->format == FORMAT_TEXT && options->format == FORMAT_AUTO &&
           (compiled->alphabet == ALPHABET_DNA ||
            (!options->alphabet_given && compiled->could_be_dna));
}

/* The advice for a sequence format that is being searched as text, or NULL if no note is needed
 * now. GFA keeps each sequence on one line, so --dna loses no hit in it. GFF3 gets its
 * note only if sequences turn up. */
static const char *way_out(enum lookalike format, enum alphabet alphabet)
{
    if (format == LOOKALIKE_NONE || format == LOOKALIKE_GFF)
        return NULL;
    if (format == LOOKALIKE_SAM)
        return "add --input sam to search its reads, on both strands, or --input text if lines are "
               "meant";
    if (format == LOOKALIKE_GFA)
        return alphabet == ALPHABET_DNA ? NULL : "add --dna for both strands";
    return "convert it to FASTA and add --drop-gaps, or add --input text if lines are meant";
}

void guesses_note_start(const struct search_options *options, const struct input_facts *facts,
                        const struct compiled *compiled, struct notes *notes)
{
    const char *const advice = way_out(facts->lookalike, compiled->alphabet);
    if (advice != NULL && falls_to_text(options, facts, compiled))
        notes_add(notes, NOTE_FORMAT_AS_TEXT,
                  "%s: this is %s, and is searched as lines of text; %s", facts->name,
                  lookalike_name(facts->lookalike), advice);
    else if (facts->cut_fastq && falls_to_text(options, facts, compiled))
        notes_add(notes, NOTE_CUT_FASTQ,
                  "%s: this starts like FASTQ but ends before its first + line, and is searched as "
                  "lines of text; if it is truncated, fetch it again, or else add --input text",
                  facts->name);
    else if (facts->bare_dna && !options->alphabet_given)
        notes_add(notes, NOTE_DNA_AS_TEXT,
                  "%s: this looks like DNA but is searched as text, on one strand and line by "
                  "line; add --dna for both strands, or --input fasta to join its lines",
                  facts->name);
}

enum guess guesses_left_open(const struct search_options *options, const struct input_facts *facts,
                             const struct compiled *compiled)
{
    if (facts->lookalike == LOOKALIKE_GFF && falls_to_text(options, facts, compiled))
        return GUESS_ANNOTATION;
    return facts->protein && !options->alphabet_given && compiled->could_be_dna ? GUESS_PROTEIN
                                                                                : GUESS_SETTLED;
}

/* Whether the start of a record has at least ten plain bases for each other letter. N and gaps
 * count as neither. */
static bool looks_like_dna(struct span letters)
{
    size_t bases = 0;
    size_t others = 0;
    for (size_t at = 0;
         at < letters.length && bases + others < SAMPLED_LETTERS && others * 10 <= SAMPLED_LETTERS;
         at++) {
        const unsigned set = alphabet_base_sets[letters.bytes[at]];
        const bool base = set != 0 && (set & (set - 1)) == 0;
        bases += base;
        others += !base && set != BASE_ANY && !gaps_is_one(letters.bytes[at]);
    }
    return bases >= SHORTEST_DNA && others * 10 <= bases;
}

static void note_dna_record(const char *name, struct chunk *chunk)
{
    /* A record that began in an earlier chunk is skipped: a slice of a protein, such as a run of
     * glycines, can look like DNA. */
    for (size_t index = chunk->first_offset > 0; index < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        if (looks_like_dna(
                span_slice(chunk->letters, record->start, record->start + record->length))) {
            const struct span id = chunk_record_id(chunk, record);
            notes_add(&chunk->notes, NOTE_GUESSED_PROTEIN,
                      "%s: this is searched as protein, on one strand, though record '%.*s' looks "
                      "like DNA; add --dna, or --alphabet protein",
                      name, SPAN_SHOWN(id));
            return;
        }
    }
}

/* Whether any line starts with `opening`. */
static bool opens_line(struct span lines, const char *opening)
{
    for (const uint8_t *found = NULL;
         (found = memchr(lines.bytes, opening[0], lines.length)) != NULL;) {
        const size_t at = (size_t)(found - lines.bytes);
        if ((at == 0 || found[-1] == '\n') && span_starts_with(ascii_rest(lines, at), opening))
            return true;
        lines = ascii_rest(lines, at);
        span_take_field(&lines, '\n');
    }
    return false;
}

/* The sequences start at a ##FASTA line or, if that is left out, at their first header. */
static void note_gff_sequences(const char *name, struct chunk *chunk)
{
    if (!opens_line(chunk->letters, LOOKALIKE_GFF_FASTA) && !opens_line(chunk->letters, ">"))
        return;
    notes_add(&chunk->notes, NOTE_FORMAT_AS_TEXT,
              "%s: this is GFF3 with sequences, and is searched as lines of text; add --input "
              "fasta for the sequences",
              name);
}

void guesses_note_chunk(enum guess guess, const char *name, struct chunk *chunk)
{
    if (guess != GUESS_SETTLED && chunk->letters.length > 0)
        (guess == GUESS_PROTEIN ? note_dna_record : note_gff_sequences)(name, chunk);
}

bool guesses_are_noted(const struct notes *notes)
{
    struct note note;
    for (size_t offset = 0; notes_next(notes, &offset, &note);) {
        if (note.cause == NOTE_GUESSED_PROTEIN || note.cause == NOTE_FORMAT_AS_TEXT)
            return true;
    }
    return false;
}
