"""Recurring subtrees against their definition, and induced grammars as their users meet them."""

import random
from itertools import combinations

import pytest

import subg
from subg import dop
from subg.formalisms.dop.annotation import nodes_of
from subg.formalisms.dop.binarizing import binarize
from subg.formalisms.dop.subtrees import occurrences, recurring
from subg.formalisms.dop.tables import SITE

TREES = """(S (NP (NNP Kim)) (VP (VBD saw) (NP (`` ``) (DT the) (NN dog) ('' ''))) (. .))
(S (NP (DT the) (NN dog)) (VP (VBD did) (RB n't) (VP (VB bark))) (. .))"""


def random_tree(chance, depth):
    if not depth or chance.random() < 0.2:
        return subg.Tree(chance.choice("AAB"), [chance.choice("xxy")])
    return subg.Tree("S", [random_tree(chance, depth - 1) for _ in range(chance.choice([1, 2, 2, 2, 3]))])


@pytest.mark.parametrize("seed", range(8))
def test_recurring_subtrees_are_those_of_all_pairs(seed):
    chance = random.Random(seed)
    trees = [subg.Tree("T", [random_tree(chance, 3)]) for _ in range(20)]
    bank = binarize([node for tree in trees for node in nodes_of(tree)], 1)
    rows, found = bank.nodes.tolist(), recurring(bank)
    contexts = {row[side]: (row[0], side) for row in rows for side in (1, 2)}

    def shared(a, b):
        if a == SITE or rows[a][0] != rows[b][0]:
            return None
        return rows[a][0], *map(shared, rows[a][1:], rows[b][1:])

    def fits(shape, place):
        return not shape or (shape[0] == rows[place][0] and all(map(fits, shape[1:], rows[place][1:])))

    pairs = (
        pair for pair in combinations(range(len(rows)), 2) if len({contexts.get(n, n) for n in pair}) > 1
    )
    wanted = {shared(*pair) for pair in pairs} - {None} | {(row[0], None, None) for row in rows}
    shapes = []
    for production, *below in found.nodes.tolist():
        shapes.append((production, *(None if each == SITE else shapes[each] for each in below)))
    assert {shape for shape, is_tree in zip(shapes, found.is_tree, strict=True) if is_tree} == wanted
    starts, places = occurrences(bank, found)
    for number, shape in enumerate(shapes):
        expected = [place for place in range(len(rows)) if fits(shape, place)]
        assert places[starts[number] : starts[number + 1]].tolist() == expected


@pytest.fixture
def induced(write, run, tmp_path):
    assert run("induce", write("trees.mrg", TREES), "--tokenizer", "penn", "-o", tmp_path / "g.stsg")[0] == 0
    return tmp_path / "g.stsg"


def test_a_grammar_keeps_its_tokenizer(induced):
    assert ("n't", "RB") in subg.load_grammar(induced).parse("Kim didn't bark.").best().tree.pos()
    assert ('"', "``") in subg.load_grammar(induced).parse('Kim saw "the dog".').best().tree.pos()
    assert (
        "didn't"
        in subg.load_grammar(induced, tokenizer="white-space").parse("Kim didn't").best().tree.leaves()
    )
    with pytest.raises(subg.SubgError, match="pen"):
        dop.induce(induced.with_name("trees.mrg"), induced, tokenizer="pen")


def test_no_internal_symbol_shows(induced):
    grammar = subg.load_grammar(induced)
    known = grammar.parser.definition.categories
    assert list(map(str, grammar.rules("S"))) in (
        ["S -> NP VP ...", "S -> ... ."],
        ["S -> ... .", "S -> NP VP ..."],
    )
    assert {name for rule in grammar.rules() for name in (rule.category, *rule.daughters)} <= {*known, "..."}
    built = grammar.parse("Kim didn't bark.").constituents()
    assert "S" in built[0, 5] and set().union(*built.values()) <= known


def test_jobs_change_nothing(induced, run):
    parse = "parse", induced, "Kim didn't bark.", "dog the", "the dog saw Kim.", "-k", 2
    for command in (parse, ("eval", induced, induced.with_name("trees.mrg"), "--decoder", "minimum-risk")):
        assert run(*command, "--jobs", 2) == run(*command, "--jobs", 1)
