"""Reading designators: symbols, paths, uncertain paths and semantic forms."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from functools import reduce
from typing import NamedTuple

from subg.chart import automata
from subg.chart.automata import Automaton
from subg.formalisms.lfg import routes
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.notation import bracketed, spell_attribute, with_off_path
from subg.formalisms.lfg.xle.definitions import REPEATS, Definitions
from subg.formalisms.lfg.xle.scope import Scope
from subg.formalisms.lfg.xle.sections import NOTATION, unquote
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.support.limits import in_force

NULL = s.Symbol("NULL")

_ARROWS = {"↑": s.UP, "↓": s.DOWN}
_TREE_STEPS = {"MOTHER": s.MOTHER, "LEFT_SISTER": s.LEFT_SISTER, "RIGHT_SISTER": s.RIGHT_SISTER}
_FORM = re.compile(r"'((?:`.|(?!\(\s*[\^↑])[^<])*)(.*)'", re.DOTALL)


class _Item(NamedTuple):
    syntax: Syntax
    scope: Scope


class _Steps(NamedTuple):
    paths: Automaton[s.Step]
    written: tuple[str, ...]


def bounds(repeat: Syntax) -> tuple[int, int | None]:
    """How often `*`, `+`, `#n` or `#n#m` allows something."""
    if kind(repeat) != "BOUNDS":
        return int(kind(repeat) == "PLUS"), None
    numbers = str(repeat).split("#")[1:]
    return int(numbers[0][:9]), None if numbers[-1] == "*" else int(numbers[-1][:9])


class Designators:
    def __init__(
        self,
        read_schema: Callable[[Syntax, Scope], s.Schema],
        count: Callable[[Syntax, Scope], None],
        templates: Definitions,
        macros: Definitions,
        is_governable: Callable[[str], object],
    ) -> None:
        self.is_governable = is_governable
        self.read_schema = read_schema
        self.count = count
        self.templates = templates
        self.macros = macros
        self.abbreviations: Collection[str] = ()
        """The macros that a path may name without an @."""
        self.routes: dict[object, s.Route] = {}
        self._frames: dict[str, Syntax] = {}

    def read(self, syntax: Syntax, scope: Scope) -> s.Designator:
        syntax, scope = scope.resolve(syntax)
        if (text := scope.symbol(syntax)) is not None:
            instantiated = len(text) > 1 and text.endswith("_") and not text.endswith("`_")
            return s.Symbol(unquote(text[:-1] if instantiated else text), instantiated)
        match kind(syntax):
            case "anchor":
                name = str(parts(syntax)[0])
                return _ARROWS.get(name) or s.Anchor(name)
            case "STAR":
                return s.NODE
            case "path":
                self.count(syntax, scope)
                return self._path(syntax, scope.deeper(syntax))
            case "projection":
                projection, inner = parts(syntax)
                base = self.read(inner, scope.deeper(syntax))
                if projection != "f::":
                    return s.path(base, str(projection))
                return (
                    s.DOWN
                    if base == s.NODE
                    else s.UP
                    if base == s.MOTHER_NODE
                    else s.path(base, s.F_STRUCTURE)
                )
            case "FORM":
                return self._form(syntax, scope)
            case "restriction":
                raise scope.error("subg supports restriction only on one side of a defining equation", syntax)
        raise scope.error("expected a value or a path", syntax)

    def _form(self, token: Syntax, scope: Scope) -> s.Form:
        self.count(token, scope)
        match = _FORM.fullmatch(str(token))
        assert match
        text = match[1].strip()
        bound = scope.bindings.get(text)
        name = (
            self.read(*bound)
            if isinstance(bound, tuple)
            else s.Anchor(text)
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
            tuple(None if (value := self.read(each, inner)) == NULL else value for each in parts(arguments))
            for arguments in parts(self._frames[match[2]])
        ]
        return s.Form(name, lists[0] if len(lists) > 1 else (), lists[-1])

    def _path(self, syntax: Syntax, scope: Scope) -> s.Designator:
        items = [_Item(*scope.resolve(each)) for each in parts(parts(syntax)[0])]
        if items and self._is_designator(*items[0]):
            base, steps = self.read(*items[0]), items[1:]
            # A step that is itself a designator names its attribute by its value.
            while computed := [
                at
                for at, item in enumerate(steps)
                if kind(item.syntax) != "STAR" and self._is_designator(*item)
            ]:
                base = s.Computed(
                    self._follow(base, steps[: computed[0]], upward=False), self.read(*steps[computed[0]])
                )
                steps = steps[computed[0] + 1 :]
            return self._follow(base, steps, upward=False)
        if items and self._is_designator(*items[-1]):
            return self._follow(self.read(*items[-1]), items[:-1], upward=True)
        raise scope.error("this path starts from nothing", syntax, "begin it with ^ or !")

    def _is_designator(self, syntax: Syntax, scope: Scope) -> bool:
        """A parenthesis is a designator if it has an anchor at one end, and otherwise an optional step."""
        if kind(syntax) != "path":
            return kind(syntax) in ("anchor", "projection", "STAR")
        self.count(syntax, scope)
        inner = parts(parts(syntax)[0])
        ends = [*inner[:1], *(each for each in inner[1:][-1:] if kind(each) != "STAR")]
        return any(self._is_designator(*scope.deeper(syntax).resolve(each)) for each in ends)

    def _follow(self, base: s.Designator, items: Sequence[_Item], *, upward: bool) -> s.Designator:
        if (
            items
            and len(items) + len(base.attributes if isinstance(base, s.Path) else ()) > in_force().nesting
        ):
            raise items[-1].scope.origin.refusal("nesting", "this path", items[-1].syntax)
        in_tree = base in (s.NODE, s.MOTHER_NODE) or (
            isinstance(base, s.Path) and base.attributes[-1] in _TREE_STEPS.values()
        )
        if not upward and all(self._is_attribute(*item) for item in items):
            return s.path(base, *(_attribute(*item, in_tree) for item in items))
        return self.uncertain(base, *self._steps(items, upward, in_tree))

    def _is_attribute(self, syntax: Syntax, scope: Scope) -> bool:
        return kind(syntax) == "SYMBOL" and syntax not in self.abbreviations and not _is_minus(syntax, scope)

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

    def _steps(self, items: Sequence[_Item], upward: bool, in_tree: bool) -> _Steps:
        """A minus binds more loosely than a sequence does."""
        terms: list[list[_Steps]] = [[]]
        for syntax, scope in items:
            self.count(syntax, scope)
            if _is_minus(syntax, scope):
                if not terms[-1]:
                    raise scope.error("a difference needs a path on each side", syntax)
                name = scope.name(syntax, "an attribute")[1:]
                terms.append([_single(s.Step(name, upward))] if name else [])
                continue
            found, constraint = terms[-1], None
            if kind(syntax) == "annotated":
                constraint = self.read_schema(parts(syntax)[1], scope.deeper(syntax))
                syntax, scope = scope.resolve(parts(syntax)[0])
            if kind(syntax) in REPEATS and found:
                paths, written = found.pop()
                step = _Steps(routes.repeat(paths, *bounds(syntax)), (f"{bracketed(written)}{syntax}",))
            else:
                step = self._step(syntax, scope.deeper(syntax), upward, in_tree)
            if constraint:
                text = with_off_path(bracketed(step.written), constraint)
                step = _Steps(_constrained(step.paths, constraint), (text,))
            found.append(step)
        if len(terms) > 1 and not terms[-1]:
            raise items[-1].scope.error("a difference needs a path on each side", items[-1].syntax)
        sequences = (
            automata.sequence([each.paths for each in (term[::-1] if upward else term)]) for term in terms
        )
        texts = [tuple(text for each in term for text in each.written) for term in terms]
        written = texts[0] if len(texts) == 1 else (f"[{' - '.join(map(' '.join, texts))}]",)
        return _Steps(reduce(routes.difference, sequences), written)

    def _step(self, syntax: Syntax, scope: Scope, upward: bool, in_tree: bool) -> _Steps:
        def along(items: Sequence[Syntax], scope: Scope) -> _Steps:
            return self._steps([_Item(*scope.resolve(each)) for each in items], upward, in_tree)

        def steps(inner: Syntax) -> _Steps:
            return along(parts(inner), scope)

        match kind(syntax):
            case "SYMBOL" if syntax in self.abbreviations:
                body, inner = self.macros.call(syntax, [], scope)
                return along([body], inner)._replace(written=(str(syntax),))
            case "SYMBOL":
                return _single(s.Step(_attribute(syntax, scope, in_tree), upward))
            case "member":
                return _single(s.Step(s.MEMBER, upward))
            case "steps" | "schemata" | "sequence" | "repeated":
                return steps(syntax)
            case "call":
                name, *arguments = parts(syntax)
                defined = self.macros if (scope.symbol(name) or "") in self.macros else self.templates
                body, inner = defined.call(name, arguments, scope)
                found = along([body], inner)
                return found if arguments else found._replace(written=(f"@{scope.symbol(name)}",))
            case "group":
                return steps(parts(syntax)[0])
            case "path" | "optional":
                paths, written = steps(parts(syntax)[0])
                return _Steps(automata.repeat(paths, 0, 1), (f"({' '.join(written)})",))
            case "step_choice" | "disjunction" | "choice":
                branches = [steps(each) for each in parts(syntax)]
                text = "|".join(" ".join(each.written) for each in branches)
                return _Steps(automata.choice([each.paths for each in branches]), (f"{{{text}}}",))
            case "ANY":
                return _single(s.Step(s.ANY, upward, starred=True))
        raise scope.error("expected an attribute", syntax)


def _single(step: s.Step) -> _Steps:
    return _Steps(automata.single(step), (spell_attribute(step.attribute),))


def _constrained(steps: Automaton[s.Step], schema: s.Schema) -> Automaton[s.Step]:
    return automata.relabel(
        steps, lambda step: [step._replace(off_path=s.conjoin([step.off_path or s.ALWAYS, schema]))]
    )


def _enters(step: s.Step) -> bool:
    return step.attribute == s.MEMBER and not step.upward and not step.off_path


def _is_minus(syntax: Syntax, scope: Scope) -> bool:
    """A minus that touches the attribute after it is read as part of its name."""
    return (scope.symbol(syntax) or "").startswith("-")


def _attribute(syntax: Syntax, scope: Scope, in_tree: bool) -> str:
    name = scope.name(syntax, "an attribute")
    if in_tree and name not in _TREE_STEPS:
        raise scope.error(
            f"subg does not support {name} on a tree node", syntax, f"it has {', '.join(_TREE_STEPS)}"
        )
    return _TREE_STEPS[name] if in_tree else name
