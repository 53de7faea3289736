"""Finishing whatever a step is about to hide, as far as it can be finished."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg import searches
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE
from subg.formalisms.lfg.cells import ABSENT, NEEDED, SET, Cell
from subg.formalisms.lfg.checks import Checker
from subg.formalisms.lfg.distribution import distribute, distribute_order, serve_newcomers
from subg.formalisms.lfg.equations import Scope
from subg.formalisms.lfg.formulas import FORMULAS, Formula, tests_in
from subg.formalisms.lfg.links import follow_links
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Awaiting, Choice, Fork, Join, Link, Lookup, Search, Standing, nodes_in
from subg.formalisms.lfg.propagation import go_through, propagate
from subg.formalisms.lfg.pruning import Pruner, may_have_hopeless
from subg.formalisms.lfg.schemata import PRED
from subg.formalisms.lfg.view import View
from subg.formalisms.lfg.watching import Changed
from subg.formalisms.lfg.workspace import Workspace
from subg.support.limits import check_time, enforce

_ROUNDS_FOR_A_NODE = 4


class Settled(NamedTuple):
    view: View
    checks: Sequence[tuple[Formula, list[Node]]] = ()
    """What each constraint that stays here comes to, and the nodes that this rests on."""
    answers: tuple[Sequence[Formula | Node], ...] = ((), ())
    """Likewise for the questions of each daughter. A node stands for its value."""
    watched: Sequence[Formula] = ()
    """And for the tests that the mother has asked about."""
    unfinished: int = 0


def settle(workspace: Workspace, roots: Sequence[Node] = (), shows: int = 0, most_left: float = 0) -> Settled:
    """Rather than multiply out several choices, a step stops after one, if fewer than `most_left` are left."""
    return _Settling(workspace, roots, shows, most_left).run()


class _Settling:
    def __init__(self, workspace: Workspace, roots: Sequence[Node], shows: int, most_left: float) -> None:
        self.workspace = workspace
        self.roots = roots
        self.shows = shows
        self.most_left = most_left
        self.forks = workspace.forks
        self.kept = workspace.requested
        self.unfinished = 0

    def run(self) -> Settled:
        workspace, rounds = self.workspace, 0
        while True:
            propagate(workspace)
            view = View(workspace, self.roots, self.shows, self.kept, bool(self.unfinished))
            before = workspace.changes
            for stage in (
                (self._links, self._choices, self._sets, self._searches) if view.due or view.sets else ()
            ):
                stage(view)
                if workspace.changes != before:
                    break
            else:
                try:
                    settled = self._judge(view)
                    if workspace.changes == before:
                        return settled
                except Changed:
                    pass
            rounds += 1
            check_time()
            enforce(
                workspace.limits,
                "structure",
                rounds // (_ROUNDS_FOR_A_NODE * workspace.scale),
                "an uncertain path",
            )

    def _take(self, item: Any) -> None:
        pending = self.workspace.pending
        del pending[next(place for place, each in enumerate(pending) if each is item)]
        self.workspace.changes += 1

    def _links(self, view: View) -> None:
        workspace = self.workspace
        if links := [item for item in view.due if type(item) is Link]:
            follow_links(workspace, links, view.open)
        for item in view.due:
            if type(item) is Standing:
                workspace.changes += serve_newcomers(workspace, item)
            elif type(item) in (Lookup, Join):
                for node in [item.name] if type(item) is Lookup else item.pieces:
                    workspace.definite(node)

    def _choices(self, view: View) -> None:
        workspace = self.workspace
        for item in view.due:
            if type(item) is Choice:
                if not self._pause(view):
                    self._take(item)
                    Scope(workspace, item.anchors, item.position).choose(item.split)
                return
            if type(item) is Fork and (workspace.is_set(item.node) or not item.awaits_set):
                self._take(item)
                if workspace.is_set(item.node):
                    distribute_order(workspace, item._replace(awaits_set=False))
                elif workspace.policy.is_plain and self._sets_may_spread() and workspace.choose(2):
                    workspace.pending.append(item._replace(awaits_set=True))
                else:
                    go_through(workspace, item)
                return

    def _sets_may_spread(self) -> bool:
        """In the plain method, whether a node that is no set yet could become one."""
        workspace = self.workspace
        has_set = any(workspace.is_set(node) and not node.flags & n.ENCLOSED for node in workspace.nodes())
        return has_set or any(_may_add_a_member(item) for item in workspace.pending)

    def _sets(self, view: View) -> None:
        workspace, before = self.workspace, self.workspace.changes
        for node in view.sets:
            if node not in view.open and workspace.changes == before:
                distribute(workspace, node)

    def _searches(self, view: View) -> None:
        workspace = self.workspace
        due = [item for item in view.due if type(item) is Search]
        if not due:
            return
        # A search that starts where another will end has more to go by afterwards.
        targets = {item.target.find() for item in workspace.pending if type(item) in (Search, Lookup)}
        due.sort(key=lambda item: (item.node.find() in targets, item.route.climbs))
        picking = []
        pruner = None
        for search in due:
            before = workspace.changes
            options = self._options(search)
            if workspace.changes != before:
                return
            if not options:
                continue
            if not may_have_hopeless(search, options):
                if not self._pause(view):
                    self._take(search)
                    searches.take(workspace, search, options)
                return
            pruner = pruner or Pruner(view)
            if workspace.policy.is_plain and search.awaiting is Awaiting.PICK:
                picking.append((search, options, pruner.hopeless(search, options)))
            elif self._pause(view) or not self._move(view, pruner, search, options):
                return
        for search, options, hopeless in picking:
            self._take(search)
            searches.take(workspace, search, options, hopeless)

    def _options(self, search: Search) -> list[searches.Option]:
        """None, if it can only go on waiting."""
        workspace = self.workspace
        if search.awaiting is Awaiting.VALUE:
            workspace.definite(search.node)
            return []
        if searches.prepare(workspace, search):
            return []
        options = searches.ways_on(workspace, search)
        if Awaiting.SET in options and workspace.policy.is_plain and not self._sets_may_spread():
            options.remove(Awaiting.SET)
        if search.awaiting and all(isinstance(each, Awaiting) for each in options):
            return []
        if not options:
            workspace.choose(0)
        return options

    def _move(self, view: View, pruner: Pruner, search: Search, options: list[searches.Option]) -> bool:
        """Climbing changes nothing that the view or the pruner rests on, so a tame search goes as far as it can.

        True if it has then reached an open node, with no choice made on the way.
        """
        workspace, forks = self.workspace, self.workspace.forks
        is_tame = (
            search.route.climbs and search.target.find() in pruner.targets and not workspace.policy.is_plain
        )
        while True:
            self._take(search)
            count = len(workspace.pending)
            searches.take(workspace, search, options, pruner.hopeless(search, options))
            if not is_tame or workspace.forks != forks or len(workspace.pending) != count + 1:
                return False
            search = workspace.pending[0]
            if type(search) is not Search or search.awaiting or search.target.find() not in pruner.targets:
                return False
            if view.waits(search) or not search.route.automaton.arcs[search.state]:
                return True
            before = workspace.changes
            options = self._options(search)
            if workspace.changes != before:
                return False

    def _pause(self, view: View) -> bool:
        """Keep the due items in sight, for a step of their own. Equal states are then one again."""
        workspace = self.workspace
        if workspace.forks == self.forks or workspace.slots or workspace.policy.is_plain or self.unfinished:
            return False
        left = [
            item for item in view.due if type(item) is Choice or (type(item) is Search and not item.awaiting)
        ]
        if not 1 < len(left) < self.most_left:
            return False
        self.unfinished = len(left)
        climbing = [item.node.find() for item in left if type(item) is Search and item.route.climbs]
        for node in climbing:
            for attribute, holder in view.parents.get(node, ()):
                self.kept.append((holder, workspace.bits[attribute] & EVERY_ATTRIBUTE))
                climbing += [] if holder in climbing else [holder]
        self.kept += [pair for item in left for pair in view.wanted_by(item)]
        workspace.changes += 1
        return True

    def _judge(self, view: View) -> Settled:
        workspace = self.workspace
        if workspace.bits.semantic:
            self._require_preds(view)
        checks = [item for item in view.due if isinstance(item, FORMULAS)]
        if not checks and not workspace.watched and not any(each.questions for each in workspace.daughters):
            return Settled(view, unfinished=self.unfinished)
        checker = Checker(workspace, view.open)
        verdicts = [(checker.judge(item), checker.touched) for item in checks]
        answers: tuple[list[Formula | Node], ...] = [], []
        for daughter, answered in zip(workspace.daughters, answers, strict=True):
            for question in daughter.questions:
                if not isinstance(question, Node):
                    answered.append(checker.judge(question))
                    continue
                answered.append(node := question.find())
                if node not in view.open:
                    workspace.definite(node)
        watched = list(map(checker.judge, workspace.watched))
        checker.watcher.ask_daughters()
        formulas = [each for each in (*answers[0], *answers[1]) if not isinstance(each, Node)]
        formulas += [*watched, *(verdict for verdict, _ in verdicts)]
        for node in (node for each in formulas for test in tests_in(each) for node in nodes_in(test)):
            if node not in view.open and not view.is_plain_atom(node):
                self.kept.append((node, 0))
                workspace.changes += 1
        return Settled(view, verdicts, answers, watched, self.unfinished)

    def _require_preds(self, view: View) -> None:
        """Where a semantic function has a place for its PRED, a later word may still fill it."""
        workspace = self.workspace
        for node in [each for each in workspace.everything if each.flags & n.SEMANTIC]:
            if (
                not node.forward
                and PRED in node.arcs
                and node not in view.open
                and not workspace.has_pred(node)
            ):
                cell: Cell = workspace.definite(node)
                if cell.value not in (ABSENT, SET):
                    workspace.assign(node.arcs[PRED], NEEDED)


def _may_add_a_member(item: Any) -> bool:
    match item:
        case Choice(split):
            schemata: list[s.Schema] = [split.schema]
        case Fork(_, joint):
            schemata = [joint.schema]
        case Search(_, route):
            if item.adds_member:
                return True
            schemata = list(route.off_paths)
        case _:
            return False
    return any(isinstance(part, s.Member) for each in schemata for part in s.parts_of(each))
