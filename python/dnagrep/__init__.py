"""grep for sequence data: the search of the dnagrep command, for Python.

    search = dnagrep.Search({"515F": "GTGYCAGCMGCCGCGGTAA"}, mismatches=1)
    search.find("TTGTGCCAGCAGCCGCGGTAATT")    # a list of hits, from str, bytes or any buffer
    search.scan("reads.fq.gz", threads=4)     # hits as they come, from any input of the command
    pandas.DataFrame(search.table("16s.fa"))  # a dict of columns

Positions count from 0 and leave out the end. A fault raises Error, and a guess or a rule that may
be costing hits gives a warning of the class Note. `man dnagrep` has the rules of matching.
"""

from . import _platform

_platform.prepare(__path__)

from ._errors import Error, FileError, Note
from ._native import VERSION as __version__
from ._native import Hit, Scan
from ._results import Column
from ._search import Search

__all__ = ["Column", "Error", "FileError", "Hit", "Note", "Scan", "Search", "__version__"]
