"""Sequences in memory, and the hits themselves."""

import array
import ast
import ctypes
import mmap
import random
import sys
from pathlib import Path
from typing import Any

import pytest

import dnagrep
from support import letters, places, write

DNA = b"TTGGATCATT"


def test_the_fields() -> None:
    (hit,) = dnagrep.Search({"site": "TGATCG"}, mismatches=1, strand="-").find(DNA)
    assert (hit.file, hit.record, hit.start, hit.end, hit.strand) == ("", "", 2, 8, "-")
    assert (hit.errors, hit.pattern, hit.match, hit.parts) == (1, "site", "TGATCC", {})
    assert repr(hit) == (
        "Hit(start=2, end=8, strand='-', errors=1, pattern='site', match='TGATCC', "
        f"cigar={hit.cigar!r})"
    )
    assert {*hit.as_dict(), "parts"} <= set(dir(hit))
    assert getattr(hit, "START".lower()) == 2
    assert not hasattr(hit, "begin")


def test_the_stub_has_the_fields() -> None:
    (hit,) = dnagrep.Search("GGATCA").find(DNA)
    package = Path(dnagrep.__file__).parent
    stub = (package / "_native.pyi").read_text().replace(", /", "").replace(" /,", "")
    (body,) = [node.body for node in ast.parse(stub).body if getattr(node, "name", "") == "Hit"]  # type: ignore[attr-defined]
    assert [node.name for node in body if node.decorator_list] == [*hit.as_dict(), "parts"]
    assert (package / "py.typed").exists()


def test_hits_are_values() -> None:
    search = dnagrep.Search("GGATCA")
    first, second = search.find(DNA * 2)
    assert [first] == search.find(DNA) and first != second
    assert len({first, second, *search.find(DNA)}) == 2
    assert first != object()
    with pytest.raises(AttributeError):
        first.start = 0  # type: ignore[misc]
    with pytest.raises(TypeError):
        dnagrep.Hit()


def test_an_amplicons_parts() -> None:
    (hit,) = dnagrep.Search(["GGATCA", "CTACGG"], amplicon=50).find("TTGGATCATACCCGTAGTT")
    assert hit.parts == {"forward": "GGATCA", "insert": "TAC", "reverse": "CCGTAG"}
    hit.parts.clear()
    assert "parts={'forward': 'GGATCA', 'insert'" in repr(hit)


def test_any_buffer_of_bytes() -> None:
    search = dnagrep.Search("GGATCA")
    spaced = bytes(byte for letter in DNA for byte in (letter, 0))
    buffers: Any = [
        bytearray(DNA),
        memoryview(b"AA" + DNA)[2:],
        memoryview(spaced)[::2],
        memoryview(DNA[::-1])[::-1],
        array.array("B", DNA),
        ctypes.create_string_buffer(DNA, len(DNA)),
    ]
    assert [places(search.find(each)) for each in buffers] == [[(2, 8)]] * len(buffers)
    buffers[0].extend(b"it can be resized again")
    with mmap.mmap(-1, len(DNA)) as mapped:
        mapped.write(DNA)
        assert places(search.find(mapped)) == [(2, 8)]


@pytest.mark.parametrize("nothing", ["", b"", bytearray()])
def test_an_empty_sequence(nothing: Any) -> None:
    assert dnagrep.Search("GGATCA").find(nothing) == []


@pytest.mark.parametrize(
    "sequence",
    [
        None,
        5,
        ["ACGT"],
        Path("a.fa"),
        array.array("i", list(DNA)),
        memoryview(DNA).cast("B", [2, 5]),
    ],
)
def test_what_is_not_letters_is_refused(sequence: Any) -> None:
    with pytest.raises(TypeError, match="one byte for each letter"):
        dnagrep.Search("GGATCA").find(sequence)


def test_positions_count_what_is_passed_over() -> None:
    sequence = "  1 ttgga\n  6 tcatt\n"
    (hit,) = dnagrep.Search("GGATCA").find(sequence)
    assert (sequence[hit.start : hit.end], hit.match) == ("gga\n  6 tca", "GGATCA")


@pytest.mark.filterwarnings("ignore::dnagrep.Note")
@pytest.mark.parametrize("alphabet", ["ab\né→🧬", "ab\udce9\ud800"])
def test_positions_in_text_beyond_ascii(alphabet: str) -> None:
    text = letters(random.Random(1), 3000, alphabet)
    words = ["ab", "bab"] + ["é→", "🧬a"] * ("é" in alphabet)
    hits = dnagrep.Search(words, alphabet="text").find(text)
    expected = [
        (at, word) for at in range(len(text)) for word in words if text.startswith(word, at)
    ]
    assert sorted((hit.start, text[hit.start : hit.end]) for hit in hits) == sorted(expected)


def test_a_character_that_a_hit_cuts_counts_whole() -> None:
    assert places(dnagrep.Search("xab", alphabet="text", mismatches=1).find("→→ab→")) == [(1, 4)]
    assert places(dnagrep.Search("abx", alphabet="text", mismatches=1).find("→→ab→")) == [(2, 5)]


def test_positions_in_dna_beyond_ascii() -> None:
    assert places(dnagrep.Search("GGATCA", dna=True).find("TT\xa0GGA\xa0TCA")) == [(3, 10)]
    circle = "\xa0TCATT\xa0GGA"
    (hit,) = dnagrep.Search("GGATCA", dna=True, circular=True).find(circle)
    assert (circle * 2)[hit.start : hit.end] == "GGA\xa0TCA"


def test_no_reference_is_leaked() -> None:
    sequence = bytearray(b"TTGGATCATACCCGTAGTT")
    path = write("a.fa", f">a\n{sequence.decode()}\n")

    def count_references() -> Any:
        for _ in range(50):
            search = dnagrep.Search(["GGATCA", "CTACGG"], amplicon=50)
            assert len({*search.find(sequence), *search.scan(path, threads=1)}) == 2
        del search
        return [
            sys.getrefcount(each) for each in (sequence, dnagrep.Hit, dnagrep.Scan, dnagrep.Search)
        ]

    assert count_references() == count_references()
