"""Each tool's output, read into places that can be compared. Positions are 0-based, half-open."""

import itertools
import re
from typing import NamedTuple


class Hit(NamedTuple):
    record: bytes
    pattern: bytes
    strand: bytes
    start: int
    end: int
    errors: int


class Pair(NamedTuple):
    """Two stretches that are equal, or each other's reverse complement."""

    first: int
    second: int
    length: int
    strand: bytes


def fields(output: bytes, separator: bytes | None = b"\t") -> list[list[bytes]]:
    return [line.split(separator) for line in output.splitlines()]


def bed_hits(output: bytes) -> list[Hit]:
    return [
        Hit(record, pattern, strand, int(start), int(end), int(score))
        for record, start, end, pattern, score, strand, *_ in fields(output)
    ]


def bed_places(output: bytes) -> list[tuple[bytes, bytes, int, int]]:
    """Without name and score, which each tool fills in its own way."""
    return [(hit.record, hit.strand, hit.start, hit.end) for hit in bed_hits(output)]


def fuzznuc_places(output: bytes) -> list[tuple[bytes, bytes, int, int]]:
    rows = [row for row in fields(output) if row[0] != b"SeqName"]
    return [(name, strand, int(start) - 1, int(end)) for name, start, end, _, strand, *_ in rows]


def fastq_ids(output: bytes) -> list[bytes]:
    return [header.split()[0] for header in output.splitlines()[::4]]


def sam_places(output: bytes) -> list[tuple[bytes, bool, int]]:
    """Read, whether it is reversed, and start."""
    unmapped, reverse = 4, 16
    rows = (line.split(b"\t", 4) for line in output.splitlines() if not line.startswith(b"@"))
    return [
        (read, bool(int(flags) & reverse), int(position) - 1)
        for read, flags, _, position, _ in rows
        if not int(flags) & unmapped
    ]


def dnagrep_pairs(output: bytes) -> list[Pair]:
    def start(place: bytes) -> int:
        return int(place.rpartition(b":")[2].partition(b"-")[0]) - 1

    rows = fields(output)
    return [Pair(start(one), start(two), int(size), strand) for one, two, strand, size in rows]


def mummer_pair(first: bytes, second: bytes, length: bytes, reverse: bool) -> Pair:
    """MUMmer gives a reversed stretch by its last letter."""
    start = int(second) - (int(length) if reverse else 1)
    return Pair(int(first) - 1, start, int(length), b"-" if reverse else b"+")


def mummer_pairs(output: bytes) -> list[Pair]:
    pairs, reverse = [], False
    for row in fields(output, None):
        if row[0] == b">":
            reverse = row[-1] == b"Reverse"
        else:
            pairs.append(mummer_pair(row[-3], row[-2], row[-1], reverse))
    return pairs


def repeat_match_pairs(output: bytes) -> list[Pair]:
    rows = re.findall(rb"^ *(\d+) +(\d+)(r?) +(\d+)$", output, re.MULTILINE)
    pairs = [mummer_pair(one, two, length, bool(reverse)) for one, two, reverse, length in rows]
    return [Pair(min(pair[:2]), max(pair[:2]), pair.length, pair.strand) for pair in pairs]


def sites(hits: list[Hit]) -> list[list[Hit]]:
    """Groups the hits of one pattern and strand that overlap, directly or through others."""
    groups: list[list[Hit]] = []
    for _, alike in itertools.groupby(sorted(hits), lambda hit: hit[:3]):
        reach = -1
        for hit in alike:
            if hit.start >= reach:
                groups.append([])
            groups[-1].append(hit)
            reach = max(reach, hit.end)
    return groups


def cheapest(hits: list[Hit]) -> set[Hit]:
    least = min(hit.errors for hit in hits)
    return {hit for hit in hits if hit.errors == least}
