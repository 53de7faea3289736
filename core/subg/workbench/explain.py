"""Why a sentence has no parse, and where a value came from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from subg.chart.definition import Productions
from subg.chart.findings import Trace
from subg.chart.lattice import SUBLEXICAL
from subg.chart.parser import Grammar, SentenceForest
from subg.chart.skeletons import skeletons, steps_of
from subg.forest.fragments import Phrase
from subg.formalisms.lfg.grammar import LfgGrammar
from subg.formalisms.lfg.tracer import Picks, SchemaTracer
from subg.formalisms.productions.terms import NO_FEATURES
from subg.formalisms.productions.tracer import trace_patterns
from subg.inference.forest import Forest
from subg.inference.parse import Parse
from subg.structures.features import FeatureStructure, Value
from subg.structures.tree import Tree
from subg.support.errors import LimitError, SubgError, did_you_mean

# An explanation looks for the nearest miss, within these bounds.
_MOST_TREES = 24
_MOST_STEPS = 12_000
_MOST_FAULTS = 3
_MOST_ALTERNATIVES = 500_000

Constituents = dict[tuple[int, int], dict[str, int]]


def constituents(grammar: Grammar, forest: SentenceForest) -> Constituents:
    """Everything that can be built over each span of tokens, whether or not a parse uses it."""
    lattice = forest._lattice
    limits = replace(grammar._limits, chart=min(grammar._limits.chart, _MOST_ALTERNATIVES))
    found: Constituents = {}
    for (start, end), categories in grammar._constituents(lattice, limits).items():
        if named := {
            name: count
            for name, count in categories.items()
            if not name.endswith(SUBLEXICAL) and name[0] != "'"
        }:
            found.setdefault((lattice.token_at[start], lattice.token_at[end]), {}).update(named)
    return found


def why_not(grammar: Grammar, forest: SentenceForest) -> list[str]:
    """Lines that explain why the root category has no parse."""
    if forest._lattice.unknown:
        return forest._why_empty().split("\n")
    try:
        built = constituents(grammar, forest)
    except LimitError:
        return []
    try:
        trees = skeletons(grammar, forest).weighted(lambda fragment: -float(_is_unbuilt(fragment, built)))
        found = _nearest(grammar, forest, trees, lambda trace: trace.gravity, good_enough=1)
    except LimitError:
        found = None
    if found and found[1].faults:
        tree, trace = found
        faults = list({fault.message: fault for fault in trace.faults}.values())[:_MOST_FAULTS]
        return [f"  The nearest tree is {tree}", *(f"  {line}" for fault in faults for line in fault.lines())]
    return _largest(forest, built)


def _is_unbuilt(fragment: Any, built: Constituents) -> bool:
    return (
        isinstance(fragment, Phrase)
        and fragment.start < fragment.end
        and fragment.category not in built.get((fragment.start, fragment.end), ())
    )


def _largest(forest: SentenceForest, built: Constituents) -> list[str]:
    """The fewest constituents that cover the sentence."""
    words = forest.sentence.split()
    best: list[list[tuple[int, int]]] = [[]]
    for end in range(1, len(words) + 1):
        starts = [start for start in range(end) if (start, end) in built or start == end - 1]
        best.append(min(([*best[start], (start, end)] for start in reversed(starts)), key=len))
    pieces = (
        f"[{'|'.join(list(built.get(span, '?'))[-3:])} {' '.join(words[span[0] : span[1]])}]"
        for span in best[-1]
    )
    return (
        [f"  No {forest._root} covers the sentence. The largest constituents are", f"    {' '.join(pieces)}"]
        if words
        else []
    )


def _nearest(
    grammar: Grammar,
    forest: SentenceForest,
    trees: Forest,
    distance: Callable[[Trace], int],
    good_enough: int,
) -> tuple[Tree | None, Trace] | None:
    """The tree and the disjuncts with the least distance, changing one disjunct at a time."""
    definition = grammar._definition
    tracer = SchemaTracer(grammar._settings, grammar._limits) if isinstance(grammar, LfgGrammar) else None
    start = (
        definition.start
        if isinstance(definition, Productions) and forest._root == definition.root
        else NO_FEATURES
    )
    best: tuple[Tree | None, Trace] | None = None
    budget = _MOST_STEPS
    for parse in islice(trees.parses(), _MOST_TREES):
        steps = steps_of(parse)
        picks: Picks = {}
        trace, sizes = tracer.trace(steps, picks) if tracer else (trace_patterns(steps, start), {})
        untried = _changes(picks, sizes)
        while tracer and untried and budget > 0 and distance(trace) > good_enough:
            budget -= len(steps)
            other, other_sizes = tracer.trace(steps, changed := untried.pop(0))
            if distance(other) < distance(trace):
                trace, picks, untried = other, changed, _changes(changed, other_sizes)
        if best is None or distance(trace) < distance(best[1]):
            best = parse.tree, trace
        if budget <= 0 or distance(trace) <= good_enough:
            break
    return best


def _changes(picks: Picks, sizes: Picks) -> list[Picks]:
    return [
        {**picks, place: branch}
        for place, size in sizes.items()
        for branch in range(size)
        if branch != picks.get(place, 0)
    ]


def why_value(grammar: Grammar, forest: SentenceForest, parse: Parse, path: Sequence[str]) -> list[str]:
    """Lines that say which schemata gave a parse the values at and below a path."""
    from subg.learning.labels import matching

    wanted = _atoms_below(parse.features or FeatureStructure(), tuple(path))

    def distance(trace: Trace) -> int:
        return trace.gravity + sum(
            not any(_is_same(value, text) for text, _ in trace.sources(place)) for place, value in wanted
        )

    assert parse.tree
    found = _nearest(
        grammar, forest, matching(skeletons(grammar, forest), parse.tree), distance, good_enough=0
    )
    lines = []
    for place, value in wanted:
        sources = [
            str(witness)
            for text, witness in (found[1].sources(place) if found else ())
            if _is_same(value, text)
        ]
        lines += [
            f"{' '.join(place)} is {value}",
            *(f"  {witness}" for witness in sources or ["computed from other values"]),
        ]
    return lines


def _is_same(value: str, text: str) -> bool:
    """A value does not show that its symbol was instantiated."""
    name = text.strip("'").partition("<")[0]
    return value.partition("<")[0] in (name, name.removesuffix("_"))


def _atoms_below(root: FeatureStructure, path: tuple[str, ...]) -> list[tuple[tuple[str, ...], str]]:
    values: list[Value] = [root]
    for attribute in path:
        for value in values:
            values += [
                each for each in getattr(value, "members", ()) if all(each is not other for other in values)
            ]
        holders = [each for each in values if isinstance(each, FeatureStructure)]
        values = [each[attribute] for each in holders if attribute in each]
        if not values:
            known = {name for each in holders for name in each}
            raise SubgError(f"this parse has no {attribute} there", hint=did_you_mean(attribute, known))
    pairs = [(path, each) for each in values] + [
        ((*path, name), inner)
        for each in values
        if isinstance(each, FeatureStructure)
        for name, inner in each.items()
    ]
    signs = {True: "+", False: "-"}
    return [
        (place, signs[each] if isinstance(each, bool) else str(each))
        for place, each in pairs
        if not isinstance(each, FeatureStructure)
    ]
