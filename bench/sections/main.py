"""Each kind of search, against the cost of reading the file."""

from bench.commands import cat, dnagrep
from bench.comparison import Comparison
from bench.corpus import pattern, read_pattern
from bench.plans import Plan, comparisons
from bench.targets import Speed


def against_cat(label: str, search: str, file: str, limit: float | None) -> Comparison:
    return Comparison(label, dnagrep(f"{search} {file}"), cat(file), Speed(limit))


def plans() -> list[Plan]:
    plain, degenerate = pattern("contigs", 20), pattern("contigs", 19, codes=3)
    searches = [
        ("exact 20-mer, genome", plain, "genome.fa", None),
        ("degenerate 19-mer, genome", degenerate, "genome.fa", None),
        ("20-mer `-k 3`, genome", f"-k 3 {plain}", "genome.fa", None),
        ("20-mer `-e 3`, genome", f"-e 3 {plain}", "genome.fa", 4),
        ("218 primers, genome", "-f primers.fa", "genome.fa", 3),
        ("218 primers `-k 2`, genome", "-k 2 -f primers.fa", "genome.fa", 12),
        ("16-mer `--records`, reads", f"--records {read_pattern()}", "reads.fq", 2.5),
        ("96 barcodes `-e 3`, nanopore", "-e 3 -f barcodes.fa", "nanopore.fq", 35),
    ]
    human = pattern("chrX", 20)
    chromosome = [
        against_cat("exact 20-mer", human, "chrX.fa", 3),
        against_cat("20-mer `-e 3`", f"-e 3 {human}", "chrX.fa", 8),
    ]
    return [
        comparisons("Against cat", [against_cat(*search) for search in searches]),
        comparisons("Chromosome X", chromosome),
    ]
