"""The sections, in the order in which they run. Each has a one-line docstring and `plans()`."""

from bench.sections import (
    dense,
    engines,
    index,
    lab,
    main,
    peers,
    release,
    sassy,
    scaling,
    sweep,
    threads,
)

SECTIONS = {
    module.__name__.rpartition(".")[2]: module
    for module in (main, threads, dense, peers, sassy, scaling, sweep, lab, engines, index, release)
}
