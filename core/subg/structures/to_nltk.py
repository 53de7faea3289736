"""Making NLTK's objects. This is the only module that imports NLTK."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from subg.structures.atoms import ANONYMOUS, is_variable
from subg.structures.from_nltk import ORIGINAL
from subg.structures.graphs import LENGTH, MEMBERS, NAMELESS, SLASH, TYPE, Graph, Node, Ref, Slot, identical
from subg.structures.logic_notation import BINDER
from subg.structures.sequences import TupleOrSet
from subg.support.errors import SubgError


def import_nltk() -> Any:
    try:
        return importlib.import_module("nltk")
    except ImportError as error:
        raise SubgError("to_nltk needs NLTK, which is not installed", hint="pip install nltk") from error


def nltk_structure(graph: Graph) -> Any:
    return _Converter(graph, import_nltk().featstruct.FeatDict).structures[0]


def nltk_labels(names: Sequence[str], graph: Graph, places: Sequence[Slot]) -> list[Any]:
    """A nonterminal for each name, with the features at its place in the graph."""
    nonterminal = import_nltk().grammar.FeatStructNonterminal
    converter = _Converter(graph, nonterminal)
    labels = []
    for name, place in zip(names, places, strict=True):
        # Nodes with different names may share one structure, so each needs a copy of its top level.
        original = converter.value(place)
        label = nonterminal()
        if name != NAMELESS:
            label[converter.special[TYPE]] = name
        label.update({key: value for key, value in original.items() if key not in label})
        setattr(label, ORIGINAL, original)
        labels.append(label)
    return labels


class _Converter:
    def __init__(self, graph: Graph, mapping: type) -> None:
        self.nltk = import_nltk()
        featstruct = self.nltk.featstruct
        self.special = {TYPE: featstruct.TYPE, SLASH: featstruct.SLASH}
        self.fresh_names = _fresh_names(graph)
        self.structures = [featstruct.FeatList() if _is_list(node) else mapping() for node in graph]
        for structure, node in zip(self.structures, graph, strict=True):
            if isinstance(structure, list):
                structure.extend([self.value(node.arcs[str(place)]) for place in range(len(node.arcs) - 1)])
                continue
            for attribute, slot in node.arcs.items():
                structure[self.special.get(attribute, attribute)] = self.value(slot)
            if node.members:
                structure[MEMBERS] = featstruct.FeatList(list(map(self.value, node.members)))

    def value(self, slot: Slot) -> Any:
        if isinstance(slot, Ref):
            return self.structures[slot.node]
        if is_variable(slot):
            return self.nltk.sem.logic.Variable(next(self.fresh_names) if slot == ANONYMOUS else slot)
        if (
            isinstance(slot, str)
            and not isinstance(slot, TupleOrSet)
            and ("(" in slot or BINDER.search(slot))
        ):
            return self._term(slot)
        return slot

    def _term(self, text: str) -> Any:
        """An expression only if it prints as this very text, so that nothing is lost."""
        logic = self.nltk.sem.logic
        try:
            expression = logic.Expression.fromstring(text)
            return expression if str(expression) == text else text
        except (logic.LogicalExpressionException, AssertionError, RecursionError):
            return text


def _is_list(node: Node) -> bool:
    length = len(node.arcs) - 1
    return (
        not node.members
        and identical(node.arcs.get(LENGTH, ""), length)
        and all(str(place) in node.arcs for place in range(length))
    )


def _fresh_names(graph: Graph) -> Iterator[str]:
    taken = {slot for node in graph for slot in (*node.arcs.values(), *node.members)}
    yield from (name for number in count(1) if (name := f"?_{number}") not in taken)
