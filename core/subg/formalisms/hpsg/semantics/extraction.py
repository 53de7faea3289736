"""Reading the MRS off a sign, as ACE does."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from subg.formalisms.hpsg.cells import Node
from subg.formalisms.hpsg.semantics.mrs import CONSTANT, Mrs, Relation
from subg.formalisms.hpsg.semantics.vpm import Vpm
from subg.formalisms.hpsg.tdl.compiled import Compiled

Span = tuple[int, int]

_NO_ROLES = ("PRED", "LBL", "CFROM", "CTO")


class Semantics:
    """Where a grammar keeps its meanings."""

    def __init__(self, grammar: Compiled, vpm: Vpm) -> None:
        self._grammar, self._vpm = grammar, vpm
        self._path = grammar.feature_path("semantics-path", "SYNSEM LOCAL CONT")
        self._hidden = {*_NO_ROLES, *grammar.feature_path("mrs-deleted-roles")}
        self._invents_top = grammar.is_on("invent-ltop") or not grammar.setting("invent-ltop")
        self._icons = grammar.feature_path("mrs-icons-list", "ICONS") if grammar.is_on("enable-icons") else []
        self._sides = [
            grammar.feature_path("icons-left", "IARG1"),
            grammar.feature_path("icons-right", "IARG2"),
        ]
        self._sorts: dict[str, str] = {}
        self._mapped: dict[tuple[object, ...], dict[str, str]] = {}

    def relations(self, sign: Node) -> list[Node]:
        return _members(sign, [*self._path, "RELS"])

    def __call__(self, sign: Node, spans: Callable[[], Sequence[Span]]) -> Mrs | None:
        """`spans` gives those of `relations`, for any that has none of its own."""
        if not (content := sign.at(self._path)) or not content.get("RELS"):
            return None
        names: dict[Node, str] = {}
        variables: dict[str, dict[str, str]] = {}

        def variable(node: Node | None, sort: str = "") -> str:
            if node in names:
                return names[node]
            sort = sort or (self._sort(node.kind.name) if node else "u")
            variables[name := f"{sort}{len(variables)}"] = self._properties(node, sort) if node else {}
            names.update({node: name} if node else {})
            return name

        hook = content.get("HOOK") or content
        local, index = hook.get("LTOP"), hook.get("INDEX")
        top, handles = None, []
        if local and self._invents_top:
            handles.append((top := variable(None, "h"), "qeq", variable(local)))
        elif local:
            top = variable(local)
        main = variable(index) if index else None
        relations = []
        for place, node in enumerate(self.relations(sign)):
            predicate = (node.get("PRED") or node).kind
            label = variable(node.get("LBL"), "" if node.get("LBL") else "h")
            arguments = {}
            for role in node.kind.slots:
                if role not in self._hidden and (value := node.get(role)):
                    arguments[role] = _text(value) if role == CONSTANT else variable(value)
            span = _own_span(node) or spans()[place]
            is_string = predicate.text is not None
            relations.append(Relation(_text(node.get("PRED") or node), is_string, span, label, arguments))
        for node in _members(content, ["HCONS"]):
            handles.append((variable(node.get("HARG")), node.kind.name, variable(node.get("LARG"))))
        individuals = [
            (variable(node.at(self._sides[0])), node.kind.name, variable(node.at(self._sides[1])))
            for node in (_members(content, self._icons) if self._icons else ())
        ]
        return Mrs(top, main, relations, handles, individuals, variables)

    def _subsumes(self, general: str, specific: str) -> bool:
        numbers, tables = self._grammar.type_numbers, self._grammar.tables
        return general in numbers and tables.subsumes(numbers[general], numbers.get(specific, tables.string))

    def _sort(self, type: str) -> str:
        if type not in self._sorts:
            self._sorts[type] = self._vpm.sort(type, self._subsumes)
        return self._sorts[type]

    def _properties(self, node: Node, sort: str) -> dict[str, str]:
        if not self._vpm.files:
            return _unmapped(node)
        found: dict[str, str] = {}
        for number, section in enumerate(self._vpm.sections):
            values = [value.kind.name if (value := node.at(path)) else None for path in section.paths]
            if (key := (number, sort, *values)) not in self._mapped:
                self._mapped[key] = dict(self._vpm.properties(number, values, sort, self._subsumes))
            found |= self._mapped[key]
        return found


def _members(node: Node, path: Sequence[str]) -> list[Node]:
    """A path may lead into a difference list, whose end must still be heeded."""
    found = node.at(path[:-1] if path[-1] == "LIST" else path)
    return found.members() if found else []


def _text(node: Node) -> str:
    return node.kind.name if node.kind.text is None else node.kind.text


def _own_span(relation: Node) -> Span | None:
    start, end = (
        (node.kind.text if (node := relation.get(each)) else None) or "" for each in ("CFROM", "CTO")
    )
    return (int(start), int(end)) if start.isdecimal() and end.isdecimal() else None


def _unmapped(variable: Node) -> dict[str, str]:
    """The value at the end of each path. INSTLOC serves generation alone."""
    found = {}
    stack = [each for each in reversed(variable.arcs().items()) if each[0] != "INSTLOC"]
    while stack:
        path, node = stack.pop()
        if arcs := node.arcs():
            stack += [(f"{path}.{feature}", value) for feature, value in reversed(arcs.items())]
        else:
            found[path] = node.kind.name
    return found
