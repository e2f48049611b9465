"""Prints where primers bind, with up to two mismatches: read_hits.py PRIMERS FILE"""

import sys

import dnagrep

search = dnagrep.Search(file=sys.argv[1], mismatches=2)
for hit in search.scan(sys.argv[2]):
    print(hit.pattern, hit.start, hit.end, hit.strand, hit.errors)
