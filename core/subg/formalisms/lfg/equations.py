"""Carrying out schemata in a workspace."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from subg.forest.fragments import Fact, Mark
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, COMPLEX, EMPTY, FORM, NEEDED, Cell, Varying, join
from subg.formalisms.lfg.checks import bind
from subg.formalisms.lfg.pending import Join, Link, Lookup, Walk
from subg.formalisms.lfg.program import Branch, Program, Split, Vary, compile_schema, holder_cell
from subg.formalisms.lfg.visibility import members_key
from subg.formalisms.lfg.workspace import Clash, Decision, Node, Workspace

_off_path_program = lru_cache(maxsize=4096)(compile_schema)


class Scope:
    """The schemata of one daughter or entry, with the nodes that their anchors name."""

    def __init__(
        self,
        workspace: Workspace,
        anchors: Mapping[s.Anchor, Node],
        *,
        contexts: bool,
        position: int | None = None,
    ) -> None:
        self.workspace = workspace
        self.anchors = dict(anchors)
        self.contexts = contexts
        """Whether atomic disjunctions become variables. If not, they split like the rest."""
        self.position = position
        self.forms: list[tuple[Node, s.Form]] = []

    def run(self, program: Program) -> None:
        workspace = self.workspace
        for instruction in program:
            match instruction:
                case Vary():
                    self._vary(instruction)
                case Split(branches):
                    self.run(branches[workspace.choose(instruction, range(len(branches)))])
                case s.Equal(left, right):
                    equate(workspace, self.resolve(left), self.resolve(right))
                case s.Member(element, container):
                    workspace.add_member(self.resolve(container), self.resolve(element))
                case s.Subsumes(general, specific):
                    workspace.pending.append(Link(self.resolve(general), self.resolve(specific), None))
                case s.Agree(left, right, excluded):
                    workspace.pending.append(Link(self.resolve(left), self.resolve(right), excluded))
                case s.Concat(pieces, result):
                    workspace.pending.append(Join(tuple(map(self.resolve, pieces)), self.resolve(result)))
                case s.Check():
                    formula = bind(instruction, True, self.resolve)
                    if formula is False:
                        raise Clash
                    if formula is not True:
                        workspace.pending.append(formula)

    def _vary(self, instruction: Vary) -> None:
        workspace, branches = self.workspace, instruction.branches
        alive = [
            value
            for value, each in enumerate(branches)
            if workspace.policy.disabled_marks.isdisjoint(each.marks)
        ]
        if (
            len(alive) > 1
            and self.contexts
            and len(fitting := [each for each in alive if self._fits(branches[each])]) < 2
        ):
            # What is already known decides it, so a variable would only slow inference down.
            if not fitting:
                raise Clash
            workspace.decisions.append(Decision(instruction, fitting[0]))
            alive = fitting
        if len(alive) > 1 and self.contexts:
            variable = workspace.variable(len(branches))
            workspace.decisions.append(Decision(instruction, None, variable))
            workspace.exclude(variable, [value for value in range(len(branches)) if value not in alive])
            for place in dict.fromkeys(place for branch in branches for place in branch.cells):
                cells = tuple(branch.cells.get(place, EMPTY) for branch in branches)
                workspace.assign(self._locate(*place), Varying(variable, cells))
            for value in alive:
                workspace.fragments += [
                    (Mark(mark), (variable, frozenset({value}))) for mark in branches[value].marks
                ]
            return
        branch = branches[alive[0 if len(alive) == 1 else workspace.choose(instruction, alive)]]
        for place, cell in branch.cells.items():
            workspace.assign(self._locate(*place), cell)
        workspace.fragments += [(Mark(mark), None) for mark in branch.marks]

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

    def resolve(self, designator: s.Designator) -> Node:
        """The node that a designator in a defining schema names."""
        workspace = self.workspace
        match designator:
            case s.Anchor():
                if designator not in self.anchors:
                    self.anchors[designator] = workspace.node()
                return self.anchors[designator].find()
            case s.Symbol(name, instantiated):
                return workspace.node(Cell(name, instantiated))
            case s.Path(base, attributes):
                node = self.resolve(base)
                for attribute in attributes:
                    node = descend(workspace, node, attribute)
                return node
            case s.Computed(base, attribute_name):
                target = workspace.node()
                workspace.pending.append(Lookup(self.resolve(base), self.resolve(attribute_name), target))
                return target
            case s.Uncertain(base, route):
                target = workspace.node()
                walk = Walk(self.resolve(base), route, 0, target, tuple(map(self.resolve, route.captured)))
                walks = [walk]
                while walks and not route.searches:
                    walks = take_step(workspace, walks[0], through_sets=False)
                workspace.pending += walks
                return target
            case s.Form():
                return self._form(designator)

    def _form(self, form: s.Form) -> Node:
        workspace = self.workspace
        node = workspace.node(Cell(FORM, unique=True))
        node.arcs[s.NAME] = self.resolve(form.name)
        if name := workspace.atom(node.arcs[s.NAME]):
            workspace.fragments.append((Fact(s.PRED, name), None))
        if self.position is not None:
            node.arcs[s.POSITION] = workspace.node(Cell(str(self.position)))
        for prefix, arguments in (("ARG", form.thematic), ("NOTARG", form.nonthematic)):
            for number, argument in enumerate(arguments, 1):
                if argument is not None:
                    node.arcs[f"{prefix}{number}"] = self._argument(argument, thematic=prefix == "ARG")
        self.forms.append((node, form))
        return node

    def _argument(self, argument: s.Designator, *, thematic: bool) -> Node:
        """Govern a function, and demand what completeness does."""
        if not isinstance(argument, s.Path):
            return self.resolve(argument)
        workspace = self.workspace
        node = self.resolve(argument.base)
        for attribute in argument.attributes:
            workspace.govern(node, (attribute,))
            node = workspace.child(node, attribute)
        workspace.assign(node, NEEDED)
        if thematic:
            workspace.assign(workspace.child(node, s.PRED), NEEDED)
        return node


def equate(workspace: Workspace, first: Node, second: Node) -> None:
    workspace.unify(first, second)
    first.find().linked = True


def descend(workspace: Workspace, node: Node, attribute: str) -> Node:
    workspace.assign(node, holder_cell(attribute))
    return workspace.child(node, attribute)


def take_step(workspace: Workspace, walk: Walk, *, through_sets: bool = True) -> list[Walk]:
    """Choose how an uncertain path goes on from its node, and return what is left to walk."""
    node, route = walk.node.find(), walk.route
    if walk.must_exist and workspace.definite(node).value == ABSENT:
        workspace.doomed = True
        return []

    options: list[tuple[str | tuple[s.Step, int], Node | None]] = []
    if walk.state in route.automaton.finals and not walk.distributed:
        options.append(("stop", None))
    distributes = False
    for step, target in route.automaton.arcs[walk.state]:
        distributive = not step.upward and workspace.policy.distributes(step.attribute)
        if distributive and through_sets and workspace.is_set(node):
            distributes = True
        elif distributive or not walk.distributed:
            options += [((step, target), each) for each in _destinations(workspace, node, step)]
    if distributes:
        options.append(("distribute", None))
    if any(step.upward or step.attribute == s.MEMBER for step, _ in route.automaton.arcs[walk.state]):
        options.append(
            ("give up", None)
        )  # Keeps an edge alive to notice a parent or member that comes later.
    workspace.require_all_seen()

    option, destination = options[workspace.choose((route, walk.state), [label for label, _ in options])]
    if isinstance(option, tuple):
        return [_cross(workspace, walk, *option, destination)]
    if option == "distribute":
        if node.merged:  # Each conjunct chooses for itself, so each must be there.
            workspace.reached.update(map(members_key, node.lost))
        return [
            walk._replace(node=each, must_exist=False, distributed=True) for each in workspace.conjuncts(node)
        ]
    if option == "stop":
        equate(workspace, node, walk.target)
    else:
        workspace.doomed = True
    return []


def _destinations(workspace: Workspace, node: Node, step: s.Step) -> list[Node] | list[None]:
    """Where a step may lead. None is the attribute's value, which is made only if the step is taken."""
    if step.upward:
        return workspace.parents(node, step.attribute)
    if step.attribute == s.MEMBER:
        return workspace.exact_members(node)
    return [None]


def _cross(workspace: Workspace, walk: Walk, step: s.Step, state: int, destination: Node | None) -> Walk:
    starred = (walk.state, state) in walk.route.loops
    if destination is None:
        if not starred:
            workspace.assign(walk.node, COMPLEX)
        destination = workspace.child(walk.node, step.attribute)
        if starred:
            workspace.assign(destination, NEEDED)
    if step.off_path:
        holder, value = (destination, walk.node) if step.upward else (walk.node, destination)
        anchors = dict(zip(walk.route.captured, walk.captured, strict=True))
        anchors |= {s.OFF_PATH_HOLDER: holder, s.OFF_PATH_VALUE: value}
        Scope(workspace, anchors, contexts=False).run(_off_path_program(step.off_path))
    return walk._replace(node=destination, state=state, must_exist=starred, distributed=False)
