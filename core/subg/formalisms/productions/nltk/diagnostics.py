"""Things in an NLTK grammar that are legal, and seldom meant."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from subg.chart.cycles import unary_cycles
from subg.chart.definition import Rule, terminal
from subg.formalisms.productions.terms import Pattern
from subg.formats.syntax import Origin
from subg.structures.logic import Expression
from subg.structures.terms import Constant
from subg.support.errors import GrammarError, did_you_mean
from subg.support.files import Source

_TOLERANCE = 0.01
_LOGICAL_VARIABLE = re.compile(r"[A-Za-z]\d*")
_START = re.compile(r"^[ \t]*%\s*start\s*(\S+)", re.MULTILINE)


class Production(NamedTuple):
    origin: Origin
    categories: list[tuple[str, Pattern]]
    """The mother, and then the daughters."""
    weight: float | None

    def warning(self, message: str, about: str = "", hint: str = "") -> GrammarError:
        source, offset = self.origin
        line = source.locate(offset)
        shift = max(0, line.text.find(about, line.column - 1) - line.column + 1) if about else 0
        return GrammarError(message, source.locate(offset + shift, len(about or self.categories[0][0])), hint)


def diagnose(
    source: Source,
    productions: Sequence[Production],
    rules: Sequence[Rule[Pattern]],
    root: str,
    *,
    normalised: bool,
    has_terms: bool,
) -> list[GrammarError]:
    by_mother: dict[str, list[Production]] = {}
    for production in productions:
        by_mother.setdefault(production.categories[0][0], []).append(production)
    if root not in by_mother:
        named = [source.locate(each.start(1), len(each[1])) for each in _START.finditer(source.text)]
        raise GrammarError(
            f"no production builds the start category {root}",
            named[-1] if named else None,
            did_you_mean(root, by_mother),
        )
    warnings = source.encoding_warnings(comment="#.*")
    warnings += () if terminal("") in by_mother else _empty_terminals(productions)
    warnings += [*_unreachable(by_mother, root), *_lookalikes(productions)]
    warnings += _free_variables(productions) if has_terms else ()
    warnings += _python_strings(productions, by_mother)
    if any(each.weight is not None for each in productions):
        # A cycle is usual here, as in any grammar from a treebank, and its weights are summed.
        return [*warnings, *_weights(by_mother, normalised)]
    # Features may well stop a cycle, so only the rules that have none are sure to make one.
    plain = [rule for rule in rules if not any(arc.constraint.features for arcs in rule.arcs for arc in arcs)]
    for cycle in {frozenset(cycle): cycle for cycle in reversed(unary_cycles(plain))}.values():
        message = f"the cycle {' -> '.join([*cycle, cycle[0]])} gives infinitely many parses"
        warnings.append(by_mother[cycle[0]][0].warning(message))
    return warnings


def _empty_terminals(productions: Sequence[Production]) -> Iterator[GrammarError]:
    for production in productions:
        if any(name == terminal("") for name, _ in production.categories):
            yield production.warning(
                "an empty string matches no word", "''", "for an empty production, write nothing"
            )


def _python_strings(productions: Sequence[Production], built: Container[str]) -> Iterator[GrammarError]:
    """Words that are written as in Python, which reads them otherwise. Each kind is reported once."""
    found: dict[str, Production] = {}
    for production in productions:
        for (before, _), (name, _) in pairwise(production.categories):
            if name.startswith("'") and "\\\\" in name:
                found.setdefault("\\\\", production)
            if name.startswith("'") and before.lower() in ("u", "r", "ur") and before not in built:
                found.setdefault(before, production)
    for text, production in found.items():
        if text == "\\\\":
            yield production.warning("this word has two backslashes, as in NLTK", text, "for one, write one")
        else:
            yield production.warning(f"the {text} before a word is a category, and nothing builds it")


def _unreachable(by_mother: dict[str, list[Production]], root: str) -> Iterator[GrammarError]:
    reached, stack = {root}, [root]
    while stack:
        fresh = {name for each in by_mother.get(stack.pop(), ()) for name, _ in each.categories} - reached
        reached |= fresh
        stack += fresh
    if unreached := [name for name in by_mother if name not in reached]:
        names = ", ".join(unreached[:5]) + (f" and {len(unreached) - 5} more" if len(unreached) > 5 else "")
        hint = "is `% start` missing?" if root == next(iter(by_mother)) else ""
        yield by_mother[unreached[0]][0].warning(
            f"{names} cannot be reached from the start category {root}", hint=hint
        )


def _lookalikes(productions: Sequence[Production]) -> Iterator[GrammarError]:
    """Values such as `'3'` and `3`, which print alike and do not unify."""
    seen: dict[tuple[str, object], Production] = {}
    for production in productions:
        stack = [pattern for _, pattern in production.categories]
        while stack:
            for pair in stack.pop().features.items():
                if isinstance(pair[1], Pattern):
                    stack.append(pair[1])
                elif pair not in seen:
                    seen[pair] = production
    for feature, value in seen:
        if isinstance(value, Constant) and (other := seen.get((feature, str(value.value)))):
            message = f"{feature} has both the string '{value.value}' and the bare {value.value}, which do not unify"
            yield other.warning(message, f"'{value.value}'")


def _free_variables(productions: Sequence[Production]) -> Iterator[GrammarError]:
    """NLTK takes a single letter for a variable, and renames it where two daughters have it free."""
    seen: set[str] = set()
    for production in productions:
        patterns = (pattern for _, pattern in production.categories if pattern.features)
        for _, value in (pair for pattern in patterns for pair in pattern.walk()):
            for name in sorted(value.free - seen) if isinstance(value, Expression) else ():
                if _LOGICAL_VARIABLE.fullmatch(name):
                    seen.add(name)
                    yield production.warning(
                        f"the free variable {name} is the same one in every term, though NLTK renames it apart",
                        "<",
                        f"write @{name} for a new variable at each use, or a longer name for a constant",
                    )


def _weights(by_mother: dict[str, list[Production]], normalised: bool) -> Iterator[GrammarError]:
    for name, productions in by_mother.items():
        weights = [each.weight for each in productions if each.weight is not None]
        if bare := next((each for each in productions if each.weight is None), None):
            yield bare.warning(f"a production of {name} has no weight", hint="it counts as 1")
        elif normalised and abs(sum(weights) - 1) > _TOLERANCE:
            yield productions[0].warning(
                f"the weights of {name} sum to {sum(weights):.6g}, not 1", hint="they are used as they are"
            )
