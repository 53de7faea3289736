"""Trying every sequence of choices, by running the whole computation again for each."""

from typing import NamedTuple

from tests.oracle.lfg.structure import Failure, Node


class OverBudget(Exception):
    """The sentence is too much work for brute force."""


class Budget:
    def __init__(self, steps):
        self.left = steps

    def spend(self):
        self.left -= 1
        if self.left < 0:
            raise OverBudget


def every_way(attempt):
    """The result of `attempt(choose)` for each way to answer its calls of `choose` that does not fail."""
    agenda, given, made = [()], (), []

    def choose(options):
        if not options:
            raise Failure
        if len(made) < len(given):
            made.append(given[len(made)])
        else:
            agenda.extend((*made, index) for index in range(1, len(options)))
            made.append(0)
        return options[made[-1]]

    while agenda:
        given, made = agenda.pop(), []
        try:
            yield attempt(choose)
        except Failure:
            continue


class Named(NamedTuple):
    """A node, with the address that it had when a decision was made about it."""

    node: Node
    address: object


def namer(anchors):
    """A function that names nodes by their first shortest path, which is the same in every run."""
    addresses = {}
    queue = [(node.now, (number,)) for number, node in enumerate(anchors)]
    for node, address in queue:
        if node not in addresses:
            addresses[node] = address
            queue += [(value.now, (*address, name)) for name, value in sorted(node.arcs.items())]
    # Only an atom or a form that is written as a member has no path.
    return lambda node: Named(node, node.atom or addresses.get(node, node.number))


def fingerprint(decisions):
    """What tells one parse from another. It is the same for all matchings of a walk to its expression."""

    def spelt(item, spell):
        if isinstance(item, Named):
            return spell(item)
        return tuple(spelt(each, spell) for each in item) if isinstance(item, tuple) else item

    finished = {spelt(each, lambda named: named.node.identity) for each in decisions}
    if len(dict(finished)) < len(finished):  # Two members chose differently, and then turned out to be one.
        raise Failure
    return frozenset(spelt(each, lambda named: named.address) for each in decisions)
