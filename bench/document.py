"""Writes the saved results between the markers of docs/performance.md, and draws its chart."""

import re

from bench import chart, markdown, results
from bench.places import PROJECT, BenchError
from bench.results import FAILED, MISSED, NOT_RUN, Result
from bench.sections import SECTIONS

PAGE = PROJECT / "docs/performance.md"
CHART = PAGE.with_suffix(".svg")
CHART_TITLE = "Time on one thread, as a multiple of reading the file with cat"


def bullets(heading: str, items: list[str]) -> list[str]:
    return [heading, "\n".join(f"- {item}" for item in items)] if items else []


def outcome(saved: dict[str, Result]) -> str:
    tables = [table for result in saved.values() for table in result.tables]
    missed = bullets("Missed targets:", results.labels_with(MISSED, tables))
    parts = [
        *(missed or ["No target that was measured is missed."]),
        *bullets("Failed:", results.labels_with(FAILED, tables)),
        *bullets("Not run on this machine:", results.labels_with(NOT_RUN, tables)),
        *bullets("Sections not measured:", [name for name in SECTIONS if name not in saved]),
        *bullets(
            "Measured while other work ran, so not to be relied on:",
            [name for name, result in saved.items() if result.disturbed],
        ),
    ]
    return "\n\n".join(parts) + "\n"


def conditions(saved: dict[str, Result]) -> str:
    """A fact on which the sections differ is given for each group of them."""
    facts: dict[str, dict[str, list[str]]] = {}
    for section, result in saved.items():
        for name, value in (result.machine | {"Repeats": f"up to {result.repeats}"}).items():
            facts.setdefault(name, {}).setdefault(value, []).append(section)
    return "".join(
        f"- {name}{'' if len(values) == 1 else ' (' + ', '.join(sections) + ')'}: {value}\n"
        for name, values in facts.items()
        for value, sections in values.items()
    )


def replace_block(page: str, name: str, content: str) -> str:
    opening, closing = f"<!-- bench:{name} -->\n", f"<!-- /bench:{name} -->"
    block = re.compile(f"{opening}.*?{closing}", re.DOTALL)
    page, count = block.subn(lambda _: f"{opening}\n{content}\n{closing}", page)
    if count != 1:
        raise BenchError(f"{PAGE} must have one pair of markers for {name}")
    return page


def write() -> None:
    saved = {name: result for name in SECTIONS if (result := results.load(name))}
    if "main" not in saved:
        raise BenchError("the main section has no saved result: run `make bench` first")
    blocks = dict.fromkeys(SECTIONS, "Not measured.\n")
    for name, result in saved.items():
        blocks[name] = "\n".join(map(markdown.render, result.tables))
    blocks["outcome"] = f"![{CHART_TITLE}]({CHART.name})\n\n{outcome(saved)}"
    blocks["conditions"] = conditions(saved)
    page = PAGE.read_text("utf-8")
    for name, content in blocks.items():
        page = replace_block(page, name, content)
    CHART.write_text(chart.draw(saved["main"].tables[0], CHART_TITLE), "utf-8")
    PAGE.write_text(page, "utf-8")
