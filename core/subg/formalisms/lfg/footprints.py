"""What the schemata of one sentence can do to sets and to the tree. Unlike the foresight, results rest on this."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from subg.chart.definition import Rule
from subg.chart.kinds import mask_of
from subg.chart.positions import positions_of
from subg.formalisms.lfg import schemata as s

Footprint = frozenset[str]
"""The attributes that are used for more than adding a member to the value, or testing it. `ANY` is all."""

TREE = f"{s.INTERNAL}tree"
"""In a footprint: some schema goes from one node of the tree to another, or to its f-structure."""

ANY_SCHEMATA: Footprint = frozenset({s.ANY, TREE})


def footprint_of(schema: s.Schema) -> Footprint:
    parts = _defining_parts(schema)
    uses: Counter[str] = Counter()
    for part in parts:
        match part:
            case s.Member(_, s.Path(_, attributes)):
                uses[attributes[-1]] -= 1
            case s.Path(_, attributes):
                uses.update(attributes)
            case s.Computed() | s.Subsumes() | s.Agree():
                uses[s.ANY] += 1
            case s.Uncertain(_, route) if not route.climbs:
                uses.update(step.attribute for step in route.automaton.labels())
            case s.Uncertain(_, route):
                uses[s.ANY] += _may_define_a_set(part, parts)
    tested = [each for part in parts if isinstance(part, s.Check) for each in s.parts_of(part)]
    uses[TREE] = any(map(_walks_the_tree, parts + tested))
    return frozenset(+uses)


def rule_footprints(rules: Sequence[Rule[s.Schema]]) -> dict[Footprint, int]:
    """Each with the positions that bring it. An ending goes with the positions that it can follow."""
    users: dict[int, tuple[s.Schema, list[int]]] = {}
    for rule, positions in positions_of(rules).items():
        for category, schema, target in (arc for arcs in rule.arcs for arc in arcs):
            for each in (schema, *rule.endings.get(target, ())):
                users.setdefault(id(each), (each, []))[1].append(positions[category, target])
    found: dict[Footprint, list[int]] = {}
    for schema, used in users.values():
        found.setdefault(footprint_of(schema), []).extend(used)
    return {footprint: mask_of(used) for footprint, used in found.items()}


def _walks_the_tree(part: s.Part) -> bool:
    if isinstance(part, s.Path):
        return not s.TREE_STEPS.isdisjoint(part.attributes)
    if isinstance(part, s.Uncertain):
        return any(step.attribute in s.TREE_STEPS for step in part.route.automaton.labels())
    return part == s.MOTHER_NODE


def _defining_parts(schema: s.Schema) -> list[s.Part]:
    """Those outside constraints, which read and never write."""
    return list(s.parts_of(schema, into=lambda part: not isinstance(part, s.Check)))


def _may_define_a_set(path: s.Uncertain, parts: list[s.Part]) -> bool:
    """Whether an inside-out path may reach a set, and more than a projection of that may be defined."""
    automaton = path.route.automaton
    arcs = [arc for leaving in automaton.arcs for arc in leaving]
    if any(step.off_path and len(_defining_parts(step.off_path)) > 1 for step, _ in arcs):
        return True
    if not any(step.attribute == s.MEMBER and target in automaton.finals for step, target in arcs):
        return False
    names: set[s.Part] = {path}
    harmless = 0
    for part in parts:
        match part:
            case s.Equal(s.Anchor(name) as anchor, other) | s.Equal(other, s.Anchor(name) as anchor):
                if name.startswith("%") and other == path:
                    names.add(anchor)
                    harmless += 2
    harmless += sum(
        isinstance(part, s.Path) and part.base in names and s.is_projection(part.attributes[0])
        for part in parts
    )
    return harmless < sum(isinstance(part, s.Anchor | s.Uncertain) and part in names for part in parts)
