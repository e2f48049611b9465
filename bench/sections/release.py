"""Every one-thread search of the other sections, against the last release."""

from dataclasses import dataclass, replace

from bench.commands import Command
from bench.figures import duration, rounded
from bench.plans import Plan
from bench.results import FAILED, MET, MISSED, Row
from bench.sections import engines, index, lab, main, peers, sassy, scaling, sweep, threads
from bench.timing import Effort, measure

HEADINGS = ["table", "rows", "time", "its time", "worst row", "measured", "target", "result"]
LIMIT = 1.1


@dataclass(frozen=True)
class TableTotals:
    """A table of another section. The commands of each of its rows are added up."""

    label: str
    rows: dict[str, list[Command]]

    def timed(self) -> list[Command]:
        return [command for commands in self.rows.values() for command in commands]

    def measure(self, effort: Effort) -> Row:
        totals = {label: [0.0, 0.0] for label in self.rows}
        for label, commands in self.rows.items():
            for command in commands:
                released = replace(command, line=f"released-{command.line}")
                for side, timing in enumerate(measure([command, released], effort, None)):
                    if timing.failure:
                        cells = [self.label, "", "", "", label, timing.failure, "", FAILED]
                        return Row(cells, FAILED)
                    totals[label][side] += timing.seconds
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
    sections = (main, threads, peers, sassy, scaling, sweep, lab, engines, index)
    tables = [totals_of(plan) for section in sections for plan in section.plans()]
    return [Plan("One thread, against the release", HEADINGS, [t for t in tables if t.rows], [])]
