"""Ambiguity that can only be counted packed."""

import math
from itertools import product

import pytest

import subg
from subg.support.resources import bundled_folder
from tests.oracle.compare import key
from tests.oracle.lfg.comparison import signature
from tests.oracle.lfg.methods import guessing_badly, plain, used_plain_method


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def size(forest):
    return sum(map(len, forest.packed.graph.nodes))


def test_attachments_and_number_multiply(toy):
    assert toy.parse("Kim saw the dog" + " near the sheep" * 25).count() == catalan(26) * 2**25


def grid_disjunction(row, column, side):
    neighbours = [(row + 1, column)] * (row + 1 < side) + [(row, column + 1)] * (column + 1 < side)
    off = " ".join(f"(^ C{r}_{c}x)=off" for r, c in neighbours)
    return f"{{ (^ C{row}_{column}x)=on {off} | (^ C{row}_{column}x)=off }}"


INDEPENDENT_SETS_OF_SIX_BY_SIX = 5_598_861
CELLS = sorted(product(range(6), repeat=2), key=lambda cell: (cell[0] * 5 + cell[1] * 11) % 13)


@pytest.mark.parametrize("shape", ["{words} n p n p n p n", "n p n p n p n {words}"])
def test_a_grid_of_lexical_disjunctions_in_any_order(grammar, shape):
    entries = "".join(f"w{r}{c} W * {grid_disjunction(r, c, 6)}.\n" for r, c in CELLS)
    rules = "S --> W* NP: ! $ (^ A); W*. NP --> N (PP: ! $ (^ A))*. PP --> P NP: (^ O)=!. n N *. p P *.\n"
    forest = grammar(rules + entries).parse(shape.format(words=" ".join(f"w{r}{c}" for r, c in CELLS)))
    assert forest.count() == INDEPENDENT_SETS_OF_SIX_BY_SIX * catalan(3)


def test_a_grid_of_disjunctions_in_a_rule(grammar):
    daughters = "; ".join(f"W: {grid_disjunction(r, c, 6)}" for r, c in CELLS)
    forest = grammar(f"S --> {daughters}. w W *.").parse("w " * 36)
    assert forest.count() == INDEPENDENT_SETS_OF_SIX_BY_SIX
    assert size(forest) < 100


def test_optional_nested_values_stay_one_edge(grammar):
    entries = "".join(
        f"w{n} W * {{ (^ A{n} B)=x }} {{ (^ A{n} B)=c x | (^ A{n} B)~=x (^ K)=y }}.\n" for n in range(40)
    )
    forest = grammar("S --> W+.\n" + entries).parse([f"w{n}" for n in range(40)])
    assert forest.count() == 2**40
    assert size(forest) < 100


def test_a_disjunction_in_a_repeated_daughter(grammar):
    text = """S --> N PP*: ! $ (^ A) { (^ X)=a | (^ X)=b | (^ Y)=c }. PP --> P S: (^ O)=!. n N *. p P *."""
    ways = [1]  # ways[k]: a noun with k further nouns somewhere below it.
    for total in range(1, 13):
        lists = {(0, 0): 1}
        for used, length in product(range(total), repeat=2):
            for step in range(1, total - used + 1):
                key = used + step, length + 1
                lists[key] = lists.get(key, 0) + lists.get((used, length), 0) * ways[step - 1]
        ways.append(sum(count * (2 ** (n + 1) - 1) for (used, n), count in lists.items() if used == total))
    assert grammar(text).parse("n" + " p n" * 12).count() == ways[12]


def test_long_coordinations_stay_packed():
    grammar = subg.load_grammar("constructions")
    assert grammar.parse(" and ".join(["Kim", "the dogs", "she"] * 5) + " slept").count() == catalan(14)
    assert grammar.parse("Kim " + " and ".join(["slept", "chased Lee"] * 6)).count() == catalan(11)


def test_the_shape_of_embedded_clauses_stays_out_of_sight(grammar):
    text = """S --> V (N: { (^ OBJ)=! | (^ OBL)=! }) (S: (^ COMP)=!).
        v V * { (^ PRED)='v<(^ OBJ)(^ COMP)>' | (^ PRED)='v<(^ OBL)(^ COMP)>' }. n N * (^ PRED)='n'.
        end V * (^ PRED)='end'."""
    forest = grammar(text).parse("v n " * 40 + "end")
    assert forest.count() == 2**40
    assert size(forest) < 1000


def test_what_was_hidden_is_fetched_when_it_matters(grammar):
    """No path says that values under A have a CASE, so edges hide it."""
    text = """S --> X Y. X --> N: (^ A)=!. Y --> N: (^ A)=!.
        nom N * (^ CASE)=nom. acc N * (^ CASE)=acc. needs N * (^ CASE)=c nom."""
    loaded = grammar(text)
    counts = {
        sentence: loaded.parse(sentence).count()
        for sentence in ("nom acc", "nom nom", "needs nom", "needs acc")
    }
    assert counts == {"nom acc": 0, "nom nom": 1, "needs nom": 1, "needs acc": 0}
    assert not used_plain_method(loaded)


def test_semantics_that_nothing_tests_do_not_defeat_packing(grammar):
    text = r"""NP[SEM=<?p(?n)>] -> NP[SEM=?n] PP[SEM=?p]
        PP[SEM=<\x.on(x,?n)>] -> 'on' NP[SEM=?n]
        NP[SEM=<box>] -> 'box'"""
    forest = grammar(text, ".fcfg").parse("box" + " on box" * 30)
    assert forest.count() == catalan(30)
    assert forest.best().features["SEM"].count("on(") == 30


def test_a_deep_parse_needs_no_recursion(grammar):
    parse = (
        grammar("S --> W (S: (^ REST)=!). w W * (^ PRED)='w'.", limits=subg.Limits(words=1100))
        .parse("w " * 1100)
        .best()
    )
    assert str(parse.tree).count("(S") == 1100
    assert parse.features.to_json().count("REST") == 1099


def test_attributes_that_nothing_mentions_again_do_not_split_edges(grammar):
    daughters = " ".join(f"X{n}" for n in range(30))
    rules = "".join(
        f"X{n} --> {{ W{n}: (^ F{n} G)=! | W{n}: ! $ (^ H{n}) }}. w{n} W{n} *.\n" for n in range(30)
    )
    forest = grammar(f"S --> {daughters}.\n{rules}").parse([f"w{n}" for n in range(30)])
    assert forest.count() == 2**30
    assert size(forest) < 400


def test_a_spent_attribute_that_is_mentioned_after_all_still_clashes(grammar):
    text = (
        """S --> A: (^ X)=!; B: (^ (! NAME) F)=b. A --> W. w W * (^ F)=a; B * (^ NAME)=X. v B * (^ NAME)=Y."""
    )
    assert [grammar(text).parse(each).count() for each in ("w w", "w v")] == [0, 1]


@pytest.mark.parametrize("name", ["toy", "constructions", "german"])
def test_no_guess_at_what_to_show_changes_a_parse_or_a_fragment(name):
    suite = (bundled_folder() / name / "suite.tsv").read_text("utf-8").splitlines()
    sentences = [line.split("\t")[1] for line in suite if "\t" in line]
    sentences = [each for each in sentences if len(each.split()) <= 6][:30]

    def parses(grammar):
        forests = map(grammar.parse, sentences)
        return [
            sorted(
                (signature(each.features), sorted(map(repr, map(key, each.fragments))))
                for each in forest.parses()
            )
            for forest in forests
        ]

    grammar = subg.load_grammar(name)
    usual = parses(grammar)
    assert any(usual) and not used_plain_method(grammar)
    for other in (plain(grammar), *guessing_badly(grammar).values()):
        assert parses(other) == usual
