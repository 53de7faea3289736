"""Definitions as *programs*: the statements that the kernel makes true of a node."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Container, Mapping, Sequence

from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels.unification import HAS_ARC, HAS_TYPE, INHERITS, IS_SAME
from subg.formalisms.hpsg.tdl.syntax import Definition
from subg.support.errors import did_you_mean


def role_type(role: str, setting: Callable[[str], str], types: Container[str]) -> str:
    """The grammar's name for `list`, `cons`, `null`, `diff-list` or `token`. It may have no such type."""
    return setting(f"{role}-type").lower() or (role if role in types else f"*{role}*")


def program_of(
    heap: Heap,
    types: Mapping[str, int],
    role: Callable[[str], str],
    definitions: Sequence[Definition],
    parents: Sequence[int] = (),
) -> array[int]:
    """A statement for each parent, and then one for each of the definitions' own."""
    features = heap.feature_numbers
    program = [number for parent in parents for number in (INHERITS, 0, parent)]
    before = made = 0
    for definition in definitions:
        for each in definition.statements:
            kind, node, said, _ = each
            node += node and before
            if kind == "arc":
                if said not in features:
                    message = f"no type introduces the feature {said}"
                    raise definition.error(message, each, did_you_mean(str(said), features))
                program += HAS_ARC, node, features[str(said)]
                made += 1
            elif isinstance(said, int):
                program += IS_SAME, node, said and said + before
            elif kind == "string":
                program += HAS_TYPE, node, heap.string(said)
            elif (name := said or role(kind)) in types:
                program += HAS_TYPE, node, types[name]
            else:
                raise definition.error(f"no type named {name}", each, did_you_mean(name, types))
        before = made
    return array("i", program)
