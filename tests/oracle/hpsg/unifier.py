"""Typed unification by the book. A type is the set of its named subtypes, and every constraint is spelt out."""

from functools import cache

TOP = "*top*"


class Clash(Exception):
    """Two types have no common subtype, or a structure has a cycle."""


class OverBudget(Exception):
    """The work may have no end."""


class Node:
    __slots__ = ("arcs", "type")

    def __init__(self, type, arcs=()):
        self.type, self.arcs = type, dict(arcs)
        """The type is a frozenset of names, or the text of a string."""


class Types:
    def __init__(self, definitions, roles=(), most_steps=5000):
        """`definitions` has the statements of each type: one list for its definition, and one for each addendum."""
        self.definitions = {TOP: [], "string": [], **definitions}
        self.roles, self.most_steps = dict(roles), most_steps
        parents = {
            name: {each.said for part in parts for each in part if each.kind == "type" and not each.node}
            for name, parts in self.definitions.items()
        }
        self._above, below = {}, {name: set() for name in parents}
        for name in parents:
            above = self._above[name] = list({name: 0, TOP: 0})
            for each in above:
                above += sorted(parents[each].difference(above))
                below[each].add(name)
        self.named = {name: frozenset(each) for name, each in below.items()}
        self.introducers = {}
        for name in sorted(parents, key=lambda name: len(below[name])):
            for part in self.definitions[name]:
                for each in part:
                    if each.kind == "arc" and not each.node:
                        self.introducers[each.said] = self.named[name]
        self._constraints = {}
        self.meet = cache(self._meet)

    def _meet(self, one, other):
        """Empty or None if there is none. A string is below every type that `string` is below."""
        if isinstance(other, str):
            one, other = other, one
        if isinstance(one, str):
            return one if (one == other if isinstance(other, str) else "string" in other) else None
        return one if one <= other else other if other <= one else one & other or None

    def constraint(self, type):
        """What all the types at or above this one say."""
        if isinstance(type, str):
            return Node(type)
        if type not in self._constraints:
            self._constraints[type] = None
            try:
                self._constraints[type] = self._expand(type)
            except (Clash, OverBudget):
                del self._constraints[type]
                raise
        if self._constraints[type] is None:
            raise OverBudget("a constraint contains itself")
        return self._constraints[type]

    def _expand(self, type):
        work, root = Unification(self), Node(type)
        above = [name for name in self._above[min(type)] if type <= self.named[name]]
        inherited = [name for name in above if type != self.named[name]]
        for name in inherited:
            if not any(self.named[other] < self.named[name] for other in inherited):
                work.unify(root, work.fresh(self.named[name]))
        for name in above:
            for statements in self.definitions[name] if type == self.named[name] else ():
                work.describe(root, statements)
        return work.result(root)

    def instance(self, parts):
        work, root = Unification(self), Node(self.named[TOP])
        for statements in parts:
            work.describe(root, statements)
        return work.result(root)


class Unification:
    """It leaves its inputs as they are, and notes which new node stands for which old ones."""

    def __init__(self, types):
        self._types, self._merged = types, {}

    def find(self, node):
        while node in self._merged:
            node = self._merged[node]
        return node

    def fresh(self, type):
        return Unification(self._types).result(self._types.constraint(type))

    def unify(self, first, second):
        pairs = [(first, second)]
        for steps, pair in enumerate(pairs):
            if steps > self._types.most_steps:
                raise OverBudget("a unification goes on and on")
            one, other = map(self.find, pair)
            if one is other:
                continue
            if (type := self._types.meet(one.type, other.type)) is None:
                raise Clash
            both = self._merged[one] = self._merged[other] = Node(type, one.arcs)
            for feature, value in other.arcs.items():
                if both.arcs.setdefault(feature, value) is not value:
                    pairs.append((both.arcs[feature], value))
            if type not in (one.type, other.type):
                pairs.append((both, self.fresh(type)))

    def describe(self, root, statements):
        types, nodes = self._types, [root]
        for kind, number, said, _ in statements:
            if kind == "arc":
                nodes.append(Node(types.named[TOP]))
                introducer = types.introducers[said]
                if types.meet(self.find(nodes[number]).type, introducer) != self.find(nodes[number]).type:
                    self.unify(nodes[number], self.fresh(introducer))
                self.unify(nodes[number], Node(types.named[TOP], {said: nodes[-1]}))
            elif kind == "same":
                self.unify(nodes[number], nodes[said])
            else:
                type = said if kind == "string" else types.named[said or types.roles.get(kind, kind)]
                if types.meet(self.find(nodes[number]).type, type) != self.find(nodes[number]).type:
                    self.unify(nodes[number], self.fresh(type))

    def result(self, root):
        """A copy that shares no node with anything."""
        copies = {}

        def copy(node):
            node = self.find(node)
            if node not in copies:
                copies[node] = None
                copies[node] = Node(node.type, {feature: copy(each) for feature, each in node.arcs.items()})
            if copies[node] is None:
                raise Clash
            return copies[node]

        return copy(root)


def members(node):
    """Those of a list, as far as it is known."""
    found = []
    while "FIRST" in node.arcs:
        found.append(node.arcs["FIRST"])
        node = node.arcs["REST"]
    return found
