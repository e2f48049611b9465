"""dnagrep.Search, on top of the extension's class, which has `find`."""

import os
import reprlib
import threading
import warnings
from typing import (
    TYPE_CHECKING,
    Any,
    Callable,
    Dict,
    Iterable,
    List,
    Mapping,
    Optional,
    Tuple,
    Type,
    Union,
)

from . import _arguments, _native, _pattern_files
from ._errors import Error, Note, file_error
from ._results import make_column

if TYPE_CHECKING:
    from typing import Literal

    Path = Union[str, bytes, os.PathLike[str], os.PathLike[bytes]]
    Patterns = Union[str, bytes, Iterable[Union[str, bytes]], Mapping[str, Union[str, bytes]]]
    TwoNumbers = Union[Tuple[int, int], List[int], str]
    Heading = Union[int, str]
    Strand = Literal["both", "+", "-"]
    Format = Literal["auto", "fasta", "fastq", "genbank", "embl", "sam", "text"]
    Alphabet = Literal["dna", "protein", "text"]
    Scope = Literal["record", "pattern", "unique"]

# Fewer bytes of patterns than this compile before anyone could press Ctrl-C.
QUICK_TO_COMPILE = 1000


def interruptibly(work: Callable[[], None]) -> None:
    """The library cannot stop compiling, so a thread does that, and Ctrl-C abandons the thread."""
    failures: List[Exception] = []

    def attempt() -> None:
        try:
            work()
        except Exception as failure:  # noqa: BLE001, as the caller raises it
            failures.append(failure)

    thread = threading.Thread(target=attempt, name="dnagrep compiler", daemon=True)
    try:
        thread.start()
    except RuntimeError:
        # There is no thread to be had, as when the interpreter is exiting.
        return work()
    thread.join()
    if failures:
        raise failures.pop()


def blank(kind: Type["Search"]) -> "Search":
    """What unpickling starts from."""
    return kind.__new__(kind)


class Search(_native.Search):
    """Patterns and options, compiled once. One search may serve many threads, and can be pickled.

    `patterns` is one pattern, a list of them, or a dict from names to patterns. `pattern` adds
    one or a list, as the command's -p does. `file` is a file of patterns, or a list of such files:
    a list, a table, FASTA or FASTQ.

    The other keywords are the command's options that decide what a hit is, and `man dnagrep`
    explains them. Each takes what the command takes as a str, or else:

        mismatches=2, edits="10%"   an int, or a share of each pattern's length
        circular=True               True or False, for an option without a value
        costs=(1, 2)                of a substitution and of a gap letter
        window=(1, 150)             as "1:150": from 1 with both ends in, or from -1 at the end
        amplicon=600, (100, 600)    the longest product, or the shortest and the longest
        pattern_column=[2, "rev"]   a heading, a number from 1, or a list of two

    None leaves an option out. A wrong pattern or value raises Error.
    """

    __module__ = "dnagrep"

    def __init__(
        self,
        patterns: "Optional[Patterns]" = None,
        *,
        pattern: Union[str, Iterable[str], None] = None,
        file: "Union[Path, Iterable[Path], None]" = None,
        pattern_column: "Union[Heading, Iterable[Heading], None]" = None,
        name_column: "Optional[Heading]" = None,
        regex: bool = False,
        fixed_strings: bool = False,
        mismatches: Union[int, str, None] = None,
        edits: Union[int, str, None] = None,
        costs: "Optional[TwoNumbers]" = None,
        exact_5p: Optional[int] = None,
        exact_3p: Optional[int] = None,
        strand: "Optional[Strand]" = None,
        circular: bool = False,
        window: "Optional[TwoNumbers]" = None,
        overhang: Optional[int] = None,
        translate: bool = False,
        genetic_code: Optional[int] = None,
        no_iupac: bool = False,
        text_iupac: bool = False,
        ignore_case: bool = False,
        word_regexp: bool = False,
        line_regexp: bool = False,
        input: "Optional[Format]" = None,
        alphabet: "Optional[Alphabet]" = None,
        dna: bool = False,
        drop_gaps: bool = False,
        paired: bool = False,
        interleaved: bool = False,
        overlap: bool = False,
        no_overlap: bool = False,
        best: "Optional[Scope]" = None,
        amplicon: "Union[int, TwoNumbers, None]" = None,
        by_name: bool = False,
        engine: Optional[str] = None,
    ) -> None:
        given = locals()
        if hasattr(self, "_patterns"):
            raise TypeError("a search cannot be changed; make another")
        # The signature is the one list of the options. Those that default to False take no value.
        defaults = Search.__init__.__kwdefaults__ or {}
        keywords = {name: given[name] for name in defaults if given[name] is not defaults[name]}
        self._patterns = _arguments.patterns(patterns)
        self._options = tuple(
            pair
            for name, value in keywords.items()
            if name != "file"
            for pair in _arguments.option(name, value, is_switch=defaults[name] is False)
        )
        paths = [_arguments.path("file", each) for each in _arguments.each_of(file)]
        self._files = [_pattern_files.read(path) for path in paths]
        self._keywords_shown = [f"{name}={value!r}" for name, value in keywords.items()]
        self._compile_from(self._files)

    def scan(
        self, path: "Path", mate_path: "Optional[Path]" = None, *, threads: Optional[int] = None
    ) -> _native.Scan:
        """Returns an iterator over a file's hits, in the order in which the command prints them.

        `path` is any file that the command reads, compressed or not, or an index, or "-" for
        standard input. Under paired=True, `mate_path` has the second mates. By default there are as
        many threads as the command would use.

        The file is opened when the first hit is asked for, and is read only a little ahead. If it
        is damaged, the hits before the damage come first, and then FileError.
        """
        return self._scan(_arguments.paths(path, mate_path), _arguments.threads(threads))

    def table(
        self, path: "Path", mate_path: "Optional[Path]" = None, *, threads: Optional[int] = None
    ) -> Dict[str, Any]:
        """Returns all the hits of `scan` as a dict of columns, for pandas or polars to take as it is.

        The columns are those of --tsv, with `start` counting from 0. Each is a Column of int or
        of str.
        """
        table = self._table(_arguments.paths(path, mate_path), _arguments.threads(threads))
        return {name: make_column(cells, texts) for name, (cells, texts) in table.items()}

    def __repr__(self) -> str:
        most = 3
        shown = [
            ": ".join(reprlib.repr(os.fsdecode(each)) for each in pair if each is not None)
            for pair in self._patterns[:most]
        ]
        listed = ", ".join(shown + ["..."] * (len(self._patterns) > most))
        patterns = [f"{{{listed}}}" if self._patterns[0][0] else f"[{listed}]"] if shown else []
        return f"{type(self).__name__}({', '.join(patterns + self._keywords_shown)})"

    def __reduce__(self) -> Tuple[object, ...]:
        return blank, (type(self),), self.__dict__

    def __setstate__(self, state: Dict[str, object]) -> None:
        self.__dict__.update(state)
        self._compile_again()

    def _compile_from(self, files: List[_pattern_files.PatternFile]) -> None:
        with _pattern_files.on_disk(files) as paths:
            self._real_paths = {
                os.fsdecode(path): os.fsdecode(file.path) for path, file in zip(paths, files)
            }
            options = self._options + tuple((b"file", path) for path in paths)
            if files or sum(len(text) for _, text in self._patterns) > QUICK_TO_COMPILE:
                interruptibly(lambda: self._compile(self._patterns, options))
            else:
                self._compile(self._patterns, options)

    def _with_real_paths(self, message: str) -> str:
        for copy, real in self._real_paths.items():
            message = message.replace(copy, real)
        return message

    # The extension calls the rest.

    def _compile_again(self) -> None:
        self._compile_from([file._replace(stamp=None) for file in self._files])

    def _warn(self, note: str, stack_level: int) -> None:
        warnings.warn(self._with_real_paths(note), Note, stacklevel=stack_level + 1)

    def _exception(
        self, message: str, is_of_file: bool, error_number: int, paths: Optional[Tuple[bytes, ...]]
    ) -> Error:
        message = self._with_real_paths(message)
        if not is_of_file:
            return Error(message)
        names = [os.fsdecode(path) for path in paths or ()]
        blamed = [name for name in names if len(names) == 1 or message.startswith(f"{name}: ")]
        return file_error(message, error_number, blamed[0] if blamed else None)
