"""Random LFGs that are small enough for the oracle, and loose enough to parse something."""

import random
import re

from tests.oracle.lfg.constructions import CONSTRUCTIONS, NEEDED
from tests.oracle.lfg.families import FAMILIES, WORDINGS, options
from tests.oracle.lfg.reader import read_grammar
from tests.oracle.lfg.tangles import tangle

EXTRAS = [*FAMILIES, "mixture", "everything", "tangle"]
"""A mixture is three families that the seed draws. Everything is a little of each. For the last, see `tangles`."""

LENGTHS = (4, 5, 6, 7)
"""The most words in each sentence of a grammar."""
_MOST_CONSTRUCTIONS = 5


def random_case(seed, extras, muted=False):
    """A grammar and some sentences. If `muted`, the same but for the schemata of the extras."""
    rng = random.Random(f"{seed} {' '.join(extras)}")
    if extras == ["tangle"]:
        return tangle(rng, muted)
    drawn = {"mixture": rng.sample(list(FAMILIES), 3), "everything": list(FAMILIES)}
    names = [name for each in extras for name in drawn.get(each, [each])] or ["basic"]
    constructions = _constructions(rng, names)
    lines = []
    for line in (line for each in constructions for line in each.grammar):
        lines += rng.sample(line, rng.randint(1, 2)) if isinstance(line, tuple) else [line]
    text = re.sub(
        r"<(\w+)>",
        lambda site: _fill(rng, site[1], names, muted),
        "\n".join(_word(rng, each) for each in lines),
    )
    return read_grammar(text), _sentences(rng, constructions)


def _constructions(rng, families):
    names = []
    for family in families:
        always, _, sometimes = FAMILIES[family].constructions.partition(";")
        names += always.split() + [name for name in sometimes.split() if rng.random() < 0.5]
    names = list(dict.fromkeys(names))
    if len(names) > _MOST_CONSTRUCTIONS:
        names = rng.sample(names, _MOST_CONSTRUCTIONS)
    names += ["preposition"] * ("stranded" in names and "preposition" not in names)
    return [CONSTRUCTIONS[name] for name in ["clause", *names]]


def _word(rng, text):
    """Replace each `@name`."""
    kept = {}

    def replace(match):
        wording = _word(rng, rng.choice(WORDINGS[match[1]]))
        return kept.setdefault(match[0], wording) if match[2] else wording

    return re.sub(r"@([a-z]+)(\d?)", replace, text)


def _offers(family, site):
    return [
        each
        for sites, text in FAMILIES[family].schemata.items()
        if site in sites.split()
        for each in options(text)
    ]


def _fill(rng, site, families, muted):
    offers = [found for family in families if (found := _offers(family, site))]
    if site in NEEDED:
        schema = _word(rng, rng.choice(rng.choice(offers or [NEEDED[site]])))
        return "! = !" if muted and offers else schema
    is_lexical = site in ("noun", "verb", "embedder", "modifier", "conjunction")
    schemata = []
    # Atoms and their disjunctions give the other schemata something to test and to clash with.
    if (basic := _offers("basic", site)) and rng.random() < (0.4 if is_lexical else 0.05):
        schemata.append(_word(rng, rng.choice(basic[:4])))
    for chance in (0.65, 0.1) if is_lexical else (0.2,):
        if offers and rng.random() < chance:
            # Two schemata at one site must not share their local names by accident.
            schema = _word(rng, rng.choice(rng.choice(offers))).replace("%", "%" + "l" * len(schemata))
            # With a way out, a schema that fails shows in the count and leaves other parses to compare.
            has_way_out = rng.random() < 0.45 and not schema.startswith("{")
            schema = "" if muted else schema
            schemata.append(f"{{ {schema} | (^ ELSE)=a }}" if has_way_out else schema)
    return " ".join(schemata)


def _sentences(rng, constructions):
    phrases = {}
    for construction in constructions:
        for phrase, text in construction.sentences.items():
            phrases.setdefault(phrase, []).extend(options(text))

    def say(longest):
        words, agenda = [], ["S"]
        while agenda and len(words) + len(agenda) <= longest:
            symbol = agenda.pop()
            if symbol in phrases:
                agenda += reversed(rng.choice(phrases[symbol]).split())
            else:
                words.append(symbol)
        return say(longest) if agenda else words

    def interest(words):
        """The constructions that a family always uses come first, and count most."""
        return sum(1 / rank for rank, each in enumerate(constructions[1:], 1) if each.word in words)

    found = [max((say(longest) for _ in range(4)), key=interest) for longest in LENGTHS]
    return [list(words) for words in dict.fromkeys(map(tuple, found))]
