"""A small ambiguous grammar, and profiles for it."""

from pathlib import Path

CONFIG = (
    'grammar-top := "pets.tdl".\north-path := STEM.\nparsing-roots := root.\ndeleted-daughters := ARGS.\n'
)
GRAMMAR = """
:begin :type.
string := *top*.  list := *top*.  null := list.
cons := list & [ FIRST *top*, REST list ].
cat := *top*.  n := cat.  a := cat.  c := cat.  cp := cat.  stem := cat.
sign := *top* & [ STEM list, CAT cat, ARGS list ].
noun := sign & [ CAT n ].  adjective := sign & [ CAT a ].  conjunction := sign & [ CAT c ].
mass := sign & [ CAT stem ].
:end :type.
:begin :instance :status lex-entry.
dogs_n := noun & [ STEM < "dogs" > ].  cats_n := noun & [ STEM < "cats" > ].
bats_1 := noun & [ STEM < "bats" > ].  bats_2 := noun & [ STEM < "bats" > ].
pigs_n := noun & [ STEM < "guinea", "pigs" > ].  fish_n := mass & [ STEM < "fish" > ].
old_a := adjective & [ STEM < "old" > ].  and_c := conjunction & [ STEM < "and" > ].
:end :instance.
:begin :instance :status rule.
bare := sign & [ CAT n, ARGS < [ CAT stem ] > ].
mod := sign & [ CAT n, ARGS < [ CAT a ], [ CAT n ] > ].
mark := sign & [ CAT cp, ARGS < [ CAT c ], [ CAT n ] > ].
coord := sign & [ CAT n, ARGS < [ CAT n ], [ CAT cp ] > ].
:end :instance.
:begin :instance.
root := sign & [ CAT n ].
:end :instance.
"""
FIELDS = {
    "item": "i-id i-input",
    "parse": "parse-id i-id",
    "result": "parse-id result-id derivation",
    "tree": "parse-id t-version t-active",
    "preference": "parse-id t-version result-id",
}


def write_grammar(folder, settings=""):
    Path(folder, "pets.tdl").write_text(GRAMMAR)
    Path(folder, "config.tdl").write_text(CONFIG + settings)
    return Path(folder, "config.tdl")


def udf(tree, start=0):
    """The derivation and the words of nested tuples, whose leaves are like "dogs_n" or "pigs_n guinea pigs"."""
    if isinstance(tree, str):
        name, *words = tree.split()
        words = words or [name.partition("_")[0]]
        return f'(0 {name} 0 {start} {start + len(words)} ("{" ".join(words)}"))', words
    parts, words = [], []
    for each in tree[1:]:
        text, own = udf(each, start + len(words))
        parts.append(text)
        words += own
    return f"(0 {tree[0]} 0 {start} {start + len(words)} {' '.join(parts)})", words


def wide(first, second):
    return "mod", "old_a", ("coord", first, ("mark", "and_c", second))


def narrow(first, second):
    return "coord", ("mod", "old_a", first), ("mark", "and_c", second)


def write_profile(folder, results, **tables):
    """Each item has a list of results, of which the first is preferred, unless `tables` say otherwise."""
    numbered = list(enumerate(results, 1))
    rows = {
        "item": [(item, " ".join(udf(own[0])[1])) for item, own in numbered],
        "parse": [(item, item) for item, _ in numbered],
        "result": [(item, at, udf(each)[0]) for item, own in numbered for at, each in enumerate(own)],
        "preference": [(item, 1, 0) for item, _ in numbered],
    } | tables
    folder.mkdir(parents=True)
    lines = [
        f"{name}:\n" + "".join(f"  {each} :string\n" for each in own.split()) for name, own in FIELDS.items()
    ]
    (folder / "relations").write_text("\n".join(lines))
    for name, own in rows.items():
        (folder / name).write_text("".join("@".join(map(str, row)) + "\n" for row in own))
    return folder
