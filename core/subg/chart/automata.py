"""Finite automata, for the regular languages of daughters and of attribute paths."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from subg.support.limits import enforce, in_force

L = TypeVar("L", bound=Hashable)
S = TypeVar("S", bound=Hashable)

# Optional parts in a row need few states, but an arc from each to all that follow.
_ARCS_FOR_A_STATE = 20
_WHAT = "the automaton of this regular expression"


@dataclass(frozen=True, eq=False)
class Automaton(Generic[L]):
    """State 0 is the start. Every arc has a label."""

    arcs: Sequence[Sequence[tuple[L, int]]]
    finals: frozenset[int]

    def stops(self, state: int) -> bool:
        """Whether it accepts there, and can go no further."""
        return not self.arcs[state] and state in self.finals

    def labels(self) -> list[L]:
        return list(dict.fromkeys(label for arcs in self.arcs for label, _ in arcs))

    def reachable(self, state: int) -> set[int]:
        """The states that one or more arcs lead to."""
        found: set[int] = set()
        stack = [state]
        while stack:
            fresh = {target for _, target in self.arcs[stack.pop()]} - found
            found |= fresh
            stack += fresh
        return found


def explore(
    start: S, moves: Callable[[S], Iterable[tuple[L, S]]], final: Callable[[S], bool]
) -> Automaton[L]:
    """The automaton of the states that `moves` reaches."""
    numbers, states = {start: 0}, [start]
    arcs: list[list[tuple[L, int]]] = []
    limits, size = in_force(), 0
    for state in states:
        arcs.append(leaving := [])
        for label, target in dict.fromkeys(moves(state)):
            if (number := numbers.get(target)) is None:
                number = numbers[target] = len(states)
                states.append(target)
            leaving.append((label, number))
        size += len(leaving)
        enforce(limits, "states", max(len(states), size // _ARCS_FOR_A_STATE), _WHAT)
    return Automaton(arcs, frozenset(number for state, number in numbers.items() if final(state)))


def empty() -> Automaton[L]:
    """Accepts the empty string alone."""
    return Automaton([[]], frozenset({0}))


def single(label: L) -> Automaton[L]:
    return Automaton([[(label, 1)], []], frozenset({1}))


def sequence(parts: Sequence[Automaton[L]]) -> Automaton[L]:
    def moves(at: tuple[int, int]) -> Iterable[tuple[L, tuple[int, int]]]:
        first, state = at
        for index in range(first, len(parts)):
            yield from ((label, (index, target)) for label, target in parts[index].arcs[state])
            if state not in parts[index].finals:
                return
            state = 0

    def final(at: tuple[int, int]) -> bool:
        return at[1] in parts[at[0]].finals and all(0 in part.finals for part in parts[at[0] + 1 :])

    return explore((0, 0), moves, final) if len(parts) > 1 else parts[0] if parts else empty()


def choice(parts: Sequence[Automaton[L]]) -> Automaton[L]:
    """The parts share the state where they stop, since `ignore` and intersection multiply states."""

    def moves(at: tuple[tuple[int, int], ...]) -> Iterable[tuple[L, tuple[tuple[int, int], ...]]]:
        return (
            (label, () if parts[index].stops(target) else ((index, target),))
            for index, state in at
            for label, target in parts[index].arcs[state]
        )

    def final(at: tuple[tuple[int, int], ...]) -> bool:
        return any(state in parts[index].finals for index, state in at) if at else bool(parts)

    return explore(tuple((index, 0) for index in range(len(parts))), moves, final)


def repeat(part: Automaton[L], least: int, most: int | None) -> Automaton[L]:
    """From `least` to `most` strings of the language in a row; any number, if `most` is None."""
    enforce(in_force(), "states", max(least, most or 0), _WHAT)
    if most is not None:
        return sequence([part] * least + [choice([part, empty()])] * (most - least))

    def moves(state: int) -> Iterable[tuple[L, int]]:
        again = part.arcs[0] if state < 0 or state in part.finals else ()
        return (*(part.arcs[state] if state >= 0 else ()), *again)

    return sequence([*[part] * least, explore(-1, moves, lambda state: state < 0 or state in part.finals)])


def shuffle(first: Automaton[L], second: Automaton[L]) -> Automaton[L]:
    def moves(at: tuple[int, int]) -> Iterable[tuple[L, tuple[int, int]]]:
        yield from ((label, (target, at[1])) for label, target in first.arcs[at[0]])
        yield from ((label, (at[0], target)) for label, target in second.arcs[at[1]])

    return explore((0, 0), moves, lambda at: at[0] in first.finals and at[1] in second.finals)


def ignore(main: Automaton[L], inserted: Automaton[L]) -> Automaton[L]:
    """The main language, with whole strings of the other inserted anywhere."""

    def inserting(state: int, inner: int) -> Iterable[tuple[L, tuple[int, int]]]:
        return ((label, (state, -1 if inserted.stops(to) else to)) for label, to in inserted.arcs[inner])

    def moves(at: tuple[int, int]) -> Iterable[tuple[L, tuple[int, int]]]:
        state, inner = at
        if inner < 0 or inner in inserted.finals:
            yield from ((label, (target, -1)) for label, target in main.arcs[state])
            yield from inserting(state, 0)
        if inner >= 0:
            yield from inserting(state, inner)

    return explore(
        (0, -1), moves, lambda at: at[0] in main.finals and (at[1] < 0 or at[1] in inserted.finals)
    )


def relabel(automaton: Automaton[L], labels_for: Callable[[L], Iterable[L]]) -> Automaton[L]:
    """Replace each arc by one for each new label."""
    new = {label: list(labels_for(label)) for label in automaton.labels()}
    return Automaton(
        [[(each, to) for label, to in arcs for each in new[label]] for arcs in automaton.arcs],
        automaton.finals,
    )


def determinize(automaton: Automaton[L]) -> Automaton[L]:
    """An automaton in which each string of labels has one path."""

    def moves(states: frozenset[int]) -> Iterable[tuple[L, frozenset[int]]]:
        targets: dict[L, set[int]] = {}
        for state in sorted(states):
            for label, target in automaton.arcs[state]:
                targets.setdefault(label, set()).add(target)
        return ((label, frozenset(found)) for label, found in targets.items())

    return explore(frozenset({0}), moves, lambda states: not states.isdisjoint(automaton.finals))


def minimize(automaton: Automaton[L]) -> Automaton[L]:
    """The smallest deterministic automaton with the same strings of labels, and no dead ends."""
    automaton = determinize(automaton)
    sources: list[list[int]] = [[] for _ in automaton.arcs]
    for state, leaving in enumerate(automaton.arcs):
        for _, target in leaving:
            sources[target].append(state)
    live, stack = set(automaton.finals), list(automaton.finals)
    while stack:
        fresh = set(sources[stack.pop()]) - live
        live |= fresh
        stack += fresh
    arcs = [[arc for arc in leaving if arc[1] in live] for leaving in automaton.arcs]

    classes = _equivalents(arcs, automaton.finals)
    return explore(
        0, lambda at: [(label, classes[to]) for label, to in arcs[at]], automaton.finals.__contains__
    )


def _equivalents(arcs: Sequence[Sequence[tuple[L, int]]], finals: frozenset[int]) -> dict[int, int]:
    """For each state, the first with the same future. Hopcroft's method keeps a long chain from being slow."""
    entering: list[list[tuple[L, int]]] = [[] for _ in arcs]
    for state, leaving in enumerate(arcs):
        for label, target in leaving:
            entering[target].append((label, state))
    blocks = [set(range(len(arcs))) - finals, set(finals)]
    block_of = [int(state in finals) for state in range(len(arcs))]
    splitters = [0, 1]
    while splitters:
        sources: dict[L, list[int]] = {}
        for label, state in (arc for target in blocks[splitters.pop()] for arc in entering[target]):
            sources.setdefault(label, []).append(state)
        for states in sources.values():
            touched: dict[int, set[int]] = {}
            for state in states:
                touched.setdefault(block_of[state], set()).add(state)
            for number, part in touched.items():
                if len(part) == len(blocks[number]):
                    continue
                blocks[number] -= part
                if len(part) > len(blocks[number]):
                    blocks[number], part = part, blocks[number]
                for state in part:
                    block_of[state] = len(blocks)
                splitters.append(len(blocks))
                blocks.append(part)
    firsts = [min(block, default=0) for block in blocks]
    return {state: firsts[number] for state, number in enumerate(block_of)}
