"""Random packed forests, and their parses listed one by one."""

import math
from collections import Counter
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

import subg
from subg.forest.conditions import all_of, any_of
from subg.forest.graph import Alternative, Context, Graph
from subg.inference.packed import PackedGraph
from subg.plugins import Deferred

PLUGINS = subg.Plugins()
ORDERINGS = [each.name for each in PLUGINS.components("ordering")]
FRAGMENTS = ["a", "b", "c", *(subg.Phrase("P", 0, end) for end in (1, 2, 3))]


class Listed(NamedTuple):
    fragments: list
    assignment: dict


def forest_of(graph, ordering="min-fill", **limits):
    return subg.Forest(PackedGraph(graph, Deferred(PLUGINS, "ordering", ordering), subg.Limits(**limits)))


def assignments(variables):
    rows = product(*(range(each.size) for each in variables))
    return (dict(zip(variables, row, strict=True)) for row in rows)


def listed(graph):
    """Every parse of a graph."""
    below = []
    for alternatives in graph.nodes:
        below.append([])
        for children, fragments, context, *_ in alternatives:
            variables, no_goods, conditional = context or Context()
            for *parts, own in product(*(below[child] for child in children), assignments(variables)):
                values = own | {key: value for part in parts for key, value in part.assignment.items()}
                if not any(each.holds(values) for each in no_goods):
                    places = [*fragments, *(place for place, each in conditional if each.holds(values))]
                    inherited = [each for part in parts for each in part.fragments]
                    below[-1].append(Listed(inherited + [graph.fragments[each] for each in places], values))
    return below[-1] if below else []


def listed_plainly(forest):
    """Every parse of the plain form. An assignment is dropped as soon as it breaks a no-good."""
    partial = [] if any(not each.variables() and each.holds({}) for each in forest.no_goods) else [{}]
    done = set()
    # The variables of nodes are numbered from the root down, and decide which of the others are in use.
    for variable in sorted(forest.variables, key=lambda each: not each.name.startswith("N")):
        done.add(variable)
        due = [
            each for each in forest.no_goods if variable in each.variables() and done >= {*each.variables()}
        ]
        longer = (values | {variable: value} for values in partial for value in range(variable.size))
        partial = [values for values in longer if not any(each.holds(values) for each in due)]
    return [
        Listed([fragment for fragment, condition in forest.conditions if condition.holds(values)], values)
        for values in partial
    ]


def bags(parses):
    """How many parses have each bag of fragments."""
    return Counter(tuple(sorted(map(repr, each.fragments))) for each in parses)


def weight(parse, scores):
    return math.exp(sum(scores[each] for each in parse.fragments))


def conditions(variables, most=4):
    literals = st.sampled_from(variables).flatmap(
        lambda each: st.sets(st.integers(0, each.size - 1), min_size=1, max_size=max(1, each.size - 1)).map(
            lambda values: each.equals(*values)
        )
    )
    clauses = st.lists(literals, min_size=1, max_size=most)
    return st.one_of(
        clauses.map(all_of),
        st.lists(clauses.map(all_of), min_size=2, max_size=3).map(any_of),
        st.lists(clauses.map(any_of), min_size=2, max_size=3).map(all_of),
    )


def score_tables():
    scores = st.sampled_from([0.3, -1.1, 0.0, 2.0, 0.7, -0.4, 1.3, -math.inf])
    return st.fixed_dictionaries(dict.fromkeys(FRAGMENTS, scores))


def _context(draw, introduced, visible, most):
    if not visible:
        return None
    condition = conditions(visible, most)
    held = st.tuples(st.integers(0, len(FRAGMENTS) - 1), condition)
    no_goods = draw(st.lists(condition, max_size=2 if most < 4 else 3))
    return Context(tuple(introduced), tuple(no_goods), tuple(draw(st.lists(held, max_size=most))))


@st.composite
def flat_graphs(draw):
    """One node, with conditions wide enough to need helper variables."""
    graph = Graph(fragments=list(FRAGMENTS))
    variables = [
        graph.add_variable(size) for size in draw(st.lists(st.integers(2, 3), min_size=5, max_size=6))
    ]
    graph.nodes.append([Alternative((), (), _context(draw, variables, variables, 5))])
    return graph


@st.composite
def shared_graphs(draw):
    """Shared nodes, children that repeat, and variables that are passed up."""
    graph = Graph(fragments=list(FRAGMENTS))
    beneath, counts = [], []
    for node in range(draw(st.integers(1, 5))):
        own = [
            graph.add_variable(draw(st.integers(1, 3))) for _ in range(draw(st.sampled_from([0, 0, 1, 2])))
        ]
        alternatives, visibles, inside, total = [], [], set(), 0
        for _ in range(draw(st.integers(1, 3))):
            private = [graph.add_variable(2)] if draw(st.integers(0, 4)) == 4 else []
            children, used, count = [], set(), math.prod(each.size for each in own + private)
            for back in draw(st.lists(st.integers(1, node), max_size=3)) if node else ():
                if not used & beneath[child := node - back] and count * counts[child] <= 80:
                    children.append(child)
                    used |= beneath[child]
                    count *= counts[child]
            visible = own + private + [each for child in children for each in graph.shared.get(child, ())]
            fragments = tuple(draw(st.lists(st.integers(0, len(FRAGMENTS) - 1), max_size=2)))
            alternatives.append(
                Alternative(tuple(children), fragments, _context(draw, own + private, visible, 2))
            )
            visibles.append(set(visible))
            inside |= used | set(visible)
            total += count
        graph.nodes.append(alternatives)
        beneath.append(inside)
        counts.append(total)
        if shared := set.intersection(*visibles):
            graph.shared[node] = tuple(sorted(shared))
    return graph.rooted_at(len(graph.nodes) - 1)


def graphs():
    return st.one_of(shared_graphs(), flat_graphs())
