"""A table that is yet to be measured. A section is a list of these."""

from collections.abc import Sequence
from dataclasses import dataclass

from bench.comparison import HEADINGS, Comparison
from bench.results import Table
from bench.series import Series
from bench.timing import Effort


@dataclass(frozen=True)
class Plan:
    title: str
    headings: list[str]
    rows: Sequence[Comparison | Series]
    notes: Sequence[str]

    def measure(self, effort: Effort, only: str) -> Table:
        rows = [row.measure(effort) for row in self.rows if only in f"{self.title}: {row.label}"]
        return Table(self.title, self.headings, rows, list(self.notes))


def comparisons(title: str, rows: Sequence[Comparison], *notes: str) -> Plan:
    return Plan(title, HEADINGS, rows, notes)


def grid(title: str, headings: list[str], rows: Sequence[Series], *notes: str) -> Plan:
    return Plan(title, [*headings, "failure"], rows, notes)
