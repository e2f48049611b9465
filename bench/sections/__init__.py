"""The sections, in the order in which they run. Each has a one-line docstring and `plans()`."""

from bench.sections import (
    dense,
    engines,
    index,
    lab,
    main,
    motifs,
    peers,
    python,
    reads,
    release,
    sassy,
    scaling,
    static,
    sweep,
    threads,
)

MODULES = [main, threads, dense, reads, motifs, peers, sassy]
MODULES += [scaling, sweep, lab, engines, index, python, static, release]
SECTIONS = {module.__name__.rpartition(".")[2]: module for module in MODULES}
