"""Draws a table's ratios as bars, each with a tick at its target.

The picture has no background and only middle tones, so that it suits light and dark pages.
"""

import math
from html import escape

from bench.figures import rounded
from bench.results import MET, Row, Table

INK, MET_COLOUR, MISSED_COLOUR = "#768089", "#2f86d6", "#d9730d"
WIDTH, LEFT, RIGHT, TOP, PITCH, BAR = 860, 300, 790, 62, 28, 14


def text(x: float, y: float, words: str, anchor: str = "start", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}"{extra}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str, opacity: float = 1) -> str:
    size = f'width="{width:.1f}" height="{height}"'
    return f'<rect x="{x:.1f}" y="{y}" {size} fill="{colour}" opacity="{opacity}"/>'


def tick(x: float, middle: float) -> str:
    return box(x - 1, middle - 11, 2, 22, INK)


def legend() -> list[str]:
    return [
        *(box(LEFT, 33, 12, 12, MET_COLOUR), text(LEFT + 18, 44, "met")),
        *(box(LEFT + 70, 33, 12, 12, MISSED_COLOUR), text(LEFT + 88, 44, "missed")),
        *(tick(LEFT + 166, 39), text(LEFT + 176, 44, "target")),
    ]


def axis(largest: float, scale: float, bottom: int) -> list[str]:
    steps = (digit * 10**power for power in range(9) for digit in (1, 2, 5))
    step = next(step for step in steps if largest / step <= 8)
    shapes = []
    for value in range(0, math.floor(largest) + 1, step):
        shapes.append(box(LEFT + value * scale, TOP, 1, bottom - TOP, INK, 0.2))
        shapes.append(text(LEFT + value * scale, bottom + 16, f"{value}×", "middle"))
    return shapes


def bar(row: Row, middle: float, scale: float) -> list[str]:
    length, target = (row.ratio or 0) * scale, (row.limit or 0) * scale
    colour = {MET: MET_COLOUR, "": INK}.get(row.verdict, MISSED_COLOUR)
    figure = f"{rounded(row.ratio)}×" if row.ratio else row.verdict.lower()
    return [
        text(LEFT - 10, middle + 4, row.cells[0].replace("`", ""), "end"),
        box(LEFT, middle - BAR / 2, length, BAR, colour),
        *([tick(LEFT + target, middle)] if row.limit else []),
        text(LEFT + max(length, target) + 8, middle + 4, figure, extra=f' fill="{colour}"'),
    ]


def draw(table: Table, title: str) -> str:
    largest = max(max(row.ratio or 0, row.limit or 0) for row in table.rows)
    scale, bottom = (RIGHT - LEFT) / largest, TOP + PITCH * len(table.rows)
    shapes = [text(LEFT, 18, title, extra=' font-weight="bold"'), *legend()]
    shapes += axis(largest, scale, bottom)
    for number, row in enumerate(table.rows):
        shapes += bar(row, TOP + PITCH * (number + 0.5), scale)
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" role="img" '
        f'viewBox="0 0 {WIDTH} {bottom + 26}" font-family="sans-serif" font-size="13" fill="{INK}">'
    )
    return "\n".join([opening, f"<title>{escape(title)}</title>", *shapes, "</svg>\n"])
