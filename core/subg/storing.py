"""Saving forests, and loading them from subg's files or XLE's."""

from __future__ import annotations

from dataclasses import replace

from subg.chart.interface import Input
from subg.components import Given
from subg.forest.described import solve_equations
from subg.forest.fragments import Instance, Valued
from subg.forest.graph import Graph
from subg.forest.pieces import holds_pieces
from subg.formats.forests import StoredForest, read_forest, write_forest
from subg.formats.prolog.reader import is_prolog, read_prolog
from subg.inference.choices import PackedChoices, choice_circuit
from subg.inference.forest import Forest
from subg.inference.ordering import Ordering
from subg.inference.packed import PackedGraph
from subg.plugins import DEFAULT_ORDERING, Plugins, ordering_of
from subg.support.arguments import expect, wrong
from subg.support.errors import DataError
from subg.support.files import Source, StrPath, read_source, write_atomically
from subg.support.limits import Limits, applying, or_default

# With so few parses, one circuit serves all queries at little cost.
_MOST_ELIMINATED = 100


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
    solver = solve_equations if holds_pieces(graph) else None
    choices = choice_circuit(graph) if solver and not scores and not costs else None
    if choices and choices.count() > _MOST_ELIMINATED:
        return Forest(PackedChoices(graph, choices, ordering, limits, solver=solver), stored.sentence)
    packed = PackedGraph(
        graph,
        ordering,
        limits,
        score=(lambda fragment: scores.get(fragment, 0.0)) if scores else None,
        cost=(lambda fragment: int(costs.get(fragment, 0))) if costs else None,
        solver=solver,
    )
    return Forest(packed, stored.sentence)


def save_forest(forest: Forest, path: StrPath, *, format: str = "subg") -> None:
    """Store the parses with their weights and marks. A parsed sentence keeps its trees and facts.

    With `format="prolog"`, write the optimal parses and their f-structures as XLE does, without weights.
    """
    expect(forest, Forest, "forest", "a subg.Forest")
    if format == "prolog":
        write_atomically(path, as_prolog(forest))
        return
    if format != "subg":
        raise wrong("format", '"subg" or "prolog"', format)
    graph = forest.packed.graph
    if forest.packed.whole is not None and not forest:
        graph = Graph()  # Its parses are all suboptimal in the forest that it came from.
    fragments = graph.fragments
    scores = list(map(forest.packed.score, fragments)) if forest.packed.score else None
    costs = list(map(forest.packed.cost, fragments)) if forest.packed.cost else None
    # What a model's templates added has no meaning without them, so only its score is kept.
    # As a Weight, it would count towards the next model too.
    kept = [
        ("score", scores[place] if scores else 0.0) if isinstance(each, Valued | Instance) else each
        for place, each in enumerate(fragments)
    ]
    write_forest(path, StoredForest(replace(graph, fragments=kept), forest.sentence, scores, costs))


def as_prolog(forest: Forest) -> str:
    from subg.formats.prolog.writer import Origin, prolog_text

    if not isinstance(input := getattr(forest, "input", None), Input):
        return prolog_text(forest, Origin())
    files = input.parser.definition.files
    return prolog_text(
        forest, Origin(files[0].name if files else "", input.root, input.parser.has_structures())
    )
