"""Pickling and copying objects that link to one another, at any depth."""

from __future__ import annotations

import copy
from collections.abc import Callable, Container
from typing import Any, Self

from subg.structures.graphs import Ref


class Linked:
    """An object whose attributes hold others of its kind: directly, in a tuple, or as the values of a dict.

    Python would follow these links by recursion. Here all that is linked goes into one list instead.
    Whatever class and further attributes an object has are kept.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        nodes = _reachable(self, ())
        refs = {id(node): Ref(number) for number, node in enumerate(nodes)}
        states = [_replaced(vars(node), Linked, lambda each: refs[id(each)]) for node in nodes]
        return restore, ([_kind(node) for node in nodes], states)

    def __copy__(self) -> Self:
        result: Self = _blank(_kind(self))
        vars(result).update(vars(self))
        return result

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        nodes = _reachable(self, memo)
        # With every copy in the memo beforehand, `deepcopy` stops at each link.
        memo.update({id(node): _blank(_kind(node)) for node in nodes})
        for node in nodes:
            vars(memo[id(node)]).update(copy.deepcopy(vars(node), memo))
        result: Self = memo[id(self)]
        return result


def restore(classes: list[Any], states: list[dict[str, Any]]) -> Linked:
    """Pickles name this function, so it must stay where it is."""
    nodes: list[Linked] = list(map(_blank, classes))
    for node, state in zip(nodes, states, strict=True):
        vars(node).update(_replaced(state, Ref, lambda ref: nodes[ref.node]))
    return nodes[0]


def _kind(node: Linked) -> Any:
    """Its class; with its text if it is a string, since that cannot be filled in afterwards."""
    return (type(node), str(node)) if isinstance(node, str) else type(node)


def _blank(kind: Any) -> Any:
    return str.__new__(*kind) if isinstance(kind, tuple) else object.__new__(kind)


def _reachable(root: Linked, known: Container[int]) -> list[Linked]:
    nodes, seen = [root], {id(root)}
    for node in nodes:
        for value in vars(node).values():
            for each in (
                value if type(value) is tuple else value.values() if type(value) is dict else (value,)
            ):
                if isinstance(each, Linked) and id(each) not in seen and id(each) not in known:
                    seen.add(id(each))
                    nodes.append(each)
    return nodes


def _replaced(state: dict[str, Any], kind: type, replace: Callable[[Any], Any]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    dicts: dict[int, dict[Any, Any]] = {}  # Two attributes that are one dict must remain one.
    for name, value in state.items():
        if type(value) is tuple:
            result[name] = tuple([replace(each) if isinstance(each, kind) else each for each in value])
        elif type(value) is dict:
            new = {key: replace(each) if isinstance(each, kind) else each for key, each in value.items()}
            result[name] = dicts.setdefault(id(value), new)
        else:
            result[name] = replace(value) if isinstance(value, kind) else value
    return result
