"""The regular languages of uncertain paths."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from subg.chart import automata
from subg.chart.automata import Automaton
from subg.formalisms.lfg.schemata import ANY, MEMBER, TO_MEMBERS, Step, conjoin, is_ordinary

Paths = Automaton[Step]

_LEAVE_A_SET = Step(MEMBER, upward=True)


def repeat(paths: Paths, least: int, most: int | None) -> Paths:
    """The rounds that have no bound are starred."""
    if most is not None:
        return automata.repeat(paths, least, most)
    starred = automata.relabel(paths, lambda step: [step._replace(starred=True)])
    return automata.sequence([automata.repeat(paths, least, least), automata.repeat(starred, 0, None)])


def difference(kept: Paths, removed: Paths) -> Paths:
    """Paths are compared by their attributes alone."""
    names = _names([kept, removed])
    kept, removed = _spelt_out(kept, names), _spelt_out(removed, names)

    def moves(at: tuple[int, frozenset[int]]) -> Iterable[tuple[Step, tuple[int, frozenset[int]]]]:
        others = [arc for state in at[1] for arc in removed.arcs[state]]
        for step, target in kept.arcs[at[0]]:
            yield step, (target, frozenset(to for other, to in others if other.attribute == step.attribute))

    return automata.explore(
        (0, frozenset({0})), moves, lambda at: at[0] in kept.finals and at[1].isdisjoint(removed.finals)
    )


def intersection(first: Paths, second: Paths) -> Paths:
    """A step has the off-path constraints of both sides, and is starred only if it is on both."""
    names = _names([first, second])
    first, second = _spelt_out(first, names), _spelt_out(second, names)

    def both(one: Step, other: Step) -> Step:
        constraints = [each.off_path for each in (one, other) if each.off_path]
        return one._replace(
            off_path=conjoin(constraints) if constraints else None,
            starred=one.starred and other.starred,
            excluded=one.excluded and other.excluded,
        )

    def moves(at: tuple[int, int]) -> Iterable[tuple[Step, tuple[int, int]]]:
        for one, to in first.arcs[at[0]]:
            for other, further in second.arcs[at[1]]:
                if one.attribute == other.attribute:
                    yield both(one, other), (to, further)

    return automata.explore((0, 0), moves, lambda at: at[0] in first.finals and at[1] in second.finals)


def unambiguous(paths: Paths, is_governable: Callable[[str], object]) -> Paths:
    """The same paths, each with one way through the automaton."""
    paths = _spelt_out(_ending_in_gaps(paths, is_governable), _names([paths]))
    paths = automata.relabel(
        paths, lambda step: [step if step.attribute == ANY else step._replace(excluded=())]
    )
    if any(step.upward for step in paths.labels()):
        return automata.minimize(_leaving_sets(paths))
    return automata.minimize(_with_fewest_stars(paths))


def _ending_in_gaps(paths: Paths, is_governable: Callable[[str], object]) -> Paths:
    """A last step that names a governable function needs no star: coherence holds it to what a PRED supplies."""
    end = len(paths.arcs)

    def is_gap(step: Step) -> bool:
        is_named = is_ordinary(step.attribute) and not step.excluded
        return step.starred and not step.upward and is_named and bool(is_governable(step.attribute))

    arcs = [
        [
            *each,
            *(
                (step._replace(starred=False), end)
                for step, to in each
                if to in paths.finals and is_gap(step)
            ),
        ]
        for each in paths.arcs
    ]
    return Automaton([*arcs, []], paths.finals | {end})


def _names(languages: Iterable[Paths]) -> list[str]:
    steps = (step for each in languages for step in each.labels())
    return sorted({name for step in steps for name in (step.attribute, *step.excluded) if is_ordinary(name)})


def _spelt_out(paths: Paths, names: Collection[str]) -> Paths:
    """Afterwards `?` stands only for attributes that no other step names. Its other cases exclude `?`."""

    def cases(step: Step) -> list[Step]:
        if step.attribute != ANY:
            return [step]
        named = [
            step._replace(attribute=name, excluded=(ANY,)) for name in names if name not in step.excluded
        ]
        return [*named, step._replace(excluded=tuple(names))]

    return automata.relabel(paths, cases)


def _leaving_sets(paths: Paths) -> Paths:
    """An inside-out path may leave any number of sets before each attribute. It builds nothing, starred or not."""

    def moves(at: tuple[int, bool]) -> Iterable[tuple[Step, tuple[int, bool]]]:
        state, has_left = at
        for step, target in paths.arcs[state]:
            if step.attribute != MEMBER:
                yield _LEAVE_A_SET, (state, True)
            if step.attribute != MEMBER or not has_left:
                yield step._replace(starred=False), (target, False)

    return automata.explore((0, False), moves, lambda at: at[0] in paths.finals and not at[1])


class _Matches(NamedTuple):
    """The states that a path has reached, by where its last starred step was."""

    anywhere: frozenset[int]
    is_starred: bool
    """Whether every step so far is."""
    here: frozenset[int]
    """With the last star where the new automaton has its last."""
    earlier: frozenset[int]


def _with_fewest_stars(paths: Paths) -> Paths:
    """Spell each path with stars up to the earliest place that its last star can have, and none after.

    If the value there exists, so do those before it. So this asks just what the most lenient match does.

    One beginning may thus be spelt in several ways, by what follows it. But each member of a set goes on in
    its own way. So just one of those spellings has an arc `TO_MEMBERS`, which leads to all that may follow.
    """

    def after(states: Iterable[int], label: Step) -> frozenset[int]:
        return frozenset(to for state in states for step, to in paths.arcs[state] if step == label)

    def moves(at: _Matches) -> Iterable[tuple[Step, _Matches]]:
        steps = (step for state in sorted(at.anywhere) for step, _ in paths.arcs[state])
        for plain in dict.fromkeys(step._replace(starred=False) for step in steps):
            starred = plain._replace(starred=True)
            by_star, without = after(at.anywhere, starred), after(at.anywhere, plain)
            if here := after(at.here, plain):
                yield plain, _Matches(by_star | without, False, here, after(at.earlier, plain))
            if at.is_starred:
                yield starred, _Matches(by_star | without, True, by_star, without)
        if goes_on(at.here) and not goes_on(at.earlier):
            yield TO_MEMBERS, start(at.anywhere)

    def goes_on(states: Iterable[int]) -> bool:
        return any(not step.picks for state in states for step, _ in paths.arcs[state])

    def start(states: frozenset[int]) -> _Matches:
        return _Matches(states, True, states, frozenset())

    def is_final(at: _Matches) -> bool:
        return not at.here.isdisjoint(paths.finals) and at.earlier.isdisjoint(paths.finals)

    return automata.explore(start(frozenset({0})), moves, is_final)
