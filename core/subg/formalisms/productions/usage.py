"""Where productions name each feature and value, and which daughters no production can give."""

from __future__ import annotations

from collections.abc import Sequence

from subg.chart.definition import Owner, Rule
from subg.chart.usage import Usage, constraints_of, place_of
from subg.formalisms.productions.terms import SLASH, TYPE, Pattern
from subg.structures.terms import show


def usage_of(owners: Sequence[Owner]) -> Usage:
    usage = Usage()
    mothers: dict[str, list[Pattern]] = {}
    for owner in owners:
        mothers.setdefault(owner.category, []).append(constraints_of(owner)[-1])
        place = place_of(owner)
        for path, value in (pair for pattern in constraints_of(owner) for pair in pattern.walk()):
            if path[-1] not in ("PRED", SLASH, TYPE):
                usage.note(path[-1], show(value) if isinstance(value, str) else None, place)
    for rule in (owner for owner in owners if isinstance(owner, Rule)):
        for category, pattern, _ in (arc for arcs in rule.arcs for arc in arcs if arc.category in mothers):
            for feature, wanted in pattern.features.items():
                offered = (each.features.get(feature) for each in mothers[category])
                if isinstance(wanted, str) and all(
                    isinstance(each, str) and each != wanted for each in offered
                ):
                    usage.impossible.append(
                        (f"no {category} can have {feature}={show(wanted)}", place_of(rule, feature), "")
                    )
    return usage
