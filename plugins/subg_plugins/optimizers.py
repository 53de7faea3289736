"""Ways to minimise the objective."""

from __future__ import annotations

from typing import TYPE_CHECKING

import subg

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]


def lbfgs(objective: subg.Objective, *, iterations: int = 500, tolerance: float = 1e-8) -> Floats:
    """Limited-memory BFGS."""
    from scipy.optimize import minimize

    options = {"maxiter": iterations, "ftol": tolerance, "gtol": 1e-7}
    weights: Floats = minimize(objective, objective.start, jac=True, method="L-BFGS-B", options=options).x
    return weights


@subg.hookimpl
def register_optimizers(register: subg.Register) -> None:
    register("lbfgs", lbfgs)
