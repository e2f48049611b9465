"""A hit in every read, guides, k-mers and regexes, and a sweep over the density of hits."""

from dataclasses import replace

from bench.checks import Check, includes_reads, same, same_bytes
from bench.commands import Command, cat, dnagrep
from bench.comparison import Comparison
from bench.corpus import pattern
from bench.hits import fastq_ids
from bench.plans import Plan, comparisons, grid
from bench.process import output_of
from bench.series import Series
from bench.simulated import VECTOR
from bench.targets import AHEAD, NO_TARGET, Speed, at_most, memory_under

QUADRUPLEX = "(G{3,}N{1,7}){3}G{3,}"
REGEXES = [(QUADRUPLEX, 6), ("(CAG){8,}", 5), ("A{15,}", 5), ("TATA[AT]A.{20,30}ATG", 7)]
GUIDES = "--exact-3p 3 --summary -f guides"


def as_released(command: Command) -> Check:
    """Release 0.1.0 has none of the filters that these searches take."""
    released = replace(command, line=f"0.1.0-{command.line}")
    return lambda ours, _: same_bytes(ours, output_of(released)) + " as 0.1.0"


def against_cat(label: str, search: str, file: str, limit: float | None) -> Comparison:
    ours = dnagrep(f"{search} {file}")
    return Comparison(label, ours, cat(file), Speed(limit), as_released(ours))


def read_rows() -> list[Comparison]:
    library = "-f library.csv --summary"
    searches = [
        ("vector `-e 2 -c`", f"-e 2 -c {VECTOR}", 5),
        ("vector `-e 2 --tsv`", f"-e 2 --tsv {VECTOR}", 14),
        ("77,441 guides `--summary`", library, 8),
        ("the same with `-k 1 --best record`", f"-k 1 --best record {library}", 16),
    ]
    return [against_cat(label, search, "screen.fq", limit) for label, search, limit in searches]


def genome_rows() -> list[Comparison]:
    searches = [
        ("`--bed` of 21 Ns and GG", f"--bed {'N' * 21}GG", 35),
        ("1,000 guides, NGG, `-k 4`", f"-k 4 {GUIDES}.txt", 25),
        ("1,000 guides, TTTV, `-k 4`", "-k 4 --exact-5p 4 --summary -f guides_5p.txt", None),
        ("100 guides, NGG, `-e 4`", f"-e 4 {GUIDES}_100.txt", 65),
        ("100,000 31-mers `--count-hits`", "--count-hits -f kmers_100k.fa", 12),
        *((f"`--bed '{regex}'`", f"--bed '{regex}'", limit) for regex, limit in REGEXES),
    ]
    return [against_cat(label, search, "genome.fa", limit) for label, search, limit in searches]


def streaming(regex: str) -> Comparison:
    search = f"--bed '{regex}' chrX.fa"
    ours, single = dnagrep(search, threads=2), dnagrep(search, name="`-j1`")
    return Comparison(f"`{regex}`", ours, single, at_most(0.62), same_bytes, [memory_under(32)])


def against_ripgrep(regex: str) -> Comparison:
    """ripgrep gets each record on one line, and searches one strand to dnagrep's two."""

    def same_on_plus(_: bytes, theirs: bytes) -> str:
        plus = output_of(dnagrep(f"-o --strand + '{regex}' genome_unwrapped.fa"))
        return same("matches on +", lambda output: output.upper().split())(plus, theirs)

    peer = Command("ripgrep", f"rg -j1 -io '{regex.replace('N', '.')}' genome_unwrapped.fa")
    ours = dnagrep(f"-o '{regex}' genome_unwrapped.fa")
    return Comparison(f"`{regex}`, genome", ours, peer, NO_TARGET, same_on_plus)


def peer_rows() -> list[Comparison]:
    reads = "screen_slice.fq"
    options = "-j 1 --quiet -e 2 -O 22 --revcomp --action=none --discard-untrimmed"
    cutadapt = Command("cutadapt", f"pypi-cutadapt {options} -g {VECTOR} {reads}")
    options = "-Xmx1g threads=1 k=20 maskmiddle=f ordered=t outm=stdout.fq"
    bbduk = Command("BBDuk", f"bbduk.sh {options} ref=library.fa in={reads}")
    vector, library = dnagrep(f"-S -e 2 {VECTOR} {reads}"), dnagrep(f"-S -f library.fa {reads}")
    same_reads = same("reads", fastq_ids)
    return [
        Comparison("vector `-e 2 -S`, 200,000 reads", vector, cutadapt, AHEAD, includes_reads),
        Comparison("77,441 guides `-S`, the same", library, bbduk, AHEAD, same_reads),
        *(against_ripgrep(regex) for regex, _ in REGEXES),
    ]


def by_density() -> Plan:
    """Each letter that is no N makes hits about four times as rare."""
    letters = pattern("ecoli_536", 20)
    known = [20, 8, 6, 4, 2, 1]
    patterns = [letters[:count].ljust(20, "N") for count in known]
    patterns.append("R".ljust(20, "N"))

    def searches(option: str) -> list[Command | None]:
        commands = (dnagrep(f"{option} {each} slice.fa") for each in patterns)
        return [replace(command, may_find_nothing=True) for command in commands]

    def with_count(_: int, output: bytes) -> str:
        return f" ({int(output):,})" if output[:-1].isdigit() else ""

    rows = [Series(f"`{each}`", searches(each), with_count) for each in ("--count-hits", "--bed")]
    headings = ["letters that are not N", *map(str, known), "one R"]
    return grid("By density of a 20-mer's hits, on the slice", headings, rows)


def plans() -> list[Plan]:
    return [
        comparisons("A hit in every read of the screen", read_rows()),
        comparisons("Guides, k-mers and regexes in the genome", genome_rows()),
        comparisons("Regexes on chromosome X, two threads", [streaming(r) for r, _ in REGEXES]),
        comparisons("Against cutadapt, BBDuk and ripgrep", peer_rows()),
        by_density(),
    ]
