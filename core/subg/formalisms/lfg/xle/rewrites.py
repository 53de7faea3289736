"""Lexical rules, such as `(^ OBJ) --> (^ SUBJ)`, which change the schemata that stand beside them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any, NamedTuple

from subg.chart import automata
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.notation import spell
from subg.formalisms.lfg.routes import Paths
from subg.formalisms.lfg.xle.designators import NULL, Designators
from subg.formats.syntax import Origin, Syntax
from subg.support.errors import GrammarError
from subg.support.limits import enforce, in_force


@dataclass(frozen=True)
class Rewrite:
    """Stands among schemata until it is applied."""

    old: s.Path
    new: s.Designator
    origin: Origin = field(compare=False)
    syntax: Syntax = field(compare=False)

    def refusal(
        self, path: s.Designator, reason: str, hint: str = "write the paths as separate disjuncts"
    ) -> GrammarError:
        rule = f"{spell(self.old)} --> {spell(self.new)}"
        return self.origin.error(f"{rule} cannot rewrite {spell(path)}: {reason}", self.syntax, hint)


class _Match(NamedTuple):
    """One way for an uncertain path to begin with some attributes."""

    steps: tuple[s.Step, ...]
    ends: Paths


class _Case(NamedTuple):
    schemata: tuple[s.Schema, ...]
    rewrites: tuple[Rewrite, ...]


def has_rewrites(schema: Any) -> bool:
    return (
        any(map(has_rewrites, schema.parts))
        if isinstance(schema, s.And | s.Or)
        else isinstance(schema, Rewrite)
    )


def apply_rewrites(schema: s.Schema, designators: Designators, *, last_chance: bool) -> s.Schema:
    """Apply the rewrites of each disjunct at the same time.

    Those with no semantic form beside them are left for the caller's schemata, unless there is no caller.
    """
    if not has_rewrites(schema):
        return schema
    results = []
    for schemata, rewrites in _cases(schema):
        plain = s.conjoin(schemata)
        if last_chance or any(isinstance(part, s.Form) for part in s.parts_of(plain)):
            results.append(_Rewriter(rewrites, designators).schema(plain))
        else:
            results.append(s.conjoin([plain, *rewrites]))  # type: ignore[list-item]
    return s.disjoin(results)


def _cases(schema: Any) -> list[_Case]:
    if isinstance(schema, Rewrite):
        return [_Case((), (schema,))]
    if not has_rewrites(schema):
        return [_Case((schema,), ())]
    if isinstance(schema, s.Or):
        return [case for part in schema.parts for case in _cases(part)]
    factors = list(map(_cases, schema.parts))
    enforce(in_force(), "expansion", prod(map(len, factors)) * len(factors), "what the lexical rules make")
    return [
        _Case(
            tuple(each for case in cases for each in case.schemata),
            tuple(each for case in cases for each in case.rewrites),
        )
        for cases in product(*factors)
    ]


class _Suppressed(Exception):
    """A path is rewritten to NULL. That removes the argument, or else the schema, that it is in."""


class _Rewriter:
    """Applies some rewrites at the same time. Where several fit a path, the first does."""

    def __init__(self, rewrites: tuple[Rewrite, ...], designators: Designators) -> None:
        self.rewrites = rewrites
        self.designators = designators

    def schema(self, schema: s.Schema) -> s.Schema:
        def change(part: s.Part) -> s.Part | None:
            try:
                return None if isinstance(part, s.And | s.Or) else s.rewrite(part, self._change)
            except _Suppressed:
                return s.ALWAYS

        return s.rewrite(schema, change)

    def _change(self, part: s.Part) -> s.Part | None:
        match part:
            case s.Form(name, thematic, others):
                arguments = (tuple(map(self._argument, each)) for each in (thematic, others))
                return s.Form(s.rewrite(name, self._change), *arguments)
            case s.Path(base, attributes):
                for rewrite in self.rewrites:
                    if (rest := _beyond(rewrite.old, part)) is not None:
                        if rewrite.new == NULL:
                            raise _Suppressed
                        return s.path(rewrite.new, *rest)
                if isinstance(base, s.Uncertain):
                    self._check_nested(part, base, _in_a_row(map(s.Step, attributes)))
                return s.path(s.rewrite(base, self._change), *attributes)
            case s.Uncertain(base, route) if not route.climbs:
                if isinstance(base, s.Uncertain):
                    self._check_nested(part, base, route.automaton)
                inner = s.rewrite(part, lambda each: None if each is part else self._change(each))
                return self._uncertain(inner) if inner.base == base else inner
        return None

    def _argument(self, argument: s.Designator | None) -> s.Designator | None:
        try:
            return argument and s.rewrite(argument, self._change)
        except _Suppressed:
            return None

    def _uncertain(self, path: s.Uncertain) -> s.Designator:
        """Each of its strings is rewritten as a plain path would be."""
        rest = path.route.automaton
        fitting: list[tuple[Rewrite, tuple[str, ...], list[_Match]]] = []
        for rewrite in self.rewrites:
            if (prefix := _beyond(path.base, rewrite.old)) and (matches := _matches(rest, prefix)):
                fitting.append((rewrite, prefix, matches))
                rest = _without(rest, prefix)
        if not fitting:
            return path
        if not rest.finals and all(rewrite.new == NULL for rewrite, _, _ in fitting):
            raise _Suppressed

        bases, branches = ([path.base], [rest]) if rest.finals else ([], [])
        for rewrite, prefix, matches in fitting:
            if rewrite.new == NULL:
                raise rewrite.refusal(path, "it would remove only some of the paths")
            base, attributes = _divided(rewrite.new, path.base)
            bases.append(base)
            if base != bases[0]:
                raise rewrite.refusal(path, "the paths would no longer start from one place")
            for steps, ends in matches:
                if (renamed := _renamed(steps, attributes)) is None:
                    raise rewrite.refusal(path, "a star or an off-path constraint would lose its step")
                branches.append(automata.sequence([_in_a_row(renamed), ends]))
            is_spelt_out = len(bases) == 1 and path.written[: len(prefix)] == prefix
            written = (*attributes, *path.written[len(prefix) :]) if is_spelt_out else ()
        return self.designators.uncertain(bases[0], automata.choice(branches), written)

    def _check_nested(self, whole: s.Designator, inner: s.Uncertain, outer: Paths) -> None:
        """In `((^ XCOMP*) OBJ)`, neither path by itself has all that `(^ OBJ)` matches."""
        for rewrite in self.rewrites:
            prefix = _beyond(inner.base, rewrite.old) or ()
            for cut in range(len(prefix)):
                can_end = any(0 in ends.finals for _, ends in _matches(inner.route.automaton, prefix[:cut]))
                if can_end and _matches(outer, prefix[cut:]):
                    raise rewrite.refusal(whole, "one path is inside another", "write them as one path")


def _beyond(start: s.Designator, whole: s.Designator) -> tuple[str, ...] | None:
    """The attributes that lead from one designator to the other, if any do."""
    (base, first), (other, second) = _plain(start), _plain(whole)
    return second[len(first) :] if base == other and second[: len(first)] == first else None


def _plain(designator: s.Designator) -> tuple[s.Designator, tuple[str, ...]]:
    return (designator.base, designator.attributes) if isinstance(designator, s.Path) else (designator, ())


def _divided(whole: s.Designator, preferred: s.Designator) -> tuple[s.Designator, tuple[str, ...]]:
    """As a base and attributes."""
    return _plain(whole) if (rest := _beyond(preferred, whole)) is None else (preferred, rest)


def _in_a_row(steps: Iterable[s.Step]) -> Paths:
    return automata.sequence(list(map(automata.single, steps)))


def _takes(step: s.Step, attribute: str) -> bool:
    is_covered = step.attribute == s.ANY and s.is_ordinary(attribute) and attribute not in step.excluded
    return not step.upward and (step.attribute == attribute or is_covered)


def _matches(paths: Paths, prefix: Sequence[str]) -> list[_Match]:
    found: list[tuple[tuple[s.Step, ...], int]] = [((), 0)]
    for attribute in prefix:
        found = [
            ((*steps, step), to)
            for steps, state in found
            for step, to in paths.arcs[state]
            if _takes(step, attribute)
        ]
        enforce(in_force(), "states", len(found), "what the lexical rules make of a path")
    return [
        _Match(steps, automata.explore(state, paths.arcs.__getitem__, paths.finals.__contains__))
        for steps, state in found
    ]


def _without(paths: Paths, prefix: Sequence[str]) -> Paths:
    """The paths that do not begin with the prefix."""

    def moves(at: tuple[int, int | None]) -> Iterable[tuple[s.Step, tuple[int, int | None]]]:
        state, matched = at
        for step, to in paths.arcs[state]:
            if matched is None or not _takes(step, prefix[matched]):
                yield step, (to, None)
                continue
            if step.attribute == s.ANY:
                yield step._replace(excluded=(*step.excluded, prefix[matched])), (to, None)
            if matched + 1 < len(prefix):
                yield _named(step, prefix[matched]), (to, matched + 1)

    start: tuple[int, int | None] = 0, 0
    return automata.minimize(automata.explore(start, moves, lambda at: at[0] in paths.finals))


def _named(step: s.Step, attribute: str) -> s.Step:
    """A case of `?` is marked as `routes` marks it, so that it is not taken for a gap."""
    return step._replace(attribute=attribute, excluded=(s.ANY,) if step.attribute == s.ANY else ())


def _renamed(steps: tuple[s.Step, ...], attributes: tuple[str, ...]) -> list[s.Step] | None:
    """None, if what is said of the old steps has no place among the new ones."""
    if len(steps) == len(attributes):
        return list(map(_named, steps, attributes))
    *earlier, last = steps
    if any(step.off_path or step.starred != last.starred for step in earlier):
        return None
    if last.off_path and (not attributes or s.OFF_PATH_HOLDER in s.parts_of(last.off_path)):
        return None
    leading = [s.Step(each, starred=last.starred) for each in attributes[:-1]]
    return leading + [_named(last, each) for each in attributes[-1:]]
