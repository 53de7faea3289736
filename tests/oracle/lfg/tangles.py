"""Grammars of one tree, whose schemata are drawn piece by piece from the notation and imitate no language.

They have few attributes, so that far-apart schemata often meet, and the oracle solves each in a moment.
"""

import re

from tests.oracle.lfg.reader import read_grammar

# Each `@name` is replaced by one of its pieces. A piece that stands twice is twice as likely.
_PIECES = {
    "function": "A, A, B, S, S, COMP",
    "feature": "K, K, L, NUM",
    "atom": "a, a, a, b",
    "step": "@function, @function, @function, {A|B}, {A|S}, (@function), S $ @function, ?",
    "star": "@function*, {A|B}*, {A|S}*, @function+, [@function: @off;]*, [{A|B}* - A]",
    "off": "(-> @feature), ~(-> @feature), (<- @feature)~=@atom, (-> @feature)=@atom",
    "plain": "@function, @function, @function @function",
    "walk": """@step, @star, @star, @function @star, @star @step, @step @step, {@function @star|@function},
        {A|S|$}* @function, [S $]* @function, S $""",
    "up": "(@function ^), ({A|B|S}+ ^), ({A|B|S}* ^), ($ ^), (@function @function ^), ({A|S} ^)",
    "node": "^, (^ @plain), (^ @plain), (^ @plain), (^ @walk), (^ @walk), @up",
    "value": "(^ @feature), (^ @feature), (^ @plain @feature), (^ @walk @feature), (@up @feature)",
    "define": """@value=@atom, @value=@atom, @value=@atom, @value=@value, (^ @plain)=@node, @node $ (^ S),
        (^ PRED)='p', (^ PRED)='p<>(^ COMP)', (^ @walk PRED)='q', (^ @plain) << (^ @plain), @atom $ (^ @feature),
        %x=@node (%x @feature)=@atom (%x @feature)=@atom, (s::^ @feature)=@atom, s::^=s::@node,
        (^ @function)\\K=(^ @function)\\K, @value=c_, (^ @feature)=A (^ (^ @feature) K)=@atom""",
    "check": """@value, ~@value, @value=c @atom, @value~=@atom, @node, ~(^ @walk), @value=c @value,
        (^ @plain)~=@node, ^ $c (@up S), ~[(^ @plain) << (^ @plain)], ~[@value=@atom @value]""",
    "schema": "@define, @define, @define, { @define | @define }, { @define }, { @check | ~(^ NO) }, @check",
    "place": """^=!, ^=!, ^=!, (^ A)=!, (^ A)=!, (^ B)=!, (^ @plain)=!, ! $ (^ S), ! $ (^ S), ! $ (^ A),
        ! $ ^, (^ @walk)=!, ! $ (^ @walk), (^ B)=! (^ @walk)=!, { (^ A)=! | ! $ (^ S) }""",
}
_OPTIONS = {name: re.split(r",\s+", text) for name, text in _PIECES.items()}


def tangle(rng, muted=False):
    """A grammar and its one sentence. If `muted`, the words have no schemata."""

    def draw(text):
        return re.sub(r"@([a-z]+)", lambda match: draw(rng.choice(_OPTIONS[match[1]])), text)

    words = [f"w{number}" for number in range(rng.randint(2, 5))]
    phrases, lines = [word.upper() for word in words], []
    while not lines or len(phrases) > 1:
        size = min(rng.choice([1, 2, 2, 2, 3]), len(phrases))
        start = rng.randint(0, len(phrases) - size)
        mother = "S" if size == len(phrases) else f"X{len(lines)}"
        # Sisters that are placed alike make sets of several members.
        places = [rng.choice(["! $ ^", "! $ (^ S)"])] * size if rng.random() < 0.25 else ["@place"] * size
        daughters = (f"{name}: {draw(place)};" for name, place in zip(phrases[start:], places, strict=False))
        lines.append(f"{mother} --> {' '.join(daughters)}.")
        phrases[start : start + size] = [mother]
    for word in words:
        schemata = draw(" ".join(["@schema"] * rng.choice([0, 1, 1, 1, 2])))
        lines.append(f"{word} {word.upper()} * {'' if muted else schemata}.")
    return read_grammar("\n".join(lines)), [words]
