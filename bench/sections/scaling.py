"""Instruction sets, worst cases and memory."""

from dataclasses import replace

from bench import machine
from bench.checks import line_count, same_bytes
from bench.commands import Command, dnagrep
from bench.comparison import Comparison
from bench.corpus import MILLION, pattern
from bench.plans import Plan, comparisons
from bench.targets import NO_MORE_MEMORY, at_most, memory_under


def narrower_vectors(label: str, search: str) -> Comparison:
    narrow, wide = (
        replace(dnagrep(f"{search} genome.fa", name=name), environment={"DNAGREP_SIMD": value})
        for name, value in (("AVX2", "avx2"), ("AVX-512", "avx512"))
    )
    obstacle = "" if machine.instruction_set() == "avx512" else "the AVX-512 kernels cannot run"
    return Comparison(label, narrow, wide, at_most(2.2), same_bytes, obstacle=obstacle)


def vector_rows() -> list[Comparison]:
    letters = pattern("contigs", 20)
    return [
        narrower_vectors("exact 20-mer", letters),
        narrower_vectors("20-mer `-k 3`", f"-k 3 {letters}"),
        narrower_vectors("20-mer `-e 3`", f"-e 3 {letters}"),
        narrower_vectors("218 primers", "-f primers.fa"),
    ]


def near_miss(label: str, mismatches: int) -> Comparison:
    def search(length: int) -> Command:
        arguments = f"-k {mismatches} -f miss_{length}_{mismatches + 1}.fa polya.fa"
        return replace(dnagrep(arguments, name=f"{length:,} letters"), may_find_nothing=True)

    return Comparison(label, search(10_000), search(100), at_most(3), line_count(0))


def size_rows() -> list[Comparison]:
    search = f"-e 3 {pattern('chrX', 20)}"
    long = dnagrep(f"{search} line_2g.fa", threads=2)
    short = dnagrep(f"{search} line_200m.fa", threads=2, name="200 Mbp")
    bounds = [NO_MORE_MEMORY, memory_under(64)]
    return [
        near_miss("10,000-letter near miss, poly-A", 0),
        near_miss("10,000-letter near miss `-k 3`, poly-A", 3),
        Comparison("20-mer `-e 3 -j2`, one 2 Gbp line", long, short, at_most(11), bounds=bounds),
        Comparison(
            "twelve million hits `-j2`, poly-A",
            dnagrep(f"{'A' * 20} polya_12m.fa", threads=2),
            check=line_count(12 * MILLION),
            bounds=[memory_under(64)],
        ),
        Comparison(
            "a million 31-mers `--count-hits`, genome",
            dnagrep("--count-hits -f kmers_1m.fa genome.fa"),
            bounds=[memory_under(500)],
        ),
    ]


def plans() -> list[Plan]:
    return [
        comparisons("AVX2, on the genome", vector_rows()),
        comparisons("Worst cases and memory", size_rows()),
    ]
