"""What a Penn tree says besides its brackets: function tags, traces, and the indices that link them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from subg.formats.labels import TRACE
from subg.learning.labels import split_label
from subg.structures.tree import Tree, bare

CONTROLLERS = ("subject", "object", "none")

_SUBJECT = "SBJ"
_INDEXED = re.compile(r"(.+)-([0-9]+)")


@dataclass(eq=False, repr=False)
class Annotated:
    """A node of the tree. `start` and `end` count words, and a trace is no word."""

    category: str
    tags: tuple[str, ...]
    mother: Annotated | None
    start: int
    end: int = 0
    trace: str = ""
    """The kind of trace, such as `*T*`, if that is all the node holds."""
    controller: str = ""
    """One of CONTROLLERS, if the node's subject is a trace."""
    holds: set[str] = field(default_factory=set)
    """The kinds of the traces within it whose antecedents are outside it."""


def annotated(tree: Tree, categories: Collection[str]) -> list[Annotated]:
    """The nodes, mothers first. A label that is one of the `categories` has no tags."""
    nodes: list[Annotated] = []
    antecedents: dict[str, Annotated] = {}
    traces: list[tuple[Annotated, str]] = []
    position = 0
    stack: list[tuple[Tree | str | Annotated, Annotated | None]] = [(tree, None)]
    while stack:
        item, mother = stack.pop()
        if isinstance(item, str):
            position += len(item.split())
        elif isinstance(item, Annotated):
            item.end = position
        elif item.label != TRACE:
            category, parts = split_label(item.label, categories)
            tags = tuple(each for each in parts if not each.isdecimal())
            nodes.append(node := Annotated(bare(category), tags, mother, position))
            antecedents |= {each: node for each in parts if each.isdecimal()}
            if len(item) == 1 and isinstance(only := item.children[0], Tree) and only.label == TRACE:
                match = _INDEXED.fullmatch(text := " ".join(only.leaves()))
                node.trace, index = match.groups() if match else (text, "")
                traces.append((node, index))
            stack += [(node, None), *((child, node) for child in reversed(item.children))]
    for node, index in traces:
        _link(node, antecedents.get(index))
    return nodes


def _link(trace: Annotated, antecedent: Annotated | None) -> None:
    if (clause := trace.mother) and _SUBJECT in trace.tags:
        if antecedent and _SUBJECT in antecedent.tags:
            clause.controller = "subject"
        else:
            clause.controller = "object" if antecedent and antecedent.mother is clause.mother else "none"
    if antecedent:
        for node in set(_upwards(trace.mother)).difference(_upwards(antecedent)):
            node.holds.add(trace.trace)


def _upwards(node: Annotated | None) -> list[Annotated]:
    found = []
    while node:
        found.append(node)
        node = node.mother
    return found
