"""What results need that is simpler in Python than in C."""

import importlib
from typing import Dict, Iterator, List, Tuple

from . import _native


def describe_hit(hit: _native.Hit) -> str:
    """Leaves out what is empty, such as the file and record of a hit from `find`."""
    fields: Dict[str, object] = {**hit.as_dict(), "parts": hit.parts}
    shown = (f"{name}={value!r}" for name, value in fields.items() if value not in ("", {}))
    return f"Hit({', '.join(shown)})"


class EmptyColumn:
    """A column of a table without hits. It equals [], and tells pandas and polars its type.

    It cannot be a list, since polars takes the type of any sequence from the items alone.
    """

    __module__ = "dnagrep"

    def __init__(self, item_type: type) -> None:
        self._holds_text = item_type is str

    def __len__(self) -> int:
        return 0

    def __iter__(self) -> Iterator[object]:
        return iter(())

    def __getitem__(self, index: slice) -> List[object]:
        """As for a list, any index but a slice is an IndexError."""
        nothing: List[object] = []
        return nothing[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EmptyColumn) or other == []

    def __repr__(self) -> str:
        return "[]"

    def __array__(self, dtype: object = None, copy: object = None) -> object:
        """Only numpy calls this, so numpy is there."""
        own_type = "str" if self._holds_text else "int64"
        return importlib.import_module("numpy").empty(0, own_type if dtype is None else dtype)

    def __arrow_c_array__(self, requested_schema: object = None) -> Tuple[object, object]:
        return _native.empty_arrow_array(self._holds_text)
