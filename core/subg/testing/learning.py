"""Contract checks for the components that training uses."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable

import numpy as np

from subg.components import Given, Option
from subg.forest.fragments import TreeFragment
from subg.forest.pieces import holds_pieces, piece_steps
from subg.inference.forest import Forest
from subg.inference.instances import with_instances
from subg.inference.parse import Parse
from subg.learning.blocks import Block, joined
from subg.learning.encoding import Encoder, Floats, Roots
from subg.learning.objective import Objective, Penalty, PropertyTable, checked_penalty, checked_weights
from subg.learning.templates import FeatureTemplate, Templates, template_of, values_of
from subg.plugins import Plugins
from subg.support.errors import SubgError
from subg.testing.subjects import checking, require, sample_forests

_MOST_PARSES = 10_000


def check_regularizer(regularizer: Given, /, **options: Option) -> None:
    """Its gradient matches finite differences, its `l1` is fixed, and it leaves the weights alone."""
    generator = np.random.default_rng(0)
    properties = PropertyTable(
        ["rule S -> NP VP", "rule NP -> D N", "function OBJ", "attribute-value NUM=sg", "f1"],
        np.array([40, 7, 1, 2, 13], np.int32),
    )
    with checking("regularizer", regularizer, options) as (component, choice):
        function = component.function(choice.options)

        def penalty(weights: Floats) -> Penalty:
            given = weights.copy()
            result = checked_penalty(function, given, properties)
            require(np.array_equal(given, weights), "it changed the weights that it was given")
            is_finite = math.isfinite(result.value) and np.isfinite(result.gradient).all()
            require(is_finite, f"the penalty is not finite at {weights}")
            return result

        l1 = penalty(np.zeros(len(properties.names))).l1
        for scale in (0.1, 1.0, 5.0):
            weights = generator.normal(0, scale, len(properties.names))
            found = penalty(weights)
            require(np.array_equal(found.l1, l1), "its l1 depends on the weights")
            for place, step in enumerate(1e-5 * np.eye(len(weights))):
                slope = (penalty(weights + step).value - penalty(weights - step).value) / 2e-5
                require(
                    math.isclose(found.gradient[place], slope, rel_tol=1e-4, abs_tol=1e-6),
                    f"where a weight is {weights[place]:.4g}, the gradient is {found.gradient[place]:.6g} "
                    f"but the value's slope is {slope:.6g}",
                )


def check_optimizer(optimizer: Given, /, **options: Option) -> None:
    """It comes within 0.001 of the least value of a small convex objective; with L1 too, if it `handles_l1`."""
    with checking("optimizer", optimizer, options) as (component, choice):
        for l1 in (0.0, 1.5) if getattr(component.value, "handles_l1", False) else (0.0,):
            objective = _small_objective(l1)
            least, best = _minimum(objective, l1)
            weights = checked_weights(
                objective, component.function(choice.options)(objective), component.name
            )
            value = objective(weights)[0] + l1 * np.abs(weights).sum()
            problem = "with L1, " if l1 else ""
            require(value < least + 1e-3, f"{problem}it stopped at {value:.4f}, and the least is {least:.4f}")
            require(not (l1 and weights[best == 0].any()), "with L1, it left weights near zero, not at zero")


def _small_objective(l1: float) -> Objective:
    """Its properties are never negative, so that iterative scaling can take part."""
    generator, width = np.random.default_rng(0), 6
    names, sentences = [f"f{column + 1}" for column in range(width)], []
    for _ in range(30):
        parses = generator.integers(0, 3, (4, width))
        right = np.argmax(parses @ [1.5, -1.0, 0.5, 0, 0, 0] + generator.gumbel(size=4))
        encoder, rows = Encoder(), [[tuple(zip(names, each, strict=True))] for each in parses.tolist()]
        every, target = encoder.listing(rows), encoder.listing([rows[right]])
        sentences.append(encoder.finished("used", True, Roots(every, target, target)))
    objective = Objective(Block(joined(sentences)).placed({}), names)
    objective.run.regularizer = lambda weights, _: Penalty(float(weights @ weights) / 2, weights.copy(), l1)
    return objective


def _minimum(objective: Objective, l1: float) -> tuple[float, Floats]:
    """Each weight is the difference of two that are not negative, which makes L1 smooth."""
    from scipy.optimize import minimize

    def halves(both: Floats) -> tuple[float, Floats]:
        value, gradient = objective(np.subtract(*np.split(both, 2)))
        return value + l1 * both.sum(), np.concatenate([gradient, -gradient]) + l1

    start = np.zeros(2 * len(objective.start))
    found = minimize(halves, start, jac=True, method="L-BFGS-B", bounds=[(0, None)] * len(start), tol=1e-14)
    return float(found.fun), np.subtract(*np.split(found.x, 2))


def check_template(template: Given, forests: Iterable[Forest] | None = None, /, **options: Option) -> None:
    """It is local: each property's sum over a packed forest equals its sum over the listed parses.

    Without `forests`, some sentences of the bundled grammars serve.
    """
    forests = sample_forests() if forests is None else [forests] if isinstance(forests, Forest) else forests
    has_properties = False
    with checking("features", template, options) as (component, choice):
        for forest in (each.weighted(lambda _: 0.0) for each in forests):
            if not 1 <= (count := forest.count()) <= _MOST_PARSES:
                raise SubgError(
                    f"a forest to check on needs from 1 to {_MOST_PARSES:,} parses, not {count:,}"
                )
            templates = Templates([choice], Plugins())
            packed: Counter[str] = Counter()
            listed: Counter[str] = Counter()
            for fragment, mean in templates.refine(forest).expectations().items():
                for name, value in templates.values(fragment):
                    packed.update({name.removeprefix(f"{choice.name} "): value * mean * count})
            needs_instances = template_of(component, choice).needs_instances
            for parse in (with_instances(forest) if needs_instances else forest).parses():
                fresh = template_of(component, choice)
                for name, value in component.guarded(_properties_of)(fresh, parse):
                    listed.update({name: value})
            for name in sorted({*packed, *listed}):
                require(
                    math.isclose(packed[name], listed[name], rel_tol=1e-6, abs_tol=1e-6),
                    f"{name!r} sums to {packed[name]:.6g} packed and to {listed[name]:.6g} over the parses of "
                    f"{forest.sentence or forest!r}; a template may depend only on its arguments",
                )
            has_properties |= bool(listed)
    require(has_properties, "it gave no property, so nothing was checked; pass forests that it applies to")


def _properties_of(template: FeatureTemplate, parse: Parse) -> list[tuple[str, float]]:
    """By a walk up the one parse, with nothing shared or remembered."""
    derivation, graph = parse.pick.derivation, parse.pick.derivation.graph
    found: list[tuple[str, float]] = []
    summarizes = type(template).summarize is not FeatureTemplate.summarize
    stack: list[tuple[Hashable, ...]] = []
    steps: Iterable[tuple[object, Hashable, int]] = (
        (each, graph.fragments[each.fragments[0]] if each.fragments else None, len(each.children))
        for each in derivation.alternatives
    )
    for _, first, size in piece_steps(derivation) if holds_pieces(graph) else steps:
        children = [stack.pop() for _ in range(size)][::-1]
        if isinstance(first, TreeFragment):
            below = tuple(summary for child in children for summary in child) if summarizes else ()
            found += values_of(template.properties(first, below))
            stack.append((template.summarize(first, below),))
        else:
            stack.append(children[0] if children else ())
    for fragment in parse.fragments:
        if not isinstance(fragment, TreeFragment):
            found += values_of(template.properties(fragment, ()))
    return found
