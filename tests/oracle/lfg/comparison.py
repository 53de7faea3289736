"""Holding subg against the brute-force solver."""

from collections import Counter
from contextlib import suppress

import pytest

import subg
from tests.oracle.compare import assert_agrees, key
from tests.oracle.lfg.choices import OverBudget
from tests.oracle.lfg.methods import guessing_badly, plain, used_plain_method
from tests.oracle.lfg.results import BUDGET, optimal, parses
from tests.oracle.lfg.structure import Endless
from tests.oracle.random_lfg import random_case

MOST_UNPACKED = 200


class Mismatch(AssertionError):
    def __init__(self, kind, detail):
        super().__init__(f"{kind}: {detail}")
        self.kind, self.detail = kind, detail


def compare(load, seed, extras, budget=BUDGET):
    """The number of parses of each sentence of a random grammar that the oracle can solve."""
    written, sentences = random_case(seed, extras)
    loaded, outcomes = load(str(written)), []
    for words in sentences:
        try:
            outcomes.append(compare_sentence(written, loaded, words, budget, quick=True))
        except Exception as error:
            error.add_note(
                f"on {' '.join(words)!r}; see python -m tests.oracle.sweep --shrink {seed} {'+'.join(extras)}"
            )
            raise
    return [each for each in outcomes if isinstance(each, int)]


def compare_sentence(written, loaded, words, budget=BUDGET, quick=False):
    """The number of parses, or why the oracle has none. If `quick`, subg is not tried in that case."""
    for warning in loaded.warnings:
        if "left out" in warning.message:  # An entry that subg refuses is no error.
            raise Mismatch("refused", warning)
    try:
        everything = parses(written, words, budget)
    except OverBudget:
        try:
            if not quick:
                _compare_guesses(loaded, words)
        except subg.LimitError as error:
            if not used_plain_method(loaded):  # That one is brute force too.
                raise Mismatch("limit", error) from error
        return "over budget"
    except Endless:
        # subg may find a clash before the growth, so it need not refuse.
        if not quick:
            with suppress(subg.LimitError):
                loaded.parse(words)
        return "endless"
    for name, grammar in {"usual": loaded, **guessing_badly(loaded), "plain": plain(loaded)}.items():
        try:
            _compare_forest(grammar.parse(words), everything, len(words))
        except Mismatch as error:
            raise Mismatch(f"{name} {error.kind}", error.detail) from error
        except subg.LimitError as error:
            if name != "plain":
                raise Mismatch(
                    f"{name} limit{' after falling back' * used_plain_method(grammar)}", error
                ) from error
    return len(everything)


def _compare_guesses(loaded, words):
    """Where brute force is too slow, forests that are built in very different ways must still agree."""
    forest = loaded.parse(words)
    for name, grammar in guessing_badly(loaded).items():
        other = grammar.parse(words)
        counts = [(each.count(), each.count_suboptimal()) for each in (forest, other)]
        if counts[0] != counts[1]:
            raise Mismatch(f"{name} against usual count", f"{counts[1]} against {counts[0]}")
        if forest and _expectations(other) != pytest.approx(_expectations(forest)):
            raise Mismatch(f"{name} against usual fragments", "the expectations differ")


def _expectations(forest):
    found = Counter()
    for fragment, expected in forest.expectations().items():
        found[key(fragment)] += expected
    return dict(found)


def _compare_forest(forest, everything, seed):
    best = optimal(everything)
    found, expected = (forest.count(), forest.count_suboptimal()), (len(best), len(everything) - len(best))
    if found != expected:
        raise Mismatch("count", "subg has {}+{}, the oracle {}+{}".format(*found, *expected))
    if len(best) <= MOST_UNPACKED:
        unpacked = list(forest.parses()) if best else []
        if bag(unpacked) != bag(best):
            raise Mismatch("structures", "the trees or f-structures differ")
    try:
        assert_agrees(forest, [each.fragments for each in best], seed)
    except AssertionError as error:
        raise Mismatch("fragments", str(error) or "the expectations differ") from error


def bag(found):
    return Counter((str(parse.tree), signature(parse.features)) for parse in found)


def _graph(root):
    """The structures below the root, and the arcs as (holder's number, label, value's number or string)."""
    nodes, numbers, arcs = [root], {id(root): 0}, []
    for number, node in enumerate(nodes):
        for label, value in [*sorted(node.items()), *(("$", member) for member in node.members)]:
            if not isinstance(value, str) and id(value) not in numbers:
                numbers[id(value)] = len(nodes)
                nodes.append(value)
            arcs.append((number, label, value if isinstance(value, str) else numbers[id(value)]))
    return nodes, arcs


def signature(root):
    """Equal for equal f-structures, whatever the order of members.

    Each node is coloured by its neighbours, over and over. Holders count too, so that re-entrancy shows.
    """
    if isinstance(root, str):
        return root
    nodes, arcs = _graph(root)
    colours = [int(node is root) for node in nodes]
    for _ in nodes:
        around = [[] for _ in nodes]
        for holder, label, value in arcs:
            around[holder].append(hash((label, value if isinstance(value, str) else colours[value])))
            if not isinstance(value, str):
                around[value].append(hash(("up", label, colours[holder])))
        colours = [hash((colour, *sorted(each))) for colour, each in zip(colours, around, strict=True)]
    return tuple(sorted(colours))


def show(root):
    """An f-structure on one line. A structure that occurs twice has a number."""
    if isinstance(root, str):
        return root
    _, arcs = _graph(root)
    uses, seen = Counter([0, *(value for _, _, value in arcs)]), set()

    def text(node):
        if isinstance(node, str):
            return node
        tag = f"#{node}" if uses[node] > 1 else ""
        if node in seen:
            return tag
        seen.add(node)
        return (
            f"{tag}[{', '.join(f'{label} {text(value)}' for holder, label, value in arcs if holder == node)}]"
        )

    return text(0)
