"""subg's own forest files."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from subg.forest import fragments as kinds
from subg.forest.conditions import Condition, Is, Junction, Variable
from subg.forest.graph import Alternative, Context, Graph
from subg.forest.pieces import Equation, Piece
from subg.formats.stored import open_stored, write_stored
from subg.support.errors import DataError
from subg.support.files import Source, StrPath
from subg.support.limits import enforce, in_force

VERSION = 2
"""Version 2 adds the fragment `Tag`. A forest without one is written as version 1, which more releases read."""

_KINDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        kinds.Word,
        kinds.Daughter,
        kinds.Phrase,
        kinds.Fact,
        kinds.Function,
        kinds.Mark,
        kinds.Weight,
        kinds.Tag,
        Piece,
        Equation,
    )
}
_FIELD_TYPES: dict[str, Any] = {
    "str": str,
    "int": int,
    "float": float | int,
    "int | str": int | str,
    "tuple[int, ...]": tuple,
}


class StoredForest(NamedTuple):
    graph: Graph
    sentence: str = ""
    scores: Sequence[float] | None = None
    """The log weight of each fragment."""
    costs: Sequence[int] | None = None
    """The cost of each fragment under optimality marks."""
    selected: Condition | None = None
    """Which parses someone chose as right, by the variables of the root."""


def write_forest(path: StrPath, stored: StoredForest) -> None:
    graph = stored.graph
    if not all(score < math.inf for score in stored.scores or ()):
        raise DataError(f"cannot write {path}: a score is neither finite nor -inf")
    content = {
        "sentence": stored.sentence,
        "variables": [[variable.name, variable.size] for variable in graph.variables],
        "fragments": list(map(dump_fragment, graph.fragments)),
        "scores": [None if score == -math.inf else score for score in stored.scores or ()],
        "costs": stored.costs or [],
        "nodes": [list(map(_dump_alternative, alternatives)) for alternatives in graph.nodes],
        "shared": [
            [node, [each.number for each in variables]] for node, variables in sorted(graph.shared.items())
        ],
        "selected": stored.selected and _dump_condition(stored.selected),
    }
    version = VERSION if any(isinstance(each, kinds.Tag) for each in graph.fragments) else 1
    write_stored(path, "forest", version, content, indent=None)


def dump_fragment(fragment: Any) -> Any:
    if _KINDS.get(type(fragment).__name__) is type(fragment):
        return {
            type(fragment).__name__: [
                dump_fragment(getattr(fragment, each.name)) for each in dataclasses.fields(fragment)
            ]
        }
    if isinstance(fragment, tuple):
        return list(map(dump_fragment, fragment))
    if fragment == -math.inf:
        return {"-inf": []}
    if (
        fragment is None
        or isinstance(fragment, str | int)
        or (isinstance(fragment, float) and math.isfinite(fragment))
    ):
        return fragment
    raise DataError(
        f"cannot store the fragment {fragment!r}", hint="use subg's own kinds, strings, numbers and tuples"
    )


def _dump_alternative(alternative: Alternative) -> list[Any]:
    if (context := alternative.context) is None:
        return [alternative.children, alternative.fragments]
    conditional = [[place, _dump_condition(condition)] for place, condition in context.fragments]
    introduced = [variable.number for variable in context.variables]
    return [
        alternative.children,
        alternative.fragments,
        introduced,
        list(map(_dump_condition, context.no_goods)),
        conditional,
    ]


def _dump_condition(condition: Condition) -> list[Any]:
    if isinstance(condition, Is):
        return [condition.variable.number, *sorted(condition.values)]
    assert isinstance(condition, Junction)
    return ["and" if condition.conjunctive else "or", *map(_dump_condition, condition.parts)]


def read_forest(source: Source) -> StoredForest:
    with open_stored(source, "forest", VERSION) as document:
        graph = Graph(fragments=list(map(load_fragment, document["fragments"])))
        for name, size in document["variables"]:
            graph.add_variable(_below(size - 1, 2**24) + 1, str(name))
        graph.shared = {
            _below(node, len(document["nodes"])): tuple(_variable(graph, each) for each in numbers)
            for node, numbers in document["shared"]
        }
        for alternatives in document["nodes"]:
            graph.nodes.append([_load_alternative(graph, *each) for each in alternatives])
        _check_variables(graph)
        scores = [-math.inf if each is None else float(each) for each in document["scores"]]
        costs = list(map(int, document["costs"]))
        if any(each and len(each) != len(graph.fragments) for each in (scores, costs)):
            raise ValueError("there must be a score and a cost for each fragment")
        selected = document["selected"] and _load_condition(graph, document["selected"])
        return StoredForest(graph, str(document["sentence"]), scores or None, costs or None, selected or None)


def load_fragment(item: Any, depth: int = 0) -> Hashable:
    if depth > 2:
        enforce(in_force(), "nesting", depth, "a stored fragment")
    if isinstance(item, list):
        return tuple(load_fragment(each, depth + 1) for each in item)
    if not isinstance(item, dict):
        return item  # type: ignore[no-any-return]
    [(name, values)] = item.items()
    if name == "-inf":
        return -math.inf
    fragment: Any = _KINDS[name](*(load_fragment(each, depth + 1) for each in values))
    for field in dataclasses.fields(fragment):
        if not isinstance(
            getattr(fragment, field.name), _FIELD_TYPES.get(str(field.type), kinds.TreeFragment | None)
        ):
            raise ValueError(f"the {field.name} of a {name} has the wrong type")
    return fragment  # type: ignore[no-any-return]


def _below(number: Any, limit: int) -> int:
    if type(number) is not int or not 0 <= number < limit:
        raise ValueError(f"{number!r} is out of range")
    return number


def _variable(graph: Graph, number: Any) -> Variable:
    return graph.variables[_below(number, len(graph.variables))]


def _load_alternative(graph: Graph, children: Any, fragments: Any, *parts: Any) -> Alternative:
    count, context = len(graph.fragments), None
    if parts:
        introduced, no_goods, conditional = parts
        context = Context(
            tuple(_variable(graph, each) for each in introduced),
            tuple(_load_condition(graph, each) for each in no_goods),
            tuple((_below(place, count), _load_condition(graph, each)) for place, each in conditional),
        )
    below = tuple(_below(child, len(graph.nodes)) for child in children)
    return Alternative(below, tuple(_below(place, count) for place in fragments), context)


def _load_condition(graph: Graph, item: Any, depth: int = 0) -> Condition:
    if depth > 10:  # Conditioning and ranking add a few levels to what was stated.
        enforce(in_force(), "nesting", depth - 10, "a stored condition")
    head, *rest = item
    if head in ("and", "or"):
        return Junction(head == "and", tuple(_load_condition(graph, each, depth + 1) for each in rest))
    variable = _variable(graph, head)
    return Is(variable, frozenset(_below(value, variable.size) for value in rest))


def _check_variables(graph: Graph) -> None:
    """A parse introduces a variable once, and mentions only those that are introduced or shared there."""
    beneath: list[int] = []  # For each node, a bit for each variable in or below it.
    for node, alternatives in enumerate(graph.nodes if graph.variables else ()):
        beneath.append(0)
        for children, _, given, *_ in alternatives:
            context, seen = given or Context(), 0
            for bits in (
                *(1 << each.number for each in context.variables),
                *(beneath[each] for each in children),
            ):
                if seen & bits:
                    raise ValueError(f"node {node} introduces a variable twice")
                seen |= bits
            beneath[node] |= seen
            known = set(context.variables).union(*(graph.shared.get(child, ()) for child in children))
            if not known >= context.mentions().union(graph.shared.get(node, ())):
                raise ValueError(f"node {node} uses a variable that is not introduced below it")
