"""From the definitions of types to a closed signature, with the full constraint of every type."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from subg.formalisms.hpsg.closure import Closure
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels import operations
from subg.formalisms.hpsg.kernels.memory import CLASH, CULPRIT, STATEMENT, UNREADY
from subg.formalisms.hpsg.order import Order, top_down
from subg.formalisms.hpsg.tables import Tables, mark_bounded
from subg.formalisms.hpsg.tdl.files import Files
from subg.formalisms.hpsg.tdl.programs import program_of, role_type
from subg.formalisms.hpsg.tdl.syntax import Definition
from subg.support.errors import GrammarError, LimitError, did_you_mean
from subg.support.limits import check_time, in_force

_ROLES = ("list", "cons", "null", "diff-list")


class Types:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._top = self._setting("top-type", "*top*")
        children = self._children()
        self.closure = Closure(Order(children, self._top), children)
        self._roles = {role: role_type(role, self._setting, self.closure.numbers) for role in _ROLES}
        introducers = self._introducers()
        string = self.closure.numbers["string"]
        self.tables = Tables.of(self.closure, list(introducers), list(introducers.values()), string)
        self.heap = Heap(self.tables, in_force())
        for type in range(len(self.closure.names)):
            check_time()
            self._expand(type)
        self.tables.arrays["pool"] = self.heap.constraints()
        values = [
            self.heap.type_of(self.heap.peek(self.heap.memory.constraints[introducer], [feature]))
            for feature, introducer in enumerate(introducers.values())
        ]
        mark_bounded(
            self.tables, self.closure, [each if each < len(self.tables.types) else string for each in values]
        )

    def _setting(self, key: str, default: str = "") -> str:
        setting = self._files.settings.get(key)
        return setting.values[0].lower() if setting and setting.values else default

    def _children(self) -> dict[str, list[str]]:
        defined = self._files.types
        children: dict[str, list[str]] = {name: [] for name in (self._top, *defined, "string")}
        links = {}
        for name, definitions in defined.items():
            for definition in definitions:
                for each in definition.statements:
                    if each.kind == "type" and not each.node and name != self._top:
                        if each.said not in children:
                            hint = did_you_mean(str(each.said), children)
                            raise definition.error(f"no type named {each.said}", each, hint)
                        links[str(each.said), name] = definition, each
        for parent, name in links:
            children[parent].append(name)
        placed = {self._top, *(name for _, name in links)}
        children[self._top] += [name for name in children if name not in placed]
        for cycle in top_down(children)[1][:1]:
            definition, statement = links[cycle[-2], cycle[-1]]
            raise definition.error(f"the types form a cycle: {' > '.join(cycle)}", statement)
        return children

    def _introducers(self) -> dict[str, int]:
        """A feature belongs to the most general type that gives it a value."""
        found: dict[str, int] = {}
        for type, name in enumerate(self.closure.names):
            for definition in self._files.types.get(name, ()):
                for each in definition.statements:
                    if each.kind == "arc" and not each.node:
                        first = found.setdefault(str(each.said), type)
                        if not self.closure.below[first] >> type & 1:
                            message = (
                                f"{each.said} is introduced by both {self.closure.names[first]} and {name}"
                            )
                            raise definition.error(message, each, "give it to a supertype of the two")
        return found

    def program(self, definitions: Sequence[Definition], parents: Sequence[int] = ()) -> array[int]:
        return program_of(self.heap, self.closure.numbers, self._roles.__getitem__, definitions, parents)

    def _expand(self, first: int) -> None:
        """A constraint may need another, even that of a type which only unification brings about."""
        heap, waiting = self.heap, [first]
        while waiting:
            type = waiting[-1]
            if heap.memory.constraints[type]:
                waiting.pop()
                continue
            name, parents = self.closure.names[type], self.closure.parents[type]
            definitions = self._files.types.get(name, [])
            heap.clear()
            root = heap.run(operations.BLANK, type)
            try:
                status = heap.satisfy(root, self.program(definitions, parents))
            except LimitError as error:
                raise LimitError(error.message, self._blamed(type).error("").location, error.hint) from None
            status = heap.constrain(type, root) if status > 0 else status
            if status == UNREADY:
                if (needed := heap.registers[CULPRIT]) in waiting:
                    chain = " > ".join(self.closure.names[each] for each in waiting[waiting.index(needed) :])
                    message = f"a constraint is needed to make itself: {chain} > {self.closure.names[needed]}"
                    raise self._blamed(type).error(message)
                waiting.append(needed)
            elif status < 0:
                raise self.fault(
                    definitions or [self._blamed(type)], root, status, len(parents) if definitions else None
                )

    def _blamed(self, type: int) -> Definition:
        """A greatest lower bound has no definition, but its fault is that of any type below it."""
        below = (
            name for number, name in enumerate(self.closure.names) if self.closure.below[type] >> number & 1
        )
        return self._files.types[next(name for name in below if name in self._files.types)][0]

    def fault(
        self, definitions: Sequence[Definition], root: int, status: int, skipped: int | None = 0
    ) -> GrammarError:
        """Right after a program failed, which began with so many statements that are not the definitions'."""
        stated = [(definition, each) for definition in definitions for each in definition.statements]
        place = -1 if skipped is None or status != CLASH else self.heap.registers[STATEMENT] - skipped
        definition, statement = stated[place] if place >= 0 else (definitions[0], None)
        return definition.error(f"in {definition.name}, {self.heap.failure(root, status)}", statement)
