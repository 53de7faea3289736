"""The operations that merge states as they go, against the strings that they should accept."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from subg.chart import automata

_STRINGS = ["".join(each) for length in range(5) for each in product("ab", repeat=length)]
_ARCS = st.lists(st.tuples(st.sampled_from("ab"), st.integers(0, 2)), max_size=2)
_AUTOMATA = st.builds(
    automata.Automaton, st.lists(_ARCS, min_size=3, max_size=3), st.frozensets(st.integers(0, 2))
)


def accepted(automaton):
    reached = {"": {0}}
    for text in _STRINGS[1:]:
        arcs = (arc for state in reached[text[:-1]] for arc in automaton.arcs[state])
        reached[text] = {target for label, target in arcs if label == text[-1]}
    return {text for text, states in reached.items() if states & automaton.finals}


@given(st.lists(_AUTOMATA, max_size=3))
def test_choice(parts):
    assert accepted(automata.choice(parts)) == set().union(*map(accepted, parts))


@given(_AUTOMATA, _AUTOMATA)
def test_ignore(main, inserted):
    words, kept = accepted(inserted), {"": {""}}
    for text in _STRINGS[1:]:
        kept[text] = {each + text[-1] for each in kept[text[:-1]]}
        kept[text].update(*(kept[text[:cut]] for cut in range(len(text)) if text[cut:] in words))
    wanted = accepted(main)
    assert accepted(automata.ignore(main, inserted)) == {text for text in _STRINGS if kept[text] & wanted}


def test_ignoring_single_labels_adds_no_states():
    marks = automata.choice([automata.single(each) for each in ",;:"])
    main = automata.sequence([automata.single(each) for each in "abc"])
    assert len(marks.arcs) == 2 and len(automata.ignore(main, marks).arcs) == len(main.arcs)
