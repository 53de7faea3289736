"""Trees that lie in a forest as conditional pieces, which is how XLE writes them.

Such a forest is one node. Its variables choose the parse, and the pieces whose conditions hold fit together
into that parse's tree.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from subg.forest.conditions import TRUE, Condition, all_of, any_of
from subg.forest.fragments import Summarizer, TreeFragment
from subg.forest.graph import Context, Derivation, Graph


@dataclass(frozen=True, slots=True)
class Piece:
    """One way to build a tree node. Children have lower numbers, and the root has the highest."""

    node: int
    fragment: TreeFragment | None
    children: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Equation:
    """A part of the f-structure. Structures are numbers, and atoms are strings."""

    holder: int
    attribute: str
    """Or one of the relations below."""
    value: int | str


SAME, CONTAINS, PROJECTS, ARGUMENT = "=", "$", "φ", "<"
"""Identity; membership; from a tree node to its f-structure; and from a semantic form to its next argument.

`ARGUMENT` is followed by a number and, if the file gives the argument's function, by a colon and that.
"""
ESCAPE = "\0"
"""It stands before an attribute that looks like a relation."""


def holds_pieces(graph: Graph) -> bool:
    return len(graph.nodes) == 1 and any(isinstance(fragment, Piece) for fragment in graph.fragments)


def piece_steps(derivation: Derivation) -> Iterator[tuple[int, TreeFragment | None, int]]:
    """The node, fragment and number of children of each piece of the tree, children first."""
    pieces = {each.node: each for each in derivation.fragments() if isinstance(each, Piece)}
    steps, stack = [], [pieces.pop(max(pieces))] if pieces else []
    while stack:
        piece = stack.pop()
        # A piece is taken once, so even a damaged file gives a tree.
        children = [pieces.pop(child) for child in piece.children if child in pieces]
        steps.append((piece.node, piece.fragment, len(children)))
        stack += children
    return reversed(steps)


def refine_pieces(graph: Graph, summarize: Summarizer, keep: Callable[[Any], bool]) -> Graph:
    """As `refine`, with a new variable wherever a node's summary depends on the parse."""
    refined = Graph(fragments=list(graph.fragments), variables=list(graph.variables))
    alternatives = []
    for alternative in graph.nodes[0]:
        variables, no_goods, fragments = (list[Any](part) for part in alternative.context or Context())
        by_node: dict[int, list[tuple[Piece, Condition]]] = {}
        for place, condition in fragments:
            if isinstance(piece := graph.fragments[place], Piece):
                by_node.setdefault(piece.node, []).append((piece, condition))

        summaries: dict[int, dict[Hashable, Condition]] = {}
        root = max(by_node, default=None)
        for node in sorted(by_node):
            cases: dict[Hashable, list[Condition]] = {}
            for piece, present in by_node[node]:
                options = [summaries.get(child, {}).items() for child in piece.children]
                no_goods += [] if all(options) else [present]
                for picked in product(*options):
                    below = tuple(summary for summary, _ in picked)
                    condition = all_of([present, *(held for _, held in picked)])
                    result = (
                        summarize(piece.fragment, below)
                        if piece.fragment
                        else (below[0] if below else None, None)
                    )
                    if result is None or (node == root and not keep(result[0])):
                        no_goods.append(condition)
                        continue
                    cases.setdefault(result[0], []).append(condition)
                    fragments += [] if result[1] is None else [(refined.add_fragment(result[1]), condition)]
            summaries[node] = dict.fromkeys(cases, TRUE)
            if len(cases) > 1:
                # The first summary also stands for "not in this parse", so that the variable is never free.
                variables.append(variable := refined.add_variable(len(cases)))
                for value, (summary, conditions) in enumerate(cases.items()):
                    summaries[node][summary] = variable.equals(value)
                    if value:
                        no_goods += [
                            any_of(conditions) & ~variable.equals(value),
                            ~any_of(conditions) & variable.equals(value),
                        ]
        alternatives.append(
            alternative._replace(context=Context(tuple(variables), tuple(no_goods), tuple(fragments)))
        )
    refined.nodes.append(alternatives)
    return refined
