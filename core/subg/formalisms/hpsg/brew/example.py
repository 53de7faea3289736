"""Brew's worked example, computed from the bundled files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from subg.formalisms.hpsg.brew.model import TypeModel
from subg.formalisms.hpsg.signature import load_signature
from subg.support.resources import bundled_folder

SENTENCES = {
    "buses stop": ("pl", "pl"),
    "bus stops": ("sing", "sing"),
    "bus stop": ("sing", "pl"),
    "buses stops": ("pl", "sing"),
}
"""With the numbers of the subject and the verb."""


class Outcome(NamedTuple):
    model: str
    estimate: str
    plural: float
    """The probability that a subject is plural."""
    sentences: dict[str, float]


def outcomes() -> Iterator[Outcome]:
    rules = load_signature(bundled_folder() / "brew/pcfg.pl")
    trees = rules.read(bundled_folder() / "brew/trees.pl")
    for estimate, among in (("counted", None), ("renormalised", trees)):
        model = TypeModel(rules, start="s").train(trees, among=among)
        sentences = {
            text: model.probability(f"left:np_{subject}, right:vp_{verb}")
            for text, (subject, verb) in SENTENCES.items()
        }
        yield Outcome("PCFG", estimate, model.probability("left:np_pl"), sentences)

    signature = load_signature(bundled_folder() / "brew/signature.pl")
    corpus = signature.read(bundled_folder() / "brew/corpus.pl")
    for name, reentrancy, among in (
        ("hierarchy", "none", None),
        ("hierarchy", "none", corpus),
        ("shared, brew", "brew", None),
        ("shared, crp", "crp", None),
    ):
        model = TypeModel(signature, reentrancy=reentrancy).train(corpus, among=among)
        sentences = {text: _probability(model, *numbers) for text, numbers in SENTENCES.items()}
        yield Outcome(
            name, "renormalised" if among else "counted", model.probability("left:num:pl"), sentences
        )


def _probability(model: TypeModel, subject: str, verb: str) -> float:
    """A sentence that agrees has two analyses, if the model can share the number."""
    apart = model.probability(f"left:num:{subject}, right:num:{verb}")
    can_share = model.reentrancy != "none" and subject == verb
    return apart + (model.probability(f"left:num:(N, {subject}), right:num:N") if can_share else 0.0)
