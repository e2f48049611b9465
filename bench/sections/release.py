"""Every one-thread search of the other sections, against the last release."""

import statistics
from dataclasses import dataclass, replace

from bench.commands import Command
from bench.figures import duration, rounded
from bench.places import BenchError
from bench.plans import Plan
from bench.results import FAILED, MET, MISSED, Row
from bench.sections import (
    dense,
    engines,
    index,
    lab,
    main,
    motifs,
    peers,
    reads,
    sassy,
    scaling,
    sweep,
    threads,
)
from bench.timing import Effort, measure

HEADINGS = ["table", "rows", "time", "its time", "worst row", "measured", "target", "result"]
RELEASE = "0.2.0"
LIMIT = 1.05
# Few repeats settle most rows. One that is near the limit or over it gets up to this many sets more.
MORE_SETS = 6
NEAR = 1.03


@dataclass
class Pair:
    """The times of one command and of the release, round by round."""

    command: Command
    rounds: list[tuple[float, float]]

    def add_set(self, effort: Effort) -> None:
        ours = replace(self.command, pinned=True)
        timings = measure([ours, replace(ours, line=f"{RELEASE}-{ours.line}")], effort, None)
        for timing in timings:
            if timing.failure:
                raise BenchError(timing.failure)
        self.rounds += [(a.seconds, b.seconds) for a, b in zip(*(t.samples for t in timings))]

    def its_time(self) -> float:
        return statistics.median(theirs for _, theirs in self.rounds)

    def time(self) -> float:
        """Two runs of one round share the machine's mood, so their ratio is steadier than each."""
        return self.its_time() * statistics.median(ours / theirs for ours, theirs in self.rounds)


def row_times(commands: list[Command], effort: Effort) -> tuple[float, float]:
    pairs = [Pair(command, []) for command in commands]
    one_set = Effort(max(1, effort.repeats // 3), effort.seconds / 3)
    for _ in range(1 + MORE_SETS):
        for pair in pairs:
            pair.add_set(one_set)
        ours, theirs = sum(pair.time() for pair in pairs), sum(pair.its_time() for pair in pairs)
        if ours <= NEAR * theirs:
            break
    return ours, theirs


@dataclass(frozen=True)
class TableTotals:
    """A table of another section. The commands of each of its rows are added up."""

    label: str
    rows: dict[str, list[Command]]

    def timed(self) -> list[Command]:
        return [command for commands in self.rows.values() for command in commands]

    def measure(self, effort: Effort) -> Row:
        totals = {}
        for label, commands in self.rows.items():
            try:
                totals[label] = row_times(commands, effort)
            except BenchError as failure:
                return Row([self.label, "", "", "", label, str(failure), "", FAILED], FAILED)
        ratio, worst = max((ours / theirs, label) for label, (ours, theirs) in totals.items())
        times = [duration(sum(side)) for side in zip(*totals.values())]
        verdict = MET if ratio <= LIMIT else MISSED
        judged = [f"{rounded(ratio)}x the time", f"at most {LIMIT:g}x", verdict]
        return Row([self.label, str(len(totals)), *times, worst, *judged], verdict)


def totals_of(plan: Plan) -> TableTotals:
    rows = {
        row.label: [command for command in row.timed() if command.line.startswith("dnagrep -j1 ")]
        for row in plan.rows
    }
    return TableTotals(plan.title, {label: found for label, found in rows.items() if found})


def plans() -> list[Plan]:
    sections = [main, threads, dense, reads, motifs, peers, sassy]
    sections += [scaling, sweep, lab, engines, index]
    tables = [totals_of(plan) for section in sections for plan in section.plans()]
    return [Plan("One thread, against the release", HEADINGS, [t for t in tables if t.rows], [])]
