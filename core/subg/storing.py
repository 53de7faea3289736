"""Saving forests, and loading them from subg's files or XLE's."""

from __future__ import annotations

from dataclasses import replace

from subg.components import Given
from subg.forest.described import solve_equations
from subg.forest.fragments import Valued
from subg.forest.graph import Graph
from subg.forest.pieces import holds_pieces
from subg.formats.forests import StoredForest, read_forest, write_forest
from subg.formats.prolog.reader import is_prolog, read_prolog
from subg.inference.forest import Forest
from subg.inference.ordering import Ordering
from subg.inference.packed import PackedGraph
from subg.plugins import DEFAULT_ORDERING, Plugins, ordering_of
from subg.support.arguments import expect
from subg.support.errors import DataError
from subg.support.files import Source, StrPath, read_source
from subg.support.limits import Limits, applying, or_default


def load_forest(
    path: StrPath,
    *,
    ordering: Given = DEFAULT_ORDERING,
    plugins: Plugins | None = None,
    limits: Limits | None = None,
) -> Forest:
    """A forest from one of subg's files, or from XLE's packed Prolog output."""
    order, bounds = ordering_of(ordering, plugins), or_default(limits)
    with applying(limits):
        return revive(read_stored(read_source(path)), order, bounds)


def read_stored(source: Source) -> StoredForest:
    if is_prolog(source):
        return read_prolog(source)
    if not source.text.lstrip().startswith("{"):
        raise DataError(f"{source.name} is not a subg forest or XLE's Prolog output")
    return read_forest(source)


def revive(stored: StoredForest, ordering: Ordering, limits: Limits) -> Forest:
    graph = stored.graph
    scores, costs = (
        dict(zip(graph.fragments, each or (), strict=False)) for each in (stored.scores, stored.costs)
    )
    packed = PackedGraph(
        graph,
        ordering,
        limits,
        score=(lambda fragment: scores.get(fragment, 0.0)) if scores else None,
        cost=(lambda fragment: int(costs.get(fragment, 0))) if costs else None,
        solver=solve_equations if holds_pieces(graph) else None,
    )
    return Forest(packed, stored.sentence)


def save_forest(forest: Forest, path: StrPath) -> None:
    """Store the parses with their weights and marks. A parsed sentence keeps its trees and facts."""
    expect(forest, Forest, "forest", "a subg.Forest")
    graph = forest.packed.graph
    if forest.packed.whole is not None and not forest:
        graph = Graph()  # Its parses are all suboptimal in the forest that it came from.
    fragments = graph.fragments
    scores = list(map(forest.packed.score, fragments)) if forest.packed.score else None
    costs = list(map(forest.packed.cost, fragments)) if forest.packed.cost else None
    # What a model's templates added has no meaning without them, so only its score is kept.
    # As a Weight, it would count towards the next model too.
    kept = [
        ("score", scores[place] if scores else 0.0) if isinstance(each, Valued) else each
        for place, each in enumerate(fragments)
    ]
    write_forest(path, StoredForest(replace(graph, fragments=kept), forest.sentence, scores, costs))
