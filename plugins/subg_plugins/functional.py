"""Feature templates that look at the feature structure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import subg


def attribute_value(fragment: Any, *, without: str = "") -> Iterator[str]:
    """Each atomic value and predicate in the feature structure, with its attribute."""
    if isinstance(fragment, subg.Fact) and fragment.attribute not in without.split():
        yield f"{fragment.attribute}={fragment.value}"


def function(fragment: Any, *, adjuncts: str = "ADJUNCT ADJ MOD") -> Iterator[str]:
    """Each grammatical function, alone and with its category; and all arguments, and all adjuncts."""
    if isinstance(fragment, subg.Function):
        yield fragment.attribute
    elif isinstance(fragment, subg.Daughter) and fragment.function not in ("", subg.HEAD):
        yield f"{fragment.function} {fragment.category}"
        if fragment.function != subg.CONJUNCT:
            yield "(adjuncts)" if fragment.function in adjuncts.split() else "(arguments)"


def marks(fragment: Any) -> Iterator[str]:
    """Each optimality mark. One that OPTIMALITYORDER leaves out is then a soft constraint."""
    if isinstance(fragment, subg.Mark):
        yield fragment.name


@subg.hookimpl
def register_feature_templates(register: subg.Register) -> None:
    register("attribute-value", attribute_value)
    register("function", function)
    register("marks", marks)
