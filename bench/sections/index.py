"""The index against bowtie 1, and --repeats and --common against MUMmer."""

from collections.abc import Hashable
from pathlib import Path

from bench.checks import same, same_bytes
from bench.commands import Command, dnagrep
from bench.comparison import Comparison
from bench.corpus import letters_of, pattern
from bench.hits import dnagrep_pairs, mummer_pairs, repeat_match_pairs, sam_places
from bench.plans import Plan, comparisons
from bench.targets import AHEAD, at_most, bytes_per_letter, times_as_fast

INDEX = Path("chrX.dgx")
READ_LENGTH = 100


def building() -> Comparison:
    """This row comes first, as it makes the indexes that the others search."""
    letters = len(letters_of("chrX.fa"))
    ours = dnagrep(f"--build-index chrX.fa --out {INDEX}", threads=2)
    line = "bowtie-build --threads 2 -q chrX.fa chrX_bowtie"
    peer = Command("bowtie-build", line, time_limit=1800, kept=True)
    bounds = [
        bytes_per_letter("file", 1.5, letters, lambda _: INDEX.stat().st_size),
        bytes_per_letter("memory", 7, letters, lambda timing: timing.peak),
    ]
    return Comparison("`--build-index`", ours, peer, times_as_fast(2), bounds=bounds)


def places_without_n(output: bytes) -> list[Hashable]:
    """bowtie never aligns across an N, which to dnagrep is one more mismatch."""
    text = letters_of("chrX.fa")
    places = sam_places(output)
    return [place for place in places if b"N" not in text[place[2] : place[2] + READ_LENGTH]]


def mapping() -> Comparison:
    ours = dnagrep(f"--index {INDEX} -f mapping.fq -k 2 --best pattern --sam", threads=2)
    options = "-p 2 -v 2 -a --best --strata --sam --quiet"
    peer = Command("bowtie", f"bowtie {options} -x chrX_bowtie mapping.fq", time_limit=180)
    label = "200,000 reads `-k 2 --best pattern --sam`"
    return Comparison(label, ours, peer, times_as_fast(2), same("places", places_without_n))


def one_query() -> Comparison:
    letters = pattern("chrX", 20)
    ours = dnagrep(f"--index {INDEX} {letters}", threads=2)
    scan = dnagrep(f"{letters} chrX.fa", threads=2, name="a scan")
    return Comparison("exact 20-mer", ours, scan, at_most(0.5), same_bytes)


def mummer_rows() -> list[Comparison]:
    both = "ecoli_536.fa ecoli_k12.fa"
    repeats = "repeat-match -n 100 ecoli_536.fa"
    common = f"mummer -maxmatch -n -b -c -F -l 100 {both}"
    return [
        Comparison(
            "`--repeats 100`, E. coli 536",
            dnagrep("--repeats 100 ecoli_536.fa"),
            Command("repeat-match", repeats, time_limit=600, kept=True),
            AHEAD,
            same("pairs", dnagrep_pairs, repeat_match_pairs),
        ),
        Comparison(
            "`--common 100`, E. coli 536 and K-12",
            dnagrep(f"--common 100 {both}"),
            Command("mummer", common, time_limit=600, kept=True),
            AHEAD,
            same("pairs", dnagrep_pairs, mummer_pairs),
        ),
    ]


def plans() -> list[Plan]:
    return [
        comparisons("Index of chromosome X, two threads", [building(), mapping(), one_query()]),
        comparisons("Against MUMmer", mummer_rows()),
    ]
