"""What a section measured, as it is saved in the cache."""

import json
from dataclasses import asdict, dataclass, field

from bench.places import CACHE

MET, MISSED, FAILED, NOT_RUN = "met", "MISSED", "FAILED", "not run"


@dataclass
class Row:
    cells: list[str]
    verdict: str = ""
    # For the chart: dnagrep's time as a multiple of the other command's, and the most it may be.
    ratio: float | None = None
    limit: float | None = None


@dataclass
class Table:
    title: str
    headings: list[str]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)


@dataclass
class Result:
    tables: list[Table]
    machine: dict[str, str]
    repeats: int
    disturbed: bool


def labels_with(verdict: str, tables: list[Table]) -> list[str]:
    rows = [(table, row) for table in tables for row in table.rows if row.verdict == verdict]
    return [f"{table.title}: {row.cells[0]}" for table, row in rows]


def save(section: str, result: Result) -> None:
    (CACHE / "results").mkdir(exist_ok=True)
    (CACHE / f"results/{section}.json").write_text(json.dumps(asdict(result), indent=1))


def load(section: str) -> Result | None:
    path = CACHE / f"results/{section}.json"
    if not path.exists():
        return None
    result = json.loads(path.read_text())
    for table in result["tables"]:
        table["rows"] = [Row(**row) for row in table["rows"]]
    result["tables"] = [Table(**table) for table in result["tables"]]
    return Result(**result)
