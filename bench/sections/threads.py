"""Two threads, on plain and gzipped input, and the share of the work that is serial."""

import re
import shlex
import statistics
from dataclasses import replace

from bench import process
from bench.checks import same_bytes
from bench.commands import Command, dnagrep
from bench.comparison import Comparison
from bench.corpus import pattern, read_pattern
from bench.plans import Plan, comparisons
from bench.targets import AHEAD, Bound, at_most, memory_under, processor_time_within
from bench.timing import Timing

MOST_SERIAL = 0.05
PREDICTED_CORES = 16
SERIAL_RUNS = 5


def serial_share(command: Command) -> float:
    """From runs of its own, since reading the clocks takes a little time."""
    timed = replace(command, environment={"DNAGREP_TIMING": "1"})
    messages = (process.run(timed, timed.words()).last_message for _ in range(SERIAL_RUNS))
    figures = (re.findall(r"([\d.]+) s ", message) for message in messages)
    return statistics.median(float(serial) / float(total) for serial, total in figures)


def judge_serial(timings: list[Timing]) -> tuple[bool, str]:
    share = serial_share(timings[0].command)
    speed_up = 1 / (share + (1 - share) / PREDICTED_CORES)
    return share <= MOST_SERIAL, f"{share:.1%} serial (predicts {speed_up:.0f}x)"


MOSTLY_PARALLEL = Bound(f"at most {MOST_SERIAL:.0%}", judge_serial)


def against_one_thread(label: str, search: str, limit: float = 0.62) -> Comparison:
    ours, single = dnagrep(search, threads=2), dnagrep(search, name="`-j1`")
    return Comparison(label, ours, single, at_most(limit), same_bytes, [MOSTLY_PARALLEL])


def side_by_side(search: str) -> Comparison:
    """Shows what the machine allows: half of this ratio is the best that two threads could do."""
    single = dnagrep(search, name="one")
    line = shlex.join(single.words())
    both = Command("two", f"sh -c {shlex.quote(f'{line} & {line}; wait')}", discards_output=True)
    return Comparison("control: two `-j1` searches at once", both, single)


def plain_rows() -> list[Comparison]:
    letters, human = pattern("contigs", 20), pattern("chrX", 20)
    small_files = against_one_thread(
        "20-mer `-e 3`, 2,000 small files", f"-e 3 {letters} -r small_files", 0.8
    )
    return [
        against_one_thread("exact 20-mer, genome", f"{letters} genome.fa"),
        against_one_thread("20-mer `-e 3`, genome", f"-e 3 {letters} genome.fa"),
        against_one_thread("16-mer `--records`, reads", f"--records {read_pattern()} reads.fq"),
        against_one_thread("`--bed CG`, genome", "--bed CG genome.fa"),
        against_one_thread("`--circular -e 5`, chromosome X", f"--circular -e 5 {human} chrX.fa"),
        replace(small_files, bounds=[]),
        side_by_side(f"-e 3 {letters} genome.fa"),
    ]


def gzipped(label: str, search: str, file: str, plain_file: str, limit: float) -> Comparison:
    def same_as_plain(ours: bytes, _: bytes) -> str:
        plain = process.output_of(dnagrep(f"{search} {plain_file}"))
        return same_bytes(ours, plain) + " as from the plain file"

    ours = dnagrep(f"{search} {file}", threads=2)
    peer = Command("`igzip -dc`", f"igzip -dc {file}", discards_output=True)
    bounds = [processor_time_within(1.7), MOSTLY_PARALLEL, memory_under(2 * 40)]
    return Comparison(label, ours, peer, at_most(limit), same_as_plain, bounds)


def gzip_rows() -> list[Comparison]:
    records = f"--records {read_pattern()}"
    barcode = "--records AAGAAAGTTGTCGGTGTCTTTGTG"
    return [
        gzipped("16-mer `--records`, reads", records, "reads.fq.gz", "reads.fq", 0.85),
        gzipped("barcode `--records`, nanopore", barcode, "nanopore.fq.gz", "nanopore.fq", 0.85),
        gzipped("exact 20-mer, chromosome X", pattern("chrX", 20), "chrX.fa.gz", "chrX.fa", 0.9),
        gzipped("16-mer `--records`, BGZF reads", records, "reads.bgzf.gz", "reads.fq", 0.7),
    ]


def against_rapidgzip(row: Comparison) -> Comparison:
    """It is told to write, since it would otherwise see /dev/null and skip part of its work."""
    line = f"pypi-rapidgzip -dcf -P 2 --verify {row.ours.line.split()[-1]}"
    peer = Command("`rapidgzip -P 2`", line, discards_output=True)
    return Comparison(row.label, row.ours, peer, AHEAD)


def plans() -> list[Plan]:
    rapidgzip_rows = [against_rapidgzip(row) for row in gzip_rows()]
    return [
        comparisons("Two threads against one", plain_rows()),
        comparisons("gzip on two threads, against igzip", gzip_rows()),
        comparisons("gzip on two threads, against rapidgzip", rapidgzip_rows),
    ]
