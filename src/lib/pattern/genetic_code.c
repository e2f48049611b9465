#include "pattern/genetic_code.h"

#include "base/sizes.h"

/* The standard code, with codons in alphabetical order: AAA, AAC, AAG and so on to TTT. */
static const char standard[] = "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF";

/* How each code differs from the standard one. In codes 27, 28 and 31, some codons are stops only
 * at a gene's end; they are always read as residues here. */
static const char *const differences[] = {
    [1] = "",
    [2] = "AGA=* AGG=* ATA=M TGA=W",
    [3] = "ATA=M CTA=T CTC=T CTG=T CTT=T TGA=W",
    [4] = "TGA=W",
    [5] = "AGA=S AGG=S ATA=M TGA=W",
    [6] = "TAA=Q TAG=Q",
    [9] = "AAA=N AGA=S AGG=S TGA=W",
    [10] = "TGA=C",
    [11] = "",
    [12] = "CTG=S",
    [13] = "AGA=G AGG=G ATA=M TGA=W",
    [14] = "AAA=N AGA=S AGG=S TAA=Y TGA=W",
    [15] = "TAG=Q",
    [16] = "TAG=L",
    [21] = "AAA=N AGA=S AGG=S ATA=M TGA=W",
    [22] = "TAG=L TCA=*",
    [23] = "TTA=*",
    [24] = "AGA=S AGG=K TGA=W",
    [25] = "TGA=G",
    [26] = "CTG=A",
    [27] = "TAA=Q TAG=Q TGA=W",
    [28] = "TAA=Q TAG=Q TGA=W",
    [29] = "TAA=Y TAG=Y",
    [30] = "TAA=E TAG=E",
    [31] = "TAA=E TAG=E TGA=W",
    [32] = "TAG=W",
    [33] = "AGA=S AGG=K TAA=Y TGA=W",
};

bool genetic_code_exists(unsigned number)
{
    return number < COUNT_OF(differences) && differences[number] != NULL;
}

static uint8_t residue_of(const char *changes, size_t codon)
{
    const char named[] = {"ACGT"[codon / 16], "ACGT"[codon / 4 % 4], "ACGT"[codon % 4], '=', 0};
    const char *const change = strstr(changes, named);
    return (uint8_t)(change != NULL ? change[strlen(named)] : standard[codon]);
}

void genetic_code_init(struct genetic_code *code, unsigned number)
{
    memset(code->residues, 0, sizeof code->residues);
    for (size_t codon = 0; codon < 64; codon++) {
        const size_t own =
            (size_t)256 << codon / 16 | (size_t)16 << codon / 4 % 4 | (size_t)1 << codon % 4;
        const uint8_t residue = residue_of(differences[number], codon);
        /* Visits every index whose three sets include this codon's bases. */
        for (size_t sets = own; sets < sizeof code->residues; sets = (sets + 1) | own)
            code->residues[sets] =
                code->residues[sets] == 0 || code->residues[sets] == residue ? residue : 'X';
    }
    for (size_t sets = 0; sets < sizeof code->residues; sets++)
        code->residues[sets] = code->residues[sets] != 0 ? code->residues[sets] : 'X';
}

size_t genetic_code_translate(const struct genetic_code *code, struct span letters, bool minus,
                              uint8_t *target)
{
    const size_t count = letters.length / 3;
    for (size_t at = 0; at < count; at++)
        target[at] = genetic_code_read(
            code, letters.bytes + (minus ? letters.length - 3 * (at + 1) : 3 * at), minus);
    return count;
}
