"""Productions that can build the same phrase from the same daughters, and so give equal trees."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from subg.chart.definition import Owner
from subg.chart.findings import Finding
from subg.chart.usage import constraints_of, place_of
from subg.formalisms.productions.definition import Productions
from subg.formalisms.productions.terms import Pattern
from subg.formalisms.productions.unification import Live, build, freeze, unify
from subg.support.errors import GrammarError
from subg.support.limits import check_time


class _Production(NamedTuple):
    owner: Owner
    word: str
    whole: Pattern
    """Its daughters and its mother as one pattern."""
    atoms: dict[Hashable, str]


def overlaps(definition: Productions, spell: Callable[[Owner, str], str]) -> Iterator[Finding]:
    """Each production is reported once, with an earlier one. It is only a note unless one covers the other."""
    for group in _alike(definition):
        for place, later in enumerate(group):
            check_time()
            found = [(covers, each) for each in group[:place] if (covers := _covers(each, later)) is not None]
            if not found:
                continue
            covers, earlier = max(found, key=lambda pair: pair[0])
            where = place_of(earlier.owner)
            message = (
                f"{spell(later.owner, later.word)} overlaps {spell(earlier.owner, earlier.word)}"
                f"{f' on line {where.line}' if where else ''}"
            )
            hint = "a phrase that fits both is parsed twice"
            yield Finding("overlap", GrammarError(message, place_of(later.owner), hint), is_note=not covers)


def _alike(definition: Productions) -> Iterator[list[_Production]]:
    """Those that differ in their features alone."""
    groups: dict[Hashable, list[tuple[Owner, str]]] = {}
    for rule in definition.rules:
        names = tuple(arc.category for arcs in rule.arcs for arc in arcs)
        groups.setdefault((rule.category, names), []).append((rule, ""))
    for word, entries in definition.lexicon.items():
        for entry in entries:
            groups.setdefault((entry.category, word), []).append((entry, word))
    return ([_production(*each) for each in group] for group in groups.values() if len(group) > 1)


def _production(owner: Owner, word: str) -> _Production:
    whole = Pattern({str(place): each for place, each in enumerate(constraints_of(owner))})
    return _Production(
        owner, word, whole, {path: each for path, each in whole.walk() if isinstance(each, str)}
    )


def _covers(one: _Production, other: _Production) -> bool | None:
    """Whether either fits all that the other does; None if nothing fits both."""
    if any(other.atoms.get(path, atom) != atom for path, atom in one.atoms.items()):
        return None
    both: list[Live] = [build(each.whole, {}) for each in (one, other)]
    before = [freeze([each]) for each in both]
    return freeze(both[:1]) in before if unify(*both) else None
