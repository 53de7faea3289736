"""Reading what `to_json` writes. The `json` module recurses, so it reads only the strings."""

from __future__ import annotations

import json
import re

from subg.structures.graphs import Graph, Node, Ref, Slot
from subg.structures.scanning import Scanner
from subg.support.recursion import Recursive, run

_STRING = r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"'
_INTEGER = r"-?[0-9]{1,4000}(?![0-9.eE])"


def looks_like_json(text: str) -> bool:
    return bool(re.match(rf'[\s\[]*(?:[{{"]|(?:{_INTEGER}|true|false)\s*[,\]])', text))


def read_json(text: str) -> Graph:
    reader = _Reader(scanner := Scanner(text))
    if not scanner.peek(r"[{\[]"):
        raise scanner.error("expected '{' or '['", scanner.at)
    run(reader.value())
    scanner.expect(r"\Z", "the end of the text")
    return reader.graph


class _Reader:
    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.graph: Graph = []
        self.tags: dict[str, Ref] = {}

    def value(self) -> Recursive[Slot]:
        scanner = self.scanner
        if atom := scanner.take(rf"{_STRING}|{_INTEGER}|true|false"):
            result: Slot = json.loads(atom[0]) if atom[0][0] in '"tf' else int(atom[0])
            return result
        if scanner.take(r'\{\s*"\$ref"\s*:'):
            if (tag := scanner.expect(_INTEGER, "a number")[0]) not in self.tags:
                raise scanner.error(f'no earlier structure has the "$id" {tag}')
            scanner.expect(r"\}", "'}'")
            return self.tags[tag]
        opener = scanner.expect(r"[{\[]", "a string, an integer, true, false, '{' or '['")[0]
        ref = Ref(len(self.graph))
        self.graph.append(node := Node({}, []))
        yield self._members(node) if opener == "[" else self._fields(node, ref)
        return ref

    def _members(self, node: Node) -> Recursive[None]:
        more = not self.scanner.take(r"\]")
        while more:
            node.members.append((yield self.value()))
            more = self.scanner.expect(r"[,\]]", "',' or ']'")[0] == ","

    def _fields(self, node: Node, ref: Ref) -> Recursive[None]:
        scanner, seen = self.scanner, set()
        more = not scanner.take(r"\}")
        while more:
            name = json.loads(scanner.expect(_STRING, "an attribute in double quotes")[0])
            if name in seen:
                raise scanner.error(f"the attribute {name} is given twice")
            if name == "$ref":
                raise scanner.error('"$ref" must stand alone')
            seen.add(name)
            scanner.expect(":", "':'")
            if name == "$id":
                if (tag := scanner.expect(_INTEGER, "a number")[0]) in self.tags:
                    raise scanner.error(f'two structures have the "$id" {tag}')
                self.tags[tag] = ref
            elif name == "$members":
                scanner.expect(r"\[", "'['")
                yield self._members(node)
            else:
                node.arcs[name] = yield self.value()
            more = scanner.expect(r"[,}]", "',' or '}'")[0] == ","
