"""The kernel that large grammars use, against the chart in Python."""

import mmap
import pickle
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import subg
from subg.formalisms.productions import compiled
from subg.formalisms.productions.compiled import CompiledChart
from subg.formalisms.productions.tables import tables_of


def both(text, format="fcfg", **options):
    plain, fast = (subg.Grammar.fromstring(text, format, **options) for _ in range(2))
    fast.parser.compiled = CompiledChart(fast.parser.definition, tables_of(fast.parser.definition))
    return plain, fast


def tangle(chance):
    """With nested and shared values, variables that close cycles, empty productions, and cycles of rules."""

    def features(depth=0):
        values = ["a", "b", "?x", "?x", "?y", "?z"]
        pairs = (
            f"{name}={features(depth + 1) if depth < 2 and chance.random() < 0.25 else chance.choice(values)}"
            for name in "FGH"
            if chance.random() < 0.35
        )
        return f"[{', '.join(pairs)}]"

    def category():
        return chance.choice("SAB") + chance.choice([features(), features(), features(), "[F=(1)[], G->(1)]"])

    lines = ["% start S" + chance.choice(["", "[F=a]"]), f"S{features()} -> {category()} {category()}"]
    lines += [f"{category()} -> '{word}'" for word in "ppqq"]
    for _ in range(chance.randint(2, 6)):
        size = chance.choice([0, 1, 2, 2, 2, 3])
        daughters = (category() if chance.random() < 0.85 else "'p'" for _ in range(size))
        lines.append(f"{category()} -> {' '.join(daughters)}")
    return "\n".join(lines)


def summary(forest):
    if forest.infinite:
        return "infinite", set(forest.packed.fragments)
    listed = Counter(str(each.tree) for each in forest) if forest.count() < 60 else None
    shares = {each: round(value, 9) for each, value in forest.expectations().items()} if forest else None
    return forest.count(), listed, shares


@settings(max_examples=max(1, settings().max_examples // 4))
@given(seed=st.integers(0, 10**9))
def test_random_grammars(seed):
    chance = random.Random(seed)
    plain, fast = both(tangle(chance), limits=subg.Limits(edges=60, structure=12))
    for length in (0, 1, 2, 3, 4):
        words = chance.choices("pq", k=length)
        try:
            expected = summary(plain.parse(words))
        except subg.LimitError:
            continue
        assert summary(fast.parse(words)) == expected


WEIGHTED = """
S -> NP VP [1.0]
VP -> V NP [0.6] | VP 'with' NP [0.4]
NP -> 'Kim' [0.3] | 'dogs' [0.3] | NP 'with' NP [0.3] | [0.1]
V -> 'saw' [1.0]
"""


def test_weights_order_and_pickles():
    forests = [each.parse("Kim saw dogs with Kim with") for each in both(WEIGHTED, "pcfg")]
    forests.append(pickle.loads(pickle.dumps(forests[1])))
    expected, *others = ({str(each.tree): each.probability for each in forest} for forest in forests)
    assert len(expected) == 5
    for found in others:
        assert found == pytest.approx(expected)
        assert list(found.values()) == sorted(found.values(), reverse=True)


def test_tables_grow_as_a_sentence_needs(monkeypatch):
    monkeypatch.setattr(compiled, "_FIRST_POOL", 64)
    monkeypatch.setattr(compiled, "_FIRST_ROWS", 4)
    monkeypatch.setattr(compiled, "_GROWTH", 2)
    plain, fast = both("S[N=[M=?n]] -> S[N=?n] S | 'a'")
    for length in (1, 2, 6, 3, 8):
        assert summary(fast.parse(["a"] * length)) == summary(plain.parse(["a"] * length))
    assert "_chart" not in vars(fast.parser), "the kernel did it all"


def test_a_table_that_is_refused_costs_one_sentence(monkeypatch):
    def refuse(*_, **__):
        raise OSError("the paging file is too small")

    _, fast = both("S -> S S | 'a'")
    chart = fast.parser.compiled
    with monkeypatch.context() as patch, pytest.raises(MemoryError, match="refuses a table"):
        patch.setattr(mmap, "mmap", refuse)
        fast.parse("a a a")
    fast.parser.compiled = chart
    assert fast.parse("a a a").count() == 2


def test_a_parse_has_the_features_that_edges_leave_out():
    _, fast = both("S[SEM=<?v(?s)>] -> N[NUM=?n, SEM=?s] V[NUM=?n, SEM=?v]\n" + LEXICON)
    assert str(fast.parse("Kim runs").best().features["SEM"]) == "run(kim)"
    assert not fast.parse("Kim run")


LEXICON = r"""
N[NUM=sg, SEM=<kim>] -> 'Kim'
V[NUM=sg, SEM=<\x.run(x)>] -> 'runs'
V[NUM=pl, SEM=<\x.run(x)>] -> 'run'
"""


def test_a_term_that_is_tested_is_left_to_python():
    grammar = subg.Grammar.fromstring("S -> N[SEM=?s] N[SEM=?s]\n" + LEXICON, "fcfg")
    assert tables_of(grammar.parser.definition) is None


def test_a_rule_that_feeds_itself_outside_any_parse_does_no_harm():
    text = "S -> A 'x' | B 'y'\nA -> 'w'\nB[F=a] -> 'w'\nB[F=[G=?f]] -> B[F=?f]\nS -> B[F=?f] B[F=?f]"
    _, fast = both(text, limits=subg.Limits(structure=8))
    assert fast.parse("w x").count() == 1


def test_built_grammars_do_not_share_their_tables():
    def tables(number):
        builder = subg.GrammarBuilder()
        builder.rule("S", [f"N[NUM={number}]", "N[NUM=sg]"])
        builder.word("Kim", "N[NUM=sg]")
        return bytes(tables_of(builder.build().parser.definition).arrays["structures"])

    assert tables("sg") != tables("pl")


def test_marginals():
    for grammar in both("S -> A [0.25] | B [0.75]\nA -> 'w' [1.0]\nB -> 'w' [1.0]", "pcfg"):
        (chances,) = grammar.parse("w").marginals().values()
        assert sorted(chances) == pytest.approx([0.25, 0.75])
