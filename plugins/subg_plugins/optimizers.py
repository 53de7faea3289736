"""Ways to minimise the objective. Their numerical work is imported only when training needs it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import subg

if TYPE_CHECKING:
    from subg_plugins.descent import Floats


def _check(steps: int, tolerance: float) -> None:
    if steps < 1 or tolerance < 0:
        raise ValueError("it needs at least one iteration or epoch, and a tolerance that is not negative")


def _scipy(objective: subg.Objective, method: str, **options: float) -> Floats:
    from scipy.optimize import minimize

    weights: Floats = minimize(objective, objective.start, jac=True, method=method, options=options).x
    return weights


def lbfgs(objective: subg.Objective, *, iterations: int = 500, tolerance: float = 1e-8) -> Floats:
    """Limited-memory BFGS."""
    _check(iterations, tolerance)
    return _scipy(objective, "L-BFGS-B", maxiter=iterations, ftol=tolerance, gtol=1e-7)


def conjugate_gradient(
    objective: subg.Objective, *, iterations: int = 1000, tolerance: float = 1e-4
) -> Floats:
    """Nonlinear conjugate gradient."""
    _check(iterations, tolerance)
    return _scipy(objective, "CG", maxiter=iterations, gtol=tolerance)


def iis(
    objective: subg.Objective, *, iterations: int = 2000, tolerance: float = 1e-9, doubling: bool = True
) -> Floats:
    """Improved iterative scaling. No property may be negative."""
    from subg_plugins.iterative_scaling import iterative_scaling

    _check(iterations, tolerance)
    return iterative_scaling(objective, iterations, tolerance, doubling)


def owl_qn(objective: subg.Objective, *, iterations: int = 500, tolerance: float = 1e-8) -> Floats:
    """Orthant-wise L-BFGS, which handles L1."""
    from subg_plugins.descent import orthant_wise

    _check(iterations, tolerance)
    return orthant_wise(objective, iterations, tolerance)


def minibatch(
    objective: subg.Objective, *, size: int = 64, epochs: int = 100, tolerance: float = 1e-8, seed: int = 0
) -> Floats:
    """Proximal minibatch descent with reduced variance, which handles L1."""
    from subg_plugins.descent import variance_reduced

    _check(epochs, tolerance)
    return variance_reduced(objective, size, epochs, tolerance, seed)


owl_qn.handles_l1 = minibatch.handles_l1 = True  # type: ignore[attr-defined]


@subg.hookimpl
def register_optimizers(register: subg.Register) -> None:
    register("lbfgs", lbfgs)
    register("cg", conjugate_gradient)
    register("iis", iis)
    register("owl-qn", owl_qn)
    register("minibatch", minibatch)
