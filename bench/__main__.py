"""The command line: runs sections, prints their tables and saves their results."""

import argparse
import sys
import time

from bench import document, machine, markdown, results
from bench.load import LoadWatch
from bench.places import CACHE, BenchError, enter_cache
from bench.results import FAILED, MET, MISSED, NOT_RUN, Result, Row, Table
from bench.sections import SECTIONS
from bench.timing import Effort

SECONDS_PER_COMMAND = 2.5
CLOSING = f"""
DNAGREP names the program to time. Corpus and results are in {CACHE}.
The status is 1 if a command failed or two outputs disagreed; a missed target is only reported.
"""


def parse_arguments() -> argparse.Namespace:
    listing = "".join(f"  {name:8} {module.__doc__}\n" for name, module in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="python3 -m bench",
        description="Times dnagrep against its targets and its peers.",
        epilog=f"sections:\n{listing}{CLOSING}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="default: all")
    add("--repeats", type=int, default=21, metavar="N", help="most runs of each (default 21)")
    add("--only", default="", metavar="TEXT", help="just rows or tables so named; saves nothing")
    add("--docs", action="store_true", help="run nothing; write saved results to docs/")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(SECTIONS)}")
    if arguments.repeats < 1:
        parser.error("--repeats takes 1 or more")
    if arguments.docs and (arguments.sections or arguments.only):
        parser.error("--docs writes every saved section, and runs none")
    return arguments


def shown(table: Table) -> Table:
    if table.rows:
        print(markdown.render(table), flush=True)
    return table


def measure_section(name: str, effort: Effort, only: str) -> list[Table]:
    try:
        plans = SECTIONS[name].plans()
    except BenchError as failure:
        row = Row(["set-up", str(failure)], FAILED)
        return [shown(Table(name, ["step", "failure"], [row]))]
    return [shown(plan.measure(effort, only)) for plan in plans]


def run_section(name: str, effort: Effort, only: str) -> list[Table]:
    # Asking for the peers' versions may install them. If that fails, no timings are lost yet.
    conditions = {} if only else machine.describe()
    watch, start = LoadWatch(), time.monotonic()
    tables = measure_section(name, effort, only)
    disturbed = watch.disturbed()
    if not only:
        results.save(name, Result(tables, conditions, effort.repeats, disturbed))
    warning = ", beside other work: do not rely on its times" if disturbed else ""
    print(f"({name} took {time.monotonic() - start:.0f} s{warning})\n", flush=True)
    return tables


def summarise(tables: list[Table]) -> int:
    if not any(table.rows for table in tables):
        raise BenchError("no row or table has that name")
    labels = {each: results.labels_with(each, tables) for each in (MET, MISSED, NOT_RUN, FAILED)}
    for verdict in (MISSED, FAILED):
        for label in labels[verdict]:
            print(verdict, label)
    print(", ".join(f"{len(found)} {verdict.lower()}" for verdict, found in labels.items()))
    return 1 if labels[FAILED] else 0


def main() -> int:
    arguments = parse_arguments()
    if arguments.docs:
        document.write()
        return 0
    enter_cache()
    print(f"dnagrep {machine.build()}; {machine.hardware()}\n", flush=True)
    effort = Effort(arguments.repeats, SECONDS_PER_COMMAND)
    names = arguments.sections or SECTIONS
    return summarise([each for name in names for each in run_section(name, effort, arguments.only)])


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchError as error:
        sys.exit(f"bench: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
