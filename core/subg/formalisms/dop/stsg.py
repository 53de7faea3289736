"""Tree-substitution grammars written by hand: elementary trees in Penn bracketing, each with its weight."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from subg.chart.cycles import unary_cycles
from subg.chart.definition import Definition, terminal
from subg.formalisms.dop.plain_rules import PlainRule, plain_definition
from subg.structures.tree import Tree, unescape
from subg.support import cache
from subg.support.errors import GrammarError, Location, did_you_mean
from subg.support.files import Source

_TOKEN = re.compile(r"\(\s*([^\s()]*)|\)|[^\s()]+")
_START = re.compile(r"%\s*start[ \t]+([^\s()]+)[ \t]*(#.*)?$", re.MULTILINE)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WEIGHT = re.compile(rf"({_NUMBER})(?:/({_NUMBER}))?")
_EXAMPLE = "an elementary tree looks like (S (NP) (VP (V sleeps))) 0.5"
_TOLERANCE = 0.01


class Elementary(NamedTuple):
    """In its tree, a node without children is a substitution site."""

    tree: Tree
    weight: float | None
    offset: int

    @property
    def score(self) -> float:
        return 0.0 if self.weight is None else math.log(self.weight) if self.weight else -math.inf


def read_stsg(source: Source) -> tuple[list[Elementary], Definition[None]]:
    """The trees, and the context-free grammar in which each is a rule from its root to its frontier."""
    trees, start = _read(source)
    if not trees:
        raise GrammarError(f"{source.name} has no elementary trees", hint=_EXAMPLE)
    by_root: dict[str, list[Elementary]] = {}
    seen: dict[Tree, int] = {}
    for each in trees:
        by_root.setdefault(each.tree.label, []).append(each)
        if (earlier := seen.setdefault(each.tree, each.offset)) != each.offset:
            message = f"this tree is already on line {source.locate(earlier).line}"
            raise GrammarError(
                message, source.locate(each.offset), "give it once, with the sum of the weights"
            )
    root = start[1] if start else trees[0].tree.label
    if start and root not in by_root:
        place = source.locate(start.start(1), len(root))
        raise GrammarError(
            f"no tree has the start category {root} at its root", place, did_you_mean(root, by_root)
        )

    rules = (
        PlainRule(each.tree.label, _frontier(each.tree), each.score, (source, each.offset)) for each in trees
    )
    definition = plain_definition(root, rules, frozenset(by_root), cache.digest(source.text))
    for cycle in unary_cycles(definition.rules):
        following = (*cycle, cycle[0])[1]
        culprit = next(each for each in by_root[cycle[0]] if _frontier(each.tree) == [following])
        raise GrammarError(
            f"the cycle {' -> '.join([*cycle, cycle[0]])} gives infinitely many derivations",
            source.locate(culprit.offset),
            "a tree whose frontier is one site must not lead back to its own root",
        )
    definition.warnings += [*source.encoding_warnings(comment=r"(?m:^[ \t]*#.*)"), *_doubts(source, by_root)]
    return trees, definition


def _read(source: Source) -> tuple[list[Elementary], re.Match[str] | None]:
    text = source.text
    trees: list[Elementary] = []
    stack: list[tuple[str, list[Tree | str], int]] = []
    start, skip_to, closed = None, 0, -1
    for token in _TOKEN.finditer(text):
        offset = token.start()
        if offset < skip_to:
            continue
        if token[1] is not None:
            if not token[1] or (token[1].startswith("'") and token[1] != "''"):
                problem = (
                    "a category cannot begin with a quote" if token[1] else "this bracket has no category"
                )
                raise GrammarError(problem, source.locate(offset), _EXAMPLE)
            stack.append((token[1], [], offset))
        elif stack and token[0] != ")":
            stack[-1][1].append(unescape(token[0]))
        elif stack:
            label, children, opened = stack.pop()
            if stack:
                stack[-1][1].append(Tree(label, tuple(children)))
            elif children:
                trees.append(Elementary(Tree(label, tuple(children)), None, opened))
                closed = offset
            else:
                raise GrammarError("an elementary tree needs a daughter", source.locate(opened), _EXAMPLE)
        elif token[0][0] in "#%":
            if token[0][0] == "%" and not (start := _START.match(text, offset)):
                raise GrammarError("the only directive is % start CATEGORY", source.locate(offset))
            skip_to = text.find("\n", offset) % (len(text) + 1)
        else:
            place = source.locate(offset, len(token[0]))
            if token[0] == ")":
                raise GrammarError("this bracket closes nothing", place)
            if closed < 0 or "\n" in text[closed:offset]:
                hint = "a weight follows its tree on the same line" if _WEIGHT.match(token[0]) else _EXAMPLE
                raise GrammarError(f"{token[0][:40]!r} stands outside any tree", place, hint)
            trees[-1], closed = trees[-1]._replace(weight=_weight(token[0], place)), -1
    if stack:
        raise GrammarError("this tree is never closed", source.locate(stack[0][2]))
    return trees, start


def _weight(text: str, place: Location) -> float:
    """NLTK's square brackets are allowed, since people are used to them."""
    found = _WEIGHT.fullmatch(text[1:-1] if text[0] + text[-1] == "[]" else text)
    if not found:
        raise GrammarError(f"{text[:40]!r} is not a weight", place, "write one as 0.25, 2.5e-1 or 1/4")
    above, below = float(found[1]), float(found[2] or 1)
    if not below or not math.isfinite(above / below):
        raise GrammarError("this weight is too large" if below else "this weight divides by zero", place)
    return above / below


def _frontier(tree: Tree) -> list[str]:
    found = []
    stack: list[Tree | str] = [tree]
    while stack:
        if isinstance(node := stack.pop(), str):
            found.append(terminal(node))
        elif node.children:
            stack += reversed(node.children)
        else:
            found.append(node.label)
    return found


def _doubts(source: Source, by_root: dict[str, list[Elementary]]) -> Iterator[GrammarError]:
    is_weighted = any(each.weight is not None for trees in by_root.values() for each in trees)
    reported = set(by_root)
    for root, trees in by_root.items():
        for each in trees:
            for node in each.tree.subtrees():
                if not node.children and node.label not in reported:
                    reported.add(node.label)
                    message = f"no tree has {node.label} at its root, so this one is never used"
                    yield GrammarError(message, source.locate(each.offset), did_you_mean(node.label, by_root))
        if not is_weighted:
            continue
        if bare := next((each for each in trees if each.weight is None), None):
            yield GrammarError(
                f"a tree of {root} has no weight", source.locate(bare.offset), "it counts as 1"
            )
        elif abs((total := sum(each.weight or 0.0 for each in trees)) - 1) > _TOLERANCE:
            message = f"the weights of {root} sum to {total:.6g}, not 1"
            yield GrammarError(message, source.locate(trees[0].offset), "they are used as they are")
