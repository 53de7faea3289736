"""Conversion to and from NLTK, and NLTK as an oracle."""

import sys
from itertools import count

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from subg import DataError, FeatureStructure, SubgError, Tree
from subg.structures.tree import as_tree

nltk = pytest.importorskip("nltk")

QUICK = settings(max_examples=settings.default.max_examples // 2)
LABELS = st.sampled_from(["S", "NP", "a", "-LRB-"])
BRACKETS = st.builds(
    "({} {})".format,
    LABELS,
    st.recursive(
        st.sampled_from(["a", "NP", "it's", ""]),
        lambda inner: st.builds("({} {})".format, LABELS, st.lists(inner, max_size=3).map(" ".join)),
        max_leaves=8,
    ),
)
GRAMMAR = r"""
%start S
S[SEM=<?v(?n)>, -INV] -> NP[AGR=?a, SEM=?n] VP[AGR=?a, SEM=?v]/NP
NP[AGR=[PER=3], SEM=<kim(one)>, CASE=?c, L=[a, b]] -> 'Kim'
VP[AGR=[PER=3], SEM=<\x.see(x)>, A=(1)[B='3'], C->(1)]/NP -> 'sees'
"""


@st.composite
def structures(draw, cyclic=True, variables=True):
    """Text with re-entrancy, cycles and variables. It has no 0 or 1, which NLTK takes for truth values."""
    tags, numbers = [], count(1)
    atoms = st.sampled_from(["a", "3", "True", *(["?x", "?y", "?x"] if variables else [])])

    def structure(depth):
        tag = f"({next(numbers)})"
        tags.extend([tag] if cyclic else [])
        fields = []
        for name in draw(st.sampled_from(["", "A", "B", "AB", "AB", "BC", "ABC"])):
            kind = draw(st.integers(0, 5))
            if kind < 2 and depth < 2:
                fields.append(f"{name}={structure(depth + 1)}")
            elif kind == 2 and tags:
                fields.append(f"{name}->{draw(st.sampled_from(tags))}")
            else:
                fields.append(f"{name}={draw(atoms)}")
        tags.extend([] if cyclic else [tag])
        return f"{tag}[{', '.join(fields)}]"

    return structure(0)


def is_cyclic(structure):
    return structure is not None and structure.to_nltk().cyclic()


def canonical(structure):
    """With variables named in the order in which they are met."""
    names, nodes = {}, [FeatureStructure.from_nltk(structure)]
    for node in nodes:
        for attribute, value in sorted(node.items()):
            if isinstance(value, str) and value.startswith("?"):
                node.arcs[attribute] = names.setdefault(value, f"?v{len(names)}")
            elif isinstance(value, FeatureStructure) and all(value is not each for each in nodes):
                nodes.append(value)
    return nodes[0]


@QUICK
@given(BRACKETS)
def test_trees_agree(text):
    ours, theirs = Tree.fromstring(text), nltk.Tree.fromstring(text)
    assert (ours.pos(), ours.height(), len(ours)) == (theirs.pos(), theirs.height(), len(theirs))
    assert list(map(str, ours.productions())) == [str(each).strip() for each in theirs.productions()]
    assert all(ours[at] == (as_tree(theirs[at]) or theirs[at]) for at in theirs.treepositions())
    assert ours.to_nltk() == theirs and Tree.from_nltk(theirs) == ours
    assert Tree.fromstring(text.replace("(", "[").replace(")", "]")) == ours


@QUICK
@given(structures())
def test_structures_are_read_alike_and_convert_back(text):
    ours, theirs = FeatureStructure.fromstring(text), nltk.FeatStruct(text)
    assert ours.to_nltk() == theirs
    assert FeatureStructure.from_nltk(theirs) == ours == FeatureStructure.fromstring(ours.to_json())


@QUICK
@given(structures(cyclic=False, variables=False), structures(cyclic=False, variables=False))
def test_unify_and_subsumes_agree(first, second):
    ours, theirs = FeatureStructure(first), nltk.FeatStruct(first)
    assume(not is_cyclic(result := ours.unify(second)))
    expected = theirs.unify(nltk.FeatStruct(second))
    assert result == (None if expected is None else FeatureStructure.from_nltk(expected))
    assert ours.subsumes(second) == theirs.subsumes(nltk.FeatStruct(second))


@QUICK
@given(structures(cyclic=False), structures(cyclic=False))
def test_variables_are_bound_alike(first, second):
    assume(not is_cyclic(result := FeatureStructure(first).unify(second)))
    expected = nltk.FeatStruct(first).unify(nltk.FeatStruct(second))
    if expected is None:
        assert result is None
    # NLTK sometimes loses the sharing that a variable imposes, and then its result is no unifier.
    elif all(FeatureStructure(each).subsumes(canonical(expected)) for each in (first, second)):
        assert canonical(result) == canonical(expected)


@QUICK
@given(structures(), structures())
def test_the_laws_hold_with_cycles(first, second):
    """NLTK is no oracle here, since it may not finish."""
    one, other = FeatureStructure(first), FeatureStructure(second)
    if (result := one.unify(other)) is None:
        assert other.unify(one) is None and not one.subsumes(other)
    else:
        assert canonical(result) == canonical(other.unify(one))
        assert one.subsumes(result) and other.subsumes(result)
        assert one.subsumes(other) == (canonical(result) == canonical(other))


def test_labels_are_those_of_the_feature_chart_parser(grammar):
    ours = grammar(GRAMMAR, ".fcfg").parse("Kim sees").best().tree
    [theirs] = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(GRAMMAR)).parse(["Kim", "sees"])
    converted = ours.to_nltk()
    assert [each.label() for each in converted.subtrees()] == [each.label() for each in theirs.subtrees()]
    assert converted[0].label()["AGR"] is converted[1].label()["AGR"]
    assert ours.to_nltk(features=False) == nltk.Tree.fromstring(str(ours))
    for back in map(Tree.from_nltk, (converted, theirs)):
        assert back == ours
        assert [each.features for each in back.subtrees()] == [each.features for each in ours.subtrees()]


def test_sets_and_sharing_among_nodes_convert_back():
    whole = FeatureStructure('{"$id": 1, "SUBJ": {"PRED": "a<B>", "ADJ": [{"OF": {"$ref": 1}}, "x"]}}')
    assert FeatureStructure.from_nltk(whole.to_nltk()) == whole
    converted = Tree("S", [Tree("NP", ["a"], whole["SUBJ"]), Tree("VP", ["b"], whole)], whole).to_nltk()
    assert converted[0].label()["ADJ"]["*members*"][1] == "x"
    back = Tree.from_nltk(converted)
    assert back.features == whole and back.features is back[1].features
    assert back.features["SUBJ"] is back[0].features
    converted.label()["NEW"] = 1
    assert Tree.from_nltk(converted).features["NEW"] == 1


def test_other_shapes_of_tree():
    text = "( (S (-LRB- -LRB-) (N f-LRB-x-RRB-)))"
    for kind in (nltk.Tree, nltk.ParentedTree, nltk.ImmutableTree):
        assert as_tree(kind.fromstring(text)).pos() == Tree.fromstring(text).pos()
        assert as_tree(kind.fromstring(text)).label == "ROOT"
    chunked = nltk.ProbabilisticTree(nltk.Nonterminal("NP"), [("Kim", "NNP")], prob=0.5)
    assert str(as_tree(chunked)) == "(NP (NNP Kim))"
    assert [as_tree(each) for each in ("(S a)", ["a"], None, nltk.Tree)] == [None] * 4
    with pytest.raises(DataError, match="leaf"):
        as_tree(nltk.Tree("S", [3]))


def test_deep_conversions():
    tree = Tree.fromstring("(X " * 5000 + "a" + ")" * 5000)
    structure = FeatureStructure("[A=" * 5000 + "a" + "]" * 5000)
    assert Tree.from_nltk(tree.to_nltk()) == tree
    assert FeatureStructure.from_nltk(structure.to_nltk()) == structure


def test_without_nltk(monkeypatch):
    monkeypatch.setitem(sys.modules, "nltk", None)
    for each in (Tree("S", []), FeatureStructure()):
        with pytest.raises(SubgError, match="pip install nltk"):
            each.to_nltk()
