"""Pattern count, length, errors and degeneracy, in tables in which a cliff would show."""

from dataclasses import replace

from bench.commands import Command, dnagrep
from bench.corpus import MILLION
from bench.plans import Plan, grid
from bench.series import Series

TIME_LIMIT = 30
CROWDED = " †"


def search(allowance: str, patterns: str) -> Command:
    """Patterns drawn from the contigs may lie outside the slice; the others must be found."""
    command = dnagrep(f"--count-hits {allowance} -f {patterns} slice.fa")
    return replace(command, time_limit=TIME_LIMIT, may_find_nothing=patterns.startswith("contigs"))


def mark_crowded(_: int, output: bytes) -> str:
    return CROWDED if int(output) > MILLION else ""


def series(label: str, commands: list[Command | None]) -> Series:
    return Series(label, commands, mark_crowded)


def allowance_label(allowance: str) -> str:
    return f"`{allowance}`" if allowance else "exact"


def by_count() -> Plan:
    counts = [1, 3, 10, 30, 100, 1000, 10_000, 100_000, MILLION]
    largest = {"": MILLION, "-k 1": MILLION, "-k 2": 100_000, "-e 1": 100_000, "-e 3": 1000}
    rows = [
        series(
            allowance_label(allowance),
            [search(allowance, f"contigs_{n}x24.fa") if n <= most else None for n in counts],
        )
        for allowance, most in largest.items()
    ]
    return grid("By number of 24-mers", ["patterns", *(f"{n:,}" for n in counts)], rows)


def by_length() -> Plan:
    """Under ten letters, 10% is no error; and many 4-mers would match everywhere."""
    lengths = [4, 8, 12, 16, 32, 64, 128, 1000, 10_000]
    shortest = {(1, ""): 4, (1, "-k 10%"): 12, (1, "-e 10%"): 12}
    shortest |= {(30, ""): 8, (30, "-k 10%"): 12, (30, "-e 10%"): 12}
    rows = [
        series(
            f"{count}, {allowance_label(allowance)}",
            [search(allowance, f"slice_{count}x{n}.fa") if n >= least else None for n in lengths],
        )
        for (count, allowance), least in shortest.items()
    ]
    return grid("By length", ["patterns", *(f"{n:,}" for n in lengths)], rows)


def by_errors() -> Plan:
    errors = [0, 1, 2, 3, 4, 5, 6, 8]
    rows = [
        series(
            f"{count}, `{option}`",
            [search(f"{option} {n}", f"slice_{count}x32.fa") for n in errors],
        )
        for count in (1, 30)
        for option in ("-k", "-e")
    ]
    return grid("By errors in 32-mers", ["patterns", *map(str, errors)], rows)


def by_degeneracy() -> Plan:
    codes = [0, 1, 2, 4, 8, 12]
    rows = [
        series(
            f"{count}, {allowance_label(allowance)}",
            [search(allowance, f"slice_{count}x24_{n}.fa") for n in codes],
        )
        for count in (1, 100)
        for allowance in ("", "-k 2", "-e 2")
    ]
    note = f"{CROWDED.strip()} Over a million hits."
    return grid("By ambiguity codes in 24-mers", ["patterns", *map(str, codes)], rows, note)


def plans() -> list[Plan]:
    return [by_count(), by_length(), by_errors(), by_degeneracy()]
