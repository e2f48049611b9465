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
class Bound:
    """Any other bound. `judge` gets the timings, ours first, and may give a figure to show."""

    text: str
    judge: Callable[[list[Timing]], tuple[bool, str]]


def memory_under(mebibytes: int) -> Bound:
    limit = mebibytes * MEBIBYTE
    return Bound(f"under {mebibytes} MiB", lambda timings: (timings[0].peak < limit, ""))


def bytes_per_letter(what: str, limit: float, letters: int, size: Callable[[Timing], int]) -> Bound:
    def judge(timings: list[Timing]) -> tuple[bool, str]:
        share = size(timings[0]) / letters
        return share <= limit, f"{what} {rounded(share)} B/letter"

    return Bound(f"{what} at most {limit:g}", judge)


def processor_time_within(multiple: float) -> Bound:
    def judge(timings: list[Timing]) -> tuple[bool, str]:
        ratio = timings[0].processor_seconds / timings[1].processor_seconds
        return ratio <= multiple, f"{rounded(ratio)}x the processor time"

    return Bound(f"at most {multiple:g}x", judge)


# Resident size varies by some pages from run to run.
NO_MORE_MEMORY = Bound(
    "memory within 1 MiB", lambda timings: (timings[0].peak <= timings[1].peak + MEBIBYTE, "")
)
