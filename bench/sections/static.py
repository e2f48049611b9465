"""The file of `make static`, against the normal build."""

from dataclasses import replace

from bench.checks import same_bytes
from bench.commands import dnagrep
from bench.comparison import Comparison
from bench.corpus import pattern, read_pattern
from bench.plans import Plan, comparisons
from bench.targets import at_most


def against_normal(label: str, search: str, threads: int = 1) -> Comparison:
    normal = dnagrep(search, threads, name="normal build")
    static = replace(normal, name="static file", line=f"static-{normal.line}")
    return Comparison(label, static, normal, at_most(1.1), same_bytes)


def plans() -> list[Plan]:
    """Between them, the rows use our kernels, the C library, ISA-L, PCRE2 and libdivsufsort."""
    records = f"--records {read_pattern()} reads.fq.gz"
    rows = [
        against_normal("20-mer `-e 3`, genome", f"-e 3 {pattern('contigs', 20)} genome.fa"),
        against_normal("16-mer `--records`, gzipped reads", records),
        against_normal("the same, `-j2`", records, threads=2),
        against_normal("`--bed CG`, genome", "--bed CG genome.fa"),
        against_normal("regex, genome", "--bed 'TATA[AT]A.{20,30}ATG' genome.fa"),
        against_normal("`--repeats 100`, E. coli", "--repeats 100 ecoli_536.fa"),
    ]
    return [comparisons("The static file", rows)]
