"""From a label to the parses that agree with it, still packed."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Hashable, Iterable
from typing import Any, TypeVar

from subg.chart.tokens import Token
from subg.forest.fragments import Daughter, TreeFragment, Word
from subg.forest.matching import with_tree
from subg.formats.decisions import Decision
from subg.formats.labels import FUNCTION_MARKS, TRACE, WRAPPERS, cut_label, original_labels
from subg.inference.forest import Forest, derived
from subg.learning.bracketing import leaf_spans, refine_over
from subg.learning.brackets import Reference, spans
from subg.structures.tree import Tree, bare

F = TypeVar("F", bound=Forest)

MAXIMAL = ("NP", "VP", "S")


def split_label(label: str, categories: Collection[str]) -> tuple[str, list[str]]:
    """The category, and the function tags and index that follow it, as in NP-SBJ-1."""
    category, rest = cut_label(label, categories)
    return category, re.findall(r"-([^-=|]+)", rest)


def tidy(
    tree: Tree, categories: Collection[str], wrappers: Collection[str] = (), marks: str = FUNCTION_MARKS
) -> Tree:
    """The tree without traces, and without the function tags and outer bracket that a grammar lacks.

    A leaf with a space becomes a multiword, as it does when the sentence is typed.
    """
    tidied: dict[int, Tree | None] = {}
    for node in reversed(list(tree.subtrees())):
        found = (child.split() if isinstance(child, str) else [tidied[id(child)]] for child in node.children)
        children = tuple(child for each in found for child in each if child is not None)
        label, _ = cut_label(node.label, categories, marks)
        is_gone = label == TRACE or (node.children and not children)
        tidied[id(node)] = None if is_gone else Tree(label, children)
    result = tidied[id(tree)] or Tree(tree.label, ())
    is_wrapper = (
        result.label in (*WRAPPERS, *wrappers)
        and result.label not in categories
        and len(result.children) == 1
    )
    return result.children[0] if is_wrapper and isinstance(result.children[0], Tree) else result


def unbinarized(tree: Tree, whole: Container[str] | None = None) -> Tree:
    """Without what NLTK's `chomsky_normal_form` adds: nodes like S|<VP-.>, and marks like the one of NP^<S>.

    Given the labels that are `whole`, any other such as S+VP is taken for a chain that `collapse_unary` joined.
    """
    made: dict[int, list[Tree | str]] = {}
    for node in reversed(list(tree.subtrees())):
        children = [
            each
            for child in node.children
            for each in ([child] if isinstance(child, str) else made[id(child)])
        ]
        if "|<" not in node.label or node is tree:
            for label in reversed(original_labels(node.label, whole)):
                children = [Tree(label, children)]
        made[id(node)] = children
    [result] = made[id(tree)]
    assert isinstance(result, Tree)
    return result


def tagged_tokens(tree: Tree) -> list[Token]:
    """The leaves. Each is tagged with the label above it, unless it has a phrase for a sister."""
    tokens = []
    stack: list[Tree | Token] = [tree]
    while stack:
        item = stack.pop()
        if isinstance(item, Token):
            tokens.append(item)
        else:
            tag = item.label if all(isinstance(child, str) for child in item.children) else None
            stack += [
                Token(child, tag) if isinstance(child, str) else child for child in reversed(item.children)
            ]
    return tokens


def matching(forest: F, tree: Tree) -> F:
    """The parses that have exactly this tree. They may still differ in their feature structures."""
    return derived(forest, with_tree(forest.packed.graph, tree))


def fitting(forest: F, tree: Tree) -> F:
    """The parses with the tree's tags, no bracket that crosses one of its own, and its maximal NP, VP and S.

    A phrase is maximal if its mother has another category. Punctuation is ignored, as evalb ignores it.
    """
    reference = Reference(tree)
    found = (
        reference.bracket(node.label, start, end)
        for node, start, end, mother in spans(tree)
        if mother is None or bare(mother.label) != bare(node.label)
    )
    maximal = frozenset(bracket for bracket in found if bracket and bracket[0] in MAXIMAL)
    nothing: frozenset[Any] = frozenset()

    # A summary has the tree's maximal phrases that are settled, and the NP, VP and S daughters that wait
    # to learn their mother. Of those that the tree lacks, only the category matters.
    def waits(category: str, start: int, end: int) -> frozenset[Any]:
        bracket = reference.bracket(category, start, end)
        return (
            nothing
            if not bracket or bracket[0] not in MAXIMAL
            else frozenset({bracket if bracket in maximal else bracket[:1]})
        )

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, None] | None:
        if isinstance(fragment, Word):
            tags = reference.tags[fragment.start : fragment.end]
            fits = not fragment.category or all(
                tag in (None, fragment.category, bare(fragment.category)) for tag in tags
            )
            return ((nothing, waits(fragment.category, fragment.start, fragment.end)), None) if fits else None
        settled, waiting = (nothing.union(*(each[part] for each in below)) for part in (0, 1))
        if isinstance(fragment, Daughter):
            return (settled, waiting), None
        settled |= {each for each in waiting if each[0] != bare(fragment.category)}
        if not settled <= maximal:
            return None
        if bracket := reference.bracket("", fragment.start, fragment.end):
            _, start, end = bracket
            missed = (
                each
                for each in maximal - settled
                if start <= each[1] and each[2] <= end and each[1:] != (start, end)
            )
            if reference.crosses(start, end) or any(missed):
                return None
        return (settled, waits(fragment.category, fragment.start, fragment.end)), None

    places, graph = leaf_spans(forest, reference), forest.packed.graph
    return derived(forest, refine_over(places, graph, summarize, lambda top: top[0] | top[1] == maximal))


def deciding(forest: F, decisions: Iterable[Decision]) -> F:
    """The parses that have each accepted fragment, and no rejected one."""
    for fragment, accepted in decisions:
        forest = forest.containing(fragment) if accepted else forest.lacking(fragment)
    return forest
