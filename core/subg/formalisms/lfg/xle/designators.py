"""Reading designators: symbols, paths, uncertain paths and semantic forms."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial

import lark

from subg.chart import automata
from subg.chart.automata import Automaton
from subg.formalisms.lfg import routes
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.xle.definitions import Definitions, as_starred_name
from subg.formalisms.lfg.xle.governing import Governed
from subg.formalisms.lfg.xle.scope import Scope
from subg.formalisms.lfg.xle.sections import NOTATION, is_literal, unquote
from subg.formalisms.lfg.xle.steps import (
    TREE_STEPS,
    Item,
    StepReader,
    attribute_of,
    infix_of,
    is_minus,
    without_nodes,
)
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.support.limits import in_force

NULL = s.Symbol("NULL")

_ANCHORS = {
    "↑": s.UP,
    "↓": s.DOWN,
    "LS*": s.path(s.NODE, s.LEFT_SISTER),
    "RS*": s.path(s.NODE, s.RIGHT_SISTER),
}
_FORM = re.compile(r"'((?:`.|(?!\(\s*[\^↑])[^<])*)(.*)'", re.DOTALL)
_OTHER_BRACKETS = re.compile(r"(?<!`)[(\[]\s*([\w-]+)")
_WIDE_ANGLE = re.compile(r"[⟨〈‹«][\s(^↑]*([\w-]+)")


class Designators(StepReader):
    def __init__(
        self,
        read_schema: Callable[[Syntax, Scope], s.Schema],
        count: Callable[[Syntax, Scope], None],
        templates: Definitions,
        macros: Definitions,
        governed: Governed,
    ) -> None:
        super().__init__(read_schema, count, templates, macros)
        self.governed = governed
        self.is_governable = governed.governable.fullmatch
        self.warnings = governed.warnings
        self.headword: str | None = None
        """That of the entry which is being read. None in a rule."""
        self.headword_uses = 0
        self.routes: dict[object, s.Route] = {}
        self._frames: dict[str, Syntax] = {}

    def read(self, syntax: Syntax, scope: Scope) -> s.Designator:
        syntax, scope = scope.resolve(syntax)
        if (text := scope.symbol(syntax)) is not None:
            instantiated = len(text) > 1 and text.endswith("_") and not text.endswith("`_")
            return s.Symbol(unquote(text[:-1] if instantiated else text), instantiated)
        match kind(syntax):
            case "anchor":
                return self._anchor(syntax, scope)
            case "STAR":
                return s.NODE
            case "path":
                self.count(syntax, scope)
                return self._path(syntax, scope.deeper(syntax))
            case "projection":
                projection, inner = parts(syntax)
                return _projected(self.read(inner, scope.deeper(syntax)), str(projection))
            case "FORM":
                return self._form(syntax, scope)
            case "restriction":
                raise scope.error("subg supports restriction only on one side of a defining equation", syntax)
        raise scope.error("expected a value or a path", syntax)

    def stem(self, use: str, syntax: Syntax, scope: Scope) -> str:
        """The value of `%stem`, for a use that cannot wait until a sentence is parsed."""
        if self.headword is None or not is_literal(self.headword):
            raise scope.error(f"subg supports {use} only in the entry of a particular word", syntax)
        self.headword_uses += 1
        return self.headword

    def _anchor(self, syntax: Syntax, scope: Scope) -> s.Designator:
        name = str(parts(syntax)[0])
        if name == "%stem_":
            return s.Symbol(self.stem(name, syntax, scope), instantiated=True)
        if name in ("!", "↓") and self.headword is not None:
            hint = "an entry has no daughter; did you mean ^?"
            self.warnings.append(scope.error(f"{name} stands for nothing in an entry", syntax, hint))
        return _ANCHORS.get(name) or s.Anchor(name)

    def _form(self, token: Syntax, scope: Scope) -> s.Form:
        self.count(token, scope)
        match = _FORM.fullmatch(str(token))
        assert match
        text = match[1].strip()
        bracket = _OTHER_BRACKETS.search(text) or _WIDE_ANGLE.search(str(token))
        if bracket and self.governed.is_function(bracket[1]):
            hint = "as in 'see<(^ SUBJ)(^ OBJ)>'"
            raise scope.error("the arguments of a semantic form go between < and >", token, hint)
        bound = scope.bindings.get(text)
        name = (
            self.read(*bound)
            if isinstance(bound, tuple)
            else s.Anchor(text.replace("%stem_", "%stem"))
            if text.startswith("%")
            else None
        )
        if isinstance(name, s.Form):
            name = name.name
        elif name is None or isinstance(name, s.Symbol):
            name = s.Symbol(unquote(scope.spell(text)) or "_")
        if not match[2]:
            return s.Form(name)
        origin = Origin(
            scope.origin.source, scope.origin.offset + getattr(token, "start_pos", 0) + match.start(2)
        )
        if match[2] not in self._frames:
            self._frames[match[2]] = NOTATION.parse(match[2], "frame", origin)
        inner = scope._replace(origin=origin)
        lists = [
            tuple(self._argument(each, inner, match[2]) for each in parts(arguments))
            for arguments in parts(self._frames[match[2]])
        ]
        return s.Form(name, lists[0] if len(lists) > 1 else (), lists[-1])

    def _argument(self, syntax: Syntax, scope: Scope, frame: str) -> s.Designator | None:
        """`SUBJ` is short for `(^ SUBJ)`, since that is how semantic forms are printed."""
        value = self.read(syntax, scope)
        if value == NULL:
            return None
        if isinstance(value, s.Symbol):
            if not self.governed.is_function(value.name):
                message = f"the argument {value.name} is a constant, and no governable function"
                self.warnings.append(scope.error(message, syntax, f"a function is written (^ {value.name})"))
                return value
            # In `<^ SUBJ>` and `<SUBJ,OBL OBJ>` a name is only part of an argument.
            bare = re.sub(r"\([^()]*\)", "()", frame)
            if re.search(r"[\^↑!↓]", bare) or ("," in bare and re.search(r"\w\s+\w", bare)):
                raise scope.error(
                    "each argument needs its parentheses", syntax, "as in <(^ SUBJ)(^ OBL OBJ)>"
                )
            value = s.path(s.UP, value.name)
        if isinstance(value, s.Path) and value.base == s.UP and len(value.attributes) == 1:
            self.governed.note(value.attributes[0], partial(scope.origin.locate, syntax))
        return value

    def _path(self, syntax: Syntax, scope: Scope) -> s.Designator:
        items = [item for each in parts(parts(syntax)[0]) for item in self._written_steps(each, scope)]
        # `M*` is an attribute with a star if the path has another anchor.
        is_inside_out = (
            len(items) > 1 and as_starred_name(items[0].syntax) and kind(items[-1].syntax) != "STAR"
        )
        if (
            items
            and self._is_designator(*items[0])
            and not (is_inside_out and self._is_designator(*items[-1]))
        ):
            base, steps = self.read(*items[0]), without_nodes(items[1:])
            # A step that is itself a designator names its attribute by its value.
            cuts = [
                at
                for at, item in enumerate(steps)
                if kind(item.syntax) == "PROJECTION"
                or (kind(item.syntax) != "STAR" and self._is_designator(*item))
            ]
            if cuts and (infix := [each for each in steps if infix_of(*each)]):
                message = "subg does not support & or - beside a projection or a computed attribute"
                raise infix[0].scope.error(message, infix[0].syntax, "put it and its two sides in [ ]")
            if len(cuts) > in_force().nesting:
                raise scope.origin.refusal("nesting", "this path", syntax)
            start = 0
            for at in cuts:
                base, start = self._follow(base, steps[start:at], upward=False), at + 1
                if kind(steps[at].syntax) == "PROJECTION":
                    base = _projected(base, str(steps[at].syntax))
                else:
                    base = s.Computed(base, self.read(*steps[at]))
            return self._follow(base, steps[start:], upward=False)
        if items and self._is_designator(*items[-1]):
            return self._follow(self.read(*items[-1]), items[:-1], upward=True)
        hint = "begin it with ^ or !"
        if len(items) == 1 and self.headword is None:
            hint += ", or put a semicolon before it if it is a daughter"
        if items and (name := items[0].scope.symbol(items[0].syntax)) and name in self.templates:
            hint = "is an @ missing before the parenthesis?"
        if items and kind(items[0].syntax) == "call":
            hint = "the @ goes before the parenthesis: @(NAME a)"
        raise scope.error("this path starts from nothing", syntax, hint)

    def _written_steps(self, syntax: Syntax, scope: Scope) -> list[Item]:
        """The steps that one part of a path stands for. The parser takes `s:: R` for one."""
        projections, (inner, inner_scope) = [], scope.resolve(syntax)
        if isinstance(inner, lark.Token) and inner is syntax and inner == self.epsilon:
            # Written here, an empty path would be pointless.
            hint = f"write `{inner} to say so; it is the empty path only in brackets or as an argument"
            self.warnings.append(scope.error(f"{inner} is read as an attribute here", syntax, hint))
            return [Item(inner.update(value=f"`{inner}"), scope)]
        while kind(inner) == "projection":
            projections.append(Item(parts(inner)[0], inner_scope))
            inner, inner_scope = inner_scope.resolve(parts(inner)[1])
        if kind(inner) == "SYMBOL":
            return [*projections, Item(inner, inner_scope)]
        return [Item(*scope.resolve(syntax))]

    def _is_designator(self, syntax: Syntax, scope: Scope) -> bool:
        """A parenthesis is a designator if it has an anchor at one end, and otherwise an optional step."""
        if kind(syntax) != "path":
            return kind(syntax) in ("anchor", "projection", "STAR")
        self.count(syntax, scope)
        inner = parts(parts(syntax)[0])
        ends = [*inner[:1], *(each for each in inner[1:][-1:] if kind(each) != "STAR")]
        return any(self._is_designator(*scope.deeper(syntax).resolve(each)) for each in ends)

    def _follow(self, base: s.Designator, items: Sequence[Item], *, upward: bool) -> s.Designator:
        if (
            items
            and len(items) + len(base.attributes if isinstance(base, s.Path) else ()) > in_force().nesting
        ):
            raise items[-1].scope.origin.refusal("nesting", "this path", items[-1].syntax)
        in_tree = base in (s.NODE, s.MOTHER_NODE) or (
            isinstance(base, s.Path) and base.attributes[-1] in TREE_STEPS.values()
        )
        if not upward and all(self._is_attribute(*item) for item in items):
            named = (item for item in items if not self._is_empty(*item))
            return s.path(base, *(attribute_of(*item, in_tree) for item in named))
        return self.uncertain(base, *self._steps(items, upward, in_tree))

    def _is_attribute(self, syntax: Syntax, scope: Scope) -> bool:
        return kind(syntax) == "SYMBOL" and syntax not in self.abbreviations and not is_minus(syntax, scope)

    def by_last_step(self, uncertain: s.Uncertain) -> tuple[s.Designator | None, s.Designator | None]:
        """The sets that the paths which end in `$` step into, and the other paths. None, if there are none."""
        arcs, finals = uncertain.route.automaton.arcs, uncertain.route.automaton.finals
        sets = frozenset(
            state
            for state, leaving in enumerate(arcs)
            for step, to in leaving
            if _enters(step) and to in finals
        )
        if not sets:
            return None, uncertain
        others = automata.explore(
            (0, False),
            lambda at: [(step, (to, _enters(step))) for step, to in arcs[at[0]]],
            lambda at: at[0] in finals and not at[1],
        )
        written = uncertain.written[:-1] if uncertain.written[-1:] == (s.MEMBER,) else ()
        return (
            self.uncertain(uncertain.base, Automaton(arcs, sets), written),
            self.uncertain(uncertain.base, others) if others.finals else None,
        )

    def uncertain(
        self, base: s.Designator, steps: Automaton[s.Step], written: tuple[str, ...] = ()
    ) -> s.Designator:
        automaton = routes.unambiguous(steps, self.is_governable)
        key = tuple(map(tuple, automaton.arcs)), automaton.finals
        return s.Uncertain(base, self.routes.setdefault(key, s.Route(automaton)), written)


def _projected(base: s.Designator, projection: str) -> s.Designator:
    if projection != "f::":
        return s.path(base, projection)
    return s.DOWN if base == s.NODE else s.UP if base == s.MOTHER_NODE else s.path(base, s.F_STRUCTURE)


def _enters(step: s.Step) -> bool:
    return step.attribute == s.MEMBER and not step.upward and not step.off_path
