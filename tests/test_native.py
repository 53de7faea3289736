"""Kernels that run uncompiled at first, and whose machine code is kept."""

from collections.abc import Sequence
from typing import NamedTuple

import pytest

from subg.support import native


class Tables(NamedTuple):
    numbers: native.Ints
    calls: native.Ints


# The compiler reads annotations as text.
def square(number: "int") -> "int":
    return number * number


def sum_of_squares(tables: "Sequence[Tables]", first: "int", end: "int", start: "int") -> "int":
    own = tables[0]
    own.calls[0] += 1
    for place in range(first, end):
        start += square(own.numbers[place])
    return start


@pytest.fixture
def fresh(monkeypatch, tmp_path):
    """A new kernel each time, with its tables and its function."""
    monkeypatch.setenv("SUBG_CACHE", str(tmp_path))

    def fresh():
        kernel = native.Kernel(sum_of_squares, Tables, "support")
        tables = Tables(native.zeros(4), native.zeros(1))
        tables.numbers[1], tables.numbers[2] = -3, 2**30
        return kernel, tables, native.bound(kernel, tables)

    return fresh


def test_a_long_job_changes_over_on_the_same_tables(fresh):
    kernel, tables, call = fresh()
    assert (call(0, 4, -10), kernel.native) == (2**60 - 1, None)
    kernel.spend(60)
    assert kernel.native
    assert (call(0, 4, -10), call(0, 2, -10), tables.calls[0]) == (2**60 - 1, -1, 3)


def test_machine_code_is_kept_unless_it_is_damaged(fresh, monkeypatch, tmp_path):
    def compiles():
        kernel, _, call = fresh()
        made.clear()
        kernel.compile()
        assert call(0, 2) == 9
        return bool(made)

    made, assembly = [], vars(native)["_assembly"]
    monkeypatch.setattr(native, "_assembly", lambda *given: made.append(given) or assembly(*given))
    assert [compiles(), compiles()] == [True, False]
    [stored] = tmp_path.glob("*.bin")
    stored.write_bytes(stored.read_bytes()[:-20] + b"\xff" * 20)
    assert [compiles(), compiles()] == [True, False]
