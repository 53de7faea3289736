"""The parses of a sentence: each tree under each sequence of choices, if what it builds is well-formed."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from tests.oracle.lfg import notation as n
from tests.oracle.lfg.checks import Judge
from tests.oracle.lfg.choices import Budget, every_way, fingerprint
from tests.oracle.lfg.paths import plain
from tests.oracle.lfg.solver import Solver
from tests.oracle.lfg.structure import EXISTS, Failure, Structure
from tests.oracle.lfg.trees import trees

BUDGET = 2000
"""Phrases built and sequences of choices tried, for one sentence."""


class Features(dict):
    """An f-structure as it is shown. Its values and members are others, or strings."""

    members = ()


class Parse(NamedTuple):
    tree: str
    features: Features
    fragments: Counter


def parses(grammar, words, budget=BUDGET):
    """Optimal or not. Raises `OverBudget` or `Endless`."""
    spend, found = Budget(budget).spend, []
    for tree in trees(grammar, words, spend):
        found += dict(every_way(partial(_attempt, _Layout(tree), spend))).values()
    return found


def optimal(found):
    def cost(parse):
        return [parse.fragments["Mark", mark.lstrip("+")] * (-1 if "+" in mark else 1) for mark in n.RANKING]

    least = min(map(cost, found), default=None)
    return [each for each in found if cost(each) == least]


class _Layout:
    """A tree's schemata, with a number for each of its nodes and then for each local name."""

    def __init__(self, tree):
        self.text, self.fragments, self.annotations = str(tree), Counter(), []
        nodes = [tree]
        for number, node in enumerate(nodes):
            self.fragments["Word" if node.word else "Phrase", node.category, node.start, node.end] += 1
            self.annotations.append((node.schemata, {"^": number}))
            for daughter, schemata in node.daughters:
                self.fragments["Daughter", daughter.category, daughter.start, daughter.end] += 1
                self.annotations.append((schemata, {"^": number, "!": len(nodes)}))
                nodes.append(daughter)
        self.nodes = self.anchors = len(nodes)
        self.has_sets = False
        for schemata, numbers in self.annotations:
            for part in n.parts(schemata):
                self.has_sets |= part == "$"
                if isinstance(part, n.Anchor) and part.name.startswith("%") and part.name not in numbers:
                    numbers[part.name] = self.anchors
                    self.anchors += 1


def _attempt(layout, spend, choose):
    spend()
    structure = Structure()
    anchors = [structure.new(*[EXISTS] * (number < layout.nodes)) for number in range(layout.anchors)]
    solver = Solver(structure, anchors, choose, layout.has_sets)
    solver.solve(
        [
            (schemata, {name: anchors[number] for name, number in numbers.items()})
            for schemata, numbers in layout.annotations
        ]
    )
    nodes = _result(structure, anchors)
    if not all(map(_is_coherent, nodes)):
        raise Failure
    if not all(Judge(structure, names).holds(schema) for schema, names in solver.checks):
        raise Failure
    fragments = layout.fragments + Counter(("Mark", name) for name in solver.marks) + Counter(_facts(nodes))
    return fingerprint(solver.decisions), Parse(layout.text, _shown(anchors[0].now, {}), fragments)


def _result(structure, anchors):
    """All nodes but the template values that are not shared."""
    found = list(
        dict.fromkeys(
            [*(node.now for node in anchors), *(node for node in structure.nodes if node.is_shared)]
        )
    )
    for node in found:
        found += [value for value in dict.fromkeys(node.own_values().values()) if value not in found]
    return found


def _is_coherent(node):
    values = node.own_values()
    return all(name in node.governed for name in values if name in n.GOVERNABLE) and all(
        each.get("PRED") for name in values if name in n.SEMANTIC for each in values[name].conjuncts()
    )


def _facts(nodes):
    for node in nodes:
        if node.form:
            yield "Fact", "PRED", node.form.name
        for attribute, value in node.own_values().items():
            if not value.form:
                yield ("Fact", attribute, value.atom) if value.atom else ("Function", attribute)


def _shown(node, made):
    if form := node.form:
        inside, outside = (
            ",".join(n.spaced(plain(each)[1]) for each in side) for side in (form.thematic, form.nonthematic)
        )
        return f"{form.name}<{inside}>{outside}" if inside or outside else form.name
    if not node.atom and node not in made:
        made[node] = Features()
        made[node].update({name: _shown(value, made) for name, value in node.own_values().items()})
        made[node].members = [_shown(member, made) for member in node.members]
    return node.atom or made[node]
