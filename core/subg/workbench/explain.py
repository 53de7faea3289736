"""Why a sentence has no parse, and where a value came from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from subg.chart.explainer import Constituents
from subg.chart.findings import Picks, Trace
from subg.chart.interface import Input
from subg.chart.lattice import SUBLEXICAL
from subg.chart.skeletons import steps_of
from subg.chart.tokens import Token
from subg.forest.fragments import Phrase
from subg.forest.matching import with_tree
from subg.inference.forest import Forest
from subg.structures.features import FeatureStructure, Value
from subg.structures.tree import Tree
from subg.support.errors import CURLY_CAUSE, CURLY_QUOTE, LimitError, SubgError, did_you_mean

# An explanation looks for the nearest miss, within these bounds.
_MOST_TREES = 24
_MOST_STEPS = 12_000
_MOST_FAULTS = 3
_MOST_ALTERNATIVES = 500_000
_MOST_IN_SKELETONS = 300_000


def unknown_words(input: Input) -> list[str]:
    """A line for each, which indented lines may follow."""
    if input.lattice.unknown and (own := input.parser.explainer(input)):
        return own.unknown_words()
    return [_unknown(token, input) for token in input.lattice.unknown]


def _unknown(token: Token, input: Input) -> str:
    vocabulary = input.parser.vocabulary
    if lacking := vocabulary.lacking(token.text, input.ignore_case):
        names = ", ".join(lacking[:3])
        return f"unknown word {str(token)!r}: its analysis has {names}, for which there is no XLE entry"
    if token.tag is not None and vocabulary.analyze and list(vocabulary.analyze(token.text)):
        return f"unknown word {str(token)!r}: an analysed word is tagged with the category of its stem"
    if token.tag is not None:
        return f"unknown word {str(token)!r}: neither it nor -unknown has an entry of category {token.tag}"
    if token.text in vocabulary:
        return f"unknown word {token.text!r}: it has only entries marked XLE, and no analysis reaches them"
    hint = did_you_mean(token.text, vocabulary)
    if CURLY_QUOTE.search(token.text):
        hint = f"it has {CURLY_CAUSE}" + (f"; {hint}" if hint else "")
    return f"unknown word {token.text!r}" + (f"; {hint}" if hint else "")


def constituents(input: Input) -> Constituents:
    """Everything that can be built over each span of tokens, whether or not a parse uses it."""
    if own := input.parser.explainer(input):
        return own.constituents()
    parser, lattice = input.parser, input.lattice
    limits = replace(parser.limits, chart=min(parser.limits.chart, _MOST_ALTERNATIVES))
    found: Constituents = {}
    for (start, end), categories in parser.constituents(lattice, limits).items():
        if named := {
            name: count
            for name, count in categories.items()
            if not name.endswith(SUBLEXICAL) and name[0] != "'"
        }:
            found.setdefault((lattice.token_at[start], lattice.token_at[end]), {}).update(named)
    return found


def why_not(input: Input) -> list[str]:
    """Lines that explain why the root category has no parse."""
    if input.lattice.unknown:
        return unknown_words(input)
    if own := input.parser.explainer(input):
        return own.why_not()
    try:
        built = constituents(input)
    except LimitError:
        return []
    try:
        trees = Forest(input.parser.skeletons(input, _MOST_IN_SKELETONS))
        trees = trees.weighted(lambda fragment: -float(_is_unbuilt(fragment, built)))
        found = _nearest(input, trees, lambda trace: trace.gravity, good_enough=1)
    except LimitError:
        found = None
    if found and found[1].faults:
        tree, trace = found
        faults = list({fault.message: fault for fault in trace.faults}.values())[:_MOST_FAULTS]
        return [f"  The nearest tree is {tree}", *(f"  {line}" for fault in faults for line in fault.lines())]
    return _largest(input, built)


def _is_unbuilt(fragment: Any, built: Constituents) -> bool:
    return (
        isinstance(fragment, Phrase)
        and fragment.start < fragment.end
        and fragment.category not in built.get((fragment.start, fragment.end), ())
    )


def _largest(input: Input, built: Constituents) -> list[str]:
    """The fewest constituents that cover the sentence."""
    words = input.text.split()
    # A word is worth showing under its category, though it be incomplete by itself.
    built, at = dict(built), input.lattice.token_at
    for (start, end), leaves in input.lattice.leaves.items():
        if names := {each.label: 1 for each in leaves if each.label and not each.entry.analysed}:
            built.setdefault((at[start], at[end]), names)
    best: list[list[tuple[int, int]]] = [[]]
    for end in range(1, len(words) + 1):
        starts = [start for start in range(end) if (start, end) in built or start == end - 1]
        best.append(min(([*best[start], (start, end)] for start in reversed(starts)), key=len))
    pieces = (
        f"[{'|'.join(list(built.get(span, '?'))[-3:])} {' '.join(words[span[0] : span[1]])}]"
        for span in best[-1]
    )
    return (
        [f"  No {input.root} covers the sentence. The largest constituents are", f"    {' '.join(pieces)}"]
        if words
        else []
    )


def _nearest(
    input: Input,
    trees: Forest,
    distance: Callable[[Trace], int],
    good_enough: int,
) -> tuple[Tree | None, Trace] | None:
    """The tree and the disjuncts with the least distance, changing one disjunct at a time."""
    tracer = input.parser.tracer(input.root)
    best: tuple[Tree | None, Trace] | None = None
    budget = _MOST_STEPS
    for parse in islice(trees.parses(), _MOST_TREES):
        steps = steps_of(parse.pick.derivation)
        picks: Picks = {}
        trace, sizes = tracer(steps, picks)
        untried = _changes(picks, sizes)
        while untried and budget > 0 and distance(trace) > good_enough:
            budget -= len(steps)
            other, other_sizes = tracer(steps, changed := untried.pop(0))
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


def why_rule(input: Input, rule: str, span: tuple[int, int] | None) -> list[str]:
    if not (own := input.parser.explainer(input)):
        raise SubgError("only a TDL grammar has named rules to ask about")
    return own.why_rule(rule, span)


def why_value(input: Input, tree: Tree, path: Sequence[str]) -> list[str]:
    """Lines that say which schemata gave a parse the values at and below a path."""
    if own := input.parser.explainer(input):
        return own.why_value(tree, path)
    wanted = _atoms_below(tree.features or FeatureStructure(), tuple(path))

    def distance(trace: Trace) -> int:
        return trace.gravity + sum(
            not any(_is_same(value, text) for text, _ in trace.sources(place)) for place, value in wanted
        )

    trees = input.parser.skeletons(input, _MOST_IN_SKELETONS)
    found = _nearest(input, Forest(trees.over(with_tree(trees.graph, tree))), distance, good_enough=0)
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
