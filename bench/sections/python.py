"""The Python module: calls on reads, on a chromosome from two threads, and a table of many hits."""

import shlex

from bench.checks import same_bytes, same_sites
from bench.commands import Command
from bench.comparison import Comparison
from bench.corpus import pattern
from bench.places import DNAGREP, PROJECT, module_site
from bench.plans import Plan, comparisons
from bench.targets import at_most

# It has 1.2 million hits on chromosome X.
DENSE = "GAWT"


def rows(goal: str, folder: str) -> list[Comparison]:
    environment = {"PYTHONPATH": f"{PROJECT}:{module_site(goal, folder)}"}
    human = pattern("chrX", 20)

    def call(name: str, job: str) -> Command:
        return Command(name, f"peer-python -m bench.calls {job}", environment, times_itself=True)

    def on_reads(share: str, file: str) -> Comparison:
        ours, peer = (
            call("`find`", f"find {human} 3 {file}"),
            call("Sassy", f"sassy {human} 3 {file}"),
        )
        label = f"`find`, 20-mer at 3 edits, in {share} of 10,000 reads"
        return Comparison(label, ours, peer, at_most(0.5), same_sites)

    two, one = (
        call(name, f"threads {count} {human} 3 chrX.fa")
        for name, count in (("two", 2), ("one thread", 1))
    )
    table = call("`table`", f"table {DENSE} chrX.fa")
    frame = call("`table` into pandas", f"frame {DENSE} chrX.fa")
    tsv = call("`--tsv`, read by pandas", f"tsv {shlex.quote(str(DNAGREP))} {DENSE} chrX.fa")
    return [
        on_reads("1%", "planted_1.fa"),
        on_reads("each", "planted_100.fa"),
        Comparison("`find` on two threads, chromosome X", two, one, at_most(0.7), same_bytes),
        Comparison("`table`, 1.2 million hits", table, tsv, at_most(1), same_bytes),
        Comparison("the same, made into a data frame", frame, tsv, check=same_bytes),
    ]


def plans() -> list[Plan]:
    return [
        comparisons("The module, as pip builds it", rows("module", "site")),
        comparisons("The module in the wheel", rows("portable-module", "portable/site")),
    ]
