"""Tables as Markdown, padded so that a terminal shows them well too."""

import re

from bench.results import Table


def is_numeric(column: tuple[str, ...]) -> bool:
    figure = r"[\d,.]+(x.*| m?s.*| MiB|)|"
    return all(re.fullmatch(figure, cell) for cell in column[1:])


def padded(column: tuple[str, ...]) -> list[str]:
    width = max(3, *map(len, column))
    pad, rule = (str.rjust, ":") if is_numeric(column) else (str.ljust, "-")
    heading, *cells = [pad(cell.replace("|", "\\|"), width) for cell in column]
    return [heading, rule.rjust(width, "-"), *cells]


def render(table: Table) -> str:
    """Columns that no row fills are left out."""
    columns = zip(table.headings, *(row.cells for row in table.rows), strict=True)
    lines = zip(*(padded(column) for column in columns if any(column[1:])))
    grid = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
    return "\n\n".join([f"### {table.title}", grid, *table.notes]) + "\n"
