"""Random typed grammars that aim at the parser's shortcuts.

Each grammar favours a few features, so that its rules and entries meet in the same places, and it restricts a
random set of them. Every conjunct has a line of its own, which lets a failure be shrunk line by line.
"""

from contextlib import suppress
from itertools import count
from random import Random
from typing import NamedTuple

from subg.formalisms.hpsg.tdl.syntax import Reader
from subg.support.files import Source
from tests.oracle.hpsg.unifier import Clash, OverBudget, Types, Unification

# To give a list the type `copy` is to copy it, cell by cell, into COPY, where TAIL then follows it.
FIXED = """\
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
copy := list & [ COPY list, TAIL list ].
null-copy := copy & null & [ COPY #t, TAIL #t ].
cons-copy := copy & cons & [ FIRST #f, REST [ COPY #r, TAIL #t ], COPY < #f . #r >, TAIL #t ].
all := list.
null-all := all & null.
cons-all := all & cons & [ FIRST box1, REST all ].
bool := *top*.
+ := bool.
- := bool.
atom := *top*.
thing := *top*.
box := thing & [ F atom, PRED atom, G thing, H thing ].
sign := *top* & [ STEM list, CAT atom, FLAG atom, BOX thing, HID thing, STACK list, APP list, RELS diff-list,
                  KEY-ARG bool, ARGS list ].
word := sign.
phrase := sign & [ HEAD-DTR sign ].
headed := phrase & [ CAT #c, HEAD-DTR.CAT #c ].
lexical := phrase & [ HEAD-DTR word ].
"""
# The paths that lead on from a value of each sort, with the sort that they lead to.
PATHS = {
    "sign": {
        "CAT": "atom",
        "FLAG": "atom",
        "BOX": "box",
        "HID": "box",
        "STACK": "list",
        "APP": "list",
        "RELS.LIST": "list",
        "RELS.LAST": "list",
        "HEAD-DTR": "sign",
    },
    "box": {"F": "atom", "PRED": "atom", "G": "box", "H": "box"},
    "list": {"FIRST": "box", "REST": "list"},
}
RESTRICTABLE = ["FLAG", "HID", "STACK", "APP", "G", "F", "CAT", "LAST", "LIST", "COPY", "TAIL", "HEAD-DTR"]
AFFIXES = ["suffix (* s)", "suffix (* s) (a os)", "suffix (!v !v!v)", "prefix (* u)", "prefix (* e) (k g)"]
STEMS = ["ka", "ti", "mu"]


class Case(NamedTuple):
    files: dict[str, str]
    sentences: list[str]

    def save(self, folder):
        """Gives the path of the configuration."""
        for name, text in self.files.items():
            (folder / name).write_text(text, "utf-8")
        return folder / "config.tdl"


def definition(name, conjuncts):
    return f"{name} := " + "\n  & ".join(conjuncts) + "\n  .\n"


def types_of(text):
    """Raises Clash or OverBudget unless every type has a finite constraint."""
    types = Types({each.name: [each.statements] for each in Reader(Source("types", text))})
    for each in types.named.values():
        types.constraint(each)
    return types


class Drawing:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self._tags = count()
        self._weights = {path: random.choice([1, 1, 10]) for paths in PATHS.values() for path in paths}
        self._weights["HEAD-DTR"] = random.choice([0, 0, 1])
        # With few types and many reentrancies, unifications fail by cycles and not by clashes.
        self._typing = random.choice([0.05, 0.45, 0.45])
        if self._typing < 0.1:
            self._weights |= dict.fromkeys(["BOX", "HID", "G", "H"], 20)
        self._depth = random.choice([0.3, 0.5, 0.65])
        self._most = random.choice([2, 3, 5, 8])
        self._names = {"atom": [], "box": [], "list": ["null", "cons", "cons", "all", "copy"]}
        self._names["sign"] = ["word", "phrase", "headed"]

    def chance(self, probability):
        return self.random.random() < probability

    def hierarchy(self):
        """Some of its types may have constraints that nothing can satisfy."""
        random, text = self.random, FIXED
        for sort in ("atom", "box"):
            names = self._names[sort] = []
            for number in range(1, random.randint(4, 8)):
                parents = random.sample(names, min(len(names), random.choice([0, 1, 2, 2]))) or [sort]
                said = [self._remark("box", [""]) for _ in range(random.choice([0, 1, 1]) * (sort == "box"))]
                text += definition(f"{sort}{number}", [*parents, *filter(None, said)])
                names.append(f"{sort}{number}")
        return text

    def _path(self, sort, start):
        path = [start] if start else []
        while sort in PATHS and (len(path) == bool(start) or sort == "sign" or self.chance(self._depth)):
            [step] = self.random.choices(list(PATHS[sort]), [self._weights[each] for each in PATHS[sort]])
            path, sort = [*path, step], PATHS[sort][step]
        return ".".join(path), sort

    def _same(self, *paths):
        tag = f"#{next(self._tags)}"
        return f"[ {', '.join(f'{each} {tag}' for each in paths)} ]"

    def _remark(self, sort, starts):
        """A type at some path, or a reentrancy of two."""
        random = self.random
        if sort == "sign" and starts[1:] and self.chance(0.05):
            return f"[ {random.choice(starts[1:])} {random.choice(self._names['sign'])} ]"
        path, own = self._path(sort, random.choice(starts))
        if self.chance(self._typing):
            return f"[ {path} {random.choice(self._names[own])} ]" if self._names[own] else ""
        others = (self._path(sort, random.choice(starts)) for _ in range(30))
        return next((self._same(path, other) for other, its in others if its == own and other != path), "")

    def _instance(self, name, given, starts, most, affix=""):
        """It keeps each conjunct that fits those before it."""
        drawn = [self._remark("sign", starts) for _ in range(self.random.randint(most // 3, most))]
        kept, structure = [], self._types.instance([])
        for conjunct in filter(None, [*given, *drawn]):
            [read] = Reader(Source(name, definition(name, [conjunct])))
            with suppress(Clash, OverBudget):
                work = Unification(self._types)
                work.describe(structure, read.statements)
                structure = work.result(structure)
                kept.append(conjunct)
        return definition(name, [affix + kept[0], *kept[1:]])

    def _boxes(self, fewest, most):
        boxes = (self.random.choice(self._names["box"]) for _ in range(self.random.randint(fewest, most)))
        return ", ".join(boxes)

    def _entry(self, name, stem):
        words = ", ".join(f'"{each}"' for each in stem.split())
        given = [f"word & [ STEM < {words} > ]", f"[ STACK < {self._boxes(0, 2)} > ]"]
        given += [f"[ RELS <! {self._boxes(0, 2)} !> ]", f"[ APP < {self._boxes(0, 2)} > ]"]
        given += [f"[ {each} {self.random.choice(self._names['atom'])} ]" for each in ("CAT", "FLAG")]
        given[2:] = [each for each in given[2:] if self.chance(0.8)]
        return self._instance(name, given, [""], self._most)

    def _brake(self, daughter):
        """What keeps a unary rule from feeding itself, for the most part."""
        if self.chance(0.3):
            return [self._same("STACK", f"{daughter}.STACK.REST")]
        feature, atoms = self.random.choice(["CAT", "FLAG", "BOX.F", "HID.G.F"]), self._names["atom"]
        named = self._types.named
        pairs = [(one, other) for one in atoms for other in atoms if not named[one] & named[other]]
        one, other = self.random.choice(pairs or [("", "")])
        if not one:
            return [f"[ {daughter} word ]"]
        return [f"[ {feature} {one}, {daughter}.{feature} {other} ]"]

    def _rule(self, name, arity, affix=""):
        random = self.random
        daughters = [f"ARGS{'.REST' * place}.FIRST" for place in range(arity)]
        type = random.choice(["phrase", "phrase", "headed", "lexical"][: 3 + (arity == 1)])
        given = [f"{type} & [ ARGS < {', '.join(['sign'] * arity)} > ]"]
        if arity == 1 and not affix:
            given += self._brake(daughters[0])
            given += [f"[ {daughters[0]} {random.choice(['word', 'headed'])} ]"] * self.chance(self._caution)
        if self.chance(0.6):
            given.append(self._same("HEAD-DTR", random.choice(daughters)))
        if self.chance(0.5):
            given.append(f"[ {random.choice(daughters)}.KEY-ARG + ]")
        row = random.sample(daughters, arity)
        if self.chance(0.85):
            own = random.choice(["", "", ".REST"])
            ends = [f"RELS.LIST{own}", *(f"{each}.RELS.{end}" for each in row for end in ("LIST", "LAST"))]
            given += map(self._same, ends[::2], [*ends[1::2], "RELS.LAST"])
        if self.chance(self._appending):
            ends = ["APP", *(f"{each}.APP.{end}" for each in row[:-1] for end in ("COPY", "TAIL"))]
            given += map(self._same, ends[::2], [*ends[1::2], f"{row[-1]}.APP"])
        if not any("STACK" in each for each in given):
            given.append(self._same("STACK", f"{random.choice(daughters)}.STACK"))
        for feature in ("CAT", "FLAG", "BOX", "HID"):
            if self.chance(0.6):
                inner = random.choice(["", "", ".G"]) * (feature in ("BOX", "HID"))
                given.append(self._same(feature + inner, f"{random.choice(daughters)}.{feature}"))
        most = self._most // 2 if name == "rule0" else self._most  # Lest nothing parse.
        return self._instance(name, given, ["", *daughters, *daughters], most, affix)

    def _inflected(self, stem, affixes):
        for affix in (
            self.random.choices(affixes, k=self.random.choice([0, 0, 1, 1, 2, 3])) if affixes else ()
        ):
            if "prefix" in affix:
                stem = "u" + stem if "u)" in affix else "g" + stem[1:] if stem[0] == "k" else "e" + stem
            else:
                stem = (
                    stem + stem[-1] if "!" in affix else stem[:-1] + "os" if stem[-1] == "a" else stem + "s"
                )
        return stem

    def case(self):
        random = self.random
        while True:
            try:
                self._types = types_of(types := self.hierarchy())
                break
            except (Clash, OverBudget):
                continue
        self._appending, self._caution = random.choice([0, 0.9]), random.choice([0, 0.5])
        stems = [*STEMS, *random.choices([*STEMS, "ka ti"], k=random.randint(0, 2))]
        arities = [2, *random.choices([1, 2, 3], k=random.randint(0, 3))]
        affixes = random.choices(AFFIXES, k=random.choice([0, 0, 0, 1, 2, 3]))
        lexical = [*(f"%{each} " for each in affixes), *[""] * random.choice([0, 0, 1, 2])]
        roots = [f"root{number}" for number in range(random.randint(1, 3))]
        blocks = {
            ":type": [types],
            ":instance :status lex-entry": [self._entry(f"word{n}", each) for n, each in enumerate(stems)],
            ":instance :status rule": [self._rule(f"rule{n}", each) for n, each in enumerate(arities)],
            ":instance :status lex-rule": [self._rule(f"lex{n}", 1, each) for n, each in enumerate(lexical)],
            ":instance": [self._instance(each, ["sign"], [""], 2) for each in roots],
        }
        settings = {
            "grammar-top": ['"grammar.tdl"'],
            "irregular-forms": ['"irregs.tab"'],
            "orth-path": ["STEM"],
            "parsing-roots": roots,
            "deleted-daughters": random.choice([["ARGS", "HEAD-DTR"]] * 6 + [["ARGS"], []]),
            "parsing-packing-restrictor": [each for each in RESTRICTABLE if self.chance(0.35)],
            "spanning-only-rules": [f"rule{n}" for n in range(1, len(arities)) if self.chance(0.2)],
            "ortho-max-rules": [random.choice("234")],
        }
        is_irregular = affixes and "suffix" in affixes[0] and self.chance(0.5)
        files = {
            "config.tdl": "".join(f"{key} := {' '.join(each)}.\n" for key, each in settings.items()),
            "grammar.tdl": "%(letter-set (!v ai))\n"
            + "".join(
                f":begin {key}.\n{''.join(each)}:end {key.split()[0]}.\n" for key, each in blocks.items()
            ),
            "irregs.tab": "mu lex0 ti\n" if is_irregular else "",
        }
        sentences = [
            " ".join(self._inflected(each, affixes) for each in random.choices(stems, k=size))
            for size in random.sample([1, 2, 2, 2, 3, 3, 3, 4], 8)
        ]
        return Case(files, sentences)


def random_case(seed):
    return Drawing(seed).case()
