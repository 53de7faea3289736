"""PyDelphin, which is an extra."""

from __future__ import annotations

import importlib
from typing import Any

from subg.support.errors import SubgError


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        hint = "install subg with its extra hpsg, as in `pip install '.[hpsg]'`, or `pip install 'pydelphin[repp]'`"
        package = "PyDelphin" if module.startswith("delphin") else module
        raise SubgError(f"DELPH-IN grammars and profiles need the package {package}", hint=hint) from None
