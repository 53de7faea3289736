"""Steps that say nothing are not played, and yet all that passes through them arrives."""

import pytest

from subg.formalisms.lfg import solver
from tests.oracle.lfg.comparison import compare_sentence
from tests.oracle.lfg.reader import read_grammar

GRAMMAR = """
S --> A X.
A --> B.
B --> C.
C --> V N: (^ OBJ)=!;.
v V * (^ PRED)='v<(^ OBJ)>' {{ (^ MOOD)=a | (^ MOOD)=b }}.
n N * (^ PRED)='n' {{ (^ SPEC NUM)=sg | (^ SPEC NUM)=pl }} {below}.
x X * {above}.
"""


@pytest.mark.parametrize(
    ("below", "above", "count"),
    [
        ("", "(^ MOOD)=a", 2),
        ("", "(^ {OBJ|COMP}* SPEC NUM)=c sg", 2),
        ("(^ SPEC DEF)=c yes", "(^ OBJ SPEC* DEF)=yes", 4),
        ("((OBJ ^) TENSE)=c past", "(^ TENSE)=past", 4),
        ("((OBJ ^) TENSE)=c past", "(^ TENSE)=pres", 0),
    ],
)
def test_variables_demands_and_questions_pass_through(grammar, below, above, count):
    text = GRAMMAR.format(below=below, above=above)
    assert compare_sentence(read_grammar(text), grammar(text), ["v", "n", "x"]) == count


def test_a_longer_chain_of_heads_plays_no_more_steps(grammar, monkeypatch):
    def played(length):
        calls.clear()
        rules = "".join(f"A{n} --> A{n + 1}.\n" for n in range(length))
        assert grammar(f"{rules}w A{length} * (^ PRED)='w'.").parse("w").count() == 1
        return len(calls)

    calls, perform = [], solver.perform
    monkeypatch.setattr(solver, "perform", lambda *arguments: calls.append(1) or perform(*arguments))
    assert 0 < played(2) == played(12)
