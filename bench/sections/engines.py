"""Every --engine, side by side on the slice."""

import functools

from bench.checks import same_bytes
from bench.commands import dnagrep
from bench.corpus import pattern
from bench.plans import Plan, grid
from bench.process import output_of
from bench.series import Series

ONE, MANY, MISMATCHES, EDITS = "exact 20-mer", "218 primers", "20-mer `-k 3`", "20-mer `-e 3`"

# An engine is left out of a search that it cannot serve, or would take minutes over.
SERVED = {
    "auto": [ONE, MANY, MISMATCHES, EDITS],
    "naive": [ONE, MISMATCHES],
    **{engine: [ONE] for engine in ["boyer-moore", "dfa", "kmp", "z", "rabin-karp", "pcre2"]},
    "aho-corasick": [ONE, MANY],
    "kmer": [ONE, MANY],
    "kangaroo": [MISMATCHES],
    "fitting": [EDITS],
    "seed": [MISMATCHES, EDITS],
}


@functools.cache
def output_of_auto(search: str) -> bytes:
    return output_of(dnagrep(search))


def engine_row(engine: str, searches: dict[str, str]) -> Series:
    def agrees_with_auto(column: int, output: bytes) -> str:
        same_bytes(output, output_of_auto(list(searches.values())[column]))
        return ""

    option = f"--engine {engine}" + (" -P" if engine == "pcre2" else "")
    commands = [
        dnagrep(f"{option} {search}") if name in SERVED[engine] else None
        for name, search in searches.items()
    ]
    return Series(f"`{engine}`", commands, agrees_with_auto)


def plans() -> list[Plan]:
    single = f"{pattern('slice', 20)} slice.fa"
    searches = {
        ONE: single,
        MANY: "-f primers.fa slice.fa",
        MISMATCHES: f"-k 3 {single}",
        EDITS: f"-e 3 {single}",
    }
    rows = [engine_row(engine, searches) for engine in SERVED]
    return [grid("Engines, on the slice", ["engine", *searches], rows)]
