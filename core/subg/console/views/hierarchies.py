"""Type hierarchies, and the probabilities of their refinements."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.text import Text

from subg.console.output import printable
from subg.formalisms.hpsg.ale.writing import write_restriction
from subg.formalisms.hpsg.brew.space import JUST
from subg.formats.dot import quoted

if TYPE_CHECKING:
    from subg.formalisms.hpsg.brew.mass import Mass
    from subg.formalisms.hpsg.signature import Signature

_TYPE, _ATTRIBUTE, _LINE = "bold", "cyan", "dim"


def _restrictions(signature: Signature, name: str) -> list[str]:
    return [write_restriction(*each) for each in signature.hierarchy.restrictions(name)]


def draw_hierarchy(signature: Signature) -> Text:
    """An outline. As in TRALE, a type that was drawn before is marked with `&`, and not drawn again."""
    lines, drawn = [], set()
    stack = [(signature.root, "", "")]
    while stack:
        name, lead, indent = stack.pop()
        if name in drawn:
            lines.append(Text(f"{lead}&{printable(name)}", _LINE))
            continue
        drawn.add(name)
        own = "".join(f" {printable(each)}" for each in _restrictions(signature, name))
        lines.append(Text.assemble((lead, _LINE), (printable(name), _TYPE), (own, _ATTRIBUTE)))
        for index, child in enumerate(reversed(signature.subtypes(name))):
            stack.append((child, indent + ("├ " if index else "└ "), indent + ("│ " if index else "  ")))
    return Text("\n").join(lines)


def hierarchy_dot(signature: Signature) -> str:
    numbers = {name: number for number, name in enumerate(signature.types)}
    lines = [
        f"  t{n} [label={quoted(name, *_restrictions(signature, name))}];" for name, n in numbers.items()
    ]
    lines += [
        f"  t{n} -> t{numbers[child]};" for name, n in numbers.items() for child in signature.subtypes(name)
    ]
    return "\n".join(["digraph types {", "  node [shape=box];", *lines, "}"])


def introduced(signature: Signature, general: str, specific: str) -> dict[str, str]:
    """The attributes that a refinement adds or narrows."""
    if specific == JUST + general:
        return {}
    before = signature.appropriate(general)
    return {
        name: value for name, value in signature.appropriate(specific).items() if before.get(name) != value
    }


def describe_mass(mass: Mass | None) -> Iterator[str]:
    if not mass:
        return
    is_sampled = mass.standard_error is not None
    note = f" (estimated by sampling; standard error {mass.standard_error:.2g})" if is_sampled else ""
    yield f"Mass on finite, legal structures: {mass.finite:.6g}{note}"
    if mass.endless:
        yield f"Lost to endless recursion: {mass.endless:.6g}"
    if mass.intransitive:
        yield f"Lost to intransitive equations: {mass.intransitive:.6g}"
