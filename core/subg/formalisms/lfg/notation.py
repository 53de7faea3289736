"""Schemata written out again, for messages."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain, groupby

from subg.chart.automata import minimize, relabel
from subg.formalisms.lfg import schemata as s

_Steps = tuple[str, ...]

_CATEGORY = s.category_attribute("")
# The number that keeps the names of an `e` apart from those of its neighbours.
_OF_AN_EMPTY_CATEGORY = re.compile(r"^%\d+(?=[%!*])")
# In characters. An expression can be exponentially longer than its automaton.
_MOST_WORK = 20_000


def spell(part: s.Part | None) -> str:
    match part:
        case None:
            return "NULL"
        case s.Anchor(name):
            return _OF_AN_EMPTY_CATEGORY.sub("", name)
        case s.Symbol(name, instantiated):
            return name + "_" * instantiated
        case s.Path(base, attributes):
            return _path(spell(base), attributes)
        case s.Computed(base, attribute):
            return f"({spell(base)} {spell(attribute)})"
        case s.Uncertain(base, route, written):
            steps = " ".join(written or _expression(route))
            return f"({steps} {spell(base)})" if route.climbs else f"({spell(base)} {steps})"
        case s.Form(name, thematic, others):
            frame = (
                f"<{''.join(map(spell, thematic))}>{''.join(map(spell, others))}"
                if thematic or others
                else ""
            )
            return f"'{spell(name)}{frame}'"
        case s.Check(s.Equal(left, right), holds):
            return f"{spell(left)} {'=c' if holds else '~='} {spell(right)}"
        case s.Check(s.Member(left, right), holds):
            return f"{spell(left)} {'$c' if holds else '~$'} {spell(right)}"
        case s.Check(schema, holds):
            return ("" if holds else "~") + spell(schema)
        case s.Exists() | s.Or() if call := _category_test(part):
            return call
        case s.Exists(designator):
            return spell(designator)
        case s.And(parts) | s.Or(parts):
            return (
                f"[{' '.join(map(spell, parts))}]"
                if isinstance(part, s.And)
                else f"{{{' | '.join(map(spell, parts))}}}"
            )
        case s.Agree(left, right, excluded):
            restriction = "".join(f"\\{each}" for each in sorted(excluded))
            return f"{spell(left)}{restriction}={spell(right)}{restriction}"
        case s.Equal(left, right):
            return f"{spell(left)}={spell(right)}"
        case s.Member(left, right) | s.Subsumes(left, right) | s.Precedes(left, right):
            return f"{spell(left)} { {s.Member: '$', s.Subsumes: '<<', s.Precedes: '<h'}[type(part)] } {spell(right)}"
        case s.Concat(pieces, result):
            return f"@(CONCAT {' '.join(map(spell, (*pieces, result)))})"
        case s.OtMark(name):
            return f"{name} $ o::*"


def spell_attribute(attribute: str) -> str:
    return attribute.removeprefix(s.INTERNAL)


def bracketed(steps: Sequence[str]) -> str:
    """As one step, to which an operator can apply."""
    return steps[0] if len(steps) == 1 and not steps[0].endswith(";") else f"[{' '.join(steps)}]"


def with_off_path(step: str, constraint: s.Schema) -> str:
    parts = constraint.parts if isinstance(constraint, s.And) else (constraint,)
    return f"{step}: {' '.join(map(spell, parts))};"


def _path(text: str, attributes: Sequence[str]) -> str:
    """A projection stands before what it projects."""
    for is_projection, run in groupby(attributes, s.is_projection):
        names = list(map(spell_attribute, run))
        text = "".join([*reversed(names), text]) if is_projection else f"({text} {' '.join(names)})"
    return text


def _category_test(schema: s.Schema) -> str | None:
    """The call of CAT that the schema was made from, if it was."""
    nodes, categories = set(), []
    for test in schema.parts if isinstance(schema, s.Or) else (schema,):
        match test:
            case s.Exists(s.Path(base, (*steps, last))) if last.startswith(_CATEGORY):
                nodes.add(s.path(base, *steps))
                categories.append(last.removeprefix(_CATEGORY))
            case _:
                return None
    listed = categories[0] if len(categories) == 1 else f"{{{' '.join(categories)}}}"
    return f"@(CAT {spell(nodes.pop())} {listed})" if len(nodes) == 1 else None


def _expression(route: s.Route) -> _Steps:
    """A regular expression for the paths, found by removing the states of their automaton one by one."""
    paths = minimize(relabel(route.automaton, lambda step: [step._replace(starred=False)]))
    first, last = -1, len(paths.arcs)
    arcs: dict[int, dict[int, list[_Steps]]] = {state: {} for state in range(first, last)}
    sources: dict[int, set[int]] = {state: set() for state in range(last + 1)}

    def add(source: int, steps: _Steps, target: int) -> None:
        arcs[source].setdefault(target, []).append(steps)
        sources[target].add(source)

    add(first, (), 0)
    for state, leaving in enumerate(paths.arcs):
        for step, target in leaving:
            add(state, (_step(step),), target)
        if state in paths.finals:
            add(state, (), last)
    room = _MOST_WORK
    for state in reversed(range(last)):
        loops = arcs[state].pop(state, None)
        middle = (f"{bracketed(_choice(loops))}*",) if loops else ()
        onward = {target: _choice(each) for target, each in arcs.pop(state).items()}
        for source in sorted(sources[state] & arcs.keys()):
            before = _choice(arcs[source].pop(state))
            for target, after in onward.items():
                pieces = (after, middle, before) if route.climbs else (before, middle, after)
                add(source, steps := tuple(chain(*pieces)), target)
                if (room := room - 1 - sum(map(len, steps))) < 0:
                    return ("…",)
    return _choice(arcs[first].get(last, []))


def _step(step: s.Step) -> str:
    text = spell_attribute(step.attribute)
    if step.attribute == s.ANY and step.excluded:
        text = f"[{text} - {_choice([(each,) for each in step.excluded])[0]}]"
    return with_off_path(text, step.off_path) if step.off_path else text


def _choice(branches: Sequence[_Steps]) -> _Steps:
    if len(branches) == 1:
        return branches[0]
    texts = [" ".join(each) for each in branches if each]
    text = texts[0] if len(texts) == 1 else f"{{{'|'.join(texts)}}}"
    return (f"({text})" if () in branches else text,)
