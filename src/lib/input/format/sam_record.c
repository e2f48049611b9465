#include "input/format/sam_record.h"

#include "base/ascii.h"
#include "pattern/alphabet.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "BAM's numbers are copied as they lie");

enum {
    STAND_IN_QUALITY = 'B', /* what samtools fastq writes for a read that has none */
    HIGHEST_QUALITY = '~' - '!',
};

void sam_read_append_id(const struct sam_read *read, struct buffer *out)
{
    const unsigned mate = read->flag & (SAM_PAIRED | SAM_FIRST_MATE | SAM_SECOND_MATE);
    buffer_append_span(out, read->name);
    if (mate == (SAM_PAIRED | SAM_FIRST_MATE) || mate == (SAM_PAIRED | SAM_SECOND_MATE))
        buffer_append_string(out, (mate & SAM_FIRST_MATE) != 0 ? "/1" : "/2");
}

uint8_t sam_letter_code(uint8_t letter)
{
    return alphabet_base_sets[letter] != 0 || letter == '=' ? alphabet_base_sets[letter] : BASE_ANY;
}

/* These build tables that give the two letters of each packed byte. PAIRS(a) is the 16 entries
 * whose first letter is `a`. TURNED gives the reverse complements, and takes the first letter's
 * complement. */
#define PAIRS(a)                                                                                   \
    a "=" a "A" a "C" a "M" a "G" a "R" a "S" a "V" a "T" a "W" a "Y" a "H" a "K" a "D" a "B" a "N"
#define TURNED(a)                                                                                  \
    "=" a "T" a "G" a "K" a "C" a "Y" a "S" a "B" a "A" a "W" a "R" a "D" a "M" a "H" a "V" a "N" a

static void unpack(const uint8_t *packed, size_t length, uint8_t *target)
{
    static const char pairs[] =
        PAIRS("=") PAIRS("A") PAIRS("C") PAIRS("M") PAIRS("G") PAIRS("R") PAIRS("S") PAIRS("V")
            PAIRS("T") PAIRS("W") PAIRS("Y") PAIRS("H") PAIRS("K") PAIRS("D") PAIRS("B") PAIRS("N");
#pragma GCC unroll 4
    for (size_t at = 0; at < length; at += 2)
        memcpy(target + at, pairs + (size_t)2 * packed[at / 2], 2);
}

static void unpack_reversed(const uint8_t *packed, size_t length, uint8_t *target)
{
    static const char pairs[] = TURNED("=") TURNED("T") TURNED("G") TURNED("K") TURNED("C")
        TURNED("Y") TURNED("S") TURNED("B") TURNED("A") TURNED("W") TURNED("R") TURNED("D")
            TURNED("M") TURNED("H") TURNED("V") TURNED("N");
    if (length % 2 == 1)
        *target++ = (uint8_t)pairs[(size_t)2 * packed[length / 2] + 1];
#pragma GCC unroll 4
    for (size_t left = length / 2; left > 0; left--, target += 2)
        memcpy(target, pairs + (size_t)2 * packed[left - 1], 2);
}

void sam_read_append_letters(const struct sam_read *read, struct buffer *out)
{
    const size_t length = read->length;
    const bool reversed = (read->flag & SAM_REVERSED) != 0;
    uint8_t *const target = buffer_reserve(out, length);
    out->length += length;
    if (read->binary) {
        (reversed ? unpack_reversed : unpack)(read->letters, length, target);
        return;
    }
    const char *const letters = reversed ? "=TGKCYSBAWRDMHVN" : BAM_LETTERS;
    for (size_t at = 0; at < length; at++)
        target[reversed ? length - 1 - at : at] =
            (uint8_t)letters[sam_letter_code(read->letters[at])];
}

void sam_read_append_fastq(const struct sam_read *read, struct buffer *out)
{
    const size_t length = read->length;
    const bool reversed = (read->flag & SAM_REVERSED) != 0;
    buffer_append_byte(out, '@');
    sam_read_append_id(read, out);
    buffer_append_byte(out, '\n');
    sam_read_append_letters(read, out);
    buffer_append_string(out, "\n+\n");
    uint8_t *const target = memset(buffer_reserve(out, length), STAND_IN_QUALITY, length);
    for (size_t at = 0; read->qualities != NULL && at < length; at++) {
        const uint8_t quality = read->qualities[reversed ? length - 1 - at : at];
        target[at] = read->binary
                         ? (uint8_t)('!' + (quality < HIGHEST_QUALITY ? quality : HIGHEST_QUALITY))
                         : quality;
    }
    out->length += length;
    buffer_append_byte(out, '\n');
}

bool sam_parse_number(struct span text, int64_t low, int64_t high, int64_t *number)
{
    uint64_t size = 0;
    const uint8_t first = ascii_at(text, 0);
    if (!number_parse(ascii_rest(text, first == '+' || first == '-'), 0, NUMBER_MAX, &size))
        return false;
    *number = first == '-' ? -(int64_t)size : (int64_t)size;
    return *number >= low && *number <= high;
}

static bool is_missing(struct span field)
{
    return field.length == 1 && field.bytes[0] == '*';
}

const char *sam_record_parse(struct span line, struct sam_record *record)
{
    const struct span *const fields = record->fields;
    int64_t flag = 0;
    while (line.length > 0 && ascii_is_among(line.bytes[line.length - 1], "\r\n"))
        line.length--;
    for (size_t field = 0; field < SAM_FIELDS; field++) {
        if ((record->fields[field] = span_take_field(&line, '\t')).length == 0)
            return "lacks some of SAM's 11 fields, which tabs separate";
    }
    record->tags = line;
    if (!sam_parse_number(fields[SAM_FLAG], 0, UINT16_MAX, &flag))
        return "has a FLAG that is no number from 0 to 65535";
    record->read = (struct sam_read){
        .name = fields[SAM_QNAME],
        .flag = (unsigned)flag,
        .length = is_missing(fields[SAM_SEQ]) ? 0 : fields[SAM_SEQ].length,
        .letters = fields[SAM_SEQ].bytes,
        .qualities = is_missing(fields[SAM_QUAL]) ? NULL : fields[SAM_QUAL].bytes,
    };
    if (record->read.qualities != NULL && fields[SAM_QUAL].length != record->read.length)
        return "has a SEQ and a QUAL of different lengths";
    return NULL;
}

static bool is_reference(int32_t number, size_t reference_count)
{
    return number == -1 || (number >= 0 && (size_t)number < reference_count);
}

const char *bam_record_parse(const uint8_t *bytes, size_t reference_count,
                             struct bam_record *record)
{
    const size_t size = bam_record_size(bytes);
    const size_t length = word_load_part(bytes + 20, 4);
    const size_t cigar = BAM_FIXED_SIZE + (size_t)bytes[12];
    const size_t letters = cigar + (size_t)4 * word_load_part(bytes + 16, 2);
    const size_t qualities = letters + (length + 1) / 2;
    const size_t tags = qualities + length;
    record->reference = (int32_t)word_load_part(bytes + 4, 4);
    record->mate_reference = (int32_t)word_load_part(bytes + 24, 4);
    if (!is_reference(record->reference, reference_count) ||
        !is_reference(record->mate_reference, reference_count))
        return "names a reference that the header lacks";
    if (tags > size)
        return "is shorter than its own fields";
    if (cigar == BAM_FIXED_SIZE || bytes[cigar - 1] != 0)
        return "has a name with no end";
    record->read = (struct sam_read){
        .name = {bytes + BAM_FIXED_SIZE, strlen((const char *)bytes + BAM_FIXED_SIZE)},
        .flag = word_load_part(bytes + 18, 2),
        .length = length,
        .binary = true,
        .letters = bytes + letters,
        .qualities = bytes + qualities};
    record->position = (int32_t)word_load_part(bytes + 8, 4);
    record->mapping_quality = bytes[13];
    record->cigar = (struct span){bytes + cigar, letters - cigar};
    record->mate_position = (int32_t)word_load_part(bytes + 28, 4);
    record->template_length = (int32_t)word_load_part(bytes + 32, 4);
    record->tags = (struct span){bytes + tags, size - tags};
    return NULL;
}
