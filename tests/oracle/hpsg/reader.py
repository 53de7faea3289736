"""A grammar's files, read trustingly."""

import re
from pathlib import Path

from subg.formalisms.hpsg.tdl.syntax import Definition, LetterSet, Reader
from subg.support.files import read_source
from tests.oracle.hpsg.unifier import Types, Unification


class Grammar:
    def __init__(self, config, most_steps=5000):
        self.folder = Path(config).parent
        text = re.sub(";.*", "", Path(config).read_text("utf-8"))
        self.settings = {
            key: value.replace('"', "").split()
            for key, value in re.findall(r"(\S+)\s*:=(.*?)\.(?=\s|\Z)", text, re.DOTALL)
        }
        self.letters, self.affixes, self.statuses = {}, {}, {}
        self._types, self._instances, self._built = {}, {}, {}
        self._read(self.folder / self.settings["grammar-top"][0], [])
        roles = {key.removesuffix("-type"): each[0] for key, each in self.settings.items() if each}
        self.types = Types(self._types, roles, most_steps)
        table = self.folder / self.settings.get("irregular-forms", ["../irregs.tab"])[0]
        lines = table.read_text("utf-8").lower().splitlines() if table.exists() else []
        self.irregular = [row for line in lines if len(row := line.partition(";")[0].split()) == 3]
        """Each is a form, a rule and a stem."""

    def _read(self, path, blocks):
        for item in Reader(read_source(path)):
            if isinstance(item, LetterSet):
                self.letters[item.name] = item.letters
            elif isinstance(item, Definition):
                known = self._types if blocks[-1].argument == "type" else self._instances
                known[item.name] = [*(known[item.name] if item.is_addendum else []), item.statements]
                if known is self._instances and not item.is_addendum:
                    self.statuses[item.name], self.affixes[item.name] = blocks[-1].status, item.affix
            elif item.keyword == "include":
                self._read(path.parent / f"{item.argument.removesuffix('.tdl')}.tdl", blocks)
            elif item.keyword == "begin":
                blocks.append(item)
            else:
                blocks.pop()

    def having(self, status):
        return [name for name, own in self.statuses.items() if own == status]

    def build(self, name):
        """A copy of its own for each caller."""
        if name not in self._built:
            self._built[name] = self.types.instance(self._instances[name])
        return Unification(self.types).result(self._built[name])

    def strings(self, name):
        """Those that an instance's own definition has."""
        return {each.said.lower() for part in self._instances[name] for each in part if each.kind == "string"}
