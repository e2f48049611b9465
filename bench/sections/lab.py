"""Best hits, summaries, protected ends, ID lists, amplicons and compressed output."""

import gzip
from pathlib import Path

from bench.checks import same, same_bytes
from bench.commands import dnagrep, seqkit
from bench.comparison import Comparison
from bench.corpus import need, pattern
from bench.hits import bed_places
from bench.plans import Plan, comparisons
from bench.sequences import reverse_complement
from bench.targets import at_most, times_as_fast


def added(option: str, label: str, search: str) -> Comparison:
    ours, plain = dnagrep(f"{option} {search}"), dnagrep(search, name="the same without")
    return Comparison(f"`{option}`, {label}", ours, plain, at_most(1.2))


def option_rows() -> list[Comparison]:
    primers = "218 primers `-k 2`, genome", "-k 2 -f primers.fa genome.fa"
    barcodes = "96 barcodes `-e 3`, nanopore", "-e 3 -f barcodes.fa nanopore.fq"
    guide = "guide and NGG `-e 3`, genome", f"-e 3 {pattern('contigs', 20)}NGG genome.fa"
    return [
        added("--best record", *barcodes),
        added("--best pattern", *primers),
        added("--summary", *primers),
        added("--exact-5p 3", *primers),
        added("--exact-3p 3", *primers),
        added("--exact-3p 3", *guide),
    ]


def amplicon(label: str, source: str, file: str, mismatches: int) -> Comparison:
    product = pattern(source, 400)
    forward, reverse = product[:22], reverse_complement(product[-22:].encode()).decode()
    ours = dnagrep(f"--bed --amplicon 2000 -k {mismatches} -p {forward} -p {reverse} {file}")
    peer = seqkit("amplicon", f"--bed -m {mismatches} -F {forward} -R {reverse} {file}")
    return Comparison(label, ours, peer, times_as_fast(3), same("products", bed_places))


def seqkit_rows() -> list[Comparison]:
    ours, peer = dnagrep("--ids ids.txt numbered.fq"), seqkit("grep", "-f ids.txt numbered.fq")
    return [
        Comparison("a million `--ids`, a million reads", ours, peer, times_as_fast(3), same_bytes),
        amplicon("`--amplicon`, genome", "contigs", "genome.fa", 0),
        amplicon("`--amplicon -k 1`, E. coli", "ecoli_536", "ecoli_536.fa", 1),
    ]


def compressed_output() -> Comparison:
    """The pattern is in no read, so every read is written."""
    search = f"--records -v {pattern('contigs', 20)} reads_slice.fq"

    def holds_every_read(*_: bytes) -> str:
        written = gzip.decompress(Path("written_2.fq.gz").read_bytes())
        same_bytes(written, need("reads_slice.fq").read_bytes())
        return "unpacks to the input"

    ours = dnagrep(f"{search} --out written_2.fq.gz", threads=2)
    single = dnagrep(f"{search} --out written_1.fq.gz", name="`-j1`")
    label = "`--out FILE.gz -j2`, a tenth of the reads"
    return Comparison(label, ours, single, at_most(0.8), holds_every_read)


def plans() -> list[Plan]:
    return [
        comparisons("What an option adds", option_rows()),
        comparisons("IDs, amplicons and compressed output", [*seqkit_rows(), compressed_output()]),
    ]
