"""A table that is yet to be measured. A section is a list of these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from bench.commands import Command
from bench.comparison import HEADINGS, Comparison
from bench.results import Row, Table
from bench.series import Series
from bench.timing import Effort


class PlannedRow(Protocol):
    @property
    def label(self) -> str: ...

    def timed(self) -> list[Command]: ...

    def measure(self, effort: Effort) -> Row: ...


@dataclass(frozen=True)
class Plan:
    title: str
    headings: list[str]
    rows: Sequence[PlannedRow]
    notes: Sequence[str]

    def measure(self, effort: Effort, only: str) -> Table:
        rows = [row.measure(effort) for row in self.rows if only in f"{self.title}: {row.label}"]
        return Table(self.title, self.headings, rows, list(self.notes))


def comparisons(title: str, rows: Sequence[Comparison], *notes: str) -> Plan:
    return Plan(title, HEADINGS, rows, notes)


def grid(title: str, headings: list[str], rows: Sequence[Series], *notes: str) -> Plan:
    return Plan(title, [*headings, "failure"], rows, notes)
