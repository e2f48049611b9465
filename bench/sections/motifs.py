"""Motifs and translation, against cat and against EMBOSS."""

from collections.abc import Hashable

from bench.checks import same
from bench.commands import Command, cat, dnagrep
from bench.comparison import Comparison
from bench.hits import bed_places, fields, fuzznuc_places
from bench.plans import Plan, comparisons
from bench.targets import AHEAD, at_most

PROMOTER = "-k 1 TTGACAN{15,19}TATAAT"
# The start of the L1 element's second protein, of which the human genome has many copies.
PEPTIDE = "MTGSNSHITIL"
ZINC_FINGER = "C-x(2,4)-C-x(3)-[LIVMFYWC]-x(8)-H-x(3,5)-H"


def emboss(tool: str, arguments: str) -> Command:
    return Command(tool, f"{tool} {arguments} -rformat excel -stdout -auto")


def our_peptides(output: bytes) -> list[Hashable]:
    """fuzztran counts hits on - along its own frames, so only those on + keep their start."""
    rows = list(fields(output))[1:]
    return [(row[1], row[4], row[2] if row[4] == b"+" else b"", row[7]) for row in rows]


def their_peptides(output: bytes) -> list[Hashable]:
    rows = [row for row in fields(output) if row[0] != b"SeqName"]
    return [(row[0], row[4], row[1] if row[4] == b"+" else b"", row[-1]) for row in rows]


def emboss_rows() -> list[Comparison]:
    options = "-sequence slice.fa -pmismatch 1 -pattern"
    fuzznuc = emboss("fuzznuc", f"{options} TTGACAN(15,19)TATAAT -complement")
    fuzztran = emboss("fuzztran", f"{options} {PEPTIDE} -frame 6")
    fuzzpro = emboss("fuzzpro", f"-sequence slice.faa -pattern {ZINC_FINGER}")
    promoter = dnagrep(f"--bed {PROMOTER} slice.fa")
    peptide = dnagrep(f"--tsv --translate -k 1 {PEPTIDE} slice.fa")
    finger = dnagrep(f"--bed --alphabet protein {ZINC_FINGER} slice.faa")
    same_places = same("hits", bed_places, fuzznuc_places)
    same_peptides = same("hits", our_peptides, their_peptides)
    return [
        Comparison("promoter `-k 1`, slice", promoter, fuzznuc, AHEAD, same_places),
        Comparison("peptide `--translate -k 1`, slice", peptide, fuzztran, AHEAD, same_peptides),
        Comparison("zinc finger, the slice's six frames", finger, fuzzpro, AHEAD, same_places),
    ]


def plans() -> list[Plan]:
    searches = [
        (f"`{PROMOTER}`", PROMOTER, 8),
        ("11 residues `--translate -k 1`", f"--translate -k 1 {PEPTIDE}", 15),
    ]
    rows = [
        Comparison(label, dnagrep(f"{search} genome.fa"), cat("genome.fa"), at_most(limit))
        for label, search, limit in searches
    ]
    return [comparisons("Motifs in the genome", rows), comparisons("Against EMBOSS", emboss_rows())]
