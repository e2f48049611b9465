"""Against ripgrep, ugrep, grep, seqkit, fuzznuc, edlib and cutadapt."""

from dataclasses import replace

from bench.checks import includes_lines, same, same_bytes, same_least_costs
from bench.commands import Command, dnagrep, library, seqkit
from bench.comparison import Comparison
from bench.corpus import pattern, read_pattern
from bench.hits import bed_hits, bed_places, fastq_ids, fuzznuc_places
from bench.plans import Plan, comparisons
from bench.sequences import reverse_complement
from bench.targets import AHEAD, Speed, at_most, times_as_fast

# No match of this can overlap another, so seqkit, which reports overlaps, must find the same.
# It has no comma, at which seqkit would split it.
REGEX = "'GGATCC[AT]+G[AC]C'"
WORD = "knowledge"


def ripgrep(arguments: str) -> Command:
    return Command("ripgrep", f"rg -j1 {arguments}")


def ugrep(arguments: str) -> Command:
    return Command("ugrep", f"ugrep -J1 {arguments}")


def against_locate(label: str, ours: str, theirs: str, speed: Speed = AHEAD) -> Comparison:
    peer = seqkit("locate", f"--bed {theirs}")
    return Comparison(label, dnagrep(f"--bed {ours}"), peer, speed, same("hits", bed_places))


def seqkit_rows() -> list[Comparison]:
    plain, degenerate = pattern("contigs", 20), pattern("slice", 19, codes=3)
    primers = "--bed -f primers.fa ecoli_536.fa"
    inexact = f"{pattern('ecoli_536', 20)} ecoli_536.fa"
    reads, regex = f"{read_pattern()} reads_slice.fq", f"{REGEX} slice.fa"
    return [
        against_locate("exact 20-mer, genome", f"{plain} genome.fa", f"-i -p {plain} genome.fa"),
        against_locate(
            "degenerate 19-mer, slice", f"{degenerate} slice.fa", f"-d -p {degenerate} slice.fa"
        ),
        against_locate("20-mer `-k 3`, E. coli", f"-k 3 {inexact}", f"-m 3 -p {inexact}"),
        against_locate("regex, slice", f"-P {regex}", f"-r -p {regex}", times_as_fast(3)),
        Comparison(
            "218 primers, E. coli",
            dnagrep(primers),
            seqkit("locate", primers),
            AHEAD,
            same("hits", bed_hits),
        ),
        Comparison(
            "16-mer `--records`, a tenth of the reads",
            dnagrep(f"--records {reads}"),
            seqkit("grep", f"-s -p {reads}"),
            AHEAD,
            same_bytes,
        ),
    ]


def against_fuzznuc(label: str, letters: str, mismatches: int) -> Comparison:
    options = f"-pattern {letters} -pmismatch {mismatches} -complement -rformat excel -stdout -auto"
    ours = dnagrep(f"--bed -k {mismatches} {letters} slice.fa")
    peer = Command("fuzznuc", f"fuzznuc -sequence slice.fa {options}")
    return Comparison(label, ours, peer, AHEAD, same("hits", bed_places, fuzznuc_places))


def against_edlib() -> Comparison:
    ours = dnagrep("--bed -e 3 -f contigs_1x20.fa slice.fa")
    peer = library("edlib", "3 contigs_1x20.fa slice.fa")
    return Comparison("20-mer `-e 3`, slice", ours, peer, AHEAD, same_least_costs)


def against_cutadapt() -> Comparison:
    """An overlap of 24 letters asks for the whole barcode, as dnagrep does."""
    options = "-j 1 --quiet -e 3 -O 24 --revcomp --action=none --discard-untrimmed"
    ours = dnagrep("--records -e 3 -f barcodes.fa nanopore_200.fq")
    peer = Command("cutadapt", f"pypi-cutadapt {options} -g file:barcodes.fa nanopore_200.fq")
    label = "96 barcodes `-e 3`, 200 nanopore reads"
    return Comparison(label, ours, peer, AHEAD, same("reads", fastq_ids))


def grep_rows() -> list[Comparison]:
    """On FASTA these find only some of the hits, or none, so there is nothing to compare."""
    genome, phage = f"{pattern('contigs', 20)} genome.fa", "GAATTC lambda.fa"
    forward = read_pattern()
    both = f"-c -e {forward} -e {reverse_complement(forward.encode()).decode()} reads.fq"
    counting = dnagrep(f"-c {forward} reads.fq")
    default_threads = Command("dnagrep", f"dnagrep {phage}")
    rows = []
    for peer in ripgrep, ugrep:
        partial = replace(peer(genome), may_find_nothing=True)
        label = f"exact 20-mer, genome ({partial.name})"
        rows.append(Comparison(label, dnagrep(genome), partial, AHEAD))
        label = f"16-mer `-c`, reads ({partial.name})"
        rows.append(Comparison(label, counting, peer(both), AHEAD, same_bytes))
    grep = Command("grep", f"grep {phage}")
    return [*rows, Comparison("start-up: a 6-mer, lambda", default_threads, grep, at_most(2))]


def text_rows() -> list[Comparison]:
    search = f"{WORD} english.txt"
    rows = [
        ("a word, `-N`", f"-N {search}", ripgrep(search), at_most(1.2), same_bytes),
        ("a word, with positions", search, ripgrep(f"--column {search}"), at_most(1.2), same_bytes),
        ("a word, `-N -e 2`", f"-N -e 2 {search}", ugrep(f"-Z2 {search}"), AHEAD, includes_lines),
    ]
    return [
        Comparison(label, dnagrep(ours), peer, speed, check)
        for label, ours, peer, speed, check in rows
    ]


def plans() -> list[Plan]:
    others = [
        against_fuzznuc("degenerate 19-mer, slice", pattern("slice", 19, codes=3), 0),
        against_fuzznuc("20-mer `-k 3`, slice", pattern("contigs", 20), 3),
        against_edlib(),
        against_cutadapt(),
    ]
    return [
        comparisons("Against seqkit", seqkit_rows()),
        comparisons("Against other sequence tools", others),
        comparisons("Against greps, on sequence files", grep_rows()),
        comparisons("Against greps, on English text", text_rows()),
    ]
