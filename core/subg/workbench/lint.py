"""Likely mistakes in a grammar that loads."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from subg.chart.cycles import unary_cycles
from subg.chart.definition import Definition, Entry, Rule
from subg.chart.lattice import SUBLEXICAL
from subg.formalisms.lfg.definition import LexicalFunctional
from subg.support.errors import GrammarError, Location, did_you_mean
from subg.workbench.usage import Usage, place_of, usage_of


class Finding(NamedTuple):
    kind: str
    problem: GrammarError
    is_note: bool = False
    """Notes are often as the author meant them."""


def lint(definition: Definition[Any]) -> list[Finding]:
    entries = list({entry: None for listed in definition.lexicon.values() for entry in listed})
    usage = usage_of([*definition.rules, *entries])
    findings = [
        Finding("warning", warning)
        for warning in definition.warnings
        if "cannot be reached" not in warning.message
    ]
    findings += [*_categories(definition, entries), *_unsatisfiable(usage), *_singletons(usage)]
    if isinstance(definition, LexicalFunctional):
        places = {rule.category: rule for rule in definition.rules}
        for cycle in {frozenset(cycle): cycle for cycle in reversed(unary_cycles(definition.rules))}.values():
            message = f"unary rules form the cycle {' -> '.join([*cycle, cycle[0]])}"
            findings.append(
                Finding(
                    "cycle",
                    GrammarError(message, place_of(places[cycle[0]], cycle[0]), "no parse goes round it"),
                )
            )
        findings += [
            Finding("unused", GrammarError(f"nothing calls {name}", place), True)
            for name, place in definition.unused().items()
        ]
    return list({str(each.problem): each for each in findings}.values())


def _categories(definition: Definition[Any], entries: list[Entry[Any]]) -> Iterator[Finding]:
    makers: dict[str, Rule[Any] | Entry[Any]] = {}
    owners: list[Rule[Any] | Entry[Any]] = [*definition.rules, *entries]
    for maker in owners:
        makers.setdefault(maker.category + SUBLEXICAL * (isinstance(maker, Entry) and maker.analysed), maker)
    below: dict[str, set[str]] = {}
    reported = set()
    for rule in definition.rules:
        for name in dict.fromkeys(arc.category for arcs in rule.arcs for arc in arcs):
            below.setdefault(rule.category, set()).add(name)
            if name not in makers and name not in reported and not name.startswith("'"):
                reported.add(name)
                yield Finding(
                    "undefined",
                    GrammarError(
                        f"no rule or entry builds {name}", place_of(rule, name), did_you_mean(name, makers)
                    ),
                )
    fragment_root = definition.settings.fragment_root if isinstance(definition, LexicalFunctional) else None
    reached = [definition.root, *([fragment_root] if fragment_root else [])]
    for name in reached:
        reached += sorted(below.get(name, set()).difference(reached))
    for name in [name for name in makers if name not in set(reached)]:
        yield Finding(
            "unreachable",
            GrammarError(
                f"{name} cannot be reached from {definition.root}",
                place_of(makers[name], makers[name].category),
            ),
        )


def _unsatisfiable(usage: Usage) -> Iterator[Finding]:
    for message, place, hint in usage.impossible:
        yield Finding("unsatisfiable", GrammarError(message, place, hint))


def _singletons(usage: Usage) -> Iterator[Finding]:
    """One that is spelled like a commoner one is probably a typo. Any other is only a note."""

    def finding(what: str, name: str, places: set[Location | None], others: set[str]) -> Iterator[Finding]:
        if len(places) == 1:
            hint = did_you_mean(name, others - {name}, likeness=0.75)
            yield Finding(
                "once", GrammarError(f"{what} occurs only once", next(iter(places)), hint), not hint
            )

    common = {name for name, places in usage.attributes.items() if len(places) > 1}
    for attribute, places in usage.attributes.items():
        yield from finding(f"the attribute {attribute}", attribute, places, common)
        values = usage.values.get(attribute, {})
        frequent = {value for value, each in values.items() if len(each) > 1}
        # An attribute whose values are mostly unique names words, and is no closed class.
        for value, each in values.items() if 2 * len(frequent) >= len(values) else ():
            yield from finding(f"the value {value} of {attribute}", value, each, frequent)
