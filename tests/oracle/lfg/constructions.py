"""The rules, entries and sentences that random grammars are built on.

`<site>` is a place where `families` may put their schemata, and `@name` is one of their `WORDINGS`.
"""

from typing import NamedTuple


class Construction(NamedTuple):
    grammar: list
    """Rules and entries. Of a tuple of lines, one or more are used."""
    sentences: dict
    """How to say each kind of phrase. `S/` and `VP/` lack a noun phrase."""
    word: str = ""
    """What shows that a sentence uses it."""


CONSTRUCTIONS = {
    "clause": Construction(
        [
            "S --> (NP: (^ SUBJ)=! <argument>;) VP: ^=! <head>;.",
            "VP --> V (NP: (^ OBJ)=! <argument>;) X*: ! $ (^ ADJUNCT) <adjunct>;.",
            "NP --> N: ^=! <head>; X*: ! $ (^ ADJUNCT) <adjunct>;.",
            "n N * (^ PRED)='n' <noun>.",
            "m N * (^ PRED)='m' <noun>.",
            "v V * @frame <verb>.",
            "u V * (^ PRED)='u<(^ SUBJ)>' <verb>.",
            "x X * (^ PRED)='x' <modifier>.",
        ],
        {
            "S": "NP VP",
            "S/": "VP, NP VP/, NP VP/",
            "VP": "u, u, v NP, v NP, v NP, v NP X, u X",
            "VP/": "v",
            "NP": "n, n, n, m, m, n X",
            "X": "x",
        },
    ),
    "oddments": Construction(
        [
            "y Y * <modifier> <noun>.",
            "y X * <modifier>.",
            "N --> N Y.",
            (
                "VP --> VP Y: { ^=! | ! $ (^ ADJUNCT) | (^ AGR)=! } <adjunct>;.",
                "m X * <modifier>.",
                "X --> NP: ^=! <head>;.",
                "X --> X NP: { (^ AGR)=! | ! $ (^ ADJUNCT) } <argument>;.",
                "NP --> NP VP: ! $ (^ ADJUNCT) ^=(! SUBJ) <adjunct>;.",
                "S --> NP: { (^ SUBJ)=! | (^ OBJ)=! } <argument>; S.",
                "v V * { (^ PRED)='v' | (^ PRED)='v<(^ OBJ)>(^ SUBJ)' } <verb>.",
            ),
        ],
        {"NP": "n y, m y", "X": "y"},
    ),
    "bare": Construction(
        [
            "z Z * <modifier>.",
            (
                "N --> N Z* Z*.",
                "N --> { N Z | N Z | N (Z) (Z) }.",
                "N --> { N Z: ^=!; | N Z: ^=!; }.",
                "N --> N Z+ Z*: (^ @f)=@v;.",
                "N --> N (Z: ! $ (^ ADJUNCT);) Z* (Z).",
            ),
            ("V --> { V Z+ | V Z Z }.", "V --> V (Z: ^=!;) (Z: ^=!;) (Z).", "V --> { V: ^=!; Z | V Z* Z }."),
        ],
        {"NP": "n z, m z z", "VP": "u z, u z z, v z NP"},
        "z",
    ),
    "complement": Construction(
        ["VP --> C S: (^ COMP)=! <complement>;.", "c C * (^ PRED)='c<(^ SUBJ) (^ COMP)>' <verb> <embedder>."],
        {"VP": "c S, c S, c S", "VP/": "c S/, c S/"},
        "c",
    ),
    "control": Construction(
        [
            "VP --> R (NP: (^ OBJ)=! <argument>;) VP: (^ XCOMP)=! <complement>;.",
            (
                "r R * (^ PRED)='r<(^ XCOMP)>(^ SUBJ)' (^ SUBJ)=(^ XCOMP SUBJ) <verb> <embedder>.",
                "r R * (^ PRED)='r<(^ SUBJ) (^ XCOMP)>' (^ XCOMP SUBJ)=(^ SUBJ) <verb> <embedder>.",
            ),
            "o R * (^ PRED)='o<(^ SUBJ) (^ XCOMP)>(^ OBJ)' (^ {OBJ|@g})=(^ XCOMP SUBJ) <embedder>.",
        ],
        {"VP": "r VP, r VP, r VP, o NP VP", "VP/": "r VP/, o VP"},
        "r",
    ),
    "preposition": Construction(
        ["X --> P (NP: (^ OBJ)=! <argument>;).", "p P * (^ PRED)='p<(^ OBJ)>' <modifier>."],
        {"X": "p NP, p NP"},
        "p",
    ),
    "coordination": Construction(
        [
            "k K * (^ CONJ)=k <conjunction>.",
            "NP --> NP+: ! $ ^ <conjunct>; K NP: ! $ ^; X*: ! $ (^ ADJUNCT) <adjunct>;.",
            "VP --> VP+: ! $ ^ <conjunct>; K VP: ! $ ^; X*: ! $ (^ ADJUNCT) <adjunct>;.",
            (
                "S --> S+: ! $ ^ <conjunct>; K S: ! $ ^;.",
                "V --> V+: (^ $)=!; K V: ! $ ^ <conjunct>;.",
                "N --> N: ! $ ^; K N: ! $ ^ <conjunct>;.",
            ),
        ],
        {
            "NP": "NP k NP, n m k n",
            "VP": "VP k VP, VP k VP, v k v NP, u u k u, u k u X, VP k u k VP",
            "VP/": "VP/ k VP/, VP/ k VP/, VP/ k VP",
            "S": "NP VP, NP VP, NP VP, S k S",
            "S/": "S/ k S/",
        },
        "k",
    ),
    "topic": Construction(
        [
            "S --> T: (^ TOPIC)=! <gap> <argument>; S.",
            "w T * (^ PRED)='w' <noun>.",
            "T --> T: ! $ ^; J T: ! $ ^;.",
            "j J * (^ CONJ)=j.",
        ],
        {"S": "w S/, w S/, w S/, w S/, w j w S/, w w VP/"},
        "w",
    ),
    "relative": Construction(
        ["NP --> N Q S: ! $ (^ ADJUNCT) <relative> <adjunct>;.", "q Q * ."], {"NP": "n q S/, m q S/"}, "q"
    ),
    "doubling": Construction(
        [
            "S --> D: @double <argument>; S.",
            "VP --> VP D: @double <argument>;.",
            "D --> E (NP: { (^ AGR)=! | ^=! };).",
            "d E * (^ @near)=@v <noun>.",
        ],
        {"S": "d S, d NP S/", "VP": "VP d, VP d, VP/ d NP"},
        "d",
    ),
    "oblique": Construction(
        [
            "VP --> H NP: <oblique>; (NP: (^ OBJ)=!;).",
            "h H * { (^ PRED)='h<(^ SUBJ) (^ OBL OBJ)>' | (^ PRED)='h<(^ SUBJ) (^ OBL)>' |"
            " (^ PRED)='h<(^ SUBJ) (^ OBJ)>' | (^ PRED)='h<(^ SUBJ) (^ OBJ)>(^ OBL)' } <verb>.",
        ],
        {"VP": "h NP, h NP, h NP NP"},
        "h",
    ),
    "stranded": Construction([], {"VP/": "u p, u p, v NP p, u X p"}, "p"),
    "omission": Construction([], {"S": "VP, VP", "VP": "v, v, v X, v, v"}, "v"),
    "auxiliary": Construction(
        ["VP --> A VP: <auxiliary>;.", "t A * <conjunction>."],
        {"VP": "t VP, t VP, t VP", "VP/": "t VP/"},
        "t",
    ),
}

NEEDED = {
    "gap": ["(^ @gap)=!", "(^ @gap)=!", "(^ TOPIC)=(^ @gap)"],
    "relative": ["(! @gap)=^", "(! TOPIC)=^ (! TOPIC)=(! @gap)", "(! TOPIC PRED)='pro' (! TOPIC)=(! @gap)"],
    "oblique": ["{ (^ OBL OBJ)=! | (^ OBL)=! }", "(^ OBL (OBJ))=!", "(^ {OBL|OBJ|OBL OBJ})=!"],
    "auxiliary": ["^=!"],
}
"""The sites that get exactly one schema, and what they get if no family has another."""
