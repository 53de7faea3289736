"""Finding the head word of each phrase: from the grammar's `^=!` where it has them, and otherwise by rules."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

import subg

# For each mother: the side to search from, and the beginnings of the categories to look for, in order.
_PENN = """
S left VP S
SINV left VP V MD
SQ left VP V MD
SBAR left S
VP left V MD TO
NP right NN N PRP CD J
PP left IN TO P
ADJP right J A VB
ADVP right RB A
"""
_BUILT_IN = ("penn", "left", "right", "schema")


class Dependent(NamedTuple):
    function: str
    category: str
    head: str
    tag: str
    object: str


class Headed(NamedTuple):
    """The summary of a word, a phrase or some daughters."""

    head: str = ""
    tag: str = ""
    """The category of the head word."""
    object: str = ""
    """The head of a preposition's object."""
    waiting: tuple[Dependent, ...] = ()
    """Daughters whose governor is not known yet."""
    word: str = ""
    """The text of a word without a PRED. Only head rules make such a word a head."""


class HeadFinder:
    def __init__(self, rules: str, prepositional: str, before: int) -> None:
        """`rules` is penn, left, right, schema, or a file with lines like `VP left V MD`."""
        if rules not in _BUILT_IN and not Path(rules).is_file():
            raise ValueError(
                f"heads must be penn, left, right, schema or a file of rules, and there is no file {rules!r}"
            )
        text = _PENN if rules == "penn" else "" if rules in _BUILT_IN else subg.read_text(Path(rules))
        self.rules: dict[str, tuple[bool, list[str]]] = {}
        for number, line in enumerate(text.splitlines(), 1):
            if words := line.partition("#")[0].split():
                if words[1:2] not in (["left"], ["right"]):
                    raise subg.DataError(
                        f"{rules}:{number}: expected a category, left or right, and categories"
                    )
                self.rules[words[0]] = words[1] == "right", words[2:]
        self.from_right = rules == "right"
        self.by_schema = rules == "schema"
        self.prepositional = prepositional.split()
        self.before = before

    def step(self, fragment: Any, below: tuple[Any, ...]) -> tuple[Headed, tuple[Dependent, ...]]:
        """The new summary, and the dependents that meet their governor here."""
        if isinstance(fragment, subg.Word):
            return Headed(
                fragment.predicate, fragment.category, word="" if fragment.predicate else fragment.text
            ), ()
        if isinstance(fragment, subg.Phrase):
            so_far, met = self._by_rule(fragment.category, below[0] if below else Headed())
            keeps_object = fragment.category.partition("[")[0] in self.prepositional
            return Headed(so_far.head, so_far.tag, so_far.object if keeps_object else ""), met

        head, tag, obj, waiting, _ = below[0] if len(below) > 1 else Headed()
        daughter = below[-1]
        if fragment.function in (subg.HEAD, subg.CONJUNCT):
            head, tag = (head, tag) if head or not daughter.head else (daughter.head, daughter.tag)
            obj = obj or daughter.object
        elif word := daughter.head or ("" if fragment.function else daughter.word):
            waiting = (
                *waiting,
                Dependent(fragment.function, fragment.category, word, daughter.tag, daughter.object),
            )
            obj = word if fragment.function == "OBJ" else obj
        if head:
            return Headed(head, tag, obj), waiting
        # The first daughter is kept too, because a rule is likely to make it the head.
        first = waiting[:1] if len(waiting) > self.before and not waiting[0].function else ()
        return Headed("", "", obj, (*first, *waiting[max(0, len(waiting) - self.before) :])), ()

    def _by_rule(self, mother: str, so_far: Headed) -> tuple[Headed, tuple[Dependent, ...]]:
        daughters = [each for each in so_far.waiting if not each.function]
        if so_far.head or not daughters:
            return so_far, ()
        from_right, wanted = self.rules.get(mother, (self.from_right, [mother[:1]] if self.rules else []))
        if self.by_schema:
            from_right = not {"head", "hd"}.isdisjoint(re.split("[-_]", mother.lower())[1:])
        places = list(range(len(daughters)))[:: -1 if from_right else 1]
        at = next(
            (place for start in wanted for place in places if daughters[place].category.startswith(start)),
            places[0],
        )
        others = tuple(
            each._replace(function=mother if self.by_schema else each.category)
            for place, each in enumerate(daughters)
            if place != at
        )
        return Headed(
            daughters[at].head, daughters[at].tag, others[-1].head if others else daughters[at].object
        ), others
