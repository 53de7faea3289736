"""How the decoders of a weighted grammar fare against a treebank, and against each other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from subg.chart.tokens import Token
from subg.console import output
from subg.console.decoding import Decoding, cap_warning, is_capped
from subg.formats.evalb import Conventions
from subg.formats.labels import WRAPPERS, cut_label, original_labels
from subg.formats.treebank import read_trees
from subg.grammar.grammar import Grammar
from subg.learning.brackets import Reference
from subg.learning.labels import tagged_tokens, tidy, unbinarized
from subg.structures.tree import Tree
from subg.support.errors import DataError, LimitError
from subg.workers.batches import Workers

if TYPE_CHECKING:
    from rich.console import RenderableType

BEST_PARSE = "best-parse"
"""Of the trees that the decoders chose, the one with the most weight in the forest."""


class _Trial(NamedTuple):
    status: str
    pruned: bool = False
    agrees: bool = False
    trees: tuple[Tree, ...] = ()
    capped: tuple[str, ...] = ()
    """The decoders that stopped short of their error."""


def compare_decoders(
    grammar: Grammar,
    data: Sequence[str],
    decoding: Decoding,
    tagged: bool,
    max_words: int | None,
    workers: Workers,
    conventions: Conventions,
) -> dict[str, Any]:
    """With no decoder named, all are tried, unless a tree has just one derivation.

    A sentence without a parse loses all its brackets.
    """
    every = [each.name for each in grammar.parser.plugins.components("decoder")]
    usual = [*every, BEST_PARSE] if hasattr(grammar, "decoder") else ["derivation"]
    names = [decoding.decoder] if decoding.decoder else usual
    trees = list(map(unbinarized, read_trees(*data)))
    # A plus sign that the treebank has, as in the tag P+D, joins no chain.
    labels = {node.label for tree in trees for node in tree.subtrees()}
    whole = labels | {cut_label(each)[0] for each in labels}
    if hasattr(grammar, "decoder"):  # subg's own induction joins nothing.
        whole |= grammar.parser.definition.categories
    categories = {
        part for each in grammar.parser.definition.categories for part in original_labels(each, whole)
    }
    tidied = (tidy(tree, categories, conventions.wrappers) for tree in trees)
    gold = [tree for tree in tidied if 0 < len(tree.leaves()) <= (max_words or len(tree.leaves()))]
    if not gold:
        raise DataError("the data holds no sentences" + (f" of up to {max_words} words" if max_words else ""))

    def attempt(tree: Tree) -> tuple[_Trial, list[tuple[int, int, int]]]:
        tokens = [each if tagged else Token(each.text) for each in tagged_tokens(tree)]
        try:
            trial = _try(grammar, tokens, decoding, names)
        except LimitError:
            trial = _Trial("limit")
        return trial._replace(trees=()), [
            _scores(unbinarized(each, whole), tree, conventions) for each in trial.trees
        ]

    def lost(tree: Tree, cause: str) -> tuple[_Trial, list[tuple[int, int, int]]]:
        output.report("warning", f"{' '.join(tree.leaves())!r} is left out: {cause}")
        return _Trial("limit"), []

    capped: Counter[str] = Counter()
    statuses: Counter[str] = Counter()
    totals = {name: [0, 0, 0] for name in names}
    pruned = agreeing = decoded = 0
    with (
        output.progress() as tell,
        workers.map(attempt, gold, lost) as trials,
    ):
        for (status, is_pruned, agrees, _, unsure), scores in trials:
            capped.update(unsure)
            statuses[status] += 1
            pruned, agreeing, decoded = pruned + is_pruned, agreeing + agrees, decoded + bool(scores)
            for name, row in zip(names, scores, strict=False):
                totals[name] = [total + each for total, each in zip(totals[name], row, strict=True)]
            tell("Parsing", statuses.total(), len(gold))
    for name, count in capped.items():
        output.report("warning", cap_warning(name, output.plural(count, "sentence")))
    wanted = sum(Reference(tree, conventions).brackets.total() for tree in gold)
    return {
        "sentences": len(gold),
        "outcomes": dict(sorted(statuses.items())),
        "pruned": pruned,
        "capped": dict(capped),
        "agreement": agreeing / decoded if decoded and BEST_PARSE in names else None,
        "decoders": {
            name: {
                "exact": exact / len(gold),
                "precision": right / max(found, 1),
                "recall": right / max(wanted, 1),
                "f1": 2 * right / max(found + wanted, 1),
            }
            for name, (exact, right, found) in totals.items()
        },
    }


def _try(grammar: Grammar, tokens: list[Token], decoding: Decoding, names: list[str]) -> _Trial:
    forest = grammar.parse(tokens, tagged=True)
    found = [decoding.parses(forest, name, 1) for name in names if name != BEST_PARSE]
    trees = [parse.tree for parses in found for parse in parses if parse.tree]
    if trees and BEST_PARSE in names:
        # The best derivation's tree comes first, and wins a tie that rounding would otherwise decide.
        shares = list(map(forest.probability, trees))
        trees.append(
            next(tree for tree, share in zip(trees, shares, strict=True) if share >= max(shares) * (1 - 1e-9))
        )
    capped = tuple(name for name, parses in zip(names, found, strict=False) if is_capped(parses))
    return _Trial(forest.status, forest.pruned, bool(trees) and trees[0] == trees[-1], tuple(trees), capped)


def _scores(tree: Tree, gold: Tree, conventions: Conventions) -> tuple[int, int, int]:
    """Whether the tree is the treebank's, how many of its brackets are right, and how many it has."""
    reference = Reference(gold, conventions)
    found = reference.brackets_of(tree)
    return (
        _unwrapped(tree, conventions) == _unwrapped(gold, conventions),
        (found & reference.brackets).total(),
        found.total(),
    )


def _unwrapped(tree: Tree, conventions: Conventions) -> Tree | str:
    return (
        tree.children[0]
        if tree.label in (*WRAPPERS, *conventions.wrappers) and len(tree.children) == 1
        else tree
    )


def draw_comparison(report: dict[str, Any]) -> Iterator[RenderableType]:
    from subg.console.views.tables import table

    outcomes = ", ".join(f"{count:,} {status}" for status, count in report["outcomes"].items())
    pruned = f"; {report['pruned']:,} from pruned forests" if report["pruned"] else ""
    yield f"{output.plural(report['sentences'], 'sentence')}: {outcomes}{pruned}\n"
    rows = ([name, *(f"{each:.1%}" for each in row.values())] for name, row in report["decoders"].items())
    yield table(["Decoder", "Exact", "Precision", "Recall", "F1"], rows, numeric=(1, 2, 3, 4))
    if report["agreement"] is not None:
        yield f"\nThe best derivation yields the best parse in {report['agreement']:.1%} of the parsed sentences."
