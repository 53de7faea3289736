import copy
import pickle

import pytest

from subg import FeatureStructure, Tree, TypedStructure, load_signature

DEPTH = 5000
COPIERS = pytest.mark.parametrize("copier", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])


@COPIERS
def test_nodes_still_share(copier):
    whole = FeatureStructure('{"$id": 1, "SUBJ": {"ADJ": [{"OF": {"$ref": 1}}]}}')
    tree = copier(Tree("S", [Tree("NP", ["Kim"], whole["SUBJ"]), Tree("V", ["ran"], whole, "[fin]")], whole))
    assert (str(tree), tree[1].parameters, tree.features) == ("(S (NP Kim) (V ran))", "[fin]", whole)
    assert tree.features is tree[1].features is tree[0].features["ADJ"].members[0]["OF"] is not whole
    assert tree.features["SUBJ"] is tree[0].features


@COPIERS
def test_a_typed_structure_stays_one(copier, write):
    signature = load_signature(write("types.pl", "bot sub [t, u]. t sub [] intro [f:bot, g:bot]. u sub []."))
    typed = copier(signature.parse("t, f:X, g:X"))
    assert type(typed) is type(typed["f"]) is TypedStructure
    assert typed.unify("f:u")["g"].type == "u"


def test_a_pickle_from_an_earlier_release():
    old = b"ccopy_reg\n_reconstructor\n(csubg.grammar.structures\nFeatureStructure\nc__builtin__\nobject\nNtR"
    assert pickle.loads(old + b"(dV_values\n(dVA\nI1\nssVmembers\n(tsb.") == {"A": 1}


@COPIERS
def test_deep_copies(copier):
    tree, structure = Tree("X", ["a"]), FeatureStructure()
    for _ in range(DEPTH):
        inner, structure = structure, FeatureStructure()
        structure.arcs["A"] = inner
        tree = Tree("X", [tree], structure)
    copied = copier(tree)
    assert copied == tree and copied.features["A"] is copied[0].features
    assert copier(structure) == structure


def test_a_deep_tree():
    tree = Tree.fromstring("[X " * DEPTH + "a" + "]" * DEPTH)
    assert (tree.height(), tree.pos(), tree[(0,) * DEPTH]) == (DEPTH + 1, [("a", "X")], "a")
    assert len(tree.productions()) == DEPTH == tree.to_text().count("│")


def test_a_deep_structure():
    structure = FeatureStructure("[A=" * DEPTH + "?x" + "]" * DEPTH)
    assert FeatureStructure(structure.to_json()) == structure
    assert structure.unify("(1)[A->(1)]") == FeatureStructure("(1)[A->(1)]")
    assert structure.subsumes("(1)[A->(1)]")
    assert structure.to_text().count("A") == DEPTH
