"""Reading a feature structure in NLTK's notation. Its values are those that a parse would have."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from subg.structures.atoms import is_variable
from subg.structures.graphs import LENGTH, SLASH, TYPE, Atom, Finish, Graph, Node, Ref, Slot
from subg.structures.logic_notation import read_expression
from subg.structures.scanning import LETTER, Scanner
from subg.structures.sequences import tuple_or_set
from subg.support.errors import DataError
from subg.support.files import normalize
from subg.support.recursion import Recursive, run

_ATTRIBUTE = r"""(?:(?!->)[^\s()<>"'=\[\],])+"""
_SYMBOL = rf"[?@]{LETTER}+|\?|-?{LETTER}(?:{LETTER}|\.|-(?!>))*"
_CATEGORY = rf"[?@]{LETTER}+|-?{LETTER}(?:{LETTER}|[\^<>$.]|-(?!>))*"
_TAG = r"\(\d+\)"
_STRUCTURE = rf"(?:{_TAG}\s*)?(?:{_SYMBOL})?\["
_FEATURE = rf"[\]+]|-[^\d>]|{_ATTRIBUTE}\s*(?:=|->)"
_STRING = r"""(?s)[uU]?([rR]?)(?:'{3}(.*?)'{3}|"{3}(.*?)"{3}|'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)")"""
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"'}


class _Sequence(NamedTuple):
    items: list[Any]
    ordered: bool
    joined: bool

    def finished(self) -> str:
        return tuple_or_set(self.items, ordered=self.ordered, joined=self.joined)


def read_nltk(text: str, finish: Finish) -> Graph:
    reader = _Reader(scanner := Scanner(normalize(text)), finish)
    graph = run(reader.whole())
    scanner.expect(r"\Z", "the end of the text")
    return graph


class _Reader:
    def __init__(self, scanner: Scanner, finish: Finish) -> None:
        self.scanner = scanner
        self.finish = finish
        self.graph: Graph = []
        self.tags: dict[str, Ref] = {}

    def whole(self) -> Recursive[Graph]:
        yield self.category()
        return [Node(dict(sorted(node.arcs.items())), []) for node in self.graph]

    def category(self) -> Recursive[Ref]:
        scanner, ref = self.scanner, Ref(len(self.graph))
        self.graph.append(node := Node({}, []))
        if tag := scanner.take(_TAG):
            if tag[0] in self.tags:
                raise scanner.error(f"two structures have the tag {tag[0]}")
            self.tags[tag[0]] = ref
        if name := scanner.take(_CATEGORY):
            node.arcs[TYPE] = name[0]
        if not name or scanner.text.startswith("[", scanner.at):
            scanner.expect(r"\[", "a feature structure, such as [NUM=sg]")
            yield self._features(node) if name or scanner.peek(_FEATURE) else self._list(node)
        if scanner.take("/"):
            node.arcs[SLASH] = yield self.category()
        if node.arcs.get(SLASH) is False:
            del node.arcs[SLASH]
        return ref

    def _features(self, node: Node) -> Recursive[None]:
        scanner = self.scanner
        while not scanner.take(r"\]"):
            sign, name = scanner.expect(rf"([+-]?)({_ATTRIBUTE})", "an attribute or ']'").groups()
            if name in node.arcs:
                raise scanner.error(f"the attribute {name} is given twice")
            if sign:
                node.arcs[name] = sign == "+"
            elif scanner.expect("=|->", "'=' or '->'")[0] == "=":
                node.arcs[name] = yield self._value()
            else:
                node.arcs[name] = self._tagged()
            scanner.expect(r",|(?=\])", "',' or ']'")

    def _list(self, node: Node) -> Recursive[None]:
        while not self.scanner.take(r"\]"):
            place = str(len(node.arcs))
            node.arcs[place] = self._tagged() if self.scanner.take("->") else (yield self._value())
            self.scanner.expect(r",|(?=\])", "',' or ']'")
        node.arcs[LENGTH] = len(node.arcs)

    def _tagged(self) -> Ref:
        if (tag := self.scanner.expect(_TAG, "a tag, such as (1)")[0]) not in self.tags:
            raise self.scanner.error(f"no earlier structure has the tag {tag}")
        return self.tags[tag]

    def _value(self) -> Recursive[Slot]:
        value = yield self.category() if self.scanner.peek(_STRUCTURE) else self._atom()
        return value.finished() if isinstance(value, _Sequence) else value

    def _atom(self) -> Recursive[Atom | _Sequence]:
        scanner = self.scanner
        if string := scanner.take(_STRING):
            body = string[string.lastindex or 0]
            return body if string[1] else re.sub(r"\\(.)", lambda each: _ESCAPES.get(each[1], each[0]), body)
        if term := scanner.take(r"(?s)<(.*?)(?<![-=])>"):
            start = term.start(1)
            return str(read_expression(term[1], lambda at, size: scanner.locate(start + at, size), DataError))
        if opener := scanner.take(r"[({]"):
            sequence: _Sequence = yield self._sequence(ordered=opener[0] == "(")
            return sequence
        word = scanner.expect(_SYMBOL, "a value")[0]
        return (
            int(word)
            if re.fullmatch(r"-?[0-9]{1,100}", word)
            else {"True": True, "False": False}.get(word, word)
        )

    def _sequence(self, ordered: bool) -> Recursive[_Sequence]:
        scanner, closer = self.scanner, ")" if ordered else "}"
        written: list[Any] = []
        joined = False
        scanner.take(rf"/(?=\s*\{closer})")
        while not scanner.take(rf"\{closer}"):
            if scanner.peek(_STRUCTURE):
                written.append(self.finish((yield _Reader(scanner, self.finish).whole())))
            else:
                written.append((yield self._atom()))
            joined |= scanner.expect(rf"[,+]|(?=\{closer})", f"',' or '{closer}'")[0] == "+"
        items: list[Any] = []
        for each in written:
            if isinstance(each, _Sequence):
                items += each.items if joined and each.ordered == ordered else [each.finished()]
            else:
                items.append(each)
        waits = any(each.joined if isinstance(each, _Sequence) else is_variable(each) for each in written)
        return _Sequence(items, ordered, joined and waits)
