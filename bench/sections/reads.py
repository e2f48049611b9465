"""Splitting a pool by barcode, counting guides in a window, and reading BAM."""

from dataclasses import replace
from pathlib import Path

from bench.checks import require_none, require_some, same_bytes
from bench.commands import Command, cat, dnagrep
from bench.comparison import Comparison
from bench.corpus import read_pattern
from bench.plans import Plan, comparisons
from bench.process import output_of
from bench.targets import AHEAD, at_most, memory_under

BARCODES = "-k 1 --window 1:10 --strand + --trim before"


def same_files(_: bytes, __: bytes) -> str:
    theirs = sorted(Path("their_split").iterdir())
    differing = [f.name for f in theirs if f.read_bytes() != Path("split", f.name).read_bytes()]
    require_none(differing, "one of the commands")
    require_some(len(theirs))
    return f"same bytes in {len(theirs)} files"


def split_rows() -> list[Comparison]:
    outputs = "--split split/{}.fq --unmatched split/unknown.fq"
    ours = replace(dnagrep(f"-f wells.fa {BARCODES} {outputs} pooled.fq"), writes="split")
    options = "-j 1 --quiet -g ^file:wells.fa -e 1 --no-indels -o their_split/{name}.fq"
    cutadapt = Command("cutadapt", f"pypi-cutadapt {options} pooled.fq", writes="their_split")
    outputs = "--split split/{}.fq.gz"
    many = replace(dnagrep(f"-f wells_1000.fa {BARCODES} {outputs} pooled_1000.fq"), writes="split")
    return [
        Comparison("96 barcodes, `--split`", ours, cat("pooled.fq"), at_most(15)),
        Comparison("the same (cutadapt)", ours, cutadapt, AHEAD, same_files),
        Comparison("1,000 barcodes, into .gz files", many, bounds=[memory_under(256)]),
    ]


def guide_row() -> Comparison:
    search = "-f library.csv -k 1 --window 23:50 --strand + --best unique --summary screen.fq"
    label = "77,441 guides `-k 1`, in a window"
    return Comparison(label, dnagrep(search), cat("screen.fq"), at_most(8))


def bam_row() -> Comparison:
    letters = read_pattern()[:13]

    def as_from_fastq(ours: bytes, _: bytes) -> str:
        return same_bytes(ours, output_of(dnagrep(f"-c {letters} reads.fq"))) + " as from FASTQ"

    peer = Command("`samtools view -c`", "samtools view -c reads.bam")
    ours = dnagrep(f"-c {letters} reads.bam")
    return Comparison("13-mer `-c`, reads as BAM", ours, peer, at_most(1.3), as_from_fastq)


def plans() -> list[Plan]:
    return [comparisons("Splitting, counting and BAM", [*split_rows(), guide_row(), bam_row()])]
