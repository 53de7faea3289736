"""A mutable graph of f-structures, whose cells may depend on context variables."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from subg.formalisms.lfg.cells import EMPTY, SET, Cell, Varying, join
from subg.formalisms.lfg.schemata import MEMBER, PRED
from subg.formalisms.lfg.visibility import EVERYTHING, Policy, members_key

Literal = tuple[int, frozenset[int]]
"""A variable, and the values for which the literal is true."""
Chooser = Callable[[Hashable, Sequence[Hashable]], int]
"""Picks among the options of a named decision. The name is None when only packing depends on it."""


class Decision(NamedTuple):
    """What was chosen, for rebuilding the f-structure. Where a variable decides, `option` is None."""

    name: Hashable
    option: Hashable
    variable: int | None = None


_NO_KEYS: frozenset[str] = frozenset()


class Clash(Exception):
    """The description has no solution."""


class Reach(Exception):
    """What happens next depends on something that was hidden."""


class Node:
    """A value. It exists only if its cell says so: until then it merely holds demands."""

    __slots__ = (
        "allowed",
        "arcs",
        "cell",
        "emptied",
        "forward",
        "governs",
        "linked",
        "lost",
        "members",
        "merged",
        "seals",
    )

    def __init__(self, cell: Cell | Varying = EMPTY) -> None:
        self.forward: Node | None = None
        self.cell = cell
        self.arcs: dict[str, Node] = {}
        self.members: list[Node] = []
        self.governs: frozenset[str] | None = None
        """The functions that a semantic form lists."""
        self.linked = False
        """Whether an equation names it. The members of a set then share it, and do not get a copy each."""
        self.allowed = EVERYTHING
        """The attributes of which nothing was hidden."""
        self.seals = _NO_KEYS
        """What the policy must open for the hidden attributes to be kept."""
        self.lost = _NO_KEYS
        """The attributes that it hung from when its members were simplified."""
        self.emptied = False
        """Whether members were dropped with no other left to stand for them."""
        self.merged = False
        """Whether members were dropped because they looked like others."""

    def find(self) -> Node:
        node = self
        while node.forward:
            node = node.forward
        return node

    def children(self) -> list[tuple[str, Node]]:
        return [
            (attribute, child.find() if child.forward else child) for attribute, child in self.arcs.items()
        ]

    def elements(self) -> list[Node]:
        return list(dict.fromkeys([member.find() for member in self.members])) if self.members else []


class Workspace:
    def __init__(self, policy: Policy, choose: Chooser, check_size: Callable[[int], None]) -> None:
        self.policy = policy
        self._choose = choose
        self._check_size = check_size
        self._nodes: list[Node] = []
        self.changes = 0
        self.pending: list[Any] = []
        """Constraints that could not be finished yet. They are tuples, with nodes anywhere inside."""
        self.alive: list[list[int]] = []
        """For each variable, the values not ruled out."""
        self.sizes: list[int] = []
        self.decisions: list[Decision] = []
        self.no_goods: list[tuple[Literal, ...]] = []
        self.fragments: list[tuple[Hashable, Literal | None]] = []
        self.reached: set[str] = set()
        """What the policy must open before this result can be trusted."""
        self.doomed = False
        """Whether a demand went unmet on something now hidden. The edge lives on only to notice a reach."""

    def choose(self, name: Hashable, options: Sequence[Hashable]) -> int:
        """Fork: the solver runs once for each option."""
        if not options:
            raise Clash
        index = self._choose(name, options)
        if name is not None:
            self.decisions.append(Decision(name, options[index]))
        return index

    def require_all_seen(self) -> None:
        if self.reached:
            raise Reach

    # The graph

    def node(self, cell: Cell | Varying = EMPTY) -> Node:
        self._nodes.append(Node(cell))
        self.changes += 1
        if not len(self._nodes) % 256:
            self._check_size(len(self._nodes))
        return self._nodes[-1]

    def adopt(self, nodes: list[Node]) -> None:
        self._nodes += nodes

    def nodes(self) -> list[Node]:
        return [node for node in self._nodes if node.forward is None]

    def touch(self, node: Node, attribute: str) -> None:
        if not node.allowed & self.policy.bit(attribute):
            self.reached |= node.seals

    def child(self, node: Node, attribute: str) -> Node:
        node = node.find()
        if attribute not in node.arcs:
            self.touch(node, attribute)
            node.arcs[attribute] = self.node()
        return node.arcs[attribute].find()

    def is_set(self, node: Node) -> bool:
        cell = self.cell(node)
        return isinstance(cell, Cell) and cell.value == SET

    def is_unique(self, node: Node) -> bool:
        cell = self.cell(node)
        return isinstance(cell, Cell) and cell.unique

    def has_pred(self, node: Node) -> bool:
        pred = node.find().arcs.get(PRED)
        return pred is not None and self.is_unique(pred)

    def atom(self, node: Node) -> str | None:
        cell = self.cell(node)
        return cell.value if type(cell) is Cell and cell.is_atom else None

    def lacks(self, node: Node, attribute: str) -> bool:
        """Whether coherence is sure to forbid the attribute: the node's PRED does not govern it."""
        policy = self.policy
        if node.governs is None or attribute in node.governs or policy.survey.governs_elsewhere:
            return False
        return (
            bool(node.allowed & policy.bit(attribute))
            and attribute in policy.governable
            and self.has_pred(node)
        )

    def conjuncts(self, node: Node) -> list[Node]:
        """The members to which a set's distributive attributes apply."""
        if node.emptied:
            self.reached |= node.lost
        return node.elements()

    def exact_members(self, node: Node) -> list[Node]:
        self.reached.update(map(members_key, node.lost))
        return node.elements()

    def parents(self, node: Node, attribute: str) -> list[Node]:
        """The nodes that hold this one. Where a set and its members all do, the set speaks for them."""
        if attribute == MEMBER:
            return [other for other in self.nodes() if node in other.elements()]
        found = [
            other
            for other in self.nodes()
            if attribute in other.arcs and other.arcs[attribute].find() is node
        ]
        spoken_for = {member for other in found for member in other.elements()}
        return [other for other in found if other not in spoken_for]

    def govern(self, node: Node, functions: Iterable[str]) -> None:
        node = node.find()
        governs = (node.governs or _NO_KEYS).union(functions)
        self.changes += governs != node.governs
        node.governs = governs

    def add_member(self, container: Node, element: Node) -> None:
        container = container.find()
        self.assign(container, Cell(SET))
        self._touch_distributive(container)
        container.members.append(element)
        self.changes += 1

    def unify(self, first: Node, second: Node) -> None:
        stack = [(first, second)]
        while stack:
            kept, gone = (node.find() for node in stack.pop())
            if kept is gone:
                continue
            self.changes += 1
            if kept.seals or gone.seals:
                self._touch_all(kept, gone)
                self._touch_all(gone, kept)
                kept.allowed &= gone.allowed
                kept.seals |= gone.seals
            gone.forward = kept
            self.assign(kept, gone.cell)
            for attribute, child in gone.arcs.items():
                if (other := kept.arcs.setdefault(attribute, child)) is not child:
                    stack.append((other, child))
            kept.members += gone.members
            kept.linked |= gone.linked
            kept.lost |= gone.lost
            kept.emptied |= gone.emptied
            kept.merged |= gone.merged
            if gone.governs is not None:
                self.govern(kept, gone.governs)

    def _touch_all(self, node: Node, other: Node) -> None:
        if node.allowed | other.allowed != EVERYTHING:
            self.reached |= node.seals
        if other.members or other.emptied:
            self._touch_distributive(node)
        for attribute in (*other.arcs, *(other.governs or ())):
            self.touch(node, attribute)

    def _touch_distributive(self, node: Node) -> None:
        if node.allowed | self.policy.nondistributive != EVERYTHING:
            self.reached |= node.seals

    # Cells and variables

    def variable(self, size: int, alive: Iterable[int] | None = None) -> int:
        self.sizes.append(size)
        self.alive.append(list(range(size) if alive is None else alive))
        return len(self.sizes) - 1

    def cell(self, node: Node) -> Cell | Varying:
        """The node's cell, as a constant if all the values still alive agree."""
        while node.forward:
            node = node.forward
        if type(node.cell) is not Cell:
            node.cell = self._simplified(node.cell)
        return node.cell

    def _simplified(self, cell: Cell | Varying) -> Cell | Varying:
        if isinstance(cell, Varying):
            cells = {cell.cells[value] for value in self.alive[cell.variable]}
            if len(cells) == 1:
                return cells.pop()
        return cell

    def definite(self, node: Node) -> Cell:
        """The node's cell. If it depends on a variable, the edge is split by what it may be."""
        cell = self.cell(node)
        if isinstance(cell, Cell):
            return cell
        alive = self.alive[cell.variable]
        options = list(dict.fromkeys(cell.cells[value] for value in alive))
        chosen = options[self.choose(None, options)]
        self.exclude(cell.variable, [value for value in alive if cell.cells[value] != chosen])
        return chosen

    def exclude(self, variable: int, values: Sequence[int]) -> None:
        if values:
            self.alive[variable] = [value for value in self.alive[variable] if value not in values]
            if not self.alive[variable]:
                raise Clash
            self.no_goods.append(((variable, frozenset(values)),))

    def assign(self, node: Node, cell: Cell | Varying) -> None:
        node = node.find()
        old = self.cell(node)
        new = self._join(old, self._simplified(cell))
        if new != old:
            node.cell = new
            self.changes += 1

    def _join(self, first: Cell | Varying, second: Cell | Varying) -> Cell | Varying:
        if isinstance(first, Cell):
            if isinstance(second, Cell):
                if (joined := join(first, second)) is None:
                    raise Clash
                return joined
            first, second = second, first
        if isinstance(second, Varying) and second.variable != first.variable:
            return self._join_two_variables(first, second)
        cells, clashing = list(first.cells), []
        for value in self.alive[first.variable]:
            if joined := join(cells[value], second if isinstance(second, Cell) else second.cells[value]):
                cells[value] = joined
            else:
                clashing.append(value)
        self.exclude(first.variable, clashing)
        return self._simplified(Varying(first.variable, tuple(cells)))

    def _join_two_variables(self, first: Varying, second: Varying) -> Cell | Varying:
        """Clashing pairs become no-goods. A new variable is made only if neither one decides the result."""
        sides = first, second
        groups: tuple[dict[Cell, list[int]], ...] = {}, {}
        for side, group in zip(sides, groups, strict=True):
            for value in self.alive[side.variable]:
                group.setdefault(side.cells[value], []).append(value)

        def both(pair: tuple[Cell, Cell]) -> tuple[Literal, ...]:
            return tuple((sides[at].variable, frozenset(groups[at][pair[at]])) for at in (0, 1))

        table = {(one, other): join(one, other) for one in groups[0] for other in groups[1]}
        results = {pair: cell for pair, cell in table.items() if cell}
        possible = [{pair[at] for pair in results} for at in (0, 1)]
        for at, side in enumerate(sides):
            self.exclude(
                side.variable, [v for cell, vs in groups[at].items() if cell not in possible[at] for v in vs]
            )
        self.no_goods += [
            both(pair)
            for pair in table
            if pair not in results and pair[0] in possible[0] and pair[1] in possible[1]
        ]

        for at, side in enumerate(sides):
            decided = {pair[at]: cell for pair, cell in results.items()}
            if all(decided[pair[at]] == cell for pair, cell in results.items()):
                return self._simplified(
                    Varying(side.variable, tuple(decided.get(cell, EMPTY) for cell in side.cells))
                )
        cells = tuple(dict.fromkeys(results.values()))
        variable = self.variable(len(cells))
        for pair, cell in results.items():
            self.no_goods.append(
                (*both(pair), (variable, frozenset(range(len(cells))) - {cells.index(cell)}))
            )
        return Varying(variable, cells)
