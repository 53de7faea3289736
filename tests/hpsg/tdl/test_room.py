"""The store and the chart grow in the middle of a parse, and no reading is lost."""

import pytest

import subg
from subg.formalisms.hpsg.kernels.memory import POOL_END, POOL_TOP

SENTENCE = "Ada saw the cat with a bell on the roof in the garden"


@pytest.mark.parametrize("cells", [1, 300, 1700, 3000, 4500])
def test_a_store_that_fills_up(cells, monkeypatch):
    expected = [str(each.tree) for each in subg.load_grammar("hpsg").parse(SENTENCE)]
    monkeypatch.setattr("subg.formalisms.hpsg.parsing.coarse._FIRST_ROWS", 3)
    grammar = subg.load_grammar("hpsg")
    heap = grammar.parser.engine.rules.heap
    size = len(heap.cells)
    heap.registers[POOL_END] = heap.registers[POOL_TOP] + cells
    assert [str(each.tree) for each in grammar.parse(SENTENCE)] == expected
    assert len(expected) == 14
    assert len(heap.cells) > size
