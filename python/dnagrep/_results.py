"""What results need that is simpler in Python than in C."""

import importlib
from typing import Dict, Iterator, List, Optional, Sequence, Tuple, Union, overload

from . import _native

Cell = Union[int, str]


def describe_hit(hit: _native.Hit) -> str:
    """Leaves out what is empty, such as the file and record of a hit from `find`."""
    fields: Dict[str, object] = {**hit.as_dict(), "parts": hit.parts}
    shown = (f"{name}={value!r}" for name, value in fields.items() if value not in ("", {}))
    return f"Hit({', '.join(shown)})"


class Column:
    """A column of a table, of ints or of strs. It reads like a list, and equals that list.

    It cannot be changed. It is stored compactly, so that numpy and pandas take it quickly, and it
    tells them and polars its type even when it is empty.
    """

    __module__ = "dnagrep"

    def __init__(self, cells: bytearray, texts: Optional[List[str]]) -> None:
        """The cells are int64 numbers or, if there are texts, uint32 indexes of those."""
        self._cells = cells
        self._texts = texts

    def _numbers(self) -> memoryview:
        return memoryview(self._cells).cast("q" if self._texts is None else "I")

    def _values(self, numbers: memoryview) -> Iterator[Cell]:
        return iter(numbers) if self._texts is None else map(self._texts.__getitem__, numbers)

    def __len__(self) -> int:
        return len(self._numbers())

    def __iter__(self) -> Iterator[Cell]:
        return self._values(self._numbers())

    @overload
    def __getitem__(self, index: int) -> Cell: ...

    @overload
    def __getitem__(self, index: slice) -> List[Cell]: ...

    def __getitem__(self, index: Union[int, slice]) -> Union[Cell, List[Cell]]:
        if isinstance(index, slice):
            return list(self._values(self._numbers()[index]))
        number = self._numbers()[index]
        return number if self._texts is None else self._texts[number]

    def tolist(self) -> List[Cell]:
        """The same values in a list."""
        return list(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Column, list)):
            return NotImplemented
        return self.tolist() == list(other)

    def __repr__(self) -> str:
        most = 20
        return f"[{', '.join([repr(each) for each in self[:most]] + ['...'] * (len(self) > most))}]"

    def __array__(self, dtype: object = None, copy: Optional[bool] = None) -> object:
        """Only numpy calls this, so numpy is there."""
        if copy is False:
            raise ValueError("a column becomes an array only by copying")
        numpy = importlib.import_module("numpy")
        if self._texts is None:
            array = numpy.array(self._numbers(), "int64")
        elif self._texts:
            array = numpy.array(self._texts, object)[numpy.asarray(self._numbers())]
        else:
            array = numpy.empty(0, str)
        return numpy.asarray(array, dtype)


class FilledColumn(Column, Sequence[Cell]):
    pass


class EmptyColumn(Column):
    """Not a Sequence, since polars takes the type of any sequence from the items alone."""

    def __arrow_c_array__(self, requested_schema: object = None) -> Tuple[object, object]:
        return _native.empty_arrow_array(self._texts is not None)


def make_column(cells: bytearray, texts: Optional[List[str]]) -> Column:
    return (FilledColumn if cells else EmptyColumn)(cells, texts)
