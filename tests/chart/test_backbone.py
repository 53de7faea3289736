"""What the backbone rules out before anything is unified."""

GRAMMAR = """
% start S
S -> NP VP
VP -> V[FRAME=none] | V[FRAME=[OBJ=np]] NP | V[FRAME=[OBJ=s]] S
NP -> 'Kim'
V[FRAME=none] -> 'sees'
V[FRAME=[OBJ=np]] -> 'sees'
V[FRAME=[OBJ=s]] -> 'sees' | 'says'
V -> 'does'
"""


def _useful(loaded, sentence):
    return loaded.parser.strict_backbone.useful(loaded.parse(sentence).input.lattice, "S")


def test_entries_that_clash_with_every_useful_daughter_are_left_out(grammar):
    loaded = grammar(GRAMMAR, ".fcfg")
    frames = [
        leaf.entry.constraint.features["FRAME"] for leaf in _useful(loaded, "Kim sees Kim")[1, 2].leaves
    ]
    assert [each.features for each in frames if each != "none"] == [{"OBJ": "np"}]
    assert not _useful(loaded, "Kim says Kim")


def test_an_entry_that_says_nothing_suits_every_daughter(grammar):
    loaded = grammar(GRAMMAR, ".fcfg")
    assert [loaded.parse(f"Kim does{rest}").count() for rest in ("", " Kim", " Kim sees")] == [1, 1, 1]
