"""From the tokens of a sentence to the entries that they may be forms of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from subg.chart.multiwords import beginnings
from subg.chart.tokens import Token, Tokens
from subg.formalisms.hpsg.kernels.steps import RESTRICTING
from subg.formalisms.hpsg.parsing.mapping import Edge, Mapper
from subg.formalisms.hpsg.parsing.morphology import Analyses, Morphology
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.formalisms.hpsg.tdl.compiled import ENTRY, GENERIC_ENTRY, TOKEN_MAPPING, Compiled, spaced


class Form(NamedTuple):
    """A token, after any token mapping."""

    start: int
    end: int
    text: str
    structure: bytes | None
    characters: tuple[int, int]
    tag: str | None = None
    """The lexical type that it must have. Where there is token mapping, a tag is in the structure instead."""


class Match(NamedTuple):
    """An entry over some tokens."""

    lexeme: Lexeme
    forms: tuple[Form, ...]
    stems: frozenset[str]
    analyses: Analyses


class Found(NamedTuple):
    vertices: int
    forms: list[Form]
    matches: list[Match]


def index_of(grammar: Compiled) -> dict[str, list[int]]:
    """The entries of each stem."""
    found: dict[str, list[int]] = {}
    for number in grammar.having(ENTRY):
        found.setdefault(grammar.stems[number], []).append(number)
    found.pop("", None)
    return found


class Lookup:
    def __init__(self, rules: Rules, morphology: Morphology, index: dict[str, list[int]]) -> None:
        self._rules, self._morphology, self._index = rules, morphology, index
        grammar = rules.grammar
        has_tokens = grammar.is_on("token-mapping") and bool(rules.tokens_path)
        self._mapper = Mapper(rules, TOKEN_MAPPING) if has_tokens else None
        self._generics = grammar.having(GENERIC_ENTRY) if has_tokens else []
        self._paths = {
            name: rules.setting_path(f"token-{name}-path")
            for name in ("form", "from", "to", "postags", "posprobs")
        }
        if has_tokens and not self._paths["form"]:
            raise grammar.error(
                "token-mapping", "token mapping needs a token-form-path, which names features"
            )

    @cached_property
    def _beginnings(self) -> set[str]:
        return beginnings(self._index)

    def __call__(self, tokens: Tokens) -> Found:
        vertices, forms = self._forms(tokens)
        leaving: dict[int, list[Form]] = {}
        for form in forms:
            leaving.setdefault(form.start, []).append(form)
        matches: list[Match] = []
        rows: list[tuple[Form, ...]] = [(each,) for each in forms]
        for row in rows:
            analyses = self._morphology.analyses(spaced(each.text for each in row))
            matches += self._matches(row, analyses)
            if self._beginnings and not self._beginnings.isdisjoint(self._morphology.bare(analyses.surface)):
                rows += [(*row, each) for each in leaving.get(row[-1].end, ())]
        return Found(vertices, forms, matches)

    def _matches(self, row: tuple[Form, ...], analyses: Analyses) -> Iterator[Match]:
        tokens = tuple(each.structure for each in row if each.structure)
        candidates = [(each, [stem]) for stem in analyses.distances for each in self._index.get(stem, ())]
        if len(row) == 1:
            candidates += [(each, list(analyses.distances)) for each in self._generics]
        for tag in {each.tag.lower() for each in row if each.tag}:
            candidates = [each for each in candidates if self._rules.grammar.instance(each[0]).type == tag]
        for instance, stems in candidates:
            if self._rules.lexeme_item(lexeme := Lexeme(instance, tokens), RESTRICTING):
                yield Match(lexeme, row, frozenset(stems), analyses)

    def _forms(self, tokens: Tokens) -> tuple[int, list[Form]]:
        offsets = [0] * len(tokens.arcs)
        forms = []
        for start, arcs in enumerate(tokens.arcs):
            for token, end in arcs:
                offsets[end] = offsets[end] or offsets[start] + len(token.text) + 1
                span = getattr(token.text, "span", (offsets[start], offsets[start] + len(token.text)))
                forms.append(Form(start, end, str(token.text), None, span, token.tag))
        if self._mapper is None:
            return len(tokens.arcs), forms
        edges = self._mapper([Edge((each.start, 0), (each.end, 0), self._token(each)) for each in forms])
        order = sorted({vertex for each in edges for vertex in (each.start, each.end)})
        places = {vertex: place for place, vertex in enumerate(order)}
        forms = [self._form(places[each.start], places[each.end], each.structure) for each in edges]
        return max(len(order), 1), sorted(forms, key=lambda each: each[:2])

    def _token(self, form: Form) -> bytes:
        rules, heap = self._rules, self._rules.heap
        heap.clear()
        root = heap.leaf(rules.role("token"))
        strings = {"form": form.text, "from": str(form.characters[0]), "to": str(form.characters[1])}
        is_sound = all(
            heap.narrow(heap.follow(root, self._paths[name]), heap.string(text))
            for name, text in strings.items()
            if self._paths[name]
        )
        for name, text in (("postags", form.tag), ("posprobs", form.tag and "1.0")):
            if self._paths[name]:
                node = heap.follow(root, self._paths[name])
                if text:
                    is_sound &= heap.narrow(heap.follow(node, rules.first), heap.string(text))
                    node = heap.follow(node, rules.rest)
                is_sound &= heap.narrow(node, rules.null)
        if not is_sound:
            raise rules.grammar.error("token-type", f"no token can be made, as {heap.failure(root)}")
        return heap.take(root) or b""

    def _form(self, start: int, end: int, structure: bytes) -> Form:
        heap = self._rules.heap
        heap.clear()
        root = heap.put(structure)
        nodes = (heap.peek(root, self._paths[name]) for name in ("form", "from", "to"))
        text, first, last = ((each and heap.text(heap.type_of(each))) or "" for each in nodes)
        span = (int(first), int(last)) if first.isdecimal() and last.isdecimal() else (-1, -1)
        return Form(start, end, text, structure, span)


def joins(spans: Iterable[tuple[int, int]], vertices: int) -> bool:
    """Whether some row of the spans leads from the first vertex to the last."""
    reached = {0}
    for start, end in sorted(spans):
        if start in reached:
            reached.add(end)
    return vertices - 1 in reached


def unknown(found: Found) -> Sequence[Token]:
    """The tokens that have no entry, if there is no way through the sentence that avoids them."""
    if joins(((each.forms[0].start, each.forms[-1].end) for each in found.matches), found.vertices):
        return []
    covered = {form[:2] for match in found.matches for form in match.forms}
    lacking = {each[:3]: Token(each.text, each.tag) for each in found.forms if each[:2] not in covered}
    return list(lacking.values())
