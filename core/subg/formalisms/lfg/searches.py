"""Functional uncertainty in defining schemata.

A search mostly stays at a node until that goes out of sight, since until then it may become a set,
or get more members and parents. A later demand can still do those things. So a search may also choose to
wait for a way on that is not there yet, and every walk is then one series of choices, whenever it is made.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator
from typing import Any, NamedTuple

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE, MEMBERS
from subg.formalisms.lfg.cells import ABSENT, NEEDED, NO_ATOM, SOMETHING
from subg.formalisms.lfg.demands import fetch, leave, returned, send
from subg.formalisms.lfg.distribution import distribute_order
from subg.formalisms.lfg.equations import apply_off_path, descend
from subg.formalisms.lfg.nodes import Node, Stub
from subg.formalisms.lfg.pending import Awaiting, Search, Trail
from subg.formalisms.lfg.variables import Clash
from subg.formalisms.lfg.workspace import Workspace

STOP, DISTRIBUTE = "stop", "distribute"
_HIDDEN = "hidden"
"""Among what was offered: the members or parents that daughters hide."""


class Way(NamedTuple):
    """An arc of the route, with the attribute that it takes, and the member or parent if it picks one."""

    arc: int
    attribute: str
    picked: Node | None = None


class Below(NamedTuple):
    """Go on in what a daughter hides: by one of these attributes, or if there are none, to a member or parent."""

    stub: Stub
    ways: tuple[Way, ...] = ()


class Onward(NamedTuple):
    """The order that goes with `Below`."""

    search: Search
    ways: tuple[Way, ...]


Option = str | Way | Below | Awaiting


def ways_on(workspace: Workspace, search: Search) -> list[Option]:
    """What a search could do now, or wait for. It is empty, or all waiting, if it is stuck."""
    node, awaiting = search.node.find(), search.awaiting
    if awaiting is Awaiting.SET:
        return [DISTRIBUTE] if workspace.is_set(node) else []
    if awaiting is Awaiting.ATTRIBUTE:
        return list(_attributes(workspace, search))
    if awaiting is Awaiting.PICK:
        return list(_picks(workspace, search))
    automaton = search.route.automaton
    found: list[Option] = [STOP] if search.state in automaton.finals and not search.distributed else []
    on_members = search.route.on_members.get(search.state)
    if on_members is not None and _distributes(workspace, search.route, on_members):
        if workspace.is_set(node):
            found.append(DISTRIBUTE)
        # A distributive step of its own notes that it took the node for no set, so it need not wait as well.
        elif workspace.policy.is_plain or not _distributes(workspace, search.route, search.state):
            found.append(Awaiting.SET)
    found += _attributes(workspace, search)
    if any(step.picks for step in steps_of(search)) and not search.distributed:
        # The plain method has all searches pick at once, so that their order cannot matter.
        found += [Awaiting.PICK] if workspace.policy.is_plain else _picks(workspace, search)
    return found


def _distributes(workspace: Workspace, route: s.Route, state: int) -> bool:
    return any(not step.picks and workspace.bits.distributes(step.attribute) for step in route.steps[state])


def _attributes(workspace: Workspace, search: Search) -> Iterator[Option]:
    node, bits = search.node.find(), workspace.bits
    is_set, hidden, waits = workspace.is_set(node), node.hidden_below(), False

    def is_allowed(attribute: str) -> bool:
        is_refused = is_set if bits.distributes(attribute) else search.distributed
        return not is_refused and not workspace.lacks(node, attribute)

    for arc, (step, _) in enumerate(search.route.automaton.arcs[search.state]):
        if step.picks:
            continue
        if step.attribute == s.ANY:
            names = [name for name in sorted(node.arcs) if s.is_ordinary(name) and name not in step.excluded]
            waits = True
        elif not step.starred:
            names = [] if search.awaiting else [step.attribute]
        else:
            names = [step.attribute] if step.attribute in node.arcs or bits[step.attribute] & hidden else []
            waits |= (
                not names and is_allowed(step.attribute) and Way(arc, step.attribute) not in search.offered
            )
        yield from (
            Way(arc, name) for name in names if is_allowed(name) and Way(arc, name) not in search.offered
        )
    if waits:
        yield Awaiting.ATTRIBUTE


def _picks(workspace: Workspace, search: Search, *, here_alone: bool = False) -> Iterator[Option]:
    node, climbs = search.node.find(), search.route.climbs
    if climbs and workspace.atom(node):
        return
    if not climbs or here_alone or workspace.definite(node).value != ABSENT:
        offered = {(*each[:2], workspace.identity(each.picked)) for each in search.offered if _is_pick(each)}
        pairs = (
            workspace.parents().get(node, ())
            if climbs
            else [(s.MEMBER, each) for each in workspace.members(node)]
        )
        for arc, step in enumerate(steps_of(search)) if pairs else ():
            for attribute, other in pairs if step.picks else ():
                if takes(step, attribute) and (arc, attribute, workspace.identity(other)) not in offered:
                    yield Way(arc, attribute, other)
        if _HIDDEN not in search.offered:
            yield from map(Below, _hiding(workspace, search))
    # An enclosed set has no name but its attribute, so it can get no second parent.
    if not here_alone and not (climbs and node.flags & n.ENCLOSED):
        yield Awaiting.PICK


def takes(step: s.Step, attribute: str) -> bool:
    if step.attribute == s.ANY:
        return s.is_ordinary(attribute) and attribute not in step.excluded
    return step.attribute == attribute


def picked_by(workspace: Workspace, steps: Iterable[s.Step]) -> int:
    mask = 0
    for step in steps:
        if step.picks:
            mask |= EVERY_ATTRIBUTE if step.attribute == s.ANY else workspace.bits[step.attribute]
    return mask


def steps_of(search: Search) -> tuple[s.Step, ...]:
    return search.route.steps[search.state]


def _hiding(workspace: Workspace, search: Search) -> list[Stub]:
    climbs = search.route.climbs
    stubs = [stub for stub in search.node.find().stubs if stub.parents or not climbs]
    mask = picked_by(workspace, steps_of(search)) if stubs else 0
    return [stub for stub in stubs if (stub.parents if climbs else stub.attributes) & mask]


def prepare(workspace: Workspace, search: Search) -> bool:
    """Fetch what cannot be searched where it is hidden. True if there was any."""
    node, steps = search.node.find(), steps_of(search)
    if not node.stubs:
        return False
    if any(step.attribute == s.ANY and not step.upward for step in steps):
        return fetch(workspace, [(node, EVERY_ATTRIBUTE, 0)])
    # Neither of two daughters could tell that its parent is also the other's.
    is_divided = search.route.climbs and _HIDDEN not in search.offered and len(_hiding(workspace, search)) > 1
    return is_divided and fetch(workspace, [(node, 0, picked_by(workspace, steps))])


def take(workspace: Workspace, search: Search, options: list[Option], passed: Container[Option] = ()) -> None:
    """Choose among the options that are not `passed`. What is left of the search goes to the front."""
    node = search.node.find()
    picks = [each for each in options if _is_hidden_pick(each) or _is_pick(each)]
    if picks:
        _note_picking(workspace, search, picks)
    open_options = _bundled(workspace, node, [each for each in options if each not in passed])
    option = open_options[workspace.choose(len(open_options))]
    if option == STOP:
        stop(workspace, search)
    elif option == DISTRIBUTE:
        state = search.route.on_members[search.state]
        distribute_order(workspace, _afresh(search)._replace(state=state, distributed=True))
    elif isinstance(option, Awaiting):
        workspace.pending.append(_waiting(workspace, search, option, options))
    elif isinstance(option, Below):
        if any(workspace.bits.distributes(each.attribute) for each in option.ways):
            _assume_no_set(node)
        send(workspace, option.stub.side, Onward(leave(workspace, _afresh(search), option.stub), option.ways))
    else:
        assert isinstance(option, Way)
        if not option.picked and workspace.bits.distributes(option.attribute):
            _assume_no_set(node)
        _cross(workspace, search, option)


def _assume_no_set(node: Node) -> None:
    """Where the mother has sent a search, she has noted that herself."""
    if not node.shown:
        node.flags |= n.NO_SET


def _bundled(workspace: Workspace, node: Node, options: list[Option]) -> list[Option]:
    """With one option for all the attributes that each daughter hides."""
    for stub in node.stubs:
        ways = [each for each in options if isinstance(each, Way) and not each.picked]
        if ways := [each for each in ways if workspace.bits[each.attribute] & stub.attributes]:
            options = [Below(stub, tuple(ways)), *(each for each in options if each not in ways)]
    return options


def resume(workspace: Workspace, order: Onward) -> None:
    search = returned(workspace, order.search)
    if order.ways:
        node = search.node.find()
        take(workspace, search, [each for each in order.ways if not workspace.lacks(node, each.attribute)])
        return
    while prepare(workspace, search):
        pass
    take(workspace, search, list(_picks(workspace, search, here_alone=True)))


def stop(workspace: Workspace, search: Search) -> None:
    if workspace.policy.is_plain:
        workspace.walks.append(search)  # What is unified later may yet make two of its arcs one.
    if search.adds_member:
        workspace.add_member(search.node, search.target)
    else:
        workspace.equate(search.node, search.target)


def arrive(workspace: Workspace, search: Search) -> None:
    """The value that a starred step led to exists."""
    if search.arrival:
        apply_off_path(workspace, *search.arrival, search.node, search.anchors)
    workspace.pending.insert(0, search._replace(awaiting=Awaiting.NOTHING, arrival=None))


def _is_hidden_pick(option: Option) -> bool:
    return isinstance(option, Below) and not option.ways


def repeats_an_arc(workspace: Workspace, trail: Trail) -> bool:
    """A walk must not, or it could go round a cycle for ever."""
    return len({(source.find(), name, workspace.identity(end)) for source, name, end in trail}) < len(trail)


def _is_pick(option: Option) -> bool:
    return isinstance(option, Way) and option.picked is not None


def _afresh(search: Search) -> Search:
    return search._replace(awaiting=Awaiting.NOTHING, offered=())


def _waiting(workspace: Workspace, search: Search, awaiting: Awaiting, options: list[Option]) -> Search:
    node, is_pick = search.node.find(), awaiting is Awaiting.PICK
    offered: list[Any] = [each for each in options if isinstance(each, Way) and _is_pick(each) == is_pick]
    if awaiting is Awaiting.ATTRIBUTE and not workspace.is_set(node):
        node.flags |= (
            n.NO_SET if any(workspace.bits.distributes(each.attribute) for each in steps_of(search)) else 0
        )
    if is_pick and any(_is_hidden_pick(each) for each in options):
        offered.append(_HIDDEN)
    if _HIDDEN in (*offered, *search.offered):
        node.flags |= n.AWAITS_PARENT if search.route.climbs else n.AWAITS_MEMBER
    return search._replace(awaiting=awaiting, offered=(*search.offered, *offered))


def going_up(workspace: Workspace, search: Search, is_shown: Callable[[Way], bool]) -> Search:
    """A search that waits to pick, as the mother must see it: she must not offer it again what is hidden here."""
    offered = [each for each in search.offered if each != _HIDDEN and is_shown(each)]
    if len(offered) == len(search.offered):
        return search
    for option in _picks(workspace, search, here_alone=True):
        if not (isinstance(option, Way) and is_shown(option)):
            workspace.entangle()
    search.node.find().flags |= n.AWAITS_PARENT if search.route.climbs else n.AWAITS_MEMBER
    return search._replace(offered=(*offered, _HIDDEN))


def _note_picking(workspace: Workspace, search: Search, picks: list[Option]) -> None:
    """Each candidate gives its own solutions, which takes for granted that no two become one."""
    node = search.node.find()
    others = [
        each.picked.find() for each in (*picks, *search.offered) if isinstance(each, Way) and each.picked
    ]
    hiding = [each for each in picks if _is_hidden_pick(each)]
    if search.route.climbs:
        if not node.shown:
            node.flags |= n.CLIMBED
        if len(set(others)) > 1 or hiding or node.shown or _HIDDEN in search.offered:
            for each in others:
                workspace.distinguish(each)
        pairs = [(each, node) for each in others] if hiding else []
    else:
        for each in others:
            if workspace.definite(each).value in (ABSENT, SOMETHING):
                each.flags |= n.NOT_ATOM
        pairs = [(node, each) for each in workspace.nodes() if each.stubs] if hiding else []
    for container, member in pairs:
        sides = {stub.side for stub in container.stubs if stub.attributes & MEMBERS}
        copies = sum(stub.side in sides and bool(stub.parents & MEMBERS) for stub in member.stubs)
        if copies and copies + (member in workspace.members(container)) > 1:
            workspace.entangle()


def _cross(workspace: Workspace, search: Search, way: Way) -> None:
    node = search.node.find()
    step, state = search.route.automaton.arcs[search.state][way.arc]
    if way.picked:
        destination = way.picked.find()
        if step.upward:
            workspace.assign(node, NO_ATOM)
    else:
        destination = (
            workspace.child(node, way.attribute) if step.starred else descend(workspace, node, way.attribute)
        )
        if workspace.bits[way.attribute] & workspace.bits.governable:
            workspace.assign(destination, NEEDED)  # Or a path could end in a function that nothing fills.

    destination.flags |= n.OCCUPIED
    trail = (*search.trail, (node, way.attribute, destination))
    if repeats_an_arc(workspace, trail):
        workspace.entangle()  # Only the plain method sees the whole of a walk.
        raise Clash
    if not node.flags & n.ENCLOSED:  # A cycle through such a set also goes through its holder.
        workspace.distinguish(node)
    moved = Search(
        destination, search.route, state, search.target, search.anchors, search.adds_member, trail=trail
    )
    if step.starred and not step.picks:
        workspace.assign(destination, NEEDED)
        moved = moved._replace(awaiting=Awaiting.VALUE, arrival=(step, node) if step.off_path else None)
    else:
        ends = (destination, node) if step.upward else (node, destination)
        apply_off_path(workspace, step, *ends, search.anchors)
    workspace.pending.insert(0, moved)
