"""Agreement between dnagrep's output and another command's.

A check gets both outputs, ours first. It says what agreed, or raises BenchError. Two empty
results prove nothing, so they fail too.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence

from bench.hits import bed_hits, cheapest, fastq_ids, sites
from bench.places import BenchError

Check = Callable[[bytes, bytes], str]
Reader = Callable[[bytes], Sequence[Hashable]]


def require_none(strays: Sequence[object], whose: str) -> None:
    if strays:
        raise BenchError(f"{len(strays):,} found only by {whose}, such as {strays[0]!r:.120}")


def require_some(count: int) -> None:
    if count == 0:
        raise BenchError("nothing was found to compare")


def same_bytes(ours: bytes, theirs: bytes) -> str:
    require_some(len(ours) + len(theirs))
    if ours != theirs:
        raise BenchError(f"the outputs differ ({len(ours):,} bytes against {len(theirs):,})")
    return "same output"


def same(what: str, read_ours: Reader, read_theirs: Reader | None = None) -> Check:
    """The same items in any order, each as often."""

    def check(ours: bytes, theirs: bytes) -> str:
        found, expected = Counter(read_ours(ours)), Counter((read_theirs or read_ours)(theirs))
        require_none(list(expected - found), "the other command")
        require_none(list(found - expected), "dnagrep")
        require_some(found.total())
        return f"same {what} ({found.total():,})"

    return check


def includes_lines(ours: bytes, theirs: bytes) -> str:
    """For a peer that is known to miss some."""
    found, expected = Counter(ours.splitlines()), Counter(theirs.splitlines())
    require_none(list(expected - found), "the other command")
    require_some(expected.total())
    return f"its {expected.total():,} lines are among our {found.total():,}"


def includes_reads(ours: bytes, theirs: bytes) -> str:
    ids = (b"\n".join(fastq_ids(output)) for output in (ours, theirs))
    return includes_lines(*ids).replace("lines", "reads")


def same_sites(ours: bytes, theirs: bytes) -> str:
    """Tools pick different alignments of a site, but must all find it, at the same least cost."""
    found, expected = set(bed_hits(ours)), set(bed_hits(theirs))
    groups = sites(list(found | expected))
    best = [cheapest(site) for site in groups]
    require_none([min(hits) for hits in best if not hits & found], "the other command")
    require_none([min(hits) for hits in best if not hits & expected], "dnagrep")
    require_some(len(groups))
    return f"same sites ({len(groups):,})"


def same_least_costs(ours: bytes, theirs: bytes) -> str:
    """For a peer that gives only the best cost of each record and strand."""

    def least(output: bytes) -> list[Hashable]:
        worst_first = sorted(bed_hits(output), key=lambda hit: -hit.errors)
        return list({hit[:3]: hit.errors for hit in worst_first}.items())

    return same("least costs", least)(ours, theirs)


def line_count(expected: int) -> Check:
    def check(ours: bytes, _: bytes) -> str:
        if (count := ours.count(b"\n")) != expected:
            raise BenchError(f"{count:,} lines, not {expected:,}")
        return f"{count:,} lines, as expected"

    return check
