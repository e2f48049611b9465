"""Searches and hits in other processes."""

import copy
import multiprocessing
import os
import pickle
from pathlib import Path

import pytest

import dnagrep
from support import ECORI_SITES, LAMBDA, PATIENCE, python, write

DNA = "TTGGATCATACCCGTAGTT"


class Labelled(dnagrep.Search):
    def __init__(self, label: str) -> None:
        super().__init__("GGATCA")
        self.label = label


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_hits_and_searches_come_back_the_same(protocol: int) -> None:
    search = dnagrep.Search(iter(["GGATCT", "CTACGG"]), amplicon=(10, 50), mismatches=1)
    hits = search.find(DNA)
    search_again, hits_again = pickle.loads(pickle.dumps((search, hits), protocol))
    assert search_again.find(DNA) == hits_again == hits
    assert (hits_again[0].errors, hits_again[0].parts["insert"]) == (1, "TAC")


def test_copies_and_subclasses() -> None:
    search = Labelled("mine")
    for other in copy.copy(search), copy.deepcopy(search), pickle.loads(pickle.dumps(search)):
        assert (type(other), other.label, other.find(DNA)) == (Labelled, "mine", search.find(DNA))


def test_a_scan_cannot_be_pickled() -> None:
    with pytest.raises(TypeError, match="list of its hits"):
        pickle.dumps(dnagrep.Search("GAATTC").scan(LAMBDA))


def test_a_pickle_has_the_pattern_file_as_it_was_compiled() -> None:
    search = dnagrep.Search(file=write("sites.csv", "name,sequence\nfirst,GGATCA\n"))
    write("sites.csv", "name,sequence\nother,CCGTAG\n")
    pickled = pickle.dumps(search)
    source = f"import pickle, sys; print(pickle.load(sys.stdin.buffer).find('{DNA}')[0].pattern)"
    assert python(source, pickled) == "first"
    Path("elsewhere").mkdir()
    os.chdir("elsewhere")
    assert python(source, pickle.dumps(pickle.loads(pickled))) == "first"


def test_an_unpickled_search_names_the_real_file() -> None:
    search = dnagrep.Search(file=write("sites.txt", "MKWFEL\n"))
    messages = []
    for each in search, pickle.loads(pickle.dumps(search)):
        with pytest.raises(dnagrep.Error, match="^sites.txt") as caught:
            each.find(DNA)
        messages.append(str(caught.value))
    assert messages[0] == messages[1]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(method: str) -> None:
    search = dnagrep.Search(file=write("sites.txt", "GAATTC\nGGATCATACCCG\n"))
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(search.find, [DNA] * 4).get(PATIENCE) == [search.find(DNA)] * 4
        assert pool.apply_async(search.table, [LAMBDA]).get(PATIENCE)["start"] == ECORI_SITES
        with pytest.raises(FileNotFoundError, match="^absent.fa: "):
            pool.apply_async(search.table, ["absent.fa"]).get(PATIENCE)
