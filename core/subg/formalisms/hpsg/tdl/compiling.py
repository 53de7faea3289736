"""Compiling a grammar. Every instance is built once, so that its faults are found now and not in some parse."""

from __future__ import annotations

import os
import re
from array import array
from collections.abc import Iterator
from pathlib import Path

from subg.formalisms.hpsg.kernels.memory import CYCLE
from subg.formalisms.hpsg.tdl import compiled
from subg.formalisms.hpsg.tdl.compiled import (
    ENTRY,
    LEXICAL_RULE,
    ON,
    RULE,
    STATUSES,
    Compiled,
    fields_of,
    remark,
    spaced,
)
from subg.formalisms.hpsg.tdl.files import Files
from subg.formalisms.hpsg.tdl.histories import histories
from subg.formalisms.hpsg.tdl.syntax import Definition
from subg.formalisms.hpsg.tdl.types import Types
from subg.support.errors import GrammarError, LimitError, did_you_mean
from subg.support.files import find_beside
from subg.support.limits import check_time

_FILE_SETTINGS = (
    "preprocessor",
    "preprocessor-modules",
    "variable-property-mapping",
    "maxent-model",
    "irregular-forms",
    "parse-node-labels",
)
_OTHER_USES = ("generation", "trigger", "transfer", "mrs", "label", "root")


def load(config: Path) -> Compiled:
    if not (found := compiled.recall(config)):
        found = _Compiler(Files(config).gather()).run()
        compiled.remember(config, found)
    return found


class _Compiler:
    def __init__(self, files: Files) -> None:
        self.files = files
        self.types = Types(files)
        self.heap = self.types.heap
        self.roots = self._setting("parsing-roots")
        deleted = files.settings["deleted-daughters"].values if "deleted-daughters" in files.settings else []
        self.deleted = [self.heap.feature_numbers.get(each.upper(), -1) for each in ("ARGS", *deleted)]
        self.histories: set[int] = set()
        path = " ".join(self._setting("orth-path")).replace(".", " ").split()
        self.orthography = [self._feature(each, "orth-path") for each in path]

    def _setting(self, key: str) -> list[str]:
        if not (setting := self.files.settings.get(key)) or not setting.values:
            place = (setting or self.files.settings["grammar-top"]).place
            raise GrammarError(f"the configuration gives no {key}", place)
        return [each.lower() for each in setting.values]

    def _feature(self, name: str, key: str) -> int:
        if (number := self.heap.feature_numbers.get(name.upper())) is None:
            hint = did_you_mean(name, self.heap.feature_numbers)
            raise GrammarError(
                f"no type introduces the feature {name.upper()}", self.files.settings[key].place, hint
            )
        return number

    def _adopt_root(self, name: str) -> None:
        """A root may have any status that parsing has no other use for."""
        instances, place = self.files.instances, self.files.settings["parsing-roots"].place
        if (name, "") in instances:
            return
        if not (keys := [key for key in instances if key[0] == name]):
            hint = did_you_mean(name, [each for each, _ in instances])
            raise GrammarError(f"no instance named {name}", place, hint)
        if not (free := [key for key in keys if key[1] not in STATUSES]):
            raise GrammarError(
                f"{name} has the status {instances[keys[0]][0]}, so it cannot be a root", place
            )
        instances[name, ""] = "", instances.pop(free[-1])[1]

    def run(self) -> Compiled:
        files = self.files
        for name in self.roots:
            self._adopt_root(name)
        most = files.settings.get("ortho-max-rules")
        if most and not re.fullmatch(r"\d{0,9}", " ".join(most.values)):
            raise GrammarError("ortho-max-rules must be a whole number", most.place)
        files.warnings += self._omissions()
        numbers = {path: number for number, path in enumerate(files.stamps)}
        file_of = {each.source.name: 0 for _, listed in files.instances.values() for each in listed[:1]}
        file_of |= {listed[0].source.name: 0 for listed in files.types.values()}
        file_of = {name: numbers[os.path.abspath(name)] for name in file_of}
        programs, rows, stems, affixes = array("i"), array("i"), [], []
        names: list[str] = []
        lexical_rules: dict[str, int] = {}
        for (name, _), (status, definitions) in files.instances.items():
            if status in STATUSES and (built := self._build(definitions, status)):
                program, root = built
                if status == LEXICAL_RULE:
                    lexical_rules[name] = len(names)
                if affix := next((each.affix for each in reversed(definitions) if each.affix), None):
                    if status != LEXICAL_RULE:
                        raise definitions[0].error(f"{name} has an affix, but is no lexical rule")
                    affixes.append((len(names), *affix))
                file, offset = file_of[definitions[0].source.name], definitions[0].offset
                rows.extend((STATUSES.index(status), self.heap.type_of(root), file, offset, len(programs)))
                programs += program
                names.append(name)
                stems.append(self._stem(root, definitions[0]) if status == ENTRY else "")
        irregular = list(self._irregular(lexical_rules))
        settings = {key: each.values for key, each in files.settings.items()}
        settings |= {key: list(map(os.path.abspath, files.paths(key))) for key in _FILE_SETTINGS}
        return Compiled(
            self.types.tables,
            programs,
            rows,
            names,
            stems,
            self.heap.strings,
            affixes,
            files.letters,
            irregular,
            [self.types.tables.features[each] for each in sorted(self.histories)],
            settings,
            {key: fields_of(each.place) for key, each in files.settings.items()},
            {name: (file_of[each[0].source.name], each[0].offset) for name, each in files.types.items()},
            files.stamps,
            [
                *(remark("warning", each) for each in files.warnings),
                *(remark("redefined", _redefined(*each)) for each in files.redefined),
            ],
        )

    def _omissions(self) -> Iterator[GrammarError]:
        """What is left out, though it may bear on the readings."""
        if setting := self.files.settings.get("idiom-rules"):
            message = "subg does not check idioms, so it keeps the readings that have only a part of one"
            yield GrammarError(message, setting.place)
        tagger = self.files.settings.get("english-pos-tagger")
        if tagger and " ".join(tagger.values).lower() in ON:
            message = "subg does not run ACE's tagger, so a generic entry that needs a tag finds none"
            yield GrammarError(message, tagger.place, "give the tags yourself, with --tagged")
        firsts = {status: listed[0] for status, listed in reversed(self.files.instances.values())}
        for status, first in firsts.items():
            if status not in STATUSES and not any(each in status for each in _OTHER_USES):
                yield first.error(
                    f"parsing has no use for the status {status}, so its instances are left out",
                    hint=did_you_mean(status, STATUSES),
                )

    def _build(self, definitions: list[Definition], status: str) -> tuple[array[int], int] | None:
        """An instance without a status may be a list of quick-check paths, which need not be well typed."""
        check_time()
        heap, first = self.heap, definitions[0]
        try:
            program = self.types.program(definitions)
            heap.clear()
            root = heap.leaf()
            if (outcome := heap.satisfy(root, program)) < 0 or not heap.is_acyclic(root):
                raise self.types.fault(definitions, root, min(outcome, 0) or CYCLE)
        except LimitError as error:
            raise LimitError(error.message, first.error("").location, error.hint) from None
        except GrammarError as error:
            if status or first.name in self.roots:
                raise
            if not first.name.startswith(("qc_", "$")):
                self.files.warnings.append(GrammarError(f"{error.message}; it is left out", error.location))
            return None
        if status in (RULE, LEXICAL_RULE):
            args = [heap.feature_numbers.get("ARGS", -1)]
            daughters = heap.members(heap.peek(root, args) and heap.follow(root, args), heap.peek)
            self.histories.update(histories(heap, root, daughters, self.deleted))
            if not daughters or (status == LEXICAL_RULE and len(daughters) > 1):
                wanted = "its daughters" if status == RULE else "one daughter"
                raise first.error(f"the ARGS of {first.name} must list {wanted}")
        return program, root

    def _stem(self, root: int, definition: Definition) -> str:
        heap = self.heap
        node = heap.peek(root, self.orthography)
        # Some grammars keep the words in a difference list.
        node = node and (heap.peek(node, [heap.feature_numbers.get("LIST", -1)]) or node)
        words = [
            heap.text(heap.type_of(each)) for each in heap.members(node, heap.peek) or [node] * bool(node)
        ]
        if not words or None in words:
            message = f"{definition.name} has no list of strings at its orth-path, so no word can match it"
            self.files.warnings.append(definition.error(message))
            return ""
        return spaced(map(str, words))

    def _irregular(self, numbers: dict[str, int]) -> Iterator[tuple[str, int, str]]:
        files = self.files
        if not (paths := files.paths("irregular-forms")):
            paths = [find_beside(files.config, "../irregs.tab")]
            if not paths[0].is_file():
                files.stamps[os.path.abspath(paths[0])] = ""
                return
        setting = files.settings.get("irregular-forms")
        for source in (files.read(path, setting.place if setting else None) for path in paths):
            for offset, line in source.lines():
                if (fields := line.lower().split()) in ([], ['"']) or fields[0].startswith(";"):
                    continue
                if len(fields) < 3 or (len(fields) > 3 and not fields[3].startswith(";")):
                    problem = "this line is not a form, a rule and a stem"
                elif fields[1] not in numbers:
                    problem = f"no lexical rule is named {fields[1]}"
                else:
                    yield fields[0], numbers[fields[1]], fields[2]
                    continue
                files.warnings.append(
                    GrammarError(f"{problem}, so it is skipped", source.locate(offset, len(line)))
                )


def _redefined(earlier: Definition, later: Definition) -> GrammarError:
    return later.error(
        f"{later.name} is defined again, which replaces the definition at {earlier.error('').location}"
    )
