"""scan, table and find give what the command's --json gives, on seeded random searches."""

import gzip
import os
import random
from pathlib import Path
from typing import Any, Callable, Dict, List, NamedTuple

import pytest

import dnagrep
from support import Row, command, letters, rows_of, write

pytestmark = pytest.mark.filterwarnings("ignore::dnagrep.Note")

CASES = int(os.environ.get("PYTHON_CASES", "80"))
RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
COMPLEMENTS = str.maketrans("ACGT", "TGCA")

Options = Dict[str, Any]


class Case(NamedTuple):
    patterns: List[str]
    options: Options
    records: List[str]


def reverse_complement(dna: str) -> str:
    return dna.translate(COMPLEMENTS)[::-1]


def some_of(generator: random.Random, **choices: List[object]) -> Options:
    chosen = [name for name in choices if generator.random() < 0.25]
    return {name: generator.choice(choices[name]) for name in chosen}


def allowance(generator: random.Random) -> Options:
    choices: List[Options] = [
        {},
        {"mismatches": generator.choice([0, 1, 2, "15%"])},
        {"edits": generator.choice([1, 2, "20%"])},
        {"edits": 2, "costs": generator.choice([(1, 2), (2, 1), "1,1"])},
    ]
    return generator.choice(choices)


def planted(generator: random.Random, stretches: List[str], alphabet: str = "ACGT") -> List[str]:
    """Records that hold the stretches, some with a letter changed, added or lost."""

    def copy() -> str:
        stretch = generator.choice(stretches)
        at = generator.randrange(len(stretch))
        added = letters(generator, generator.randrange(2), alphabet)
        return stretch[:at] + added + stretch[at + generator.randrange(2) :]

    def record() -> str:
        pieces = [copy() + letters(generator, generator.randrange(40), alphabet) for _ in range(5)]
        text = "".join(pieces)
        origin = generator.randrange(len(text))
        return text[origin:] + text[:origin]

    return [record() for _ in range(generator.choice([2, 4]))]


def dna_case(generator: random.Random) -> Case:
    sites = [letters(generator, generator.randint(8, 24)) for _ in range(generator.randint(1, 4))]
    patterns = [site[:4] + generator.choice([site[4], "N", "N{1,2}"]) + site[5:] for site in sites]
    options = some_of(
        generator,
        strand=["+", "-", "both"],
        circular=[True, False],
        window=[(1, 90), (-120, -1), "20:-20"],
        overhang=[2],
        exact_5p=[2],
        exact_3p=[3],
        no_overlap=[True],
        text_iupac=[True],
        best=["record", "pattern", "unique"],
        dna=[True],
    )
    records = planted(generator, sites + [reverse_complement(site) for site in sites])
    records[0] = records[0].lower()
    return Case(patterns, {**allowance(generator), **options}, records)


def regex_case(generator: random.Random) -> Case:
    patterns = generator.sample(["GA+T", "(AC|GT){2,}", "ATG(...){1,4}?TA[AG]", "^.{5}", "C.G$"], 2)
    options = some_of(generator, overlap=[True], strand=["+", "-"], circular=[True])
    return Case(patterns, {"regex": True, **options}, planted(generator, ["GAAT", "ATGCCCTAA"]))


def amplicon_case(generator: random.Random) -> Case:
    forward, reverse = letters(generator, 14), letters(generator, 14)
    product = forward + letters(generator, 30) + reverse_complement(reverse)
    options = {"amplicon": generator.choice([200, (50, 120), "40-70"]), **allowance(generator)}
    records = planted(generator, [product, reverse_complement(product)])
    return Case([forward, reverse], {**options, **some_of(generator, circular=[True])}, records)


def protein_case(generator: random.Random) -> Case:
    peptides = [letters(generator, 9, "DEFHIKLPQ") for _ in range(2)]
    options = {**allowance(generator), **some_of(generator, alphabet=["protein"], best=["record"])}
    return Case(peptides, options, planted(generator, peptides, RESIDUES))


def translated_case(generator: random.Random) -> Case:
    options = some_of(generator, genetic_code=[2, 11], mismatches=[1], strand=["-"])
    gene = "ATGAAATGGGATTTT"
    records = planted(generator, [gene, reverse_complement(gene)])
    return Case(["MKWDF"], {"translate": True, **options}, records)


def text_case(generator: random.Random) -> Case:
    options = some_of(
        generator, ignore_case=[True], word_regexp=[True], fixed_strings=[True], mismatches=[1]
    )
    records = planted(generator, ["needle", "Needle", " thread "], "den l")
    return Case(["needle", "thread"], {"alphabet": "text", **options}, records)


def flags_of(options: Options) -> List[str]:
    separators = {"window": ":", "costs": ",", "amplicon": "-"}
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, tuple):
            flags.append(f"{flag}={value[0]}{separators[name]}{value[1]}")
        elif value is not False:
            flags.append(flag if value is True else f"{flag}={value}")
    return flags


def write_input(generator: random.Random, case: Case) -> str:
    is_dna = set("".join(case.records).upper()) <= set("ACGT")
    forms = [">r{0} title\n{1}\n"] + ["@r{0}\n{1}\n+\n{2}\n"] * is_dna
    form = "{1}\n" if case.options.get("alphabet") == "text" else generator.choice(forms)
    text = "".join(form.format(n, each, "I" * len(each)) for n, each in enumerate(case.records))
    if generator.random() < 0.7:
        return write("input", text)
    Path("input.gz").write_bytes(gzip.compress(text.encode()))
    return "input.gz"


def nameless(rows: List[Row]) -> List[Row]:
    return [{**row, "file": "", "record": ""} for row in rows]


def compare(generator: random.Random, case: Case) -> int:
    """Returns how many hits were compared."""
    path = write_input(generator, case)
    words = [*flags_of(case.options), *(f"--pattern={each}" for each in case.patterns)]
    status, expected = command(*words, path)
    if status == 2:
        with pytest.raises(dnagrep.Error):
            dnagrep.Search(case.patterns, **case.options).table(path)
        return 0
    assert status == (0 if expected else 1)
    search = dnagrep.Search(case.patterns, **case.options)
    assert rows_of(search.scan(path, threads=generator.choice([None, 1, 3]))) == expected, case
    table = search.table(path)
    assert [dict(zip(table, row)) for row in zip(*table.values())] == expected, case

    for record in generator.sample(case.records, 2):
        status, alone = command(*words, write_input(generator, case._replace(records=[record])))
        assert status == (0 if alone else 1)
        found = search.find(record if generator.random() < 0.5 else record.encode())
        assert rows_of(found) == nameless(alone), (case, record)
    return len(expected)


@pytest.mark.parametrize(
    "make_case", [dna_case, regex_case, amplicon_case, protein_case, translated_case, text_case]
)
def test_random_searches(make_case: Callable[[random.Random], Case]) -> None:
    cases = CASES if make_case is dna_case else CASES // 4
    generators = [random.Random(seed) for seed in range(cases)]
    counts = [compare(generator, make_case(generator)) for generator in generators]
    assert sum(count > 0 for count in counts) > cases / 2


def test_hits_of_many_batches_keep_their_order() -> None:
    dna = letters(random.Random(1), 300_000)
    status, expected = command("CG", write("long.fa", f">long\n{dna}\n"))
    assert status == 0 and len(expected) > 10_000
    search = dnagrep.Search("CG")
    assert rows_of(search.scan("long.fa", threads=3)) == expected
    assert search.table("long.fa")["start"] == [row["start"] for row in expected]
    assert rows_of(search.find(dna)) == nameless(expected)


def test_a_table_of_many_texts_that_are_nearly_the_same() -> None:
    generator = random.Random(2)
    names = [
        "x" * generator.randrange(40) + letters(generator, 3, "abcdefgh\0") for _ in range(20_000)
    ]
    write("many.fa", "".join(f">r{name}\nGGATCA\n" for name in names))
    status, expected = command("--input=fasta", "GGATCA", "many.fa")
    assert (status, len(expected)) == (0, len(names))
    table = dnagrep.Search("GGATCA", input="fasta").table("many.fa")
    assert table["record"] == [row["record"] for row in expected]


def test_mates() -> None:
    write("1.fq", "@a/1\nTTGGATCA\n+\nIIIIIIII\n@b/1\nTTTTTTTT\n+\nIIIIIIII\n")
    write("2.fq", "@a/2\nAAAAAAAA\n+\nIIIIIIII\n@b/2\nTGATCCTT\n+\nIIIIIIII\n")
    status, expected = command("--paired", "GGATCA", "1.fq", "2.fq")
    assert (status, [row["file"] for row in expected]) == (0, ["1.fq", "2.fq"])
    search = dnagrep.Search("GGATCA", paired=True)
    assert rows_of(search.scan("1.fq", Path("2.fq"))) == expected
    assert search.table("1.fq", "2.fq")["record"] == ["a/1", "b/2"]


@pytest.mark.parametrize(
    "name",
    [
        b"caf\xc3\xa9",
        b"caf\xe9",
        b"\xc3\xa9\xe9\xf0\x9f\xa7\xac",
        b"a\xed\xb3\xa9",
        b"a\xc0\x80\xf4\x90\x80\x80",
        b"a\xe2\x82",
        b"a\xc2\x85\x85\xef\xbb\xbf",
    ],
)
def test_names_in_any_encoding(name: bytes) -> None:
    path = os.fsdecode(name + b".fa")
    Path(path).write_bytes(b">" + name + b"\nTTGGATCA\n")
    status, expected = command("GGATCA", path)
    assert (status, len(expected)) == (0, 1)
    search = dnagrep.Search("GGATCA")
    assert rows_of(search.scan(path)) == expected
    assert search.table(name + b".fa")["record"] == [expected[0]["record"]]
