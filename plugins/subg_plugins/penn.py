"""Splitting English text as the Penn Treebank does, under its revised conventions."""

from __future__ import annotations

import re

import subg

_ABBREVIATIONS = (
    "Mr|Mrs|Ms|Messrs|Dr|Prof|Rev|Hon|Gen|Gov|Sen|Rep|Capt|Col|Lt|Sgt|Jr|Sr|St|Mt|Ave|Blvd|Rd"
    "|Inc|Ltd|Co|Corp|Bros|Dept|Univ|Jan|Feb|Apr|Aug|Sept?|Oct|Nov|Dec|Calif|Ph\\.D|etc|vs|cf|al|approx"
)
# These are ordinary words too, so they are short forms only before a number.
_NUMBERED = "[Nn]os?|[Ff]igs?|[Vv]ol|Ch|Art|Sec|Tel|pp?|Mar|Jun|Jul"
# The treebank leaves the hyphen in a word that begins with one of these.
_PREFIXES = (
    "a|e|un|re|co|de|ex|bi|non|pre|pro|sub|mid|neo|tri|anti|post|semi|over|vice|cross|inter|intra|macro|micro"
    "|multi|quasi|super|ultra|under|pseudo|counter"
)
_WORD = r"\w+(?:(?:'|&(?=[A-Z]))\w+)*"
_TOKEN = re.compile(
    rf"""
      (?:https?://|ftp://|www\.)[^\s<>"]*[^\s<>".,;:!?)\]'”]      # an address on the web
    | \w[\w.+-]{{0,63}}@\w[\w-]*(?:\.\w[\w-]*)+                   # or of mail
    | (?<!\S)[:;]-?[()DP](?![^\s.!?])                             # a face
    | (?:(?:[A-Za-z]\.){{2,}}|(?:{_ABBREVIATIONS})\.)(?!\w)
    | (?:{_NUMBERED})\.(?=\s*\d)
    | [A-HJ-Z]\.(?=\s+[A-Z])                                      # an initial
    | '(?:\d\ds?|em|til|cause|(?<=[.)]')s)(?![\w'])
    | (?:\d+(?:[.,:/]\d+)+|(?<![\w.])\.\d+)(?:s|st|nd|rd|th)?(?!\d)
    | (?i:(?:{_PREFIXES})-)*{_WORD}(?:\.[a-z]\w*)*
    | \.{{2,}} | -{{2,}} | [?!]+ | `` | '' | ([*=_~])\1+ | \S
    """,
    re.VERBOSE,
)
_CLITIC = re.compile(r"(?i)(?<=\w)(?:n't|'(?:s|re|ve|ll|d|m))\Z")
_FUSED = re.compile(r"(?i)(can)(not)|(gon|wan)(na)|(got)(ta)|(gim|lem)(me)")
_STRAIGHT = str.maketrans({"’": "'", "ʼ": "'", "‘": "`", "…": "..."})
_CLOSERS = frozenset(["'", "''", '"', "”", ")", "]"])


def penn(sentence: str, *, hyphens: bool = True) -> list[str]:
    """English, as in the Penn Treebank: `didn't` is `did n't`. Without `hyphens`, `well-known` stays whole."""
    tokens: list[str] = []
    text = sentence.translate(_STRAIGHT)
    end = -1
    for match in _TOKEN.finditer(text):
        token, touches = match[0], match.start() == end
        end = match.end()
        if token == "'" and text[end : end + 1].isalpha() and not touches:
            token = "`"
        if touches and not hyphens and _goes_on(tokens[-1], token, text[end : end + 1]):
            tokens[-1] += token
        else:
            tokens += _pieces(token)
    # An abbreviation at the end lends its period to the sentence.
    last = next((at for at in reversed(range(len(tokens))) if tokens[at] not in _CLOSERS), 0)
    if last and tokens[last].endswith(".") and tokens[last][0].isalpha():
        tokens.insert(last + 1, ".")
    return tokens


def _goes_on(before: str, token: str, after: str) -> bool:
    if token == "-":
        return before[-1].isalnum() and after.isalnum()
    return len(before) > 1 and before[-1] == "-" != before[-2]


def _pieces(word: str) -> list[str]:
    if fused := _FUSED.fullmatch(word):
        return list(filter(None, fused.groups()))
    clitics: list[str] = []
    while "'" in word[-3:] and (clitic := _CLITIC.search(word, max(0, len(word) - 3))):
        word = word[: clitic.start()]
        clitics.append(clitic[0])
    return [word, *reversed(clitics)]


@subg.hookimpl
def register_tokenizers(register: subg.Register) -> None:
    vars(penn)["gives_way"] = True
    register("penn", penn)
