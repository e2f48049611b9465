"""Patterns and keywords, as Python's values."""

import inspect
import re
from pathlib import Path
from typing import Any, Dict, List

import pytest

import dnagrep
from support import EXAMPLES, LAMBDA, PROJECT, places, python, write

DNA = "TTGGATCATTCCGTAGTT"


def names(search: dnagrep.Search) -> List[str]:
    return [hit.pattern for hit in search.find(DNA)]


def test_the_keywords_are_the_options_of_the_header() -> None:
    header = (PROJECT / "include/dnagrep.h").read_text()
    listed = re.findall(r"between the\n \* words:(.*?)The value", header, re.DOTALL)[0]
    keywords = list(inspect.signature(dnagrep.Search.__init__).parameters)[2:]
    assert sorted(keywords) == sorted(re.findall(r"\w+", listed))


def test_each_form_of_patterns() -> None:
    assert names(dnagrep.Search("GGATCA")) == ["GGATCA"]
    assert names(dnagrep.Search(b"GGATCA")) == ["GGATCA"]
    assert names(dnagrep.Search(["GGATCA", "CCGTAG"])) == ["GGATCA", "CCGTAG"]
    assert names(dnagrep.Search(each for each in ["CCGTAG"])) == ["CCGTAG"]
    assert names(dnagrep.Search({"é": "GGATCA", "b": "CCGTAG"})) == ["é", "b"]
    assert names(dnagrep.Search(pattern=["GGATCA", "CCGTAG"])) == ["GGATCA", "CCGTAG"]


def test_each_form_of_pattern_files() -> None:
    write("a.fa", ">a\nGGATCA\n")
    write("b.csv", "label,old,new\nb,AAAAAA,CCGTAG\n")
    assert names(dnagrep.Search(file="a.fa")) == ["a"]
    assert names(dnagrep.Search(file=[Path("a.fa"), write("c.fa", ">c\nCCGTAG\n")])) == ["a", "c"]
    assert names(dnagrep.Search("CCGTAG", file=b"a.fa")) == ["a", "CCGTAG"]
    assert names(dnagrep.Search(file="b.csv", pattern_column=3, name_column="label")) == ["b"]
    assert names(dnagrep.Search(file="b.csv", pattern_column="new", name_column=1)) == ["b"]


def test_two_columns_are_a_pair_of_primers() -> None:
    write("pairs.csv", "name,left,spare,right\nx,GGATCA,AAAAAA,CTACGG\n")
    search = dnagrep.Search(file="pairs.csv", pattern_column=["left", 4], amplicon=(10, 20))
    assert places(search.find(DNA)) == [(2, 16)]


@pytest.mark.parametrize("path", ["-", "/dev/stdin"])
def test_patterns_from_a_pipe(path: str) -> None:
    source = f"""
        import pickle
        search = pickle.loads(pickle.dumps(dnagrep.Search(file={path!r})))
        print(search.find("{DNA}")[0].pattern)
    """
    assert python(source, b">piped\nGGATCA\n") == "piped"


def test_none_and_false_leave_an_option_out_but_zero_does_not() -> None:
    options: Dict[str, Any] = {"regex": None, "circular": 0, "edits": False, "file": None}
    assert names(dnagrep.Search("GGATCA", mismatches=0, **options)) == ["GGATCA"]
    with pytest.raises(dnagrep.Error, match="mismatches.* cannot be used with edits"):
        dnagrep.Search("GGATCA", mismatches=0, edits=0)


def test_a_window_counts_as_the_commands_does() -> None:
    assert names(dnagrep.Search("GGATCA", window=(3, 8))) == ["GGATCA"]
    assert names(dnagrep.Search("GGATCA", window=[4, 8])) == []
    assert names(dnagrep.Search("GGATCA", window="3:7")) == []


@pytest.mark.parametrize(
    "options",
    [
        {"mismatch": 1},
        {"mismatch": None},
        {"count": True},
        {"mismatches": 0.1},
        {"mismatches": True},
        {"mismatches": [1, 2]},
        {"circular": "no"},
        {"window": (1, 2, 3)},
        {"window": (1, None)},
        {"file": 0},
        {"file": True},
    ],
)
def test_a_wrong_keyword_or_type_is_a_type_error(options: Dict[str, Any]) -> None:
    with pytest.raises(TypeError, match=next(iter(options))):
        dnagrep.Search("GGATCA", **options)


@pytest.mark.parametrize("patterns", [5, ["ACGT", None], {1: "ACGT"}, EXAMPLES / "primers.csv"])
def test_a_wrong_type_of_pattern(patterns: Any) -> None:
    with pytest.raises(TypeError, match="pattern"):
        dnagrep.Search(patterns)


def test_text_is_never_cut_at_a_nul() -> None:
    with pytest.raises(dnagrep.Error, match="NUL"):
        dnagrep.Search("GGAT\0CA")
    with pytest.raises(dnagrep.Error, match="NUL"):
        dnagrep.Search("GGATCA", strand="+\0")  # type: ignore[arg-type]
    with pytest.raises(dnagrep.Error, match="NUL"):
        dnagrep.Search("GGATCA").scan(LAMBDA + "\0")


@pytest.mark.parametrize("threads", [0, -1, 2**32 + 1])
def test_a_wrong_number_of_threads(threads: int) -> None:
    with pytest.raises(dnagrep.Error, match="threads"):
        dnagrep.Search("GGATCA").table(LAMBDA, threads=threads)


def test_a_search_is_made_once() -> None:
    search = dnagrep.Search("GGATCA")
    with pytest.raises(TypeError, match="cannot be changed"):
        dnagrep.Search.__init__(search, "CCGTAG")
    assert names(search) == ["GGATCA"]
    with pytest.raises(TypeError, match="__init__"):
        dnagrep.Search.__new__(dnagrep.Search).find(DNA)


def test_repr() -> None:
    search = dnagrep.Search({"a": "GGATCA"}, edits=1, window=(1, 9))
    assert repr(search) == "Search({'a': 'GGATCA'}, edits=1, window=(1, 9))"
    assert repr(dnagrep.Search(["AA", "CC", "AC", "AG"])) == "Search(['AA', 'CC', 'AC', ...])"
