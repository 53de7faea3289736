"""Seeded random grammars in NLTK's notation, with agreement, slashes, tuples, sets and lambda terms."""

import random

CATEGORIES = ("S", "A", "B", "C")
WORDS = ("x", "y", "z\\n")

_ITEMS = ("p", "'q, r'", "3", "(p, 3)", "(/)", "[K=p]", "[K=[L=3]]")
_FUNCTIONS = (r"\x.walk(x)", r"\x exists y.see(x,y)", r"\y all x (dog(x) -> see(y,x))", r"\x -run(x)")
_COMBINED = (r"\x.({0}(x) & {1}(x))", r"\y.exists x.({0}(x) | {1}(y))", r"\x.{0}(of({1}(x)))")


def random_grammar(seed, cycles=False):
    """Unless `cycles` is set, no category derives itself over the same words."""
    chance = random.Random(seed)
    lines = ["% start S"]
    for place, category in enumerate(CATEGORIES):
        lines += [_entry(chance, category, word) for word in chance.sample(WORDS, 2)]
        lines += [
            _phrase(chance, category, chance.choices(CATEGORIES, k=2)) for _ in range(chance.randint(1, 2))
        ]
        # This rule builds values, so on a cycle it would do so for ever.
        if (below := CATEGORIES[place + 1 :]) and chance.random() < 0.5 and not cycles:
            lines.append(_phrase(chance, category, [chance.choice(below)]))
    if chance.random() < 0.5:
        gap = chance.choice(CATEGORIES[1:])
        lines += [
            f"S[T=?t, U=?u, SEM=?s] -> {gap} A[T=?t, U=?u, SEM=?s]/{gap}",
            f"A[T=?t, U=?u, SEM=?s]/?g -> B[T=?t, U=?u, SEM=?s] {gap}/?g",
            f"{gap}[T=(/), U={{/}}, SEM=<\\x.gap(x)>]/{gap} ->" if gap != "A" else "",
        ]
    for _ in range(2 if cycles else 0):
        # Values are passed on unchanged, or the cycle would build new ones for ever.
        one, other = (f"{each}[T=?t, U=?u, SEM=?s]" for each in chance.choices(CATEGORIES, k=2))
        lines += [f"{one} -> {other}", f"{other} -> {one}"]
    return "\n".join(lines)


def _agreement(chance, values):
    return [f"{name}={chance.choice(values)}" for name in ("N", "G") if chance.random() < 0.4]


def _entry(chance, category, word):
    features = [
        *_agreement(chance, ("a", "b", "[P=1]", "[Q=2]")),
        f"T=({', '.join(chance.choices(_ITEMS, k=chance.randint(1, 2)))})",
        f"U={{{chance.choice('mno')}}}",
        f"SEM=<{chance.choice(_FUNCTIONS)}>",
    ]
    return f"{category}[{', '.join(features)}] -> '{word}'"


def _phrase(chance, category, daughters):
    # A variable that two daughters share tests their tuples, sets or terms for equality.
    shared = chance.choice(["t", "u", "s", *[""] * 5])
    last = {name: f"?{name}{0 if name == shared else len(daughters) - 1}" for name in "tus"}
    written = []
    for place, daughter in enumerate(daughters):
        t, u, s = (last[name] if place else f"?{name}0" for name in "tus")
        features = [*_agreement(chance, ("a", "?n", "?n", "?g")), f"T={t}", f"U={u}", f"SEM={s}"]
        written.append(f"{daughter}[{', '.join(features)}]")
    features = [
        *_agreement(chance, ("b", "?n", "?g")),
        "T=" + chance.choice(["(?t0 + {})", "(?t0 + w + {})", "(?t0, {})", "{}"]).format(last["t"]),
        "U=" + chance.choice([f"{{?u0 + {last['u']} + {{m}}}}", "?u0"]),
        f"SEM=<{chance.choice(_COMBINED).format('?s0', last['s'])}>",
    ]
    return f"{category}[{', '.join(features)}] -> {' '.join(written)}"
