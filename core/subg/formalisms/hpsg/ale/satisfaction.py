"""From a description to the most general well-typed graph that satisfies it."""

from __future__ import annotations

from collections import defaultdict

from subg.formalisms.hpsg.ale.descriptions import Description, Statement
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.unifier import Unifier
from subg.support.errors import DataError, did_you_mean


def most_general_satisfier(hierarchy: Hierarchy, description: Description) -> Graph:
    hierarchy.require_sound()
    unifier = Unifier(hierarchy)
    nodes: dict[int, int] = defaultdict(unifier.add, {0: unifier.add()})
    variables: dict[str, int] = {}
    attributes: list[Statement] = []
    for statement in description.statements():
        node, name = nodes[statement.node], statement.name
        try:
            if statement.kind == "type":
                unifier.narrow(node, hierarchy.known(name))
            elif statement.kind == "variable":
                unifier.merge(variables.setdefault(name, node), node)
            elif name in hierarchy.ranks:
                nodes[statement.other] = unifier.value(node, name)
                attributes.append(statement)
            else:
                raise DataError(f"no attribute named {name}", hint=did_you_mean(name, hierarchy.attributes))
        except DataError as error:
            raise DataError(error.message, description.locate(statement), error.hint) from None
    for statement in attributes:
        if statement.name not in hierarchy.appropriate(unifier.types[unifier.find(nodes[statement.node])]):
            owners = " or ".join(sorted(hierarchy.introducers[statement.name]))
            message = f"{statement.name} could belong to {owners}"
            raise DataError(message, description.locate(statement), "name the type that is meant")
    return unifier.finish()
