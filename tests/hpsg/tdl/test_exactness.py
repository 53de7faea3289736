"""The forest holds just the readings, whatever is hidden, and stays small."""

import math
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import subg
from subg.formalisms.hpsg.kernels.operations import KERNEL
from subg.support.errors import CycleError
from tests.hpsg.tdl.grammars import affix, counts, nouns, verbs
from tests.oracle.hpsg.comparison import LIMITS, Comparison, derivation_of, outcomes
from tests.oracle.hpsg.random_grammars import Drawing, random_case, types_of
from tests.oracle.hpsg.unifier import Clash, OverBudget

SEEDS = st.integers(0, 10**9)
# A smaller seed gives no smaller grammar. The sweep's --shrink does.
FEW = settings(max_examples=max(settings.default.max_examples // 25, 1), phases=[Phase.generate])
HIDDEN = "parsing-packing-restrictor := MEMO."
JOIN = """join := phrase & [ IS red, RELS [ LIST < blue . #1 >, LAST #3 ],
    ARGS < [ IS red, TAKES < >, RELS [ LIST #1, LAST #2 ] ],
           [ IS red, TAKES < >, RELS [ LIST #2, LAST #3 ] ] > ]."""
ITEMS = "".join(f'{each} := noun & [ STEM < "x" >, IS red, RELS <! "{each}" !> ].' for each in "ab")


@pytest.fixture
def checked(config):
    """The counts of some sentences, once the oracle has agreed to their parses."""

    def checked(*sentences, **parts):
        comparison = Comparison(config(**parts))
        return [comparison.check(each.split()) for each in sentences]

    return checked


@FEW
@given(SEEDS)
def test_random_grammars(seed):
    with tempfile.TemporaryDirectory() as folder:
        outcomes(random_case(seed), Path(folder))


def test_the_random_grammars_give_the_comparison_work(tmp_path):
    tally = Counter(each for seed in (7, 8, 11) for each in outcomes(random_case(seed), tmp_path))
    assert min(tally["ambiguous"], tally["no parse"]) >= 2
    assert not tally["refused"]


def test_a_hierarchy_loads_just_if_its_constraints_can_hold(config):
    tally = Counter()
    for seed in range(25):
        text = Drawing(seed).hierarchy()
        main = f":begin :type.\n{text}:end :type.\n:begin :instance.\nroot := sign.\n:end :instance."
        path = config(others={"main.tdl": main})
        try:
            types_of(text)
        except Clash:
            with pytest.raises(subg.GrammarError, match=r"clash|itself"):
                subg.load_grammar(path)
            tally["bad"] += 1
        except OverBudget:
            continue
        else:
            tally["good"] += subg.load_grammar(path).root == "root"
    assert min(tally["good"], tally["bad"]) >= 2


def test_a_clash_deep_in_the_relations_of_a_daughter(checked):
    words = ITEMS + verbs(fourth='[ RELS.LIST.REST.REST.REST.FIRST "a" ]', empty="[ RELS <! !> ]")
    rules = JOIN.replace("[ IS red, TAKES < >, RELS [ LIST #1", "noun & [ RELS [ LIST #1")
    assert checked("fourth x x x", "empty x x", "see x x x", words=words, rules=rules) == [4, 0, 8]


def test_hidden_lists_that_are_unified_with_each_other(checked):
    rules = JOIN + "same := phrase & [ IS blue, ARGS < [ RELS #r ], [ IS blue ], [ RELS #r ] > ]."
    assert checked("x x as x x", "x as x x", words=ITEMS + nouns(**{"as": "blue"}), rules=rules) == [8, 0]


def test_a_cycle_that_passes_through_what_is_hidden(checked):
    """The rule changes nothing hidden: it only makes a shown node lead back to the hidden one."""
    words = """open := noun & [ STEM < "open" >, IS #x, MEMO < red, #x > ].
               shut := noun & [ STEM < "shut" >, MEMO < red, blue > ]."""
    words += verbs(tie="[ IS < #m >, MEMO #m ]")
    rules = "lift := phrase & [ IS #i, MEMO #m, ARGS < noun & [ IS #i, MEMO #m ] > ]."
    assert checked("tie open", "tie shut", words=words, rules=rules, settings=HIDDEN) == [0, 2]


def test_a_unary_rule_that_only_a_hidden_feature_stops(checked):
    words = 'x := noun & [ STEM < "x" >, MEMO < red, red, blue, red >, IS < > ].'
    rules = "pop := phrase & [ MEMO #rest, ARGS < [ MEMO < red . #rest > ] > ]."
    assert checked("x", words=words, rules=rules, settings=HIDDEN) == [2]


@pytest.mark.parametrize("kind", ["rules", "lexical"])
def test_and_one_that_makes_its_daughter_grow_meanwhile(config, kind):
    words = 'x := noun & [ STEM < "x" >, MEMO < red, red >, IS < > ].'
    rule = "pop := phrase & [ MEMO #rest, IS < red . #is >, ARGS < [ MEMO < red . #rest >, IS #is ] > ]."
    path = config(words=words, settings=HIDDEN, **{kind: rule})
    assert Comparison(path, subg.Limits(edges=20)).check(["x"]) == 2


def test_a_unary_rule_that_nothing_stops(tdl):
    grammar = tdl(words=nouns(x="red", y="blue"), rules="again := phrase & [ IS red, ARGS < [ IS red ] > ].")
    with pytest.raises(CycleError, match=r"infinitely many parses.*again -> again"):
        grammar.parse("x")
    assert counts(grammar, "y") == [0]


@pytest.mark.parametrize("restrictor", ["", "DTR"])
def test_a_deleted_daughter_is_gone_though_it_is_restricted_too(checked, restrictor):
    assert checked(
        "x",
        types="headed := phrase & [ DTR sign ]. lexical := headed & [ DTR word ].",
        words=nouns(x="red"),
        rules="""lift := lexical & [ IS red, DTR #d, ARGS < #d & noun > ].
                 top := phrase & [ IS blue, ARGS < [ IS red, DTR phrase ] > ].""",
        settings=f"deleted-daughters := ARGS DTR. parsing-packing-restrictor := {restrictor}.",
    ) == [2]


def test_a_suffix_between_the_prefixes_of_several_words(checked):
    lexical = affix("un", "%prefix (* un)", "one", "two") + affix("ed", "%suffix (* ed)", "two", "three")
    assert checked(
        "reuntrade offed",
        "reuntrade off",
        types="one := *top*. two := *top*. three := *top*.",
        words='trade-off := noun & [ STEM < "trade", "off" >, IS one ].',
        lexical=lexical + affix("re", "%prefix (* re)", "three", "red"),
    ) == [1, 0]


def catalan(number):
    return math.comb(2 * number, number) // (number + 1)


@pytest.mark.parametrize("verb", ["", "first"])
def test_catalan_many_meanings_take_a_cubic_forest(tdl, verb):
    grammar = tdl(words=ITEMS + verbs(first="[ RELS.LIST.FIRST blue ]"), rules=JOIN)
    sizes = []
    for size in (6, 12):
        forest = grammar.parse(verb + " x" * size)
        # The verb takes two or more of the words, and may then be joined to the rest.
        taken = sum(catalan(each - 1) * catalan(size - each) for each in range(2, size + 1))
        assert forest.count() == 2**size * (taken if verb else catalan(size - 1))
        sizes.append(sum(map(len, forest.packed.graph.nodes)))
    assert sizes[1] < 9 * sizes[0] < 3000


def listed(grammar, sentence):
    try:
        forest = grammar.parse(sentence)
    except subg.LimitError:
        return None
    return [derivation_of(each) for each in islice(forest, 20)], len(forest.packed.graph.nodes)


def test_what_came_before_changes_neither_the_order_nor_the_forest(config):
    words = ITEMS + verbs(fourth='[ RELS.LIST.REST.REST.REST.FIRST "a" ]')
    path = config(words=words, rules=JOIN)
    fresh, used = subg.load_grammar(path), subg.load_grammar(path)
    assert used.parse("fourth x x x").count()
    assert len(used.parser.engine.exact.policy.paths) > len(fresh.parser.engine.exact.policy.paths)
    assert listed(used, "x x x x") == listed(fresh, "x x x x")


@FEW
@given(SEEDS)
def test_nor_does_it_in_random_grammars(seed):
    case = random_case(seed)
    sentences = [each for each in case.sentences if len(each.split()) < 4]
    with tempfile.TemporaryDirectory() as folder:
        path = case.save(Path(folder))
        oracle = Comparison(path).oracle
        sentences = [each for each in sentences if is_within_budget(oracle, each)]
        forwards, backwards = (subg.load_grammar(path, limits=LIMITS) for _ in range(2))
        found = {each: listed(forwards, each) for each in sentences}
        assert {each: listed(backwards, each) for each in reversed(sentences)} == found


def is_within_budget(oracle, sentence):
    try:
        oracle.parse(sentence.split())
    except OverBudget:
        return False
    return True


def test_the_compiled_kernel_agrees_with_its_source(tmp_path, monkeypatch):
    def memories(native):
        """Not just the parses are the same, but every cell that was stored on the way."""
        monkeypatch.setattr(KERNEL, "native", native)
        for seed in range(2):
            (folder := tmp_path / f"{seed}{bool(native)}").mkdir()
            case = random_case(seed)
            grammar = subg.load_grammar(case.save(folder), limits=subg.Limits(edges=30))
            yield [listed(grammar, each) for each in case.sentences if len(each.split()) < 4]
            heap = grammar.parser.engine.rules.heap
            yield heap.constraints(), heap.registers.tolist(), heap.cells[: 2**20 + heap.size].tobytes()

    KERNEL.compile()
    assert list(memories(KERNEL.native)) == list(memories(None))
