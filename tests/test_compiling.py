"""The note, the lock and the cache that surround the compiling of kernels."""

import itertools
import os
import subprocess

import pytest

import subg
from subg.support import compiling
from subg.support.limits import check_time, timed
from tests.processes import python

KERNELS = """
from collections.abc import Sequence
from typing import NamedTuple
from subg.support.native import Ints, Kernel

class Memory(NamedTuple):
    cells: Ints

def double(array):
    array[0] *= 2

def add(memory: Sequence[Memory], first: int, second: int, third: int) -> int:
    return first + second

KERNEL = Kernel(add, Memory, "workers")
"""
SCRIPT = """
import sys
from subg.workers.batches import Workers

def work(number):
    import kernels, numpy
    from numba.core import event
    from subg.inference.kernels import compiled
    from subg.support.native import bound, zeros

    with event.install_recorder("numba:run_pass") as passes:
        compiled(kernels.double)(array := numpy.array([number]))
        kernels.KERNEL.compile()
    print(*{each.data["qualname"] for _, each in passes.buffer} & {"double", "add"}, file=sys.stderr)
    return bound(kernels.KERNEL, [zeros(1)])(int(array[0]), 1)

with Workers(int(sys.argv[1])).map(work, [1, 2], None) as results:
    print(*results)
"""


def test_kernels_are_compiled_once_with_one_note_though_the_install_is_read_only(write, tmp_path):
    write("install/kernels.py", "from __future__ import annotations" + KERNELS)
    write("install/__pycache__", "in the way, even of an administrator")
    environment = os.environ | {"SUBG_CACHE": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""}
    options = {"cwd": tmp_path / "install", "env": environment, "stdout": subprocess.PIPE}
    cold, warm = (python(SCRIPT, jobs, **options) for jobs in (2, 1))
    assert cold.stdout == warm.stdout == "3 5\n"
    assert [cold.stderr.count(each) for each in (compiling.NOTE, "double", "add")] == [1, 1, 1]
    assert not warm.stderr.strip()
    assert list((tmp_path / "cache" / "kernels").rglob("*.nbi"))


def test_compiling_is_not_charged_to_a_sentence(monkeypatch):
    monkeypatch.setattr("subg.support.limits.monotonic", (clock := itertools.count()).__next__)
    with timed(subg.Limits(time=10)):
        with compiling.compiling():
            list(itertools.islice(clock, 100))
        check_time()
        list(itertools.islice(clock, 100))
        with pytest.raises(subg.LimitError):
            check_time()


def test_a_short_parse_with_a_small_grammar_loads_no_compiler(write):
    script = """
import subg, sys
for name, sentence in zip(sys.argv[1::2], sys.argv[2::2]):
    assert subg.load_grammar(name).parse(sentence).best()
assert not {"numba", "llvmlite"} & set(sys.modules)
"""
    small = write("a.fcfg", "S[N=?n] -> A[N=?n]\nA[N=sg] -> 'a'")
    done = python(script, "toy", "Kim slept", "abcd", "a b c d", small, "a")
    assert (done.returncode, done.stderr) == (0, "")
