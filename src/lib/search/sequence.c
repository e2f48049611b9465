#include "search/sequence.h"

#include "base/ascii.h"

/* From this letter on, a letter's offset is greater than its place by `skipped`. */
struct skip {
    uint64_t letter;
    uint64_t skipped;
};

static bool is_skipped(const struct sequence *sequence, uint8_t byte)
{
    return byte <= ' ' || byte > '~' || ascii_is_digit(byte) ||
           (sequence->drops_gaps && gaps_is_one(byte));
}

/* The caller's bytes have no padding, so they are read by the compiler's own small vectors, and not
 * by the kernels. */
typedef uint8_t block __attribute__((vector_size(16)));

/* Whether all of a block's bytes are letters, or if `bases`, A, C, G, T, U or N in either case. */
static inline bool block_is_plain(const uint8_t *source, bool bases)
{
    block bytes;
    memcpy(&bytes, source, sizeof bytes);
    bytes |= 0x20;
    const block plain = bases ? (block)((bytes | 2) == 'c') | (block)(bytes == 'g') |
                                    (block)((bytes | 1) == 'u') | (block)(bytes == 'n')
                              : (block)(bytes - 'a' < 26);
    uint64_t words[2];
    memcpy(words, &plain, sizeof words);
    return (words[0] & words[1]) == UINT64_MAX;
}

/* How many bytes at the start lie in plain blocks. The last block overlaps the one before it. */
static inline size_t plain_length(const uint8_t *bytes, size_t length, bool bases)
{
    size_t at = 0;
    for (; at + sizeof(block) <= length; at += sizeof(block)) {
        if (!block_is_plain(bytes + at, bases))
            return at;
    }
    return at > 0 && block_is_plain(bytes + length - sizeof(block), bases) ? length : at;
}

static bool looks_like_protein(const struct sequence *sequence)
{
    const struct span bytes = sequence->bytes;
    const size_t sampled = size_min(bytes.length, ALPHABET_SAMPLE_SIZE);
    if (plain_length(bytes.bytes, sampled, true) == sampled)
        return false;
    /* What is skipped must not water the residues down. */
    struct alphabet_sample sample = {0};
    for (size_t at = 0; at < bytes.length && sample.letters < ALPHABET_SAMPLE_SIZE; at++) {
        if (!is_skipped(sequence, bytes.bytes[at]))
            alphabet_sample_add(&sample, span_slice(bytes, at, at + 1));
    }
    return alphabet_sample_is_protein(sample);
}

static bool open_sequence(const struct input_request *request, struct input *input)
{
    const struct search_options *const options = request->options;
    struct sequence *const sequence = input->source;
    const bool lines =
        options->format == FORMAT_TEXT ||
        (options->alphabet_given && options->rules.letters.alphabet == ALPHABET_TEXT);
    if (options->paired || options->interleaved || options->by_name)
        return fault_set(&input->fault,
                         "%s needs a file, since one sequence has no mate and no header",
                         options->by_name  ? "--by-name"
                         : options->paired ? "--paired"
                                           : "--interleaved");
    sequence->drops_gaps = options->gaps == GAPS_DROPPED;
    input->facts = (struct input_facts){
        .name = "the sequence",
        .format = lines ? FORMAT_TEXT : FORMAT_FASTA,
        .empty = sequence->bytes.length == 0,
        .protein = !lines && !options->surely_dna && looks_like_protein(sequence),
    };
    return true;
}

/* Copies letters for as long as they come, and returns how many there were. */
static size_t copy_run(const uint8_t *source, size_t length, uint8_t *target)
{
    size_t at = plain_length(source, length, false);
    memcpy(target, source, at);
    for (; at < length && source[at] >= 'A' && source[at] <= 'z'; at++)
        target[at] = source[at];
    return at;
}

static void skip_byte(struct sequence *sequence)
{
    const struct skip skip = {sequence->letter_count,
                              ++sequence->bytes_read - sequence->letter_count};
    const struct skip *const end = (const void *)buffer_reserve(&sequence->skips, 0);
    if (sequence->skips.length > 0 && end[-1].letter == skip.letter)
        sequence->skips.length -= sizeof skip;
    buffer_append(&sequence->skips, &skip, sizeof skip);
}

/* For a byte that is no letter, and is searched as if it were. */
static void note_stray_byte(struct span rest, struct notes *notes)
{
    if (!notes_are_empty(notes))
        return;
    if (gaps_is_one(rest.bytes[0]) && ascii_is_letter(ascii_at(rest, 1)))
        notes_add(notes, NOTE_GAPS,
                  "the sequence has an alignment's gaps, and a hit that spans one is missed; "
                  "add --drop-gaps");
    if (rest.bytes[0] == '>')
        notes_add(notes, NOTE_JOINED_FILES,
                  "the sequence has a '>', but all of it is searched as one record's letters; "
                  "leave out the header, or search it as a file");
}

/* Appends letters until the chunk has `wanted`, or the bytes end. */
static void copy_letters(struct sequence *sequence, size_t wanted, struct chunk *chunk)
{
    struct buffer *const store = &chunk->letter_store;
    while (store->length < wanted && sequence->bytes_read < sequence->bytes.length) {
        const struct span rest = ascii_rest(sequence->bytes, sequence->bytes_read);
        const size_t most = size_min(wanted - store->length, rest.length);
        uint8_t *const target = buffer_reserve(store, most);
        size_t count = copy_run(rest.bytes, most, target);
        const uint8_t byte = rest.bytes[0];
        if (count == 0 && is_skipped(sequence, byte)) {
            skip_byte(sequence);
            continue;
        }
        if (count == 0) {
            target[count++] = byte;
            note_stray_byte(rest, &chunk->notes);
        }
        store->length += count;
        sequence->bytes_read += count;
        sequence->letter_count += count;
    }
}

/* As in a file, a CR at the end of a line is no part of the line. */
static enum read_result read_lines(struct sequence *sequence, struct chunk *chunk)
{
    const struct span bytes = sequence->bytes;
    chunk_clear(chunk);
    buffer_reserve(&chunk->letter_store, bytes.length + 1);
    while (sequence->bytes_read < bytes.length) {
        const struct span rest = ascii_rest(bytes, sequence->bytes_read);
        const uint8_t *const found = memchr(rest.bytes, '\r', rest.length);
        const size_t before = found != NULL ? (size_t)(found - rest.bytes) : rest.length;
        const bool ends_line = found != NULL && (before + 1 == rest.length || found[1] == '\n');
        const size_t count = before + (found != NULL && !ends_line);
        buffer_append(&chunk->letter_store, rest.bytes, count);
        sequence->bytes_read += count;
        sequence->letter_count += count;
        if (ends_line)
            skip_byte(sequence);
    }
    buffer_append(&chunk->letter_store, "\n",
                  bytes.length > 0 && bytes.bytes[bytes.length - 1] != '\n');
    chunk_own_all(chunk);
    chunk->bare_lines = true;
    chunk->first_number = 1;
    return READ_LAST;
}

static enum read_result read_sequence(struct input *input, struct chunk *chunk, struct fault *fault)
{
    (void)fault;
    struct sequence *const sequence = input->source;
    const struct chunk_shape *const shape = &input->shape;
    struct buffer *const store = &chunk->letter_store;
    if (input->facts.format == FORMAT_TEXT)
        return read_lines(sequence, chunk);
    /* A slice starts with the two margins around the end of the last one's range. */
    const size_t kept = size_min(sequence->letter_count, 2 * shape->margin);
    if (kept > 0)
        memmove(store->bytes, store->bytes + store->length - kept, kept);
    chunk_clear(chunk);
    chunk_add_record(chunk);
    if (shape->whole_records)
        buffer_reserve_huge(store, sequence->bytes.length + 1);
    store->length = kept;
    chunk->first_number = 1;
    chunk->first_offset = sequence->letter_count - kept;
    copy_letters(sequence, shape->whole_records ? SIZE_MAX : 2 * shape->margin + shape->size,
                 chunk);
    chunk->records->length = store->length;
    chunk->last_continues = sequence->bytes_read < sequence->bytes.length;
    buffer_append(store, "\n", !chunk->last_continues);
    chunk_own_all(chunk);
    chunk->own_from = kept / 2;
    chunk->own_to -= chunk->last_continues ? shape->margin : 0;
    return chunk->last_continues ? READ_MORE : READ_LAST;
}

void sequence_begin(struct sequence *sequence, struct span bytes, struct input *input)
{
    static const struct input_kind kind = {.open = open_sequence, .read = read_sequence};
    sequence->bytes = bytes;
    sequence->bytes_read = sequence->skips.length = 0;
    sequence->letter_count = 0;
    input->kind = &kind;
    input->source = sequence;
}

static uint64_t offset_of(const struct sequence *sequence, uint64_t letter)
{
    const struct skip *const skips = (const void *)sequence->skips.bytes;
    size_t low = 0;
    for (size_t high = sequence->skips.length / sizeof *skips; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (skips[middle].letter <= letter)
            low = middle + 1;
        else
            high = middle;
    }
    return letter + (low > 0 ? skips[low - 1].skipped : 0);
}

/* Only on a circle, whose letters have all been read, does a place lie past the last letter. */
static uint64_t offset_on_circle(const struct sequence *sequence, uint64_t letter)
{
    return letter < sequence->letter_count
               ? offset_of(sequence, letter)
               : sequence->bytes.length + offset_of(sequence, letter - sequence->letter_count);
}

void sequence_locate(const struct sequence *sequence, uint64_t *start, uint64_t *end)
{
    if (sequence->skips.length == 0)
        return;
    const bool empty = *start == *end;
    *start = offset_on_circle(sequence, *start);
    *end = empty ? *start : offset_on_circle(sequence, *end - 1) + 1;
}
