#!/usr/bin/env python3
"""Writes the made-up data in examples/, the same each time, from examples/lambda.fa."""

import gzip
import random
import textwrap
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
LAMBDA = "".join((EXAMPLES / "lambda.fa").read_text().splitlines()[1:])
ADAPTER = "AGATCGGAAGAGC"
VECTOR = "TTGTGGAAAGGACGAAACACCG"
rng = random.Random(1)


def letters(count: int) -> str:
    return "".join(rng.choices("ACGT", k=count))


def reverse_complement(sequence: str) -> str:
    return sequence[::-1].translate(str.maketrans("ACGT", "TGCA"))


def piece(start: int, length: int) -> str:
    """Lambda's letters from a position that counts from 1."""
    return LAMBDA[start - 1 : start - 1 + length]


def put(sequence: str, at: int, new: str) -> str:
    return sequence[:at] + new + sequence[at + len(new) :]


def mutate(sequence: str, *places: int) -> str:
    for at in places:
        sequence = put(sequence, at, reverse_complement(sequence[at]))
    return sequence


def fastq(name: str, sequence: str) -> str:
    qualities = "".join(rng.choices("9:?AFI", k=len(sequence)))
    return f"@{name}\n{sequence}\n+\n{qualities}\n"


def write(name: str, text: str) -> None:
    (EXAMPLES / name).write_text(text)


def write_primers() -> None:
    primers = {
        "head_F": piece(5001, 20),
        "head_R": reverse_complement(piece(5481, 20)),
        "tail_F": mutate(piece(16001, 22), 6),
        "tail_R": reverse_complement(piece(16279, 22)),
        "lysis_F": mutate(piece(45301, 21), 3, 11),
        "lysis_R": mutate(reverse_complement(piece(45680, 21)), 19),
    }
    write("primers.csv", "name,sequence\n" + "".join(f"{n},{s}\n" for n, s in primers.items()))


def write_plasmid() -> None:
    """Random letters, with an EcoRI site and a PCR product that cross the origin."""
    sequence = letters(1200)
    for at, site in ((0, "TTC"), (1197, "GAA"), (310, "GGATCC"), (640, "AAGCTT"), (905, "GAATTC")):
        sequence = put(sequence, at, site)
    sequence = put(sequence, 1080, "GTCAGCTTGACCGATACGGA")
    sequence = put(sequence, 130, reverse_complement("CATGGTCAAGTCGCTAGCAT"))
    rows = (
        f"{at + 1:9} {' '.join(textwrap.wrap(sequence[at : at + 60].lower(), 10))}\n"
        for at in range(0, len(sequence), 60)
    )
    write(
        "plasmid.gb",
        "LOCUS       pDEMO                   1200 bp    DNA     circular SYN 01-JAN-2000\n"
        "DEFINITION  A made-up plasmid.\nORIGIN\n" + "".join(rows) + "//\n",
    )
    write("enzymes.tsv", "name\tsequence\nEcoRI\tGAATTC\nBamHI\tGGATCC\nHindIII\tAAGCTT\n")


def write_barcoded_reads() -> None:
    codes = [letters(24) for _ in range(4)]
    write("barcodes.fa", "".join(f">bc{n}\n{code}\n" for n, code in enumerate(codes, 1)))
    seen = [
        codes[0],
        codes[2][:9] + codes[2][10:],
        mutate(codes[1], 4)[:15] + "G" + codes[1][15:],
        "",
        mutate(codes[3], 7, 18),
    ]
    reads = [letters(12) + code + piece(rng.randrange(1, 48000), 200) for code in seen]
    reads[4] = reverse_complement(reads[4])
    write("nanopore.fq", "".join(fastq(f"read{n}", read) for n, read in enumerate(reads, 1)))


def write_pairs() -> None:
    """Pairs from lambda. Two run into an adapter, each in one mate, and one has a misread base."""
    starts = [rng.randrange(1, 48000) for _ in range(6)]
    first = [piece(start, 60) for start in starts]
    second = [reverse_complement(piece(start + 200, 60)) for start in starts]
    first[1] = put(first[1], 40, ADAPTER)
    second[4] = put(second[4], 35, ADAPTER)
    first[2] = mutate(first[2], 30)
    for mate, reads in enumerate((first, second), 1):
        records = (fastq(f"pair{n}/{mate}", read) for n, read in enumerate(reads, 1))
        write(f"reads_{mate}.fq", "".join(records))
    write("ids.txt", "pair3\npair6\n")


def write_guide_targets() -> None:
    """Contigs with a guide's own site, two near copies of it, and a copy with no PAM."""
    guide = "GACGCATAAAGATGAGACGC"
    sites = [
        guide + "TGG",
        reverse_complement(mutate(guide, 2, 9) + "AGG"),
        guide[:6] + guide[7:] + "CGG",
        guide + "TCA",
    ]
    contigs = [letters(70) + site + letters(60) for site in sites]
    records = (f">contig{n}\n{textwrap.fill(text, 60)}\n" for n, text in enumerate(contigs, 1))
    write("contigs.fa", "".join(records))


def write_pool() -> None:
    """Nine reads, of which one has a misread barcode and one has none."""
    codes = {name: letters(10) for name in ("leaf", "root", "seed")}
    rows = "".join(f"{name}\t{code}\n" for name, code in codes.items())
    write("barcodes.tsv", f"name\tsequence\n{rows}")
    tags = [*rng.choices(list(codes.values()), k=7), mutate(codes["root"], 4), letters(10)]
    reads = (fastq(f"read{n}", tag + piece(100 * n, 40)) for n, tag in enumerate(tags, 1))
    (EXAMPLES / "pooled.fq.gz").write_bytes(gzip.compress("".join(reads).encode(), mtime=0))


def write_short_inserts() -> None:
    reads = [(piece(700, length) + ADAPTER + "ACACGTCTGAACTCC")[:50] for length in (24, 30, 50)]
    write("adapters.fq", "".join(fastq(f"read{n}", read) for n, read in enumerate(reads, 1)))


def write_screen() -> None:
    """A stagger, the vector, a guide and the scaffold. The second guide drops out."""
    guides = [letters(20) for _ in range(3)]
    rows = "".join(f"guide{n},{guide}\n" for n, guide in enumerate(guides, 1))
    write("guides.csv", f"name,sequence\n{rows}")
    for name, chosen in (("day0", [0, 1, 2, 1, 0, 2]), ("day14", [0, 2, 2, 0, 2, 2])):
        inserts = [guides[n] for n in chosen[:-1]] + [mutate(guides[chosen[-1]], 7)]
        reads = [f"{letters(n)}{VECTOR}{each}GTTTTAGAGC"[:52] for n, each in enumerate(inserts)]
        write(f"{name}.fq", "".join(fastq(f"read{n}", read) for n, read in enumerate(reads, 1)))


def write_proteins() -> None:
    """Random residues, one with a thioredoxin's active site and one with a site for a sugar."""
    sides = ["".join(rng.choices("ADEFGHIKLMPQRSTVWY", k=25)) for _ in range(4)]
    write("proteins.fa", ">protein1\nM{}WCGPCK{}\n>protein2\nM{}NGTA{}\n".format(*sides))


if __name__ == "__main__":
    write_primers()
    write_plasmid()
    write_barcoded_reads()
    write_pairs()
    write_guide_targets()
    write_pool()
    write_short_inserts()
    write_screen()
    write_proteins()
