"""scan and table, and the faults and notes of every call."""

import bz2
import errno
import gzip
import importlib
import lzma
import os
import pickle
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any, Callable, Dict, List

import pytest

import dnagrep
from support import COMMAND, ECORI_SITES, LAMBDA, command, has_library, python, write

COLUMNS = ["file", "record", "start", "end", "strand", "errors", "pattern", "match", "cigar"]
NUMBERS = ["start", "end", "errors"]
GAPPED = "TTGGA-TCATTACGTACGT"


def optional(name: str) -> Any:
    """Under test-release, which installs them, these must be there."""
    return (
        importlib.import_module(name) if os.environ.get("HAS_FRAMES") else pytest.importorskip(name)
    )


def zstd_compress(data: bytes) -> bytes:
    return subprocess.check_output(["zstd", "-c"], input=data)


@pytest.mark.parametrize(
    "library, compress",
    [
        ("zlib", gzip.compress),
        ("bz2", bz2.compress),
        ("lzma", lzma.compress),
        ("zstd", zstd_compress),
    ],
)
def test_each_compression(library: str, compress: Callable[[bytes], bytes]) -> None:
    if not has_library(library):
        pytest.skip(f"built without {library}")
    Path("packed").write_bytes(compress(Path(LAMBDA).read_bytes()))
    assert dnagrep.Search("GAATTC").table("packed")["start"] == ECORI_SITES


def test_an_index() -> None:
    if not has_library("divsufsort"):
        pytest.skip("built without divsufsort")
    subprocess.check_call([COMMAND, "--build-index", LAMBDA, "--out", "lambda.dgx"])
    assert dnagrep.Search("GAATTC").table("lambda.dgx")["start"] == ECORI_SITES


def test_standard_input() -> None:
    source = "print(dnagrep.Search('GAATTC').table('-')['start'])"
    assert python(source, Path(LAMBDA).read_bytes()) == str(ECORI_SITES)


def test_a_scan_is_a_lazy_iterator() -> None:
    scan = dnagrep.Search("GGATCA").scan("later.fa")
    write("later.fa", ">a\nGGATCAGGATCA\n")
    assert iter(scan) is scan
    assert [next(scan).start, next(scan).start, next(scan, None), next(scan, None)] == [
        0,
        6,
        None,
        None,
    ]


def test_a_column_reads_like_a_list() -> None:
    table = dnagrep.Search(["GGATCA", "CCGTAG"]).table(write("a.fa", ">a\nGGATCACCGTAGTGATCC\n"))
    expected: Dict[str, List[Any]] = {
        "start": [0, 6, 12],
        "pattern": ["GGATCA", "CCGTAG", "GGATCA"],
    }
    for name, values in expected.items():
        column = table[name]
        assert isinstance(column, dnagrep.Column)
        assert column == values == column.tolist() == pickle.loads(pickle.dumps(column))
        assert column != values[:2] and values[1] in column and repr(column) == repr(values)
        assert (len(column), column[-2], column[::-2]) == (3, values[-2], values[::-2])
        with pytest.raises(IndexError):
            column[3]


def test_a_table_without_hits_has_its_columns() -> None:
    table = dnagrep.Search("GAATTCGAATTC").table(LAMBDA)
    assert list(table) == COLUMNS
    assert table == pickle.loads(pickle.dumps(table)) == {name: [] for name in COLUMNS}
    assert (len(table["start"]), list(table["start"]), table["start"][:2]) == (0, [], [])


@pytest.mark.parametrize("pattern, starts", [("GAATTC", ECORI_SITES), ("GAATTCGAATTC", [])])
def test_pandas_takes_a_table(pattern: str, starts: List[int]) -> None:
    pandas = optional("pandas")
    frame = pandas.DataFrame(dnagrep.Search(pattern).table(LAMBDA))
    text_type = pandas.Series(["a"]).dtype
    assert dict(frame.dtypes) == {
        name: "int64" if name in NUMBERS else text_type for name in COLUMNS
    }
    assert list(frame["start"]) == starts
    assert list(frame["pattern"]) == [pattern] * len(starts)


@pytest.mark.parametrize("pattern, starts", [("GAATTC", ECORI_SITES), ("GAATTCGAATTC", [])])
def test_polars_takes_a_table(pattern: str, starts: List[int]) -> None:
    polars = optional("polars")
    frame = polars.DataFrame(dnagrep.Search(pattern).table(LAMBDA))
    assert frame.schema == {
        name: polars.Int64 if name in NUMBERS else polars.String for name in COLUMNS
    }
    assert frame["start"].to_list() == starts
    assert frame["pattern"].to_list() == [pattern] * len(starts)


def test_numpys_arrays_and_numbers() -> None:
    numpy = optional("numpy")
    search = dnagrep.Search(
        numpy.array(["GGATCT"]), mismatches=numpy.int64(1), dna=numpy.bool_(True)
    )
    assert search.find(numpy.frombuffer(b"TTGGATCA", "S1"))[0].start == 2
    with pytest.raises(TypeError, match="one byte for each letter"):
        search.find(numpy.array(list("TTGGATCA")))


def test_the_module_imports_no_data_frame() -> None:
    source = f"""
        import sys
        dnagrep.Search("GAATTCGAATTC").table({LAMBDA!r})
        print([name for name in ("numpy", "pandas", "polars") if name in sys.modules])
    """
    assert python(source) == "[]"


def test_the_version_is_the_commands() -> None:
    assert (
        subprocess.check_output([COMMAND, "--version"]).split()[1].decode() == dnagrep.__version__
    )


def test_a_wrong_search_names_keywords() -> None:
    with pytest.raises(ValueError, match="genetic_code.* needs translate=True") as caught:
        dnagrep.Search("MKW", genetic_code=2)
    assert type(caught.value) is dnagrep.Error
    with pytest.raises(dnagrep.Error, match="no pattern"):
        dnagrep.Search([])
    with pytest.raises(dnagrep.Error, match="paired=True"):
        dnagrep.Search("GAATTC").table(LAMBDA, LAMBDA)


@pytest.mark.parametrize(
    "path, kind, number",
    [
        ("absent.fa", FileNotFoundError, errno.ENOENT),
        (".", IsADirectoryError, errno.EISDIR),
        (LAMBDA + "/a", NotADirectoryError, errno.ENOTDIR),
    ],
    ids=["absent", "folder", "within a file"],
)
def test_a_file_that_cannot_be_opened(path: str, kind: type, number: int) -> None:
    search = dnagrep.Search("GAATTC")
    calls: List[Callable[[], object]] = [
        lambda: next(search.scan(path)),
        lambda: search.table(Path(path)),
        lambda: dnagrep.Search("GAATTC", paired=True).table(write("1.fq", "@a\nA\n+\nI\n"), path),
        lambda: dnagrep.Search(file=path),
    ]
    for call in calls:
        with pytest.raises(dnagrep.FileError) as caught:
            call()
        for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
            assert isinstance(error, kind) and isinstance(error, dnagrep.Error)
            assert isinstance(error, OSError) and (error.errno, error.filename) == (number, path)
            assert str(error).startswith(f"{path}: ")


def test_the_hits_before_damage_come_first() -> None:
    write("cut.fq", "@a\nGGATCA\n+\nIIIIII\n@b\nGGATCA\n+\nII")
    status, expected = command("GGATCA", "cut.fq")
    search = dnagrep.Search("GGATCA")
    scan = search.scan("cut.fq")
    assert (status, [next(scan).as_dict()]) == (2, expected)
    with pytest.raises(dnagrep.FileError, match="^cut.fq"):
        next(scan)
    assert list(scan) == []
    with pytest.raises(OSError, match="^cut.fq"):
        search.table("cut.fq")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps to a limit on memory")
def test_no_memory_is_a_memory_error_and_the_search_goes_on() -> None:
    source = """
        import resource
        search = dnagrep.Search("A", strand="+")
        with open("/proc/self/statm") as sizes:
            used = int(sizes.read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (40 << 20), resource.RLIM_INFINITY))
        for call in lambda: search.find(b"A" * 10**7), lambda: dnagrep.Search(["ACGT" * 10**5] * 40, edits=9):
            try:
                call()
            except MemoryError:
                print(len(search.find("CAAC")))
    """
    assert python(source).split() == ["2", "2"]


def test_a_note_is_a_warning_at_the_callers_line() -> None:
    path = write("aligned.fa", f">a\n{GAPPED}\n")
    search = dnagrep.Search("GGATCA")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        line = sys._getframe().f_lineno
        search.find(GAPPED)
        list(search.scan(path))
        search.table(path)
    assert [(note.filename, note.lineno - line) for note in notes] == [
        (__file__, n) for n in (1, 2, 3)
    ]
    assert all(
        note.category is dnagrep.Note and "drop_gaps=True" in str(note.message) for note in notes
    )
    assert dnagrep.Search("GGATCA", drop_gaps=True).table(path)["start"] == [2]


def test_a_note_can_be_made_an_error() -> None:
    search = dnagrep.Search("GGATCA")
    with warnings.catch_warnings():
        warnings.simplefilter("error", dnagrep.Note)
        with pytest.raises(dnagrep.Note):
            search.find(GAPPED)
        with pytest.raises(dnagrep.Note):
            search.table(write("aligned.fa", f">a\n{GAPPED}\n"))
    assert len(search.find("GGATCA")) == 1
