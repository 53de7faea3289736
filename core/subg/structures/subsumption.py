"""Whether one finished structure subsumes another: whether its nodes and variables map into the other's."""

from __future__ import annotations

from subg.structures.atoms import ANONYMOUS, is_variable, same_atom, split_term
from subg.structures.graphs import SLASH, Graph, Ref, Slot
from subg.support.errors import SubgError


def subsumes(general: Graph, specific: Graph) -> bool:
    doubts = _compare(general, specific, pair_members=False)
    if not doubts:
        return doubts is not None
    # Pairing members in order is one way among many, so its success is a proof and its failure is none.
    if _compare(general, specific, pair_members=True) == []:
        return True
    raise doubts[0]


def _compare(general: Graph, specific: Graph, pair_members: bool) -> list[SubgError] | None:
    """None if there is no such map. Otherwise, whatever had to be left undecided."""
    doubts: list[SubgError] = []
    images: dict[Slot, Slot] = {}
    pairs: list[tuple[Slot, Slot]] = [(Ref(0), Ref(0))]
    for left, right in pairs:
        if left == ANONYMOUS:
            continue
        if left in images:
            if not _one_value(images[left], right):
                return None
        elif is_variable(left):
            images[left] = right
        elif isinstance(left, Ref):
            if not isinstance(right, Ref):
                return None
            images[left] = right
            one, other = general[left.node], specific[right.node]
            for attribute, slot in one.arcs.items():
                if attribute in other.arcs or attribute == SLASH:
                    pairs.append((slot, other.arcs.get(attribute, False)))
                elif other.members:
                    hint = "only a grammar knows whether the members' values count"
                    doubts.append(SubgError(f"cannot tell whether a set has {attribute}", hint=hint))
                else:
                    return None
            if SLASH in other.arcs and SLASH not in one.arcs:
                pairs.append((False, other.arcs[SLASH]))
            if one.members and not other.members:
                return None
            if pair_members and len(one.members) == len(other.members):
                pairs += zip(one.members, other.members, strict=True)
            elif one.members:
                hint = "nothing says which of their members correspond"
                doubts.append(SubgError("cannot tell whether one set subsumes another", hint=hint))
        elif isinstance(right, Ref) or is_variable(right):
            return None
        else:
            (around, variables), (others_around, others) = split_term(left), split_term(right)
            if not variables:
                if not same_atom(left, right):
                    return None
            elif around == others_around:
                pairs += zip(variables, others, strict=True)
            else:
                hint = "a term with variables is held as text"
                doubts.append(SubgError(f"cannot tell whether the term {left} subsumes {right}", hint=hint))
    return doubts


def _one_value(first: Slot, second: Slot) -> bool:
    if isinstance(first, Ref) or isinstance(second, Ref):
        return first == second
    return first != ANONYMOUS and same_atom(first, second)
