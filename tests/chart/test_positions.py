"""What is worked out at first need, against its plain definition."""

from hypothesis import given
from hypothesis import strategies as st

from subg.chart.definition import Arc, Rule, sequence
from subg.chart.kinds import mask_of
from subg.chart.positions import Paths

_NAMES, _OFF = st.sampled_from("AB"), st.sampled_from([False, False, True])
_ARCS = st.lists(st.builds(Arc, _NAMES, _OFF, st.integers(1, 3)), max_size=3)
_RULES = st.one_of(
    st.lists(_ARCS, min_size=4, max_size=4).map(lambda arcs: Rule("S", arcs, {})),
    st.lists(st.tuples(_NAMES, _OFF), max_size=3).map(lambda daughters: sequence("S", daughters, False)),
)


@given(st.lists(_RULES, max_size=4), st.lists(st.sets(st.integers(0, 24)), max_size=4))
def test_neighbours(rules, queries):
    paths = Paths(rules, is_off=bool)
    pairs = [
        (position, numbers[arc.category, arc.target])
        for rule, numbers in paths.positions.items()
        for (_, state), position in numbers.items()
        for arc in rule.arcs[state]
        if not arc.constraint
    ]
    for asked in queries:
        assert paths.after(mask_of(asked)) == mask_of(second for first, second in pairs if first in asked)
        assert paths.before(mask_of(asked)) == mask_of(first for first, second in pairs if second in asked)


@given(st.lists(st.integers(0, 200)))
def test_masks(positions):
    assert mask_of(iter(positions)) == sum(1 << each for each in set(positions))
