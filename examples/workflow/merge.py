"""merge.py hits|summaries FILE...: joins dnagrep's --tsv tables, or adds up its --summary tables."""

import shutil
import sys
from pathlib import Path


def join_hits(paths: list[Path]) -> None:
    for index, path in enumerate(paths):
        with path.open("rb") as table:
            heading = table.readline()
            if index == 0:
                sys.stdout.buffer.write(heading)
            shutil.copyfileobj(table, sys.stdout.buffer)


def add_summaries(paths: list[Path]) -> None:
    """Rows are matched by position, since two patterns may have one name."""
    heading, *totals = (line.split(b"\t") for line in paths[0].read_bytes().splitlines())
    for path in paths[1:]:
        rows = [line.split(b"\t") for line in path.read_bytes().splitlines()[1:]]
        if [row[0] for row in rows] != [total[0] for total in totals]:
            sys.exit(f"{path} and {paths[0]} list different patterns")
        for total, row in zip(totals, rows):
            total[1:] = [b"%d" % (int(old) + int(new)) for old, new in zip(total[1:], row[1:])]
    sys.stdout.buffer.writelines(b"\t".join(row) + b"\n" for row in (heading, *totals))


if __name__ == "__main__":
    merge = {"hits": join_hits, "summaries": add_summaries}[sys.argv[1]]
    merge([Path(name) for name in sys.argv[2:]])
