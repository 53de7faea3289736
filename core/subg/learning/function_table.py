"""The table `functions` of a `ranking.toml`: what a treebank's tags and traces mean for a grammar."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import partial
from typing import NamedTuple

from subg.formats.rules import Rule, names_in, read_rules, with_keys
from subg.formats.settings import Settings
from subg.learning.annotations import CONTROLLERS, Annotated, annotated
from subg.learning.readings import Claim, Reading
from subg.structures.tree import Tree
from subg.support.errors import DataError, did_you_mean

TABLE = "functions"

_TESTS = {
    "phrases": ("tag", "category", "mother", "controller", "holds"),
    "traces": ("trace", "tag", "category", "mother"),
}
_RESULTS = {"phrases": ("allows", "forbids"), "traces": ("fills",)}


class FunctionTable(NamedTuple):
    phrases: Sequence[Rule] = ()
    traces: Sequence[Rule] = ()

    def reading(self, tree: Tree, categories: Collection[str]) -> Reading | None:
        """What a tree, with its tags and traces still in it, asks of a parse. None if it asks nothing."""
        nodes = annotated(tree, categories) if self.phrases or self.traces else []
        # That a phrase has no tag means nothing in a treebank that has none.
        known = {tag for rule in (*self.phrases, *self.traces) for tag in rule.get("tag", ())} - {""}
        if not any(tag in known or not known for node in nodes for tag in node.tags):
            return None
        claims, filled = [], []
        for node in nodes:
            if node.trace and (rule := _first(self.traces, node)):
                filled.append(rule["fills"])
            elif node.start < node.end and (rule := _first(self.phrases, node)):
                functions = rule.get("allows") or rule["forbids"]
                claims.append(Claim(node.category, node.start, node.end, functions, "allows" in rule))
        counted = sorted({rule["fills"] for rule in self.traces} - {""}) if filled else []
        gaps = tuple((function, filled.count(function)) for function in counted)
        return Reading(tuple(claims), gaps) if claims or gaps else None


def _first(rules: Sequence[Rule], node: Annotated) -> Rule | None:
    has = {
        "tag": node.tags or ("",),
        "category": (node.category,),
        "mother": (node.mother.category if node.mother else "",),
        "controller": (node.controller,),
        "holds": tuple(node.holds) or ("",),
        "trace": (node.trace,),
    }
    for rule in rules:
        if all(any(each in wanted for each in has[test]) for test, wanted in rule.items() if test in has):
            return rule
    return None


def read_table(settings: Settings | None) -> FunctionTable:
    if settings is None:
        return FunctionTable()
    table = settings.values.get(TABLE, {})
    if not isinstance(table, dict):
        raise DataError(f"{TABLE} must be a table, under the line [{TABLE}]", settings.locate((TABLE,)))
    lists = {}
    for name in table:
        if name not in _TESTS:
            hint = did_you_mean(name, _TESTS) or (
                f"there are {' and '.join(_TESTS)}, and other settings go above the line [{TABLE}]"
            )
            raise DataError(f"{TABLE} has no list {name}", settings.locate((TABLE, name)), hint)
        lists[name] = read_rules(settings, (TABLE, name), partial(_rule, name), _RESULTS[name])
    return FunctionTable(**lists)


def _rule(kind: str, rule: object) -> Rule:
    found = {}
    for key, value in with_keys(rule, (*_TESTS[kind], *_RESULTS[kind])).items():
        names = ("",) if value == "" else names_in(key, value)
        if key == "fills" and len(names) > 1:
            raise DataError(f'fills must be one function, or "" for none, and not {value!r}')
        if key == "controller" and not set(names) <= {*CONTROLLERS, ""}:
            raise DataError(f"controller must be among {', '.join(CONTROLLERS)}, and not {value!r}")
        if key == "tag" and any("-" in each for each in names):
            raise DataError(f"a tag has no hyphen, but this is {value!r}", hint='write "TMP" for NP-TMP')
        found[key] = names[0] if key == "fills" else names
    return found
