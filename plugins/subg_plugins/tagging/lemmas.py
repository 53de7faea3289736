"""The lemma of an English word with a Penn tag."""

from __future__ import annotations

import re
from collections.abc import Mapping

from subg_plugins.tagging.irregular import IRREGULAR

_CLASSES = {
    "NNS": "NN",
    **dict.fromkeys(("VB", "VBP", "VBZ", "VBD", "VBN", "VBG"), "VB"),
    **dict.fromkeys(("JJR", "JJS"), "JJ"),
    **dict.fromkeys(("RB", "RBR", "RBS"), "RB"),
}
_SUFFIXES = {"VBD": "ed", "VBN": "ed", "VBG": "ing", "JJR": "er", "JJS": "est", "RBR": "er", "RBS": "est"}
_BASE_TAGS = {"NN": {"NN"}, "VB": {"VB", "VBP"}, "JJ": {"JJ"}, "RB": {"RB", "JJ"}}

_VOWEL = re.compile("[aeiouy]")
_TAKES_ES = re.compile(r"(ss|x|zz|tz|sh|[^a]ch|[eo]ach|tach)es$")
_NO_PLURAL = re.compile(r"(ss|[^ae]us|[sxt]is)$")
# Stems such as `add`, `call` and `kiss` have the double letter to begin with.
_DOUBLED = re.compile(r"([^aeiou]|qu)[aeiou]([bdgkmnprtv])\2$|..((?<!s)pe|tro|ce|be|ve|nu|ne|de|ue|na)ll$")
_LOST_E = re.compile(
    r"""(
        [cvu] | [^z]z(?<!tz) | [^s]s | [^gn]g | (cha|ra|le|ve|spo|lu|lou|cri|fri)ng
      | [^aeiouwrl]l | (?<![aeo])at | [^aeiou][aiou][bdkm] | [^aeiou][aiu]r(?<!mur)
      | qu[aio][rt] | uad | uid | (tp|ph|thr|cond)on | [hn]hal | xhal
      | [^aeiou][iu]n | [^aeiou][uo]t | [^aeiou]il | [^aeiou]ul | [^aeiou]ap | yp
      | ^[^aeiou]*[aiouy][^aeiouwxy]
      | (cre|nause|perme|deline)at | (pl|st|gn|sc|ad)or | (pl|p|l)et(?<!rpet) | (rf|h|ev)er(?<![tspc]her)
      | [cx]it(?<!exit)(?<!licit) | (v|un|gn)it | (c|rs|p)ed | ven | [wtp]ast | (ea|soo|loa|ba|wri|ee)th
    )$""",
    re.VERBOSE,
)


class Lemmatizer:
    """Irregular forms are listed. For the rest, a stem that the tagger knows wins, or else the likeliest one."""

    def __init__(self, words: Mapping[str, str]) -> None:
        """`words` gives the tags of each common word, with `|` between them."""
        self._words = words

    def __call__(self, word: str, tag: str) -> str:
        if tag in ("NNP", "NNPS") or not any(map(str.isalpha, word)) or word == tag:
            return word
        form, kind = word.lower().replace("’", "'"), _CLASSES.get(tag, tag)
        if listed := IRREGULAR.get((form, tag)) or IRREGULAR.get((form, kind)):
            return listed
        # Only the last part of `co-wrote` is inflected.
        before, hyphen, last = form.rpartition("-")
        if tag not in _SUFFIXES and tag not in ("NNS", "VBZ"):
            return form
        return before + hyphen + (IRREGULAR.get((last, tag)) or self._regular(last, tag, kind))

    def _regular(self, form: str, tag: str, kind: str) -> str:
        stems = _without(form, _SUFFIXES[tag]) if tag in _SUFFIXES else _without_s(form)
        known = (
            stem for stem in stems if _BASE_TAGS[kind].intersection(self._words.get(stem, "").split("|"))
        )
        return next(known, stems[0])


def _without_s(form: str) -> list[str]:
    """What a plural or a third person may be made from, the likeliest first."""
    if form.endswith("men") and len(form) > 4:
        return [form[:-2] + "an"]
    if form.endswith("'s") and len(form) > 2:
        return [form[:-2]]
    if not form.endswith("s") or len(form) < 3 or _NO_PLURAL.search(form):
        return [form]
    if form.endswith("ies") and len(form) > 4:
        return [form[:-3] + "y", form[:-1]]
    if form.endswith(("yses", "theses", "gnoses")):
        return [form[:-2] + "is", form[:-1]]
    if _TAKES_ES.search(form) or (form.endswith("oes") and len(form) > 5):
        return [form[:-2], form[:-1]]
    return [form[:-1], form[:-2]] if form.endswith(("ses", "oes", "ches")) else [form[:-1]]


def _without(form: str, suffix: str) -> list[str]:
    """What a form in -ed, -ing, -er or -est may be made from, the likeliest first."""
    if suffix == "ing" and form.endswith(("in'", "in")):
        form = form.removesuffix("'") + "g"
    stem = form.removesuffix(suffix)
    if stem == form or not _VOWEL.search(stem):
        return [form]
    if suffix != "ing" and stem.endswith("i"):
        return [stem[:-1] + "y", stem + "e", stem] if len(stem) > 2 else [stem + "e"]
    if suffix != "ing" and stem.endswith(("e", "o")):
        return [stem + "e"] if stem.endswith("e") else [stem, stem + "e"]
    if _DOUBLED.search(stem):
        return [stem[:-1], stem]
    if stem[-2:] == stem[-1] * 2:
        return [stem, stem[:-1]]
    # `hoped` cannot be from `hop`, nor `singing` from `singe`, whichever of them the tagger knows.
    if re.fullmatch("[^aeiou]+[aeiou][^aeiouwxy]", stem):
        return [stem + "e"]
    return [stem + "e", stem] if _LOST_E.search(stem) else [stem, stem + "e"]
