"""Likely mistakes in a grammar that loads."""

from __future__ import annotations

from collections.abc import Iterator

from subg.chart.definition import Entry, Owner
from subg.chart.findings import Finding
from subg.chart.interface import Parser
from subg.chart.lattice import SUBLEXICAL
from subg.chart.usage import Usage, place_of
from subg.support.errors import GrammarError, Location, did_you_mean


def lint(parser: Parser) -> list[Finding]:
    warnings = parser.definition.warnings
    findings = [Finding("warning", each) for each in warnings if "cannot be reached" not in each.message]
    usage = parser.usage()
    findings += _categories(parser) if parser.has_backbone else ()
    findings += [*_unsatisfiable(usage), *_singletons(usage), *parser.findings()]
    return list({str(each.problem): each for each in findings}.values())


def _categories(parser: Parser) -> Iterator[Finding]:
    definition = parser.definition
    makers: dict[str, Owner] = {}
    owners: list[Owner] = [*definition.rules, *definition.entries()]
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
    reached = parser.roots()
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
