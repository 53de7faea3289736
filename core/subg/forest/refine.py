"""Splitting the nodes of a forest by summaries of what lies below them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import product
from typing import Any

from subg.forest.fragments import Summarizer, TreeFragment
from subg.forest.graph import Alternative, Graph
from subg.forest.pieces import holds_pieces, refine_pieces
from subg.support.limits import check_time


def refine(graph: Graph, summarize: Summarizer, keep: Callable[[Any], bool] = lambda _: True) -> Graph:
    """The same parses, less those dropped or whose last summary `keep` rejects.

    Each node is split so that all its parses have one summary. A summary is a function of the parse,
    so every parse still has exactly one place in the result.
    """
    if holds_pieces(graph):
        return refine_pieces(graph, summarize, keep)
    refined = Graph(fragments=list(graph.fragments), variables=graph.variables)
    nodes = refined.nodes
    added: dict[Hashable, int] = {}
    # A summarizer may hand out the same large fragment again and again, and hashing that is slow.
    by_identity: dict[int, int] = {}
    in_trees = [each if isinstance(each, TreeFragment) else None for each in graph.fragments]
    summaries: list[Hashable] = []
    copies: list[range] = []
    for node, alternatives in enumerate(graph.nodes):
        check_time()
        groups: dict[Hashable, list[Alternative]] = {}
        for children, fragments, context, note, choice in alternatives:
            in_tree = in_trees[fragments[0]] if fragments else None
            for picked in product(*map(copies.__getitem__, children)):
                below = tuple(map(summaries.__getitem__, picked))
                if in_tree is None:
                    summary, extra = below[0] if below else None, None
                elif result := summarize(in_tree, below):
                    summary, extra = result
                else:
                    continue
                places = fragments
                if extra is not None:
                    if (place := by_identity.get(id(extra))) is None:
                        place = added.setdefault(extra, len(refined.fragments))
                        if place == len(refined.fragments):
                            by_identity[id(extra)] = refined.add_fragment(extra)
                    places = (*fragments, place)
                groups.setdefault(summary, []).append(Alternative(picked, places, context, note, choice))
        if node == len(graph.nodes) - 1:
            top = [each for summary, group in groups.items() if keep(summary) for each in group]
            if top:
                nodes.append(top)
                return refined.rooted_at(len(nodes) - 1)
        copies.append(range(len(nodes), len(nodes) + len(groups)))
        nodes.extend(groups.values())
        summaries.extend(groups)
        if node in graph.shared:
            refined.shared.update(dict.fromkeys(copies[-1], graph.shared[node]))

    return Graph(variables=graph.variables)
