"""Handing the open part of a workspace over to the mother, who owns it from then on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import Any

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.cells import EMPTY, Cell, Varying
from subg.formalisms.lfg.formulas import FORMULAS, renumbered
from subg.formalisms.lfg.nodes import Node, Shown
from subg.formalisms.lfg.pending import Awaiting, Link, Search, Slot, current, portable, slot_at, substitute
from subg.formalisms.lfg.schemata import ANY, PRED
from subg.formalisms.lfg.searches import going_up
from subg.formalisms.lfg.state import Content, Record
from subg.formalisms.lfg.verdict import Verdict
from subg.formalisms.lfg.view import BLANK


class Handover:
    """Numbers nodes and variables in the order in which they are met, so that equal views give equal contents."""

    def __init__(self, verdict: Verdict, roots: Sequence[Node], unfinished: int) -> None:
        view, questions = verdict.view, verdict.questions
        self.view = view
        self._open = view.open
        self.workspace = workspace = view.workspace
        self.numbers: dict[Node | str, int] = {}
        self.nodes: list[Node] = []
        self.records: list[Record] = []
        self.variables: dict[int, int] = {}
        self._shown_arcs: dict[Node, list[tuple[str, Node]]] = {}
        self._asked = set(questions)
        self._implied_by_pred = n.SHARED | (n.SEMANTIC if workspace.bits.distributes(PRED) else 0)
        waiting = [
            going_up(workspace, item, partial(view.shows_pick, item))
            if type(item) is Search and item.awaiting is Awaiting.PICK
            else item
            for item in view.waiting
        ]
        known = list(dict.fromkeys(node.find() for node in workspace.slots))
        for node in known:
            if self._has_news(node):
                self._number(node)
        root_numbers = () if known else tuple([self._number(root.find()) for root in roots])
        self._finish()
        pending: list[Any] = []
        for item in sorted(waiting, key=self._likeness) if len(waiting) > 1 else waiting:
            item = self._numbered(self._with_shown_trail(item))
            if not (isinstance(item, (Link, *FORMULAS)) and item in pending):
                pending.append(item)
        asked = list(map(self._numbered, questions))
        if asked:
            keys = [(each.number, "") if type(each) is Slot else (-1, repr(each)) for each in asked]
            order = sorted(range(len(asked)), key=keys.__getitem__)
            places = sorted(range(len(asked)), key=order.__getitem__)
            workspace.asking_order += [len(workspace.asking_order) + place for place in places]
            asked = [asked[place] for place in order]
        for node in view.open:
            if node not in self.numbers and not node.shown:
                self._number(node)
                self._finish()
        variables = workspace.variables
        self.content = Content(
            tuple(self.records),
            root_numbers,
            tuple(
                [
                    (slot, number)
                    for number, node in enumerate(self.nodes if known else ())
                    if node.shown
                    for slot in (node.shown.slot, *node.shown.joined)
                ]
            ),
            tuple(sorted(workspace.distinguished)),
            tuple(pending),
            tuple(asked),
            tuple([renumbered(each, workspace.asking_order) for each in verdict.watched]),
            tuple([(variables.sizes[each], tuple(variables.alive[each])) for each in self.variables]),
            unfinished,
        )

    def complete(self) -> None:
        """Give up what was shown, so that the workspace can take a demand."""
        workspace, view = self.workspace, self.view
        bits = workspace.bits
        for node in self.nodes:
            if not node.shown:
                node.shown = Shown(len(workspace.slots))
                workspace.slots.append(node)
        updates = [
            (node, view.hidden[node], view.hidden_parents(node), workspace.has_pred(node))
            for node in view.open
        ]
        for node in workspace.nodes():
            if node.members:
                staying = (
                    each
                    for each in workspace.memberships(node)
                    if not (node in view.open and view.shows(each))
                )
                node.members = tuple([each._replace(hidden=True) for each in staying])
        for node, hidden, parents, has_pred in updates:
            assert node.shown
            node.shown.hidden, node.shown.parents = hidden, parents
            node.shown.governs = node.governs & ~hidden
            node.arcs = {
                attribute: child for attribute, child in node.arcs.items() if bits[attribute] & hidden
            }
            node.inherited &= hidden
            node.flags |= n.SHARED if has_pred else 0
        for node in self.nodes:
            assert node.shown
            node.shown.cell, node.shown.flags = workspace.cell(node), node.flags
            node.shown.joined, node.shown.more_parents = (), 0
        workspace.shape += 1
        workspace.walks += [item for item in view.waiting if type(item) is Search and item.trail]
        workspace.pending, workspace.requested, workspace.distinguished = view.due, [], []

    def _with_shown_trail(self, item: Any) -> Any:
        """The rest of a trail stays here, with the arcs that it is made of."""
        if type(item) is not Search or not item.trail:
            return item
        names, opened = item.route.may_repeat[item.state], self.view.open
        arcs = (arc for arc in current(item.trail) if arc[1] in names or ANY in names)
        return item._replace(trail=tuple([arc for arc in arcs if arc[0] in opened and arc[2] in opened]))

    def _has_news(self, node: Node) -> bool:
        shown, view = node.shown, self.view
        assert shown
        if shown.joined or self.workspace.cell(node) != shown.cell:
            return True
        return node in view.open and bool(
            node.flags & ~shown.flags
            or node.governs & ~view.hidden[node] & ~shown.governs
            or view.hidden[node] != shown.hidden
            or self._arcs(node)
            or self._members(node)
            or self._new_parents(node)
        )

    def _number(self, node: Node) -> int:
        key = node if node in self._open or node.shown else self.workspace.atom(node)
        assert key
        if (number := self.numbers.get(key)) is None:
            number = self.numbers[key] = len(self.nodes)
            self.nodes.append(node)
        return number

    def _slot(self, node: Node) -> Slot:
        return slot_at(self._number(node.find()))

    def _numbered(self, item: Any) -> Any:
        numbered = substitute(item, Node, self._slot)
        self._finish()
        return numbered

    def _finish(self) -> None:
        # The nodes grow in number as their values are met.
        self.records.extend(map(self._record, islice(self.nodes, len(self.records), None)))

    def _likeness(self, item: Any) -> tuple[Any, ...]:
        """Sorting by this brings equal items together, so that only how many there are tells edges apart."""
        if type(item) is Search and not (item.anchors or item.awaiting):
            ends = self._shape(item.node), self._shape(item.target)
            return repr(item.route), ends, item.state, item.adds_member, item.distributed
        return (repr(substitute(portable(item), Node, lambda node: [self._shape(node)])),)

    def _shape(self, first: Node) -> str:
        text, queue = "", [first.find()]
        for node in queue:
            if node in self.numbers:
                text += f"#{self.numbers[node]};"
                continue
            cell = node.cell
            text += f"{cell.value},{cell.needed}" if type(cell) is Cell else "?"
            for name, child in self._arcs(node) if node.arcs and node in self.view.open else ():
                text += f" {name}"
                queue += [] if child in queue else [child]
            text += "?;" if node in self._asked else ";"
        return text

    def _arcs(self, node: Node) -> list[tuple[str, Node]]:
        if node in self._shown_arcs:
            return self._shown_arcs[node]
        view, bits = self.view, self.workspace.bits
        hidden, opened = view.hidden[node], view.open
        found = self._shown_arcs[node] = []
        for attribute, child in sorted(node.arcs.items()):
            if not (hidden and bits[attribute] & hidden):
                while child.forward:
                    child = child.forward
                if child in opened or view.is_plain_atom(child):
                    found.append((attribute, child))
        return found

    def _members(self, node: Node) -> list[n.Membership]:
        return list(filter(self.view.shows, self.workspace.memberships(node))) if node.members else []

    def _new_parents(self, node: Node) -> int:
        mask = node.shown.more_parents if node.shown else 0
        for stub in () if node.shown else node.stubs:
            mask |= stub.parents
        if node in self.view.parents:
            told = [(holder.find(), bit) for holder, bit in node.shown.parents] if node.shown else []
            for holder, bit in self.view.hidden_parents(node):
                mask |= 0 if (holder, bit) in told else bit
        return mask

    def _record(self, node: Node) -> Record:
        workspace, shown = self.workspace, node.shown
        if not shown and node not in self._open:
            return workspace.cell(node), (), (), 0, 0, 0, 0, 0  # A plain atom.
        cell, flags = node.cell if type(node.cell) is Cell else workspace.cell(node), node.flags
        if flags & n.OCCUPIED and (flags & n.SHARED or cell not in BLANK):
            flags &= ~n.OCCUPIED
        if type(cell) is Cell and cell.unique:
            flags &= ~n.SHARED
        if shown and cell == shown.cell:
            cell = EMPTY
        elif type(cell) is Varying:
            alive = workspace.variables.alive[cell.variable]
            cells = tuple([each if value in alive else EMPTY for value, each in enumerate(cell.cells)])
            cell = Varying(self.variables.setdefault(cell.variable, len(self.variables)), cells)
        elif shown and isinstance(shown.cell, Cell) and shown.cell.unique:
            cell = Cell(cell[0], False, *cell[2:])  # type: ignore[arg-type]  # The mother has this very occurrence.
        if (hidden := self.view.hidden.get(node)) is None:
            return cell, (), (), 0, 0, 0, 0, 0
        arcs: tuple[tuple[str, int], ...] = ()
        members: tuple[tuple[int, bool], ...] = ()
        if node.arcs:
            arcs = tuple([(name, self._number(child)) for name, child in self._arcs(node)])
            if flags & self._implied_by_pred and workspace.has_pred(node):
                flags &= ~self._implied_by_pred
        if node.members:
            members = tuple([(self._number(each.node), each.inherited) for each in self._members(node)])
        governs, inherited = node.governs & ~hidden, node.inherited & ~hidden
        parents = self._new_parents(node) if shown or node.stubs or node in self.view.parents else 0
        if shown:
            flags, governs, hidden = flags & ~shown.flags, governs & ~shown.governs, hidden & ~shown.hidden
        return cell, arcs, members, flags, governs, inherited, hidden, parents
