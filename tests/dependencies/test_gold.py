"""The packed search agrees with listing every parse, under random grammars, mappings and trees."""

import itertools
import os
import random
from collections import Counter

import pytest

import subg
from subg.dependencies.gold import Credit, Gold
from subg.dependencies.mapping import DependencyMapping
from subg.dependencies.reading import mapping_beside
from subg.dependencies.trees import dependency_tree
from subg.formats.conllu import Line

RELATIONS = ("a", "b", "b:c")
CATEGORIES = ("S", "X", "A", "B")
SCHEMATA = ("^=!", "! $ (^ MOD)", "! $ (^ ADJ)", "(^ F)=(! F)", "! $ (^ MOD) Costly $ o::*")
ENTRIES = ("", "{ (^ F)=1 | (^ F)=2 }", "(^ F)=1", "{ (^ F)=2 | (^ G)=1 }")


def random_grammar(rng):
    def daughter(categories, repeats=("",)):
        return f"[{rng.choice(categories)}: {rng.choice(SCHEMATA)}]{rng.choice(repeats)}"

    def body():
        daughters = [daughter("AB"), daughter(CATEGORIES), daughter(CATEGORIES, ("*", "#0#1"))]
        return " ".join(rng.sample(daughters, 3))

    rules = " ".join(f"{name} --> {{ {body()} | {body()} | {daughter('AB')} }}." for name in "SX")
    words = " ".join(f"{word} A * {rng.choice(ENTRIES)}; B * {rng.choice(ENTRIES)}." for word in "uv")
    return subg.Grammar.fromstring(
        "T T CONFIG (1.0)\nROOTCAT S. RULES (T T). LEXENTRIES (T T). OPTIMALITYORDER Costly.\n----\n"
        f"T T RULES (1.0)\n{rules}\n----\nT T LEXICON (1.0)\n{words}\n----\n"
    )


def random_mapping(rng):
    def tests():
        options = {"category": CATEGORIES, "function": ("^", "MOD", "ADJ", ""), "word": "uv", "tag": "AB"}
        return {name: (rng.choice(options[name]),) for name in rng.sample(list(options), rng.randint(1, 2))}

    def head():
        if rng.random() < 0.4:
            return tests() | {"leans": rng.choice(("next", "previous", "outward"))}
        return tests() | {"rank": rng.randint(0, 3), "last": rng.random() < 0.5}

    def relation():
        more = rng.choice(({}, {"governor": tests()}, {"side": rng.choice(("left", "right"))}))
        return tests() | more | {"relation": rng.choice(RELATIONS)}

    return DependencyMapping([head() for _ in range(4)], [relation() for _ in range(8)], [])


def random_tree(rng, forms):
    order = rng.sample(range(1, len(forms) + 1), len(forms))
    heads = {word: rng.choice(order[:at]) if at else 0 for at, word in enumerate(order)}
    return [Line(form, heads[at], rng.choice(RELATIONS)) for at, form in enumerate(forms, 1)]


def is_tree(words):
    reached = {0}
    for _ in words:
        reached |= {number for number, word in enumerate(words, 1) if word.head in reached}
    return len(reached) == len(words) + 1 and [word.head for word in words].count(0) == 1


def right_arcs(found, gold):
    pairs = [(one, other) for one, other in zip(found, gold, strict=True) if one.head == other.head]
    return sum(not one.head or one.relation[0] == other.relation[0] for one, other in pairs), len(pairs)


def identity(parse):
    return frozenset(Counter(each for each in parse.fragments if not isinstance(each, Credit)).items())


@pytest.mark.parametrize("seed", range(int(os.environ.get("SUBG_EXAMPLES", "100")) // 10))
def test_the_nearest_parses_are_those_that_listing_finds(seed):
    rng = random.Random(seed)
    grammar = random_grammar(rng)
    for size in (1, 3, 4, 5):
        forms = rng.choices("uv", k=size)
        forest = grammar.parse(forms)
        if forest.count() > 250:
            break
        parses, mapping = list(forest), random_mapping(rng)
        trees = [dependency_tree(each, mapping, forms) for each in parses]
        assert all(map(is_tree, trees))
        for words, labelled in itertools.product([random_tree(rng, forms), *trees[-1:]], (True, False)):
            scores = [right_arcs(each, words)[not labelled :] for each in trees]
            best = max(scores, default=None)
            wanted = Counter(
                identity(each) for each, score in zip(parses, scores, strict=True) if score == best
            )
            nearest = Gold(words, mapping).nearest(forest, labelled)
            assert Counter(map(identity, nearest)) == wanted
            # Training refines the right parses further, which must let no other back in.
            assert not parses or subg.Model({}, ["parent"]).rank(nearest).count() == wanted.total()


def test_a_huge_forest_is_searched_packed(toy):
    forms = ("Kim saw the dog" + " in the garden" * 20).split()
    forest, mapping = toy.parse(forms), mapping_beside(toy.parser.definition.files)
    words = dependency_tree(forest.sample(1, seed=1)[0], mapping, forms)
    nearest = Gold(words, mapping).nearest(forest)
    assert forest.count() > 10**10
    assert [dependency_tree(each, mapping, forms) for each in nearest] == [words]


@pytest.mark.parametrize("root", [1, 24])
def test_many_dependents_of_one_word_do_not_multiply(root):
    grammar = subg.Grammar.fromstring(
        "T T CONFIG (1.0)\nROOTCAT S. RULES (T T). LEXENTRIES (T T).\n----\n"
        "T T RULES (1.0)\nS --> X+. X --> W (W).\n----\nT T LEXICON (1.0)\nw W *.\n----\n",
        limits=subg.Limits(time=120),
    )
    words = [Line("w", 0 if number == root else root, "dep") for number in range(1, 25)]
    gold = Gold(words, DependencyMapping([{"rank": 0, "last": root > 1}], [], []))
    best = gold.nearest(grammar.parse(["w"] * 24)).best()
    assert gold.compare(dependency_tree(best, gold.mapping)) == Credit(24, 24)
