"""What a comparison aims at, and whether it got there."""

from collections.abc import Callable
from dataclasses import dataclass

from bench.figures import MEBIBYTE, rounded
from bench.timing import Timing


@dataclass(frozen=True)
class Speed:
    """A bound on dnagrep's time over the other command's; None just shows the ratio."""

    limit: float | None
    inverted: bool = False

    def ratio_text(self, ratio: float) -> str:
        return f"{rounded(1 / ratio)}x as fast" if self.inverted else f"{rounded(ratio)}x the time"

    def text(self) -> str:
        if self.limit is None:
            return ""
        return f"at least {1 / self.limit:g}x" if self.inverted else f"at most {self.limit:g}x"


def at_most(multiple: float) -> Speed:
    return Speed(multiple)


def times_as_fast(multiple: float) -> Speed:
    return Speed(1 / multiple, inverted=True)


NO_TARGET = Speed(None)
AHEAD = times_as_fast(1)


@dataclass(frozen=True)
class Space:
    """A bound on bytes. `judge` gets the timings, ours first, and may give a figure to show."""

    text: str
    judge: Callable[[list[Timing]], tuple[bool, str]]


def memory_under(mebibytes: int) -> Space:
    limit = mebibytes * MEBIBYTE
    return Space(f"under {mebibytes} MiB", lambda timings: (timings[0].peak < limit, ""))


def bytes_per_letter(what: str, limit: float, letters: int, size: Callable[[Timing], int]) -> Space:
    def judge(timings: list[Timing]) -> tuple[bool, str]:
        share = size(timings[0]) / letters
        return share <= limit, f"{what} {rounded(share)} B/letter"

    return Space(f"{what} at most {limit:g}", judge)


# Resident size varies by some pages from run to run.
NO_MORE_MEMORY = Space(
    "memory within 1 MiB", lambda timings: (timings[0].peak <= timings[1].peak + MEBIBYTE, "")
)
