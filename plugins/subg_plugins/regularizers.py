"""Penalties on weights. The first option of each is its strength, which held-out data can tune."""

from __future__ import annotations

import functools
import math
import warnings
from typing import TYPE_CHECKING

import subg

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]


def gaussian(
    weights: Floats, properties: subg.PropertyTable, *, variance: float = 1.0, factors: str = ""
) -> subg.Penalty:
    """A Gaussian prior with mean zero. A file of `factors` gives each property a variance of its own."""
    if not variance > 0:
        raise ValueError("the variance must be positive")
    gradient = weights / variance
    if factors:
        gradient /= _factors(factors, properties)
    return subg.Penalty(float(weights @ gradient) / 2, gradient)


@functools.lru_cache(maxsize=1)
def _factors(path: str, properties: subg.PropertyTable) -> Floats:
    """Each line has a number, a tab, and how the names of its properties begin. The longest match counts."""
    import numpy as np

    listed = {}
    for number, line in enumerate(subg.read_text(path).split("\n"), 1):
        factor, _, start = line.lstrip(" ").partition("\t")
        # Space at the end may have strayed there, so it only says that a word of the name ends.
        start = " ".join(start.split()) + " " * bool(start.strip() and start.rstrip("\t").endswith(" "))
        try:
            listed.update({start: float(factor)} if line.strip() and not factor.startswith("#") else {})
        except ValueError:
            listed[start] = 0.0
        if not 0 < listed.get(start, 1.0) < math.inf:
            raise subg.DataError(
                f"{path}:{number}: expected a positive number, a tab and the start of a name"
            )
    lengths = sorted(set(map(len, listed)), reverse=True)
    names = [f"{name} " for name in properties.names]
    for start in (each for each in listed if each.endswith(" ")):
        if {name.startswith(start) for name in names if name.startswith(start[:-1])} == {False}:
            warnings.warn(f"{path}: {start!r} fits no property, because it ends in a space", stacklevel=1)
    return np.array([next((listed[name[:n]] for n in lengths if name[:n] in listed), 1.0) for name in names])


def template_gaussian(
    weights: Floats, properties: subg.PropertyTable, *, variance: float = 1.0, templates: str = ""
) -> subg.Penalty:
    """A Gaussian prior whose variance has a factor for each template, which held-out data can tune."""
    gradient = gaussian(weights, properties, variance=variance).gradient / _by_template(templates, properties)
    return subg.Penalty(float(weights @ gradient) / 2, gradient)


template_gaussian.tunes_templates = True  # type: ignore[attr-defined]


@functools.lru_cache(maxsize=1)
def _by_template(templates: str, properties: subg.PropertyTable) -> Floats:
    import numpy as np

    listed = {}
    for each in templates.split():
        name, _, factor = each.rpartition("=")
        try:
            listed[name] = float(factor)
        except ValueError:
            listed[name] = 0.0
        if not name or not 0 < listed[name] < math.inf:
            raise ValueError(f"expected a template and a positive factor, as in rule=3, not {each!r}")
    parts = (name.partition(" ") for name in properties.names)
    return np.array([listed.get(first, 1.0) if space else 1.0 for first, space, _ in parts])


def elastic_net(
    weights: Floats, properties: subg.PropertyTable, *, strength: float = 0.5, share: float = 0.5
) -> subg.Penalty:
    """A mixture of L1, which has this `share` of the strength, and a Gaussian."""
    if strength < 0 or not 0 <= share <= 1:
        raise ValueError("the strength must not be negative, and the share must be from 0 to 1")
    gradient = strength * (1 - share) * weights
    return subg.Penalty(float(weights @ gradient) / 2, gradient, l1=strength * share)


def l1(weights: Floats, properties: subg.PropertyTable, *, strength: float = 0.3) -> subg.Penalty:
    """The sum of absolute weights, which sets many to exactly zero."""
    return elastic_net(weights, properties, strength=strength, share=1.0)


def none(weights: Floats, properties: subg.PropertyTable) -> subg.Penalty:
    """No penalty. Pseudo-maximal properties then grow without bound."""
    return subg.Penalty(0.0, weights * 0.0)


@subg.hookimpl
def register_regularizers(register: subg.Register) -> None:
    register("gaussian", gaussian)
    register("template-gaussian", template_gaussian)
    register("l1", l1)
    register("elastic-net", elastic_net)
    register("none", none)
