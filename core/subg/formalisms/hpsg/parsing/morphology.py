"""Undoing affixes, to find the stems that a token may be a form of."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Set
from functools import cached_property
from itertools import product
from typing import NamedTuple

from subg.formalisms.hpsg.tdl.compiled import Compiled
from subg.support.limits import check_time, enforce, in_force


class _Pair:
    """One way in which a rule changes an end of a word. A letter set stands for one letter throughout it."""

    def __init__(self, old: str, new: str, is_prefix: bool, letters: Mapping[str, str]) -> None:
        def parts(text: str) -> list[tuple[str, str]]:
            """The name of each set, or nothing, with the letters that may stand there."""
            found: list[tuple[str, str]] = []
            for each in (
                re.findall("|".join([*map(re.escape, letters), r"\\?."]), text) if text != "*" else ()
            ):
                if each in letters:
                    found.append((each if each[0] == "!" else "", letters[each].lower()))
                else:
                    found += [("", letter) for letter in each.removeprefix("\\").lower() or each]
            return found

        self._old, self._new, self._is_prefix = parts(old), parts(new), is_prefix
        self.ends = self._new[0 if is_prefix else -1][1] if self._new else ""
        """The letters that a form may have at the affix's outer end. Nothing means any."""

    def undo(self, form: str) -> Iterator[str]:
        if (rest := len(form) - len(self._new)) < 0:
            return
        affix, kept = (
            (form[: len(self._new)], form[len(self._new) :])
            if self._is_prefix
            else (form[rest:], form[:rest])
        )
        bound: dict[str | int, str] = {}
        for letter, (name, allowed) in zip(affix, self._new, strict=True):
            if letter not in allowed or (name and bound.setdefault(name, letter) != letter):
                return
        free = {
            name or place: allowed for place, (name, allowed) in enumerate(self._old) if name not in bound
        }
        for choice in product(*free.values()):
            chosen = {**bound, **dict(zip(free, choice, strict=True))}
            old = "".join(chosen[name or place] for place, (name, _) in enumerate(self._old))
            if stem := old + kept if self._is_prefix else kept + old:
                yield stem


class Analyses(NamedTuple):
    """All chains of affix rules that lead to one surface form."""

    surface: str
    onward: dict[str, dict[int, set[str]]]
    """For each form on the way, what each rule makes of it."""
    distances: dict[str, int]
    """The fewest rules between each form and the surface."""


class Morphology:
    def __init__(
        self, grammar: Compiled, numbers: Mapping[int, int], followers: Callable[[int], Set[int]]
    ) -> None:
        """`followers` gives the affix rules that could come next after one. It may give too many."""
        self._grammar, self._numbers, self._followers = grammar, numbers, followers
        most = grammar.setting("ortho-max-rules")
        self.most = int(most) if most.isdecimal() else 20
        self._irregular: dict[str, list[tuple[int, str]]] = {}
        self._blocked: set[tuple[int, str]] = set()
        for form, instance, stem in grammar.irregular:
            self._irregular.setdefault(form, []).append((numbers[instance], stem))
            self._blocked.add((numbers[instance], stem))
        self.rules = {numbers[each[0]] for each in grammar.affixes} | {rule for rule, _ in self._blocked}
        """Those that apply only where a chain calls for them."""
        self._known: dict[str, Analyses] = {}

    @cached_property
    def _pairs(self) -> dict[tuple[bool, str], list[tuple[int, _Pair]]]:
        found: dict[tuple[bool, str], list[tuple[int, _Pair]]] = {}
        for instance, is_prefix, pairs in self._grammar.affixes:
            for pair in (_Pair(*each, is_prefix, self._grammar.letters) for each in pairs):
                for end in dict.fromkeys(pair.ends or [""]):
                    found.setdefault((is_prefix, end), []).append((self._numbers[instance], pair))
        return found

    def undo_regular(self, form: str) -> Iterator[tuple[int, str]]:
        """Each rule and stem, blocked or not. Of several words, the first has prefixes and the last suffixes."""
        keys = ((True, form[:1]), (False, form[-1:]), (True, ""), (False, ""))
        return (
            (rule, stem)
            for key in keys
            for rule, pair in self._pairs.get(key, ())
            for stem in pair.undo(form)
        )

    def undo(self, form: str) -> dict[tuple[int, str], None]:
        regular = self.undo_regular(form)
        found = {each: None for each in regular if (each[0], each[1].rpartition(" ")[2]) not in self._blocked}
        before, space, last = form.rpartition(" ")
        return found | {(rule, before + space + stem): None for rule, stem in self._irregular.get(last, ())}

    def inflect(self, rule: int, stem: str) -> list[str]:
        """The irregular forms, or else what the last pair that matches makes of the stem."""
        before, space, last = stem.rpartition(" ")
        if (rule, last) in self._blocked:
            return [before + space + form for form, made in self._irregular.items() if (rule, last) in made]
        options = (
            list(_Pair(new, old, is_prefix, self._grammar.letters).undo(stem))
            for instance, is_prefix, pairs in self._grammar.affixes
            if self._numbers[instance] == rule
            for old, new in reversed(pairs)
        )
        return next(filter(None, options), [])

    def analyses(self, surface: str) -> Analyses:
        if surface not in self._known:
            if len(self._known) > 20_000:
                self._known.clear()
            self._known[surface] = self._analyse(surface)
        return self._known[surface]

    def _analyse(self, surface: str) -> Analyses:
        found = Analyses(surface, {}, {surface: 0})
        undone: dict[str, dict[tuple[int, str], None]] = {}
        seen: set[tuple[int, str]] = set()
        agenda: list[tuple[int | None, str, int]] = [(None, surface, 0)]
        for outer, form, depth in agenda:
            check_time()
            enforce(in_force(), "expansion", len(agenda), f"the number of ways to strip {surface!r}")
            if depth == self.most:
                break
            if form not in undone:
                undone[form] = self.undo(form)
            for rule, stem in undone[form]:
                if outer is None or outer in self._followers(rule):
                    found.onward.setdefault(stem, {}).setdefault(rule, set()).add(form)
                    found.distances.setdefault(stem, depth + 1)
                    if (rule, stem) not in seen:
                        seen.add((rule, stem))
                        agenda.append((rule, stem, depth + 1))
        return found

    def bare(self, words: str) -> set[str]:
        """What is left as prefixes come off. Any may follow any, since a later word's suffix may come between."""
        found = last = {words}
        for _ in range(self.most):
            keys = ((form, (True, end)) for form in last for end in (form[:1], ""))
            last = {
                stem for form, key in keys for _, pair in self._pairs.get(key, ()) for stem in pair.undo(form)
            } - found
            if not last:
                break
            found |= last
            enforce(in_force(), "expansion", len(found), f"the number of ways to strip {words!r}")
        return found
