"""Feature templates."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import subg


class Rule(subg.FeatureTemplate):
    """Each local tree, as a mother and its daughters' categories."""

    def __init__(self, *, daughters: int = 5) -> None:
        """Only the last so many daughters are told apart, which keeps long repetitions packed."""
        self.daughters = daughters

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[str, ...]:
        if not isinstance(fragment, subg.Daughter):
            return ()
        sequence = (*(below[0] if len(below) > 1 else ()), fragment.category)
        return (
            sequence
            if len(sequence) <= self.daughters
            else ("…", *sequence[len(sequence) - self.daughters :])
        )

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Phrase):
            yield " ".join([fragment.category, "->", *(below[0] if below else ())])
        elif isinstance(fragment, subg.Word) and fragment.category:
            yield f"{fragment.category} -> '{fragment.text}'"


def attribute_value(fragment: Any) -> Iterator[str]:
    """Each atomic value and predicate in the feature structure, with its attribute."""
    if isinstance(fragment, subg.Fact):
        yield f"{fragment.attribute}={fragment.value}"


def function(fragment: Any) -> Iterator[str]:
    """Each grammatical function, alone and with the category that bears it."""
    if isinstance(fragment, subg.Function):
        yield fragment.attribute
    elif isinstance(fragment, subg.Daughter) and fragment.function not in ("", subg.HEAD):
        yield f"{fragment.function} {fragment.category}"


class _Heads(NamedTuple):
    head: str = ""
    category: str = ""
    object: str = ""
    """The head of a preposition's object."""
    waiting: tuple[tuple[str, str, str], ...] = ()
    """The function, head and object of dependents that came before their governor."""


class HeadToHead(subg.FeatureTemplate):
    """Each dependency: the governor, the dependent's head and, for a preposition, its object."""

    def __init__(self, *, prepositional: str = "PP", before: int = 3) -> None:
        """Of the dependents that come before their governor, the nearest `before` are paired with it."""
        self.prepositional = prepositional.split()
        self.before = before

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> _Heads:
        return self._step(fragment, below)[0]

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if not isinstance(fragment, subg.Daughter):
            return
        summary, dependents = self._step(fragment, below)
        for function, head, obj in dependents:
            # The governor's category stands in for words that training never saw.
            for governor in (summary.head, f"*{summary.category}"):
                yield f"{governor} {function} {head}"
                if obj:
                    yield f"{governor} {function} {head} {obj}"
            yield f"{summary.head} {function} *"

    def _step(self, fragment: Any, below: tuple[Any, ...]) -> tuple[_Heads, tuple[tuple[str, str, str], ...]]:
        """The new summary, and the dependents that meet their governor here."""
        if isinstance(fragment, subg.Word):
            return _Heads(fragment.predicate, fragment.category if fragment.predicate else ""), ()
        if isinstance(fragment, subg.Phrase):
            head, category, obj, _ = below[0] if below else _Heads()
            return _Heads(head, category, obj if fragment.category in self.prepositional else ""), ()
        head, category, obj, waiting = below[0] if len(below) > 1 else _Heads()
        daughter = below[-1]
        if fragment.function in (subg.HEAD, subg.CONJUNCT):
            head, category, obj = head or daughter.head, category or daughter.category, obj or daughter.object
        elif fragment.function and daughter.head:
            waiting = (*waiting, (fragment.function, daughter.head, daughter.object))
            obj = daughter.head if fragment.function == "OBJ" else obj
        if head:
            return _Heads(head, category, obj), waiting
        return _Heads(head, category, obj, waiting[max(0, len(waiting) - self.before) :]), ()


@subg.hookimpl
def register_feature_templates(register: subg.Register) -> None:
    register("rule", Rule)
    register("attribute-value", attribute_value)
    register("function", function)
    register("head-to-head", HeadToHead)
