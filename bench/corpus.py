"""The corpus: each file is built in the cache when a command first names it, whole or not at all.

`python3 -m bench.corpus [NAME...]` builds files ahead of time. Besides the names in RECIPES,
SOURCE_COUNTxLENGTH[_CODES].fa holds seeded patterns, half from SOURCE.fa and half from E. coli.
"""

import functools
import gzip
import itertools
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from bench import samples, simulated
from bench.places import CACHE, BenchError, enter_cache, packaged, prepare, program
from bench.sequences import read_records, write_fasta

Recipe = Callable[[Path], None]

SMALT = "/usr/share/doc/smalt/test/data/{}.fa.gz"
ILLUMINA = "/usr/share/doc/seqkit-examples/tests/Illimina1.8.fq.gz"
NANOPORE = "/usr/share/doc/qcat/examples/qcat/test/data/barcode_1k.fastq.gz"
BARCODE_KIT = "/usr/lib/python3/dist-packages/qcat/resources/kits/PBC096_5p.yml"
LAMBDA = "/usr/share/doc/bowtie2/examples/reference/lambda_virus.fa.gz"
ECOLI_536 = "/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz"
ECOLI_K12 = "/usr/share/doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"
DICTIONARY = "/usr/share/dictd/gcide.dict.dz"
MILLION = 1_000_000


def unpacked(source: str) -> bytes:
    return gzip.decompress(packaged(source).read_bytes())


@functools.cache
def letters_of(name: str) -> bytes:
    """All of a file's letters, with an N between records so that no sample spans two."""
    return b"N".join(letters for _, letters in read_records(need(name)))


def joined(*sources: str, times: int = 1) -> Recipe:
    def build(path: Path) -> None:
        with path.open("wb") as file:
            file.writelines([unpacked(source) for source in sources] * times)

    return build


def copied(source: str) -> Recipe:
    def build(path: Path) -> None:
        path.write_bytes(packaged(source).read_bytes())

    return build


def output_of(tool: str, option: str, name: str) -> Recipe:
    return lambda path: prepare(program(tool), option, need(name), output=path)


def sampled(source: str, count: int, lengths: tuple[int, int], codes: int = 0) -> Recipe:
    def build(path: Path) -> None:
        texts = letters_of(f"{source}.fa"), letters_of("ecoli_536.fa")
        write_fasta(path, samples.patterns(texts, count, lengths, codes))

    return build


def one_line(millions: int) -> Recipe:
    """One record that goes round chromosome X, on a single line."""

    def build(path: Path) -> None:
        text = letters_of("chrX.fa")
        rounds, rest = divmod(millions * MILLION, len(text))
        with path.open("wb") as file:
            file.writelines([b">long\n", *[text] * rounds, text[:rest], b"\n"])

    return build


def near_miss(length: int, misses: int) -> Recipe:
    """Poly-A but for a few Cs in its middle, which a scan from either end meets late."""
    side = b"A" * ((length - misses) // 2)
    letters = (side + b"C" * misses + side).ljust(length, b"A")
    return lambda path: write_fasta(path, [("miss", letters)])


def poly_a(length: int) -> Recipe:
    return lambda path: write_fasta(path, [("polya", b"A" * length)], 60)


def without_n(name: str) -> Recipe:
    """For Sassy, which cannot be told that an N in the text is a mismatch."""

    def build(path: Path) -> None:
        records = read_records(need(name))
        write_fasta(path, [(title, letters.replace(b"N", b"")) for title, letters in records], 60)

    return build


def first_reads(source: str, count: int) -> Recipe:
    def build(path: Path) -> None:
        path.write_bytes(b"".join(unpacked(source).splitlines(keepends=True)[: 4 * count]))

    return build


def build_slice(path: Path) -> None:
    """A tenth of the genome, in even steps along it, for slow peers and slow engines."""
    parts = letters_of("genome.fa")
    step = len(parts) // 20
    pieces = [(f"piece{n}", parts[n * step : n * step + step // 10]) for n in range(20)]
    write_fasta(path, pieces, 60)


def build_unwrapped(path: Path) -> None:
    records = read_records(need("genome.fa"))
    path.write_bytes(b"".join(b">%s\n%s\n" % (name.encode(), text) for name, text in records))


def build_bam(path: Path) -> None:
    prepare(program("samtools"), "import", "-O", "bam", "-0", need("reads.fq"), output=path)


def build_frames(path: Path) -> None:
    """Stops become X, as EMBOSS's x would match them."""
    options = ["-frame", "6", "-clean", "-filter"]
    prepare(program("transeq"), need("slice.fa"), *options, output=path)


def build_barcodes(path: Path) -> None:
    entries = re.findall(r"name: (\w+)\n +sequence: (\w+)", packaged(BARCODE_KIT).read_text())
    if len(entries) != 96:
        raise BenchError(f"{BARCODE_KIT} holds {len(entries)} barcodes, not 96")
    write_fasta(path, [(name, letters.encode()) for name, letters in entries])


def build_english(path: Path) -> None:
    """The few bytes that are not ASCII go, lest a peer take the file for binary."""
    text = unpacked(DICTIONARY).decode("ascii", "ignore").encode()
    path.write_bytes((text * 6)[: 200 * MILLION].rpartition(b"\n")[0] + b"\n")


def build_small_files(path: Path) -> None:
    path.mkdir()
    text, size = letters_of("contigs.fa"), 50_000
    for number in range(2000):
        record = f"part{number}", text[number * size : (number + 1) * size]
        write_fasta(path / f"{number:04}.fa", [record], 60)


def build_numbered_reads(path: Path) -> None:
    """A million reads, each with an ID of its own."""
    lines = unpacked(ILLUMINA).splitlines(keepends=True)
    bodies = [b"".join(lines[start + 1 : start + 4]) for start in range(0, len(lines), 4)]
    with path.open("wb") as file:
        for number, body in zip(range(MILLION), itertools.cycle(bodies)):
            file.write(b"@SRR0000001.%d\n%s" % (number, body))


def build_ids(path: Path) -> None:
    """A million IDs, a quarter of which are among the numbered reads."""
    path.write_text("".join(f"SRR0000001.{4 * number}\n" for number in range(MILLION)))


def build_mapping_reads(path: Path) -> None:
    with path.open("wb") as file:
        for name, letters in samples.reads(letters_of("chrX.fa"), 200_000, 100, 2):
            file.write(b"@%s\n%s\n+\n%s\n" % (name.encode(), letters, b"I" * len(letters)))


def planted(percent: int) -> Recipe:
    def build(path: Path) -> None:
        site = pattern("chrX", 20).encode()
        write_fasta(path, samples.planted_reads(letters_of("chrX.fa"), site, 10_000, percent))

    return build


RECIPES: dict[str, Recipe] = {
    "genome.fa": joined(*map(SMALT.format, ("hs37chrXtrunc", "genome_1", "contigs"))),
    "chrX.fa": joined(SMALT.format("hs37chrXtrunc")),
    "contigs.fa": joined(SMALT.format("contigs")),
    "slice.fa": build_slice,
    "slice.faa": build_frames,
    "genome_no_n.fa": without_n("genome.fa"),
    "slice_no_n.fa": without_n("slice.fa"),
    "lambda.fa": joined(LAMBDA),
    "ecoli_536.fa": joined(ECOLI_536),
    "ecoli_k12.fa": joined(ECOLI_K12),
    "reads.fq": joined(ILLUMINA, times=100),
    "reads_slice.fq": joined(ILLUMINA, times=10),
    "nanopore.fq": joined(NANOPORE, times=10),
    "nanopore_200.fq": first_reads(NANOPORE, 200),
    "barcodes.fa": build_barcodes,
    "primers.fa": sampled("contigs", 218, (22, 30)),
    "kmers_100k.fa": sampled("contigs", 100_000, (31, 31)),
    "kmers_1m.fa": sampled("contigs", MILLION, (31, 31)),
    "english.txt": build_english,
    "polya.fa": poly_a(20 * MILLION),
    "polya_12m.fa": poly_a(12 * MILLION + 19),
    **{f"miss_{size}_{n}.fa": near_miss(size, n) for size in (100, 10_000) for n in (1, 4)},
    "small_files": build_small_files,
    "reads.fq.gz": output_of("pigz", "-nc", "reads.fq"),
    "reads.bgzf.gz": output_of("bgzip", "-c", "reads.fq"),
    "nanopore.fq.gz": output_of("pigz", "-nc", "nanopore.fq"),
    "chrX.fa.gz": copied(SMALT.format("hs37chrXtrunc")),
    "numbered.fq": build_numbered_reads,
    "ids.txt": build_ids,
    "mapping.fq": build_mapping_reads,
    "planted_1.fa": planted(1),
    "planted_100.fa": planted(100),
    "genome_unwrapped.fa": build_unwrapped,
    "library.csv": simulated.write_library_table,
    "library.fa": simulated.write_library_fasta,
    "screen.fq": lambda path: simulated.write_screen(path, 2 * MILLION),
    "screen_slice.fq": lambda path: simulated.write_screen(path, 200_000),
    "guides.txt": lambda path: simulated.write_guides(path, 1000, "{}NGG"),
    "guides_100.txt": lambda path: simulated.write_guides(path, 100, "{}NGG"),
    "guides_5p.txt": lambda path: simulated.write_guides(path, 1000, "TTTV{}"),
    "wells.fa": lambda path: simulated.write_barcodes(path, 96),
    "wells_1000.fa": lambda path: simulated.write_barcodes(path, 1000),
    "pooled.fq": lambda path: simulated.write_pool(path, 2 * MILLION, 96),
    "pooled_1000.fq": lambda path: simulated.write_pool(path, MILLION, 1000),
    "reads.bam": build_bam,
    "line_200m.fa": one_line(200),
    "line_2g.fa": one_line(2000),
}


def recipe_for(name: str) -> Recipe | None:
    if match := re.fullmatch(r"(\w+?)_(\d+)x(\d+)(?:_(\d+))?\.fa", name):
        count, length, codes = map(int, match.groups("0")[1:])
        return sampled(match[1], count, (length, length), codes)
    return RECIPES.get(name)


def need(name: str) -> Path:
    path, recipe = CACHE / name, recipe_for(name)
    if not recipe:
        raise BenchError(f"the corpus has no {name}")
    if not path.exists():
        print(f"Building {path}", file=sys.stderr)
        partial = CACHE / f"{name}.{os.getpid()}.partial"
        recipe(partial)
        partial.rename(path)
    return path


def pattern(source: str, length: int, codes: int = 0) -> str:
    """A seeded pattern that occurs in SOURCE.fa."""
    return read_records(need(f"{source}_1x{length}_{codes}.fa"))[0][1].decode()


def read_pattern() -> str:
    """A 16-mer that occurs in the reads."""
    return unpacked(ILLUMINA).split(b"\n", 2)[1][50:66].decode()


if __name__ == "__main__":
    enter_cache()
    try:
        for wanted in sys.argv[1:] or RECIPES:
            need(wanted)
    except BenchError as failure:
        sys.exit(f"bench: {failure}")
