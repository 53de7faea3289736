"""Carrying out schemata in a workspace."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from subg.forest.fragments import Mark
from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import COMPLEX, EMPTY, FORM, NEEDED, STRUCTURE_NEEDED, Cell, Varying, join
from subg.formalisms.lfg.formulas import bind
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Anchors, Choice, Fork, Join, Link, Lookup, Search
from subg.formalisms.lfg.program import FORK, Branch, Joint, Program, Split, Vary, compile_schema, holder_cell
from subg.formalisms.lfg.variables import Clash
from subg.formalisms.lfg.workspace import FormUse, Workspace

# Splits that would multiply into more edges than this are put off, and later made one at a time.
_MOST_WAYS = 24

_A_FORM = Cell(FORM, unique=True)
_off_path_program = lru_cache(maxsize=4096)(compile_schema)


class Scope:
    """The schemata of one daughter or entry, with the nodes that their anchors name."""

    def __init__(
        self, workspace: Workspace, anchors: Iterable[tuple[s.Anchor, Node]], position: int | None = None
    ) -> None:
        self.workspace = workspace
        self.anchors = dict(anchors)
        self.position = position
        self._ways = 1

    def run(self, program: Program) -> None:
        workspace = self.workspace
        for instruction in program:
            match instruction:
                case Vary():
                    self._vary(instruction)
                case s.Equal():
                    self._equate(instruction)
                case s.Member(element, s.Uncertain(_, route) as container) if route.branches:
                    self._search(container, self._shared(element), adds_member=True)
                case s.Member(element, container):
                    workspace.add_member(self.resolve(container), self.resolve(element))
                case Split():
                    self._split(instruction)
                case Joint():
                    self._joint(instruction)
                case s.Subsumes(general, specific):
                    workspace.pending.append(Link(self._shared(general), self._shared(specific), None))
                case s.Agree(left, right, excluded):
                    sides = self._shared(left), self._shared(right)
                    for side in sides:
                        workspace.assign(side, COMPLEX)
                    workspace.pending.append(Link(*sides, tuple(sorted(excluded))))
                case s.Concat():
                    self._concat(instruction)
                case s.Check():
                    formula = bind(instruction, True, self.resolve)
                    if formula is False:
                        raise Clash
                    if formula is not True:
                        workspace.pending.append(formula)

    def _equate(self, equation: s.Equal) -> None:
        workspace, left, right = self.workspace, equation.left, equation.right
        if isinstance(left, s.Symbol | s.Form):
            left, right = right, left
        if not isinstance(right, s.Symbol | s.Form):
            workspace.equate(self._side(left), self._side(right))
            return
        if isinstance(right, s.Form) and isinstance(left, s.Path) and left.attributes[-1] == s.PRED:
            holder = self.resolve(s.path(left.base, *left.attributes[:-1]))
            holder.flags |= n.FRAMED if workspace.bits.coherent_early else 0
            workspace.unify(descend(workspace, holder, s.PRED), self.resolve(right))
        else:
            workspace.unify(self._side(left), self.resolve(right))

    def _side(self, designator: s.Designator) -> Node:
        """A whole side of an equation searches even if its paths are few, since each conjunct may take another."""
        if isinstance(designator, s.Uncertain) and designator.route.branches:
            return self._search(designator, self.workspace.node(EMPTY, n.SHARED))
        return self.resolve(designator)

    def _concat(self, concat: s.Concat) -> None:
        """Glue semantics has very many of these, and their pieces are nearly always known."""
        workspace = self.workspace
        texts = [self._text(piece) for piece in concat.pieces]
        if None in texts:
            workspace.pending.append(
                Join(tuple(map(self._shared, concat.pieces)), self._shared(concat.result))
            )
        else:
            workspace.assign(self.resolve(concat.result), Cell("".join(map(str, texts))))

    def _text(self, piece: s.Designator) -> str | None:
        if isinstance(piece, s.Symbol):
            return piece.name
        return self.workspace.atom(self.resolve(piece)) if isinstance(piece, s.Anchor) else None

    def _joint(self, joint: Joint) -> None:
        if not joint.prefix and not all(map(self.workspace.bits.distributes, joint.firsts)):
            self.anchors[FORK] = self.resolve(joint.anchor)
            self.run((joint.schema,))
        else:
            anchors = self._bound(joint.anchors)
            self.workspace.pending.append(Fork(self._shared(joint.anchor), joint, 0, anchors))

    def _split(self, split: Split) -> None:
        if self._ways > 1 and self._ways * split.ways > _MOST_WAYS and split.can_wait:
            anchors = self._bound(
                dict.fromkeys((s.UP if s.UP in self.anchors else split.anchors[0], *split.anchors))
            )
            self.workspace.pending.append(Choice(split, anchors, self.position))
        else:
            self._ways *= len(split.branches)
            self.choose(split)

    def choose(self, split: Split) -> None:
        self.run(split.branches[self.workspace.choose(len(split.branches))])

    def _vary(self, instruction: Vary) -> None:
        workspace, branches = self.workspace, instruction.branches
        disabled = workspace.policy.disabled_marks
        alive = [value for value, each in enumerate(branches) if disabled.isdisjoint(each.marks)]
        # Where what is already known decides it, a variable would only slow inference down.
        if len(alive) > 1 and len(fitting := [each for each in alive if self._fits(branches[each])]) < 2:
            alive = fitting
        if not alive:
            raise Clash
        if len(alive) == 1:
            branch = branches[alive[0]]
            for place, cell in branch.cells.items():
                workspace.assign(self._locate(*place), cell)
            workspace.marks += [(Mark(mark), None) for mark in branch.marks]
            return
        variable = workspace.variables.new(len(branches))
        workspace.variables.exclude(variable, [value for value in range(len(branches)) if value not in alive])
        for place in dict.fromkeys(place for branch in branches for place in branch.cells):
            cells = tuple(branch.cells.get(place, EMPTY) for branch in branches)
            workspace.assign(self._locate(*place), Varying(variable, cells))
        for value in alive:
            workspace.marks += [
                (Mark(mark), (variable, frozenset({value}))) for mark in branches[value].marks
            ]

    def _fits(self, branch: Branch) -> bool:
        """False if the branch clashes with a value that is already there."""
        for (anchor, attributes), cell in branch.cells.items():
            node = self.anchors.get(anchor)
            for attribute in attributes:
                node = node and node.find().arcs.get(attribute)
            if node and isinstance(known := self.workspace.cell(node), Cell) and not join(known, cell):
                return False
        return True

    def _locate(self, base: s.Designator, attributes: tuple[str, ...]) -> Node:
        """The node at the end of a path, without saying that it exists."""
        node = self.resolve(base)
        for attribute in attributes:
            node = self.workspace.child(node, attribute)
        return node

    def _shared(self, designator: s.Designator) -> Node:
        return self.workspace.share(self.resolve(designator))

    def _bound(self, anchors: Iterable[s.Anchor]) -> Anchors:
        return tuple((anchor, self.resolve(anchor)) for anchor in anchors)

    def resolve(self, designator: s.Designator) -> Node:
        """The node that a designator in a defining schema names."""
        workspace = self.workspace
        match designator:
            case s.Anchor():
                if (node := self.anchors.get(designator)) is None:
                    node = self.anchors[designator] = workspace.node(EMPTY, n.SHARED)
                return node.find()
            case s.Path():
                node = self.resolve(designator.base)
                for attribute in designator.attributes:
                    node = descend(workspace, node, attribute)
                return node
            case s.Symbol():
                return workspace.node(Cell(designator.name, designator.instantiated))
            case s.Computed(base, name_of):
                holder, target = self.resolve(base), workspace.node(EMPTY, n.OCCUPIED)
                holder.flags |= n.OCCUPIED
                workspace.pending.append(Lookup(holder, self._shared(name_of), target))
                return target
            case s.Uncertain(_, route) if route.searches:
                return self._search(designator, workspace.node(EMPTY, n.SHARED))
            case s.Uncertain(base, route):
                return self._one_of(self.resolve(base), route)
            case s.Form():
                return self._form(designator)

    def _search(self, path: s.Uncertain, target: Node, adds_member: bool = False) -> Node:
        anchors = self._bound(path.route.captured)
        self.workspace.pending.append(
            Search(self._shared(path.base), path.route, 0, target, anchors, adds_member)
        )
        return target

    def _one_of(self, node: Node, route: s.Route) -> Node:
        arcs, state = route.automaton.arcs, 0
        while (taken := self.workspace.choose(len(arcs[state]) + (state in route.automaton.finals))) < len(
            arcs[state]
        ):
            step, state = arcs[state][taken]
            node = descend(self.workspace, node, step.attribute)
        return node

    def _form(self, form: s.Form) -> Node:
        workspace = self.workspace
        use = FormUse(workspace.node(_A_FORM), form, self._shared(form.name), {})
        parts = {s.NAME: use.name}
        if self.position is not None:
            parts[s.POSITION] = workspace.node(Cell(str(self.position)))
        for prefix, arguments in (("ARG", form.thematic), ("NOTARG", form.nonthematic)):
            for number, argument in enumerate(arguments, 1):
                if argument is not None:
                    use.arguments[f"{prefix}{number}"] = self._argument(argument, thematic=prefix == "ARG")
        # Parts that no schema reads are left out, so that edges with different words can be alike.
        use.node.arcs = {
            name: part for name, part in (parts | use.arguments).items() if workspace.bits.is_read(name)
        }
        workspace.bits.meet(use.node.arcs)
        workspace.forms.append(use)
        return use.node

    def _argument(self, argument: s.Designator, *, thematic: bool) -> Node:
        """Govern a function, and demand what completeness does."""
        if not isinstance(argument, s.Path):
            return self.resolve(argument)
        workspace = self.workspace
        node = self.resolve(argument.base)
        for attribute in argument.attributes:
            workspace.govern(node, workspace.bits[attribute])
            node = workspace.child(node, attribute)
        workspace.assign(node, STRUCTURE_NEEDED if thematic else NEEDED)
        if thematic:
            workspace.assign(workspace.child(node, s.PRED), NEEDED)
        return node


def descend(workspace: Workspace, node: Node, attribute: str) -> Node:
    workspace.assign(node, holder_cell(attribute))
    value = workspace.child(node, attribute)
    if attribute in s.TO_RELATIVES:  # Schemata describe the tree, and cannot add to it.
        workspace.assign(workspace.child(value, s.IN_TREE), NEEDED)
    return value


def apply_off_path(workspace: Workspace, step: s.Step, holder: Node, value: Node, anchors: Anchors) -> None:
    if step.off_path:
        ends = (s.OFF_PATH_HOLDER, workspace.share(holder)), (s.OFF_PATH_VALUE, workspace.share(value))
        Scope(workspace, (*anchors, *ends)).run(_off_path_program(step.off_path))
