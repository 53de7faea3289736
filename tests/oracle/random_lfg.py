"""Random LFGs that are small enough for the oracle, and loose enough to parse something."""

from tests.oracle.lfg import Grammar

HEAD = ("=", "^", "!")


def random_grammar(rng, extras=()):
    """`extras` may hold "uncertainty", "coordination", "marks" and "adjuncts"."""

    def path(anchors):
        through = rng.choice(["", "", "", "", " AGR", " SUBJ", " OBJ"])
        return f"{rng.choice(anchors)}{through} {rng.choice(['NUM', 'CASE', 'K'])}"

    def simple(anchors):
        kind = rng.choices(["atom", "=c", "~=", "has", "lacks", "=", "same"], [12, 1.5, 2, 0.7, 1, 1.5, 0.4])[
            0
        ]
        if "marks" in extras and rng.random() < 0.25:
            return "mark", rng.choice(["Bad", "Good", "Idle"])
        if "uncertainty" in extras and rng.random() < 0.06:
            return "inside", rng.choice(["SUBJ", "OBJ", "TOPIC"])
        if kind in ("=", "same"):
            return kind, path(anchors), path(anchors)
        return (kind, path(anchors)) if kind in ("has", "lacks") else (kind, path(anchors), rng.choice("aab"))

    def some(anchors, chance, depth=0):
        items = []
        while rng.random() < chance and len(items) < 2:
            if depth < 2 and rng.random() < 0.55 - 0.4 * depth:
                count = rng.choice([2, 2, 3])
                items.append(
                    (
                        "or",
                        [
                            [simple(anchors), *some(anchors, 0.3, depth + 1)][: rng.choice([0, 3, 3, 3])]
                            for _ in range(count)
                        ],
                    )
                )
            else:
                items.append(simple(anchors))
        return items

    def daughter(category, repeat, *links):
        if "adjuncts" in extras and adjunct in links:  # The two sides of such a daughter are solved apart.
            return category, repeat, [adjunct, *some("!", 0.6), *some("^", 0.6)]
        link = links[0] if len(links) == 1 else ("or", [[each] for each in links])
        return category, repeat, [link, *some("^!", 0.13)]

    def function(name):
        return "=", f"^ {name}", "!"

    adjunct = "in", "!", "^ ADJUNCT"
    rules = {
        "S": [[daughter("NP", "?", function("SUBJ")), daughter("VP", "", HEAD)]],
        "VP": [
            [daughter("V", "", HEAD), daughter("NP", "?", function("OBJ")), daughter("X", "*", adjunct, HEAD)]
        ],
        "NP": [[daughter("N", "", HEAD), daughter("X", "*", rng.choice([adjunct, HEAD]))]],
    }
    pool = [
        ("VP", [daughter("V", "", HEAD), daughter("S", "", function("COMP"))]),
        ("VP", [daughter("V", "", HEAD), daughter("VP", "", function("COMP"), adjunct)]),
        ("NP", [daughter("X", "", HEAD)]),
        ("NP", [daughter("NP", "", HEAD), ("VP", "", [adjunct, ("=", "^", "! SUBJ")])]),
        ("X", [daughter("X", "", HEAD), daughter("NP", "", function("AGR2"), adjunct)]),
        ("X", [daughter("NP", "", HEAD)]),
        ("S", [daughter("NP", "", function("SUBJ"), function("OBJ")), daughter("S", "", HEAD)]),
    ]
    chosen = rng.sample(pool, rng.randint(1, 3))
    if "uncertainty" in extras:
        gap = "gap", "COMP", rng.choice(["OBJ", "OBJ", "SUBJ"])
        chosen += [pool[0], ("S", [("NP", "", [function("TOPIC"), gap]), daughter("S", "", HEAD)])]
    if "coordination" in extras:
        for category in rng.sample(["NP", "VP", "S"], 2):
            conjunct = category, "", [("in", "!", "^")]
            chosen.append(
                (category, [conjunct, conjunct, *[(category, "*", conjunct[2])] * rng.randint(0, 1)])
            )
    for category, side in chosen:
        if side not in rules.setdefault(category, []):
            rules[category].append(side)
    for sides in rules.values():  # One branch in braces would be optional.
        sides += [[("Never", "", [HEAD])]] if len(sides) == 1 else []

    def frames(name):
        options = [
            [("pred", name, each)] for each in rng.sample([("SUBJ",), ("SUBJ", "OBJ"), ("SUBJ", "COMP")], 3)
        ]
        options.append([("pred", name, ("SUBJ", "COMP")), ("=", "^ SUBJ", "^ COMP SUBJ")])
        return "or", [*options[: rng.choice([2, 3, 4])], [("pred", name, ())]][: rng.choice([4, 5])]

    lexicon = {
        "n": [("N", [("pred", "n", ()), *some("^", 0.6)])],
        "m": [("N", [("pred", "m", ()), *some("^", 0.4)]), ("X", some("^", 0.6))],
        "v": [("V", [frames("v"), *some("^", 0.4)])],
        "x": [("X", some("^", 0.8))],
    }
    return Grammar(rules, lexicon)


def random_sentence(rng):
    shapes = [
        "n v",
        "n v m",
        "m v n x",
        "n x v x",
        "m m v",
        "n v m v",
        "n v v",
        "m n v v",
        "n m v x m",
        "n n v n v",
        "n m n v",
        "n v v v",
    ]
    return [rng.choice("nmvx") if rng.random() < 0.08 else word for word in rng.choice(shapes).split()]
