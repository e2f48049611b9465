"""Threads, forks and Ctrl-C. Most tests wait on a FIFO, so none depends on how fast it runs."""

import gc
import os
import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Callable, Iterator

import pytest

import dnagrep
from support import ECORI_SITES, LAMBDA, PATIENCE, letters, python, write

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")


@pytest.fixture
def fifo() -> Iterator[int]:
    """The writing end of the file `fifo`, which does not end while the test runs."""
    os.mkfifo("fifo")
    descriptor = os.open("fifo", os.O_RDWR)
    yield descriptor
    os.close(descriptor)


@pytest.fixture
def dense() -> str:
    """A file with so many hits of A that its scan must wait for them to be taken."""
    return write("dense.fa", ">a\n" + "A" * 300_000 + "\n")


def count_in_proc(folder: str) -> int:
    return len(os.listdir(f"/proc/self/{folder}"))


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_one_search_serves_many_threads() -> None:
    generator = random.Random(1)
    sequences = [letters(generator, generator.choice([150, 20_000])) for _ in range(200)]
    expected = list(map(dnagrep.Search("GAATTCAG", edits=1).find, sequences))
    search = dnagrep.Search("GAATTCAG", edits=1)
    with ThreadPoolExecutor(8) as pool:
        tables = pool.map(search.table, [LAMBDA] * 8)
        assert list(pool.map(search.find, sequences)) == expected
        assert list(tables) == [search.table(LAMBDA)] * 8


def test_other_threads_run_while_a_file_is_searched() -> None:
    os.mkfifo("fifo")
    with ThreadPoolExecutor(1) as pool:
        table = pool.submit(dnagrep.Search("GGATCA").table, "fifo")
        write("fifo", ">a\nTTGGATCA\n")
        assert table.result(PATIENCE)["start"] == [2]


def test_other_threads_run_while_a_buffer_is_searched_and_cannot_resize_it() -> None:
    sequence = bytearray(b"ACGT" * 1_000_000)
    search = dnagrep.Search("GAATTCAGGATTACA", edits=3)
    refused = threading.Event()

    def search_until_refused() -> None:
        while not refused.is_set():
            assert search.find(sequence) == []

    def resizing_is_refused() -> bool:
        try:
            sequence.extend(b"ACGT")
        except BufferError:
            return True
        return False

    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search_until_refused)
        try:
            wait_until(resizing_is_refused)
        finally:
            refused.set()
        searching.result(PATIENCE)


@needs_proc
@pytest.mark.parametrize("way", ["close", "with", "drop", "cycle"])
def test_a_scan_that_is_left_stops_its_threads(way: str, dense: str) -> None:
    threads, descriptors = count_in_proc("task"), count_in_proc("fd")
    search = dnagrep.Search("A")
    scan = search.scan(dense, threads=3)
    assert next(scan).start == 0 and count_in_proc("task") > threads
    if way == "close":
        scan.close()
        assert list(scan) == []
    elif way == "with":
        with scan as same:
            assert next(same).start == 1
    elif way == "drop":
        del scan
    else:
        vars(search)["scan"] = scan
        del scan, search
        gc.collect()
    assert count_in_proc("fd") <= descriptors
    wait_until(lambda: count_in_proc("task") <= threads)


@needs_proc
def test_a_waiting_scan_refuses_a_second_thread_but_can_be_closed_by_it(fifo: int) -> None:
    scan = dnagrep.Search("GGATCA").scan("fifo")
    descriptors = count_in_proc("fd")
    with ThreadPoolExecutor(1) as pool:
        hits = pool.submit(lambda: list(scan))
        try:
            wait_until(lambda: count_in_proc("fd") > descriptors)
            with pytest.raises(dnagrep.Error, match="already running"):
                next(scan)
        finally:
            scan.close()
        assert hits.result(PATIENCE) == []


def test_python_can_exit_in_the_middle_of_a_scan(dense: str) -> None:
    assert python(f"scan = dnagrep.Search('A').scan({dense!r}); print(next(scan).end)") == "1"


@pytest.mark.parametrize(
    "call",
    [
        "search.table('fifo')",
        "next(search.scan('fifo'))",
        "search.table('/dev/zero')",
        "dnagrep.Search(file='fifo')",
    ],
)
def test_ctrl_c_stops_a_call_that_would_never_end(call: str, fifo: int) -> None:
    source = f"""
        import signal, threading, warnings
        warnings.simplefilter("ignore", dnagrep.Note)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        search = dnagrep.Search("GGATCA")
        try:
            threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
            {call}
        except KeyboardInterrupt:
            print(len(search.find("GGATCA")))
    """
    assert python(source) == "1"


def test_ctrl_c_stops_find_before_it_has_let_go_of_the_sequence() -> None:
    source = """
        import signal
        sequence = bytearray(b"ACGT" * 4_000_000)
        search = dnagrep.Search("GAATTCAGGATTACA", edits=3)

        def interrupt_if_within_find(*_):
            try:
                sequence.extend(b"ACGT")
            except BufferError:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise KeyboardInterrupt

        signal.signal(signal.SIGALRM, interrupt_if_within_find)
        signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
        try:
            while True:
                search.find(sequence)
                # A short call looks for no signal, so it grows until one is long enough.
                sequence *= 2
        except KeyboardInterrupt:
            sequence[:] = b"GAATTCAGGATTACA"
            print(search.find(sequence)[0].end)
    """
    assert python(source) == "15"


def test_a_fork_in_the_middle_of_a_scan(dense: str) -> None:
    source = f"""
        import os, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        search = dnagrep.Search(file={write("sites.txt", "AAAAAAAAAAAAAAAA")!r}, pattern="GAATTC")
        os.remove("sites.txt")
        scan, unstarted = search.scan({dense!r}, threads=2), search.scan({LAMBDA!r})
        next(scan)
        if os.fork() == 0:
            try:
                next(scan)
            except dnagrep.Error as error:
                print("after a fork" in str(error))
            del scan
            print([hit.start for hit in unstarted], len(search.find("A" * 17)))
            del search, unstarted
        else:
            print(os.wait()[1], sum(1 for hit in scan))
    """
    assert python(source).splitlines() == ["True", f"{ECORI_SITES} 2", "0 299984"]
