"""What a path's regular expression allows, by partial derivatives."""

import re
from functools import lru_cache

from tests.oracle.lfg.notation import (
    NONDISTRIBUTIVE,
    Anchor,
    Choice,
    Computed,
    Difference,
    Path,
    Repeat,
    Sequence,
    Step,
    data,
)

EMPTY = Sequence(())

remembered = lru_cache(maxsize=10_000)


@data
class _Starred:
    """What remains of one round of a star."""

    body: object


def is_part_of_form(label):
    return bool(re.fullmatch(r"FN|(NOT)?ARG\d+", label))


@remembered
def is_ordinary(label):
    return label not in ("$", "?") and not label.endswith("::") and not is_part_of_form(label)


def is_distributive(label):
    return label not in ("$", "?", *NONDISTRIBUTIVE) and not label.endswith("::")


def may_stop(steps):
    match steps:
        case Step():
            return False
        case Sequence(items):
            return all(map(may_stop, items))
        case Choice(items):
            return any(map(may_stop, items))
        case Repeat(body, operator):
            return operator != "+" or may_stop(body)
        case _Starred(body):
            return may_stop(body)
        case Difference(kept, dropped):
            return may_stop(kept) and not may_stop(dropped)


def _then(first, rest):
    items = (*(first.items if isinstance(first, Sequence) else [first]), *rest)
    return items[0] if len(items) == 1 else Sequence(items)


@remembered
def moves(steps, label=None):
    """Each (step, is it starred, what is left) that reads the label. With no label, each that reads any."""
    found = []
    match steps:
        case Step():
            if label in (None, steps.label) or (steps.label == "?" and is_ordinary(label)):
                found = [(steps, False, EMPTY)]
        case Sequence(items):
            for at, item in enumerate(items):
                found += [
                    (step, star, _then(rest, items[at + 1 :])) for step, star, rest in moves(item, label)
                ]
                if not may_stop(item):
                    break
        case Choice(items):
            found = [move for item in items for move in moves(item, label)]
        case Repeat(body, "?"):
            found = moves(body, label)
        case Repeat(body, "+"):
            found = moves(Sequence((body, Repeat(body, "*"))), label)
        case Repeat(body, "*"):
            found = [(step, True, _then(_starred(rest), [steps])) for step, _, rest in moves(body, label)]
        case _Starred(body):
            found = [(step, True, _starred(rest)) for step, _, rest in moves(body, label)]
        case Difference(kept, dropped):
            left = Choice(tuple(sorted({rest for _, _, rest in moves(dropped, label)}, key=repr)))
            found = [(step, star, Difference(rest, left)) for step, star, rest in moves(kept, label)]
    return tuple(dict.fromkeys(found))


def _starred(steps):
    return steps if steps == EMPTY or isinstance(steps, _Starred) else _Starred(steps)


def after(steps, label, off_path):
    """All that may follow a step."""
    rests = (rest for step, _, rest in moves(steps, label) if step.off_path == off_path)
    return Choice(tuple(dict.fromkeys(rests)))


def first_steps(steps):
    return list(dict.fromkeys(step for step, _, _ in moves(steps)))


def _inside_out(steps):
    match steps:
        case Step(label):
            return steps if label == "$" else Sequence((Repeat(Step("$"), "*"), steps))
        case Sequence(items):
            return Sequence(tuple(map(_inside_out, reversed(items))))
        case Choice(items):
            return Choice(tuple(map(_inside_out, items)))
        case Repeat(body, operator):
            return Repeat(_inside_out(body), operator)
        case Difference(kept, dropped):
            return Difference(_inside_out(kept), _inside_out(dropped))


@remembered
def walked(path):
    """The steps in the order of walking. An upward attribute may first leave any number of sets."""
    return _inside_out(path.steps) if path.upward else path.steps


def _is_finite(steps):
    match steps:
        case Step(label):
            return label not in ("$", "?") and not steps.off_path
        case Sequence(items) | Choice(items):
            return all(map(_is_finite, items))
        case Repeat(body, operator):
            return operator == "?" and _is_finite(body)
        case Difference(kept, dropped):
            return _is_finite(kept) and _is_finite(dropped)


@remembered
def searches(path):
    return path.upward or not _is_finite(path.steps)


def _strings(steps):
    found = [()] * may_stop(steps)
    for first in first_steps(steps):
        rests = [rest for step, _, rest in moves(steps, first.label) if step == first]
        found += [(first, *string) for rest in rests for string in _strings(rest)]
    return list(dict.fromkeys(found))


def searching(designator):
    """The same designator, made to search if it has several paths. An empty round of a star does that."""
    if isinstance(designator, Path) and not searches(designator) and len(_strings(designator.steps)) > 1:
        return Path(designator.base, Sequence((designator.steps, _Starred(EMPTY))))
    return designator


@remembered
def variants(designator):
    """The designators that a finite path is a disjunction of. In them, it is a `Sequence` of `Step`s."""
    match designator:
        case Path(base, steps, upward):
            strings = [steps] if searches(designator) else [Sequence(each) for each in _strings(steps)]
            return [Path(start, string, upward) for start in variants(base) for string in strings]
        case Computed(base, attribute):
            return [Computed(start, name) for start in variants(base) for name in variants(attribute)]
    return [designator]


def plain(designator):
    """The anchor and attributes of a path that has no choice and no constraint, or else None."""
    if isinstance(designator, Anchor):
        return designator, ()
    if not isinstance(designator, Path) or searches(designator) or not (base := plain(designator.base)):
        return None
    steps = designator.steps.items if isinstance(designator.steps, Sequence) else [designator.steps]
    if all(isinstance(step, Step) for step in steps):
        return base[0], (*base[1], *(step.label for step in steps))
    return None


def _innermost(designator):
    while isinstance(designator, Path) and isinstance(designator.base, Path):
        designator = designator.base
    return designator


def joint_anchor(left, right):
    """The anchor of two sides that are paths from the same one, or else None."""
    left, right = _innermost(left), _innermost(right)
    are_paths = isinstance(left, Path) and isinstance(right, Path)
    return left.base if are_paths and isinstance(left.base, Anchor) and left.base == right.base else None


@remembered
def common_step(left, right):
    """The attribute that two longer plain paths begin with, and what remains of each; or else None."""
    sides = plain(left), plain(right)
    if all(side and len(side[1]) > 1 for side in sides) and sides[0][1][0] == sides[1][1][0]:
        return sides[0][1][0], *(Path(base, Sequence(tuple(map(Step, each[1:])))) for base, each in sides)
    return None


@remembered
def begins_distributively(designator):
    path = _innermost(designator)
    if path.upward or may_stop(path.steps):
        return False
    return all(is_distributive(step.label) for step in first_steps(path.steps))


def _may_end_in_member(steps):
    match steps:
        case Step(label):
            return label == "$"
        case Sequence(items):
            return any(
                _may_end_in_member(item) and may_stop(Sequence(items[at + 1 :]))
                for at, item in enumerate(items)
            )
        case Choice(items):
            return any(map(_may_end_in_member, items))
        case Repeat(inner) | Difference(inner):
            return _may_end_in_member(inner)


@remembered
def container(designator):
    """`(^ A)` for `(^ A $)`. None if the designator does not end in a step down to a member."""
    if not isinstance(designator, Path) or designator.upward or not _may_end_in_member(designator.steps):
        return None
    *others, last = designator.steps.items if isinstance(designator.steps, Sequence) else [designator.steps]
    if last != Step("$"):
        raise NotImplementedError(f"only some paths of {designator} end in a member")
    return Path(designator.base, Sequence(tuple(others))) if others else designator.base
