"""Categories that can dominate themselves over one span."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from subg.chart.definition import Rule


def _unary_daughters(rules: Sequence[Rule[Any]]) -> dict[str, dict[str, None]]:
    below: dict[str, dict[str, None]] = {}
    for rule in rules:
        for arc in rule.arcs[0]:
            if arc.target in rule.endings:
                below.setdefault(rule.category, {})[arc.category] = None
    return below


def unary_descendants(rules: Sequence[Rule[Any]]) -> dict[str, set[str]]:
    """For each category with a unary rule, all that a chain of them can put below it."""
    below = _unary_daughters(rules)
    found: dict[str, set[str]] = {first: set() for first in below}
    for first, seen in found.items():
        stack = [first]
        while stack:
            fresh = below.get(stack.pop(), {}).keys() - seen
            seen |= fresh
            stack += fresh
    return found


def unary_cycles(rules: Sequence[Rule[Any]]) -> list[list[str]]:
    """For each category on a cycle of unary rules, a shortest such cycle, beginning with it."""
    below = _unary_daughters(rules)
    cycles = []
    for first in below:
        paths, seen = [[first]], set()
        for path in paths:
            if first in below[path[-1]]:
                cycles.append(path)
                break
            fresh = [category for category in below[path[-1]] if category in below and category not in seen]
            seen.update(fresh)
            paths += [[*path, category] for category in fresh]
    return cycles
