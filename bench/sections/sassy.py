"""Edit search: dnagrep's whole process against Sassy's search call."""

from bench.checks import same_sites
from bench.commands import dnagrep, library
from bench.comparison import Comparison
from bench.places import CACHE
from bench.plans import Plan, comparisons
from bench.targets import times_as_fast


def against_sassy(label: str, edits: int, patterns: str, file: str, multiple: float) -> Comparison:
    # Sassy's fastest setting is found afresh in every run of the benchmark.
    setting_file = f"sassy_{edits}_{patterns}_{file}.setting"
    (CACHE / setting_file).unlink(missing_ok=True)
    ours = dnagrep(f"--bed -e {edits} -f {patterns} {file}")
    peer = library("Sassy", f"{edits} {patterns} {file} {setting_file}")
    return Comparison(label, ours, peer, times_as_fast(multiple), same_sites)


def point(length: int, percent: int) -> Comparison:
    label, edits = f"{length:,} letters, {percent}% edits, slice", length * percent // 100
    return against_sassy(label, edits, f"slice_1x{length}.fa", "slice_no_n.fa", 1)


def plans() -> list[Plan]:
    rows = [
        against_sassy("20-mer `-e 3`, genome", 3, "contigs_1x20.fa", "genome_no_n.fa", 2),
        against_sassy("96 barcodes `-e 3`, nanopore", 3, "barcodes.fa", "nanopore.fq", 5),
        *(point(length, percent) for length in (20, 50, 100, 1000) for percent in (5, 10, 20)),
    ]
    return [comparisons("Against Sassy's wheel, which has no pattern tiling", rows)]
